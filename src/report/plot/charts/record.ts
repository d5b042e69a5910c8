import type { RecordDescription } from "../../../ground-motion/describe.js";
import type { RecordFit } from "../../../ground-motion/fit.js";
import type { Motion } from "../../../ground-motion/motion.js";
import type { ComparedFit } from "../../../study/compared-fit.js";
import { type Axis, type Chart, history, isEmpty, pairs, type Series } from "../chart.js";
import { MAIN, MODEL, THIN } from "../pens.js";
import { OMEGA, TIME } from "./subject.js";

const POWER: Axis = { label: "Spectral density", unit: "m²/s³", log: true, decades: 6 };

function accelerationChart({ dt, values }: Motion, caption: string, overlay: readonly Series[] = []): Chart {
  const record = { label: overlay.length ? "Record" : undefined, pen: THIN, points: history(dt, values), line: true };
  const y = { label: "Ground acceleration", unit: "m/s²" };
  return { name: "record", title: "Record", caption, x: TIME, y, series: [record, ...overlay] };
}

function responseSpectrumChart(caption: string, series: readonly Series[]): Chart {
  return {
    name: "response-spectrum",
    title: "Response spectrum",
    caption,
    x: { label: "Period", unit: "s", log: true },
    y: { label: "Pseudo-acceleration", unit: "m/s²", include: [0] },
    series: series.map((each) => ({ ...each, points: [...each.points].sort((a, b) => a.x - b.x) })),
  };
}

export function recordCharts(
  record: Motion,
  { spectrum, fourier, power, significantInterval }: RecordDescription,
): Chart[] {
  const [from, to] = significantInterval.map((time) => +time.toPrecision(3));
  return [
    accelerationChart(record, `The Arias intensity grows from 5% to 95% between ${from} and ${to} s.`),
    responseSpectrumChart(`At ${+(100 * spectrum.dampingRatio).toPrecision(3)}% of critical damping.`, [
      { pen: MAIN, points: pairs(spectrum.periods, spectrum.psa), line: true, markers: spectrum.periods.length < 50 },
    ]),
    {
      name: "fourier-spectrum",
      title: "Fourier spectrum",
      caption: "Of the whole record.",
      x: OMEGA,
      y: { label: "Fourier amplitude", unit: "m/s", log: true, decades: 5 },
      series: [{ pen: THIN, points: pairs(fourier.omega, fourier.amplitude), line: true }],
    },
    {
      name: "power-spectrum",
      title: "Power spectrum",
      caption: `Two-sided, per rad/s, of the record from ${from} to ${to} s.`,
      x: OMEGA,
      y: POWER,
      series: [{ pen: MAIN, points: pairs(power.omega, power.density), line: true }],
    },
  ].filter((chart) => !isEmpty(chart));
}

export function fitCharts(
  record: Motion,
  { curves: { envelope, spectrum }, comparison, excitation }: RecordFit & Partial<ComparedFit>,
): Chart[] {
  const both = (xs: readonly number[], ys: { record: number[]; model: number[] }, markers?: boolean): Series[] => [
    { label: "Record", pen: MAIN, points: pairs(xs, ys.record), line: true, markers },
    { label: "Fitted model", pen: MODEL, points: pairs(xs, ys.model), line: true, markers },
  ];
  const band = [2, -2].map((factor) => ({
    label: factor > 0 ? "Fitted envelope, ±2σ" : undefined,
    pen: MODEL,
    points: pairs(
      envelope.times,
      envelope.model.map((deviation) => factor * deviation),
    ),
    line: true,
  }));
  const filter = excitation.type === "kanai-tajimi" ? "Kanai–Tajimi" : "Clough–Penzien";
  const charts: Chart[] = [
    accelerationChart(record, "A sample of the model stays within the envelope about 95% of the time.", band),
    {
      name: "fitted-envelope",
      title: "Fitted envelope",
      caption: "The record's running root mean square, and the model's standard deviation.",
      x: TIME,
      y: { label: "Standard deviation", unit: "m/s²", include: [0] },
      series: both(envelope.times, envelope),
    },
    {
      name: "fitted-spectrum",
      title: "Fitted spectrum",
      caption: `The strong part of the record divided by its envelope, and the ${filter} model; two-sided, per rad/s.`,
      x: OMEGA,
      y: POWER,
      series: both(spectrum.omega, spectrum),
    },
  ];
  if (!comparison) return charts;
  const caption = `At 5% of critical damping. The model's is the median of ${comparison.samples} samples.`;
  return [...charts, responseSpectrumChart(caption, both(comparison.periods, comparison, true))];
}
