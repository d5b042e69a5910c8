// What TELM finds at each threshold: the design point, the equivalent system and its statistics through time.
import type { Evolution, LoadResponse, TelmResult, TelmRow } from "../../../methods/telm/results.js";
import { evenlySpread, peakOf } from "../../../numerics/vector.js";
import type { Study } from "../../../study/study.js";
import { capitalized } from "../../format.js";
import { type Axis, type Chart, history, type Point, pairs, sentences } from "../chart.js";
import { MOST_CURVES, penAt } from "../pens.js";
import { byThreshold, gapsText, rowPoints } from "./points.js";
import { OMEGA, responseAxis, TIME, thresholdAxis, thresholdText, unitOf } from "./subject.js";

/** The unit of each kind of load, and of its impulse. */
const LOAD_UNITS: Readonly<Record<LoadResponse["load"], readonly [string, string]>> = {
  "ground-acceleration": ["m/s²", "m/s"],
  force: ["N", "N s"],
  "support-displacement": ["m", "m s"],
  "support-velocity": ["m/s", "m"],
};

/** Each load has three plots of its own, so only the first few get them. */
const MOST_LOADS: number = 5;
/** Oscillating histories hide one another sooner than smooth curves do. */
const MOST_HISTORIES: number = 3;

type Frame = Omit<Chart, "series">;
type Plotter = (frame: Frame, most: number, pointsOf: (row: TelmRow) => readonly Point[] | undefined) => Chart;

/** Makes charts with one curve a threshold. A threshold keeps its pen from chart to chart. */
function plotterOf(study: Study, rows: readonly TelmRow[]): Plotter {
  const chosen = evenlySpread(rows, MOST_CURVES);
  return (frame, most, pointsOf) => {
    const series = evenlySpread(chosen, most).flatMap((row) => {
      const label = `${row.name ?? thresholdText(study, row.threshold)}${row.storey ? `, storey ${row.storey}` : ""}`;
      const points = pointsOf(row);
      return points ? { label, pen: penAt(chosen.indexOf(row)), points, line: true } : [];
    });
    const choice = series.length < rows.length && `${series.length} of ${rows.length} thresholds are shown.`;
    return { ...frame, caption: sentences(frame.caption, choice), series };
  };
}

/** The time axis of the design points. It runs a little past their end, where they peak. */
function designTime(rows: readonly TelmRow[]): Axis {
  return { ...TIME, include: rows.map(({ designPoint: at }) => (at ? 1.03 * at.dt * (at.response.length - 1) : 0)) };
}

/** How many steps it takes for every impulse response to load `i` to stay below 1% of its peak. */
function decaySteps(rows: readonly TelmRow[], i: number): number {
  const responses = rows.map(({ system }) => system?.loads[i].impulseResponse ?? []);
  const lasts = responses.map((h) => {
    const floor = 0.01 * peakOf(h);
    return h.map((value) => Math.abs(value) > floor).lastIndexOf(true);
  });
  return Math.max(...lasts) + 2;
}

function loadCharts(study: Study, rows: readonly TelmRow[], i: number, plot: Plotter): Chart[] {
  const loads = rows[0].system?.loads ?? [];
  const steps = decaySteps(rows, i);
  const { load, direct } = loads[i];
  const [unit, impulse] = LOAD_UNITS[load];
  const [suffix, which] = loads.length > 1 ? [`-load-${i + 1}`, `, load ${i + 1} of ${loads.length}`] : ["", ""];
  const name = load.replace("-", " ");
  const excitation = {
    name: `design-excitation${suffix}`,
    title: `Design-point excitation${which}`,
    caption: `The likeliest ${name} that takes the response to the threshold.`,
    x: designTime(rows),
    y: { label: capitalized(name), unit },
  };
  const impulseResponse = {
    name: `impulse-response${suffix}`,
    title: `Impulse response${which}`,
    caption: sentences(
      `The response of each tail-equivalent linear system to a unit impulse of ${name}.`,
      direct !== 0 && "The part that follows the load with no delay is not drawn.",
    ),
    x: { label: "Time after the impulse", unit: "s" },
    y: { label: "h", unit: `${unitOf(study) ?? 1} per ${impulse}` },
  };
  const frequencyResponse = {
    name: `frequency-response${suffix}`,
    title: `Frequency response${which}`,
    caption: `The gain of each tail-equivalent linear system to harmonic ${name}.`,
    x: OMEGA,
    y: { label: "|H|", unit: `${unitOf(study) ?? 1} per ${unit}`, log: true, decades: 5 },
  };
  return [
    plot(excitation, MOST_HISTORIES, ({ designPoint: at }) => at && history(at.dt, at.excitation[i])),
    plot(
      impulseResponse,
      MOST_HISTORIES,
      ({ system }) => system && history(system.dt, system.loads[i].impulseResponse.slice(0, steps)),
    ),
    plot(frequencyResponse, MOST_CURVES, ({ system }) => {
      const gain = system?.loads[i].frequencyResponse;
      return gain && pairs(gain.omega, gain.magnitude);
    }),
  ];
}

