import type { FragilityCurve } from "../../../model/results.js";
import { normalTail } from "../../../numerics/normal.js";
import { evenlySpread } from "../../../numerics/vector.js";
import type { Study } from "../../../study/study.js";
import { distinct } from "../../summary.js";
import { type Chart, curve, type Series, sentences } from "../chart.js";
import { MOST_CURVES, penAt } from "../pens.js";
import { answerPoint, byThreshold } from "./points.js";
import { thresholdText } from "./subject.js";

function seriesOf(study: Study, fragility: FragilityCurve, index: number): Series[] {
  const { threshold, scales, probabilities, intervals, median, dispersion } = fragility;
  const pen = penAt(index);
  const points = scales.map((scale, i) => answerPoint(scale, probabilities[i], intervals?.[i]));
  const answers = { label: fragility.name ?? thresholdText(study, threshold), pen, points, markers: true };
  if (!median || !dispersion) return [answers];
  const known = points.filter(({ y }) => !Number.isNaN(y)).map(({ x }) => x);
  const fitted = curve(Math.min(...known), Math.max(...known), (scale) =>
    normalTail(Math.log(median / scale) / dispersion),
  );
  return [{ pen, points: fitted, line: true }, answers];
}

/** One method's fragility curves. */
export function fragilityChart(study: Study, method: string, label: string, curves: readonly FragilityCurve[]): Chart {
  const shown = evenlySpread(study.limits ? distinct(curves) : byThreshold(curves), MOST_CURVES);
  return {
    name: `fragility-${method}`,
    title: `Fragility: ${label}`,
    caption: sentences(
      "Markers are computed probabilities, and lines are lognormal curves fitted to them.",
      shown.some(({ intervals }) => intervals) && "Bars are 95% intervals.",
      shown.some(({ probabilities }) => probabilities.includes(null)) && "Scales that did not converge have no marker.",
      shown.length < curves.length && `${shown.length} of ${curves.length} thresholds are shown.`,
    ),
    x: { label: "Scale factor on the excitation" },
    y: { label: study.limits ? "Probability of passing the limit" : "Probability of passing x", include: [0] },
    series: shown.flatMap((each, i) => seriesOf(study, each, i)),
  };
}
