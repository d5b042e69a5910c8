import type { SpectrumComparison } from "../ground-motion/compare.js";
import type { RecordDescription } from "../ground-motion/describe.js";
import type { RecordFit } from "../ground-motion/fit.js";
import type { Accelerogram } from "../ground-motion/read.js";
import { GRAVITY } from "../model/spectra.js";

type Origin = Partial<Pick<Accelerogram, "format" | "units" | "channel" | "channels">>;

function figure(value: number): string {
  const rounded = Number(value.toPrecision(4));
  return rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}

/** Rows of cells in columns, two blanks apart. */
function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join("  ")
      .trimEnd(),
  );
}

function originRows({ format, units, channel, channels = [] }: Origin): string[][] {
  if (format === undefined) return [];
  const mark = (i: number): string => (channels.length > 1 && i + 1 === channel ? "  (read)" : "");
  return [
    ["Format", `${format}, in ${units}`],
    ...channels.map((label, i) => [`Channel ${i + 1}`, `${label}${mark(i)}`]),
  ];
}

function peakRow(name: string, omega: readonly number[], values: readonly number[], unit: string): string[] {
  const top = values.reduce((best, value, k) => (value > values[best] ? k : best), 0);
  return [
    name,
    `${figure(values[top])} ${unit} at ${figure(omega[top])} rad/s (${figure(omega[top] / (2 * Math.PI))} Hz)`,
  ];
}

/** What `randvib record` prints. Warnings are left to the caller. */
export function describeAsText(description: RecordDescription): string {
  const { dt, count, duration, pga, spectrum, fourier, power, significantInterval } = description;
  const measures = aligned([
    ...originRows(description),
    ["Samples", `${count} at ${dt} s, over ${duration} s`],
    ["Peak acceleration", `${figure(pga)} m/s² (${figure(pga / GRAVITY)} g)`],
    ["Peak velocity", `${figure(description.pgv)} m/s`],
    ["Peak displacement", `${figure(description.pgd)} m`],
    ["Arias intensity", `${figure(description.ariasIntensity)} m/s`],
    ["Cumulative |a| dt", `${figure(description.cav)} m/s`],
    [
      "Duration, 5–95%",
      `${figure(description.significantDuration)} s, from ${significantInterval.map(figure).join(" to ")} s`,
    ],
    peakRow("Fourier peak", fourier.omega, fourier.amplitude, "m/s"),
    peakRow("Power peak", power.omega, power.density, "m²/s³"),
  ]);
  const table = aligned([
    ["period, s", "PSA, m/s²", "PSA, g", "PSV, m/s", "SD, m"],
    ...spectrum.periods.map((period, i) => [
      String(period),
      ...[spectrum.psa[i], spectrum.psa[i] / GRAVITY, spectrum.psv[i], spectrum.sd[i]].map(figure),
    ]),
  ]);
  const title = `Response spectrum at ${figure(100 * spectrum.dampingRatio)}% damping`;
  return `${[...measures, "", title, ...table].join("\n")}\n`;
}

/** A number as every YAML version reads it: 1.1 takes `1e-7` for text, and wants a point in it. */
function yamlValue(value: unknown): string {
  return typeof value === "number" ? String(value).replace(/^(\d+)e/, "$1.0e") : String(value);
}

/** What `randvib fit` prints: YAML that pastes into a study, under comments on the quality of the fit. */
export function fitAsText(
  fit: RecordFit,
  comparison: Omit<SpectrumComparison, "warnings">,
  origin: Origin = {},
): string {
  const { quality, excitation } = fit;
  const { envelope, ...spectrum } = excitation;
  const { ariasIntensity, significantDuration } = quality;
  const notes = aligned([
    ...originRows(origin),
    ["Envelope overlap", `${Math.round(100 * quality.envelopeOverlap)}% of the record's energy, in time`],
    ["Spectrum overlap", `${Math.round(100 * quality.spectrumOverlap)}% of the record's power, in frequency`],
    ["Arias intensity", `${figure(ariasIntensity.model)} m/s (record: ${figure(ariasIntensity.record)})`],
    ["Duration, 5–95%", `${figure(significantDuration.model)} s (record: ${figure(significantDuration.record)})`],
    ["Peak σ", `${figure(fit.standardDeviation)} m/s²`],
    ["Time zero", `${figure(fit.onset)} s into the record`],
    ["Whole motion", `${fit.duration} s: use it as the event's time for first passage`],
  ]);
  const spectra = aligned([
    ["period, s", ...comparison.periods.map(String)],
    ["record, m/s²", ...comparison.record.map(figure)],
    ["model/record", ...comparison.model.map((psa, i) => (psa / comparison.record[i]).toFixed(2))],
  ]);
  const title = `Response spectrum at 5% damping; the model's is the median of ${comparison.samples} samples`;
  const entries = (object: object): string[] =>
    Object.entries(object).map(([key, value]) => `${key}: ${yamlValue(value)}`);
  const lines = [
    ...[...notes, "", title, ...spectra].map((line) => `# ${line}`.trimEnd()),
    "excitation:",
    ...entries(spectrum).map((entry) => `  ${entry}`),
    `  envelope: { ${entries(envelope).join(", ")} }`,
  ];
  return `${lines.join("\n")}\n`;
}
