import type { Ruler } from "./axis.js";
import type { Point } from "./chart.js";

/** Where a value lies along a ruler, from 0 to 1. */
function along({ log, domain: [low, high] }: Ruler, value: number): number {
  return log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

/**
 * A line with fewer points that looks the same at this many columns: of each run of points within one column,
 * only the first, lowest, highest and last stay. No peak is lost, and no gap is closed.
 */
export function thinned(points: readonly Point[], ruler: Ruler, columns: number): Point[] {
  const column = ({ x, y }: Point): number => (Number.isNaN(y) ? NaN : Math.floor(columns * along(ruler, x)));
  const kept: Point[] = [];
  for (let first = 0; first < points.length; ) {
    let [lowest, highest, last] = [first, first, first];
    while (last + 1 < points.length && column(points[last + 1]) === column(points[first])) {
      last++;
      if (points[last].y < points[lowest].y) lowest = last;
      if (points[last].y > points[highest].y) highest = last;
    }
    for (const i of new Set([first, lowest, highest, last].sort((a, b) => a - b))) kept.push(points[i]);
    first = last + 1;
  }
  return kept;
}
