// The one place where a row becomes a point, so that nothing but an estimate is ever drawn as one.
import { reliabilityIndex } from "../../../numerics/normal.js";
import type { AnyRow } from "../../summary.js";
import type { Point } from "../chart.js";

/** A probability or a rate at `x`. A zero with an interval means that no path passed, which only bounds the answer. */
export function answerPoint(x: number, value: number | null | undefined, interval?: Point["interval"] | null): Point {
  if (value === null || value === undefined) return { x, y: NaN };
  if (value === 0 && interval && interval[1] > 0) return { x, y: interval[1], bound: "upper" };
  return { x, y: value, interval: interval ?? undefined };
}

export function byThreshold<R extends { readonly threshold: number }>(rows: readonly R[]): R[] {
  return [...rows].sort((a, b) => a.threshold - b.threshold);
}

export function rowPoints(rows: readonly AnyRow[]): Point[] {
  return byThreshold(rows).map(({ threshold, converged, rate, probability, interval }) =>
    answerPoint(threshold, converged ? (rate ?? probability) : null, interval),
  );
}

/** The same as β, which falls as the probability rises. A row's own β holds where its probability underflows. */
export function betaPoints(rows: readonly AnyRow[]): Point[] {
  const sorted = byThreshold(rows);
  return rowPoints(rows).map(({ x, y, interval, bound }, i) => ({
    x,
    y: Number.isNaN(y) || bound ? reliabilityIndex(y) : (sorted[i].beta ?? NaN),
    interval: interval && [reliabilityIndex(Math.min(1, interval[1])), reliabilityIndex(Math.max(0, interval[0]))],
    bound: bound && "lower",
  }));
}

/** Says which rows are missing from a plot. */
export function gapsText(label: string, rows: readonly AnyRow[]): string | undefined {
  const failed = byThreshold(rows).filter(({ converged }) => !converged);
  if (failed.length === 0) return undefined;
  const where = failed.length > 8 ? `${failed.length} thresholds` : failed.map(({ threshold }) => threshold).join(", ");
  return `${label} did not converge at ${where}, and is not drawn there.`;
}