function evolutionCharts(study: Study, plot: Plotter): Chart[] {
  const through = (key: keyof Evolution, name: string, title: string, caption: string, y: Axis): Chart =>
    plot(
      { name, title, caption, x: TIME, y },
      MOST_CURVES,
      ({ evolution }) => evolution && pairs(evolution.times, evolution[key]),
    );
  return [
    through(
      "probability",
      "first-passage-in-time",
      "First passage through time",
      "The probability, by TELM, of having passed the threshold by each time.",
      { label: "Probability of first passage", log: true, decades: 10 },
    ),
    through(
      "rate",
      "crossing-rate-in-time",
      "Crossing rate through time",
      "The mean rate, by TELM, of crossing the threshold upward.",
      { label: "Up-crossing rate", unit: "1/s", log: true, decades: 10 },
    ),
    through(
      "standardDeviation",
      "deviation-in-time",
      "Standard deviation through time",
      "That of each tail-equivalent linear system, not of the structure.",
      { label: "Standard deviation", unit: unitOf(study), include: [0] },
    ),
  ];
}

function snapshotChart(study: Study, { snapshots = [] }: TelmResult): Chart {
  const shown = evenlySpread(snapshots, MOST_CURVES);
  return {
    name: "exceedance-by-time",
    title: "Exceedance probability at single instants",
    caption: sentences("By TELM.", ...shown.map(({ time, rows }) => gapsText(`At ${time} s it`, rows))),
    x: thresholdAxis(study),
    y: { label: "Probability of exceeding x", log: true },
    series: shown.map(({ time, rows }, i) => ({
      label: `t = ${time} s`,
      pen: penAt(i),
      points: rowPoints(rows),
      line: true,
      markers: true,
    })),
  };
}

export function telmCharts(study: Study, result: TelmResult): Chart[] {
  const rows = byThreshold(result.rows).filter(({ converged, system, name }) => converged && system && name !== "any");
  const plot = plotterOf(study, rows);
  const loads = rows[0]?.system?.loads ?? [];
  const [excitation, ...systems] = loads.slice(0, MOST_LOADS).flatMap((_, i) => loadCharts(study, rows, i, plot));
  const loop = {
    name: "design-hysteresis",
    title: "Design-point hysteresis",
    caption: "The spring's force against its deformation on the likeliest way to the threshold.",
    x: { label: "Deformation", unit: "m" },
    y: { label: "Force", unit: "N" },
  };
  const response = {
    name: "design-response",
    title: "Design-point response",
    caption: "The likeliest way in which the response reaches the threshold.",
    x: designTime(rows),
    y: responseAxis(study),
  };
  return [
    plot(
      loop,
      MOST_HISTORIES,
      ({ designPoint: at }) => at?.hysteresis && pairs(at.hysteresis.deformation, at.hysteresis.force),
    ),
    ...(excitation ? [excitation] : []),
    plot(response, MOST_HISTORIES, ({ designPoint: at }) => at && history(at.dt, at.response)),
    ...systems,
    ...evolutionCharts(study, plot),
    snapshotChart(study, result),
  ];
}
