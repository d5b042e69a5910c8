import { Matrix } from "ml-matrix";
import type { CloughPenzien, KanaiTajimi } from "../model/excitations.js";
import { filterOf } from "../model/filters.js";
import { expm } from "../numerics/expm.js";

/**
 * The variance of the filter's output, before any envelope, at times 0, dt, …, (count − 1) dt. Each step's noise adds
 * the square of its own response, so one pulse gives them all. This differs from the area under the spectrum by the
 * start from rest, and by the power that a noise held constant over each step leaves out.
 */
export function filterVariances(excitation: KanaiTajimi | CloughPenzien, count: number): Float64Array {
  const { intensity, dt } = excitation;
  const { a, b, c } = filterOf(excitation);
  // With the noise as one more state, which stays constant, one exponential gives both the step and the pulse.
  const joined = new Matrix([...a.map((row, i) => [...row, b[i]]), new Array<number>(b.length + 1).fill(0)]);
  const step = expm(joined.mul(dt)).to2DArray().slice(0, b.length);
  const apply = (row: readonly number[], state: readonly number[]): number =>
    state.reduce((total, value, j) => total + row[j] * value, 0);

  const variances = new Float64Array(count);
  let response = step.map((row) => row[b.length] * Math.sqrt((2 * Math.PI * intensity) / dt));
  for (let i = 1; i < count; i++) {
    variances[i] = variances[i - 1] + apply(c, response) ** 2;
    response = step.map((row) => apply(row, response));
  }
  return variances;
}
