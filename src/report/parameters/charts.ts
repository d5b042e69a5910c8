// The answer against a parameter, for a sweep and for a design.
import { evenlySpread } from "../../numerics/vector.js";
import type { DesignResult } from "../../study/design/results.js";
import type { Result, Study } from "../../study/study.js";
import { capitalized } from "../format.js";
import { METHOD_NAMES } from "../method-names.js";
import { type Axis, type Chart, type Series, sentences } from "../plot/chart.js";
import { answerPoint } from "../plot/charts/points.js";
import { responseAxis, thresholdText } from "../plot/charts/subject.js";
import { METHOD_PENS, MODEL, MOST_CURVES, penAt, REFERENCE } from "../plot/pens.js";
import { type Answer, answersOf, isLimitPeak, QUANTITIES, valuesText, valueText } from "./answers.js";

/** Values that span more than this factor get a logarithmic axis. */
const WIDE = 12;
/** The most decades of probability in view. */
const DECADES = 10;

function parameterAxis(name: string, values: readonly number[]): Axis {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return { label: name, log: low > 0 && high > WIDE * low };
}

function answerAxis(study: Study, answer: Answer): Axis {
  const { label, unit, log } = QUANTITIES[answer.quantity];
  if (isLimitPeak(answer)) return { label: `${capitalized(label)}, as a fraction of its limit`, include: [1] };
  return { label: capitalized(label), unit: log ? unit : (unit ?? responseAxis(study).unit), log, decades: DECADES };
}

/** One method's curves: one for each threshold or limit, and each combination of the other parameters. */
function curvesOf(study: Study, results: readonly Result[], along: string): Pick<Series, "label" | "points">[] {
  const curves = new Map<string, { label: string; points: Series["points"][number][] }>();
  for (const result of [...results].sort((a, b) => Number(a.parameters?.[along]) - Number(b.parameters?.[along]))) {
    const { [along]: x, ...others } = result.parameters ?? {};
    // Peaks in several units cannot share an axis.
    const drawn = answersOf(result).filter((answer) => !isLimitPeak(answer) || answer.name === "any");
    drawn.forEach(({ name, threshold, value, interval }, i, { length }) => {
      const row = name ?? (length > 1 && threshold !== undefined ? thresholdText(study, threshold) : "");
      const label = [row, valuesText(others)].filter(Boolean).join(", ");
      // A threshold may itself be what is swept, so a curve follows a row and not its value.
      const key = `${i} ${valuesText(others)}`;
      const curve = curves.get(key) ?? { label, points: [] };
      if (curve.label !== label) curve.label = [`threshold ${i + 1}`, valuesText(others)].filter(Boolean).join(", ");
      curve.points.push(answerPoint(x, value, interval));
      curves.set(key, curve);
    });
  }
  return [...curves.values()];
}

/** `methods` holds each method's results. They share one chart if each has one curve of the same quantity. */
export function sweepCharts(study: Study, methods: readonly (readonly Result[])[]): Chart[] {
  const valuesOf = (name: string): number[] => [
    ...new Set(methods[0].map(({ parameters }) => Number(parameters?.[name]))),
  ];
  const [along] = Object.keys(methods[0][0].parameters ?? {}).sort((a, b) => valuesOf(b).length - valuesOf(a).length);
  const all = methods.map((results) => ({
    method: results[0].method,
    answer: answersOf(results[0])[0],
    curves: curvesOf(study, results, along),
  }));
  const chart = (name: string, title: string, answer: Answer, series: readonly Series[], hidden: number): Chart => ({
    name,
    title,
    caption: sentences(
      `The ${QUANTITIES[answer.quantity].label} at each value of ${along}.`,
      series.some(({ points }) => points.some(({ interval }) => interval)) && "Bars are 95% intervals.",
      series.some(({ points }) => points.some(({ y }) => Number.isNaN(y))) &&
        "A value without an answer has no marker.",
      hidden > 0 && `${series.length} of ${series.length + hidden} curves are shown.`,
    ),
    x: parameterAxis(along, valuesOf(along)),
    y: answerAxis(study, answer),
    series,
  });
  const isOneChart = all.every(
    ({ method, answer, curves }, i) =>
      curves.length === 1 &&
      answer.quantity === all[0].answer.quantity &&
      all.findIndex((each) => each.method === method) === i,
  );
  if (isOneChart) {
    const series = all.map(({ method, curves: [{ points }] }) => ({
      label: METHOD_NAMES[method],
      pen: METHOD_PENS[method],
      points,
      line: true,
      markers: true,
    }));
    return [chart("sweep", `Sweep of ${along}`, all[0].answer, series, 0)];
  }
  return all.map(({ method, answer, curves }, i) => {
    const series = evenlySpread(curves, MOST_CURVES).map((curve, k) => ({
      ...curve,
      pen: penAt(k),
      line: true,
      markers: true,
    }));
    const earlier = all.slice(0, i).filter((each) => each.method === method).length;
    const name = all.length === 1 ? "sweep" : `sweep-${method}${earlier ? `-${earlier + 1}` : ""}`;
    return chart(name, `Sweep of ${along}: ${METHOD_NAMES[method]}`, answer, series, curves.length - series.length);
  });
}

export function designChart({ parameter, between, probability, value, interval, trials }: DesignResult): Chart {
  const pointsOf = (method: string): Series["points"] =>
    trials
      .filter((trial) => trial.method === method)
      .sort((a, b) => a.value - b.value)
      .map((trial) => answerPoint(trial.value, trial.probability, trial.interval));
  const level = (xs: readonly number[]): Series["points"] => xs.map((x) => ({ x, y: probability }));
  const series: Series[] = [
    { label: `Target, ${valueText(probability)}`, pen: REFERENCE, points: level(between), line: true },
    {
      label: METHOD_NAMES.telm,
      pen: METHOD_PENS.telm,
      points: pointsOf("telm"),
      line: true,
      markers: true,
      isMinor: true,
    },
    { label: METHOD_NAMES.auto, pen: METHOD_PENS.auto, points: pointsOf("auto"), markers: true },
  ];
  if (value !== null && interval) {
    const pen = { ...MODEL, dash: undefined, marker: "diamond", isFilled: true } as const;
    series.push(
      { pen: { ...pen, width: 4 }, points: level(interval), line: true },
      { label: `${parameter} = ${valueText(value)}`, pen, points: level([value]), markers: true },
    );
  }
  return {
    name: "design",
    title: `Design of ${parameter}`,
    caption: sentences(
      "The probability at each value that was tried. TELM only steers the search; the sampled points fix the value.",
      "Bars are 95% intervals.",
    ),
    x: parameterAxis(parameter, between),
    y: {
      label: "Probability",
      log: true,
      decades: DECADES,
      include: [probability / 100, Math.min(1, probability * 100)],
    },
    series: series.filter(({ points }) => points.length > 0),
  };
}
