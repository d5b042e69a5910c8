// Least squares of a target at the end of a pulse on the features at the start of each stretch, and on that stretch's noise.
import type { PilotRun } from "../../../../kernel/splitting.js";
import { inner, solvePositive } from "../../../../numerics/dense.js";
import { correlationsOf, RIDGE } from "../regression.js";

export interface StretchFit {
  /** One a feature. */
  readonly weights: readonly number[];
  /** For each channel, that of the noise of one step in the stretch. */
  readonly effects: Float64Array;
  /** The standard deviation of what neither the features nor the effects of the noise from here on account for. */
  readonly rest: number;
  readonly mean: number;
}

/** `sums` are of the products of the features, the channels' noise, and the target. */
function fitOf(sums: readonly Float64Array[], features: number): StretchFit {
  const size = sums.length - 1;
  const { scales, correlations } = correlationsOf(size, (i, j) => sums[i][j]);
  const right = scales.map((scale, i) => scale * sums[size][i]);
  const solution = solvePositive(correlations, right, RIDGE);
  const weights = solution.map((weight, i) => weight * scales[i]);
  const [count] = sums[0];
  return {
    weights: weights.slice(0, features),
    effects: Float64Array.from(weights.slice(features)),
    rest: Math.sqrt(Math.max(0, sums[size][size] - inner(solution, right)) / (count - size)),
    mean: sums[size][0] / count,
  };
}

/** From the last stretch back. Taking the later noise's effects out of the target leaves each fit far less to miss. */
export function fitsOf(pilot: PilotRun, stretches: number, features: number): StretchFit[] {
  const fits: StretchFit[] = [];
  for (let origin = stretches - 1; origin >= 0; origin--)
    fits.push(fitOf(pilot.backward(origin, fits.at(-1)?.effects ?? new Float64Array(0)), features));
  return fits;
}
