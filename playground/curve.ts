// The curve that follows the controls: the probability against the threshold or, for a limit or a fragility, against the size of the load.
import type { Parametric } from "../src/model/parameters/arithmetic.js";
import { evenlySpread, tabulate } from "../src/numerics/vector.js";
import { short } from "../src/report/format.js";
import type { Axis, Point } from "../src/report/plot/chart.js";
import { answerPoint, rowPoints } from "../src/report/plot/charts/points.js";
import { responseAxis } from "../src/report/plot/charts/subject.js";
import { eventText } from "../src/report/question.js";
import { allowedText, rowsOf } from "../src/report/summary.js";
import { inUnit } from "../src/report/units.js";
import { hasKnownLoad, methodsOf } from "../src/study/schema.js";
import type { Result, Study } from "../src/study/study.js";

export interface Curve {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  /** Where points are checked by sampling, likeliest first. */
  readonly xs: readonly number[];
  /** The x that the study itself stands at, if it is one. */
  readonly mark?: number;
  /** The study that gives TELM's curve, and the one that checks a point. */
  readonly quick: Parametric<Study>;
  checking(x: number): Parametric<Study>;
  /** `quick` for one storey alone, where the limit is on any. It is several times as fast. */
  quickFor?(storey: number): Parametric<Study> | undefined;
  /** The points in a result of `quick`, of `checking(x)`, or of the study's own samplers. */
  pointsOf(result: Result, x?: number): Point[];
}

const TELM = { type: "telm", check: false, details: false } as const;
/** On an axis of eight decades, this is finer than the eye. */
const AUTO = { type: "auto", cov: 0.2 } as const;
const SCALES: readonly number[] = [0.6, 0.8, 1, 1.25, 1.5, 2];
const MOST_POINTS = 8;
const PROBABILITY: Axis = { label: "Probability", log: true, include: [1e-8, 1] };

/** `own` asks about one limit or one threshold, which `level` names. */
function byScale(own: Parametric<Study>, level: string, xs: readonly number[]): Curve {
  const [low, high] = [Math.min(1, ...xs), Math.max(1, ...xs)];
  const scales = tabulate(33, (i) => +(0.9 * low + ((1.05 * high - 0.9 * low) * i) / 32).toPrecision(4));
  const { scales: _, ...event } = { type: "first-passage", ...Object(own.event) };
  const { scale = 1 } = own.excitation;
  const scaled = (x: number): Parametric<number> =>
    typeof scale === "number" ? scale * x : (`(${scale}) * ${x}` as const);
  return {
    title: `Probability of passing ${level}`,
    x: { label: "Load, as a multiple of the study's", include: [scales[0], scales[scales.length - 1]] },
    y: PROBABILITY,
    xs: [...xs].sort((a, b) => b - a),
    mark: 1,
    quick: { ...own, event: { ...event, scales }, methods: [TELM] },
    checking: (x) => ({
      ...own,
      event,
      excitation: { ...own.excitation, scale: scaled(x) },
      methods: [AUTO],
    }),
    pointsOf(result, x = 1) {
      const curve = result.method === "telm" ? result.fragility?.[0] : undefined;
      if (curve) return curve.scales.map((scale, i) => answerPoint(scale, curve.probabilities[i]));
      return rowPoints(rowsOf(result).slice(0, 1)).map((point) => ({ ...point, x }));
    },
  };
}

function byThreshold(written: Parametric<Study>, study: Study, given: readonly number[]): Curve {
  const rising = [...new Set(given)].sort((a, b) => a - b);
  const [low, high] = [rising[0], rising[rising.length - 1]];
  const [from, to] = low < high ? [low, high] : [0.5 * low, 1.25 * low || 1].sort((a, b) => a - b);
  const even = (count: number): number[] =>
    tabulate(count, (i) => +(from + ((to - from) * i) / (count - 1)).toPrecision(6));
  const xs = rising.length < 3 ? even(4) : rising.length > MOST_POINTS ? even(MOST_POINTS) : rising;
  const asking = (thresholds: readonly number[], method: typeof TELM | typeof AUTO): Parametric<Study> => ({
    ...written,
    event: { ...Object(written.event), thresholds },
    methods: [method],
  });
  const isRate = study.event?.type === "crossing-rate";
  return {
    title: `${isRate ? "Rate at which" : "Probability that"} ${eventText(study, "x")}`,
    x: { ...responseAxis(study), label: "Threshold x", include: [from, to] },
    y: isRate ? { label: "Rate", unit: "1/s", log: true, include: [1e-8, 10] } : PROBABILITY,
    xs,
    mark: rising.length === 1 ? low : undefined,
    quick: asking(xs, TELM),
    checking: (x) => asking([x], AUTO),
    pointsOf: (result) => rowPoints(rowsOf(result)),
  };
}

/** Nothing where the study asks another kind of question, whose own first plot then takes the place. */
export function curveOf(written: Parametric<Study>, study: Study): Curve | undefined {
  const isOther = methodsOf(study).some(({ type }) => type === "seismic-risk" || type.endsWith("linearization"));
  if (isOther || hasKnownLoad(study) || study.sweep || study.design) return undefined;
  const { limits, event } = study;
  const scales = event?.type === "crossing-rate" ? undefined : event?.scales;
  if (limits) {
    const [name] = Object.keys(limits);
    const own = { ...written, limits: { [name]: Object(written.limits)[name] } };
    const curve = byScale(own, `“${name}”, ${allowedText(study, name)}`, evenlySpread(scales ?? SCALES, MOST_POINTS));
    const { storey: place, limit } = own.limits[name];
    const storeys = place === "any" && study.structure.type === "shear-building" ? study.structure.storeys.length : 0;
    const alone = (storey: number): Parametric<Study> => ({
      ...curve.quick,
      limits: { [name]: { ...own.limits[name], storey, limit: Array.isArray(limit) ? limit[storey - 1] : limit } },
    });
    return { ...curve, quickFor: (storey) => (storey <= storeys ? alone(storey) : undefined) };
  }
  if (!event?.thresholds) return undefined;
  if (!scales) return byThreshold(written, study, event.thresholds);
  const own = {
    ...written,
    event: { ...Object(written.event), thresholds: Object(written.event).thresholds.slice(0, 1) },
  };
  return byScale(own, inUnit(short(event.thresholds[0]), responseAxis(study).unit), evenlySpread(scales, MOST_POINTS));
}
