import { blend } from "../../../numerics/dense.js";
import { fastestRate, implicitStep, propagate } from "../../../numerics/lyapunov.js";
import { equivalentSystem, linearize, NotConverged, type Solution, withLeaks } from "../equivalent.js";
import type { QuantileMap } from "../quantile-map.js";
import { type Effort, momentChange, type Tick } from "../stationary.js";
import type { StateSpace } from "../system.js";

/** The time in which the equivalent linear system, started from rest, gains most of every state's variance, in s. */
export function memoryTime(system: StateSpace, { lines, moments }: Solution): number {
  const linear = equivalentSystem(system, lines);
  let time = 0.25 / fastestRate(linear.matrix);
  for (let doublings = 0; doublings < 20; doublings++, time *= 2) {
    const { covariance } = propagate(linear, system.start, time);
    if (covariance.every((row, i) => row[i] >= 0.8 * moments.covariance[i][i])) break;
  }
  return time;
}

/**
 * Does the work of `settle` by stepping the moment equations, `step` seconds at a time, until they come to rest.
 *
 * An input with no low frequencies does not excite the plastic offset of a hysteretic law in the linear system. The
 * offset then keeps its variance by not decaying at all: C is singular, and the Lyapunov equation cannot give S.
 */
export async function march(
  system: StateSpace,
  start: Solution,
  maps: readonly QuantileMap[],
  step: number,
  { tolerance, maxIterations }: Effort,
  tick: Tick,
): Promise<Solution> {
  let { moments, lines } = start;
  let calm = 0;
  for (let count = 0, h = step; count < maxIterations; count++) {
    const trial = blend(0.5, lines, 0.5, withLeaks(system, linearize(system, moments, maps)));
    const next = implicitStep(equivalentSystem(system, trial), moments, h);
    const change = next ? momentChange(system, moments, next) : Infinity;
    if (next && change < 0.1) {
      [moments, lines] = [next, trial];
      calm = change < (tolerance * h) / step ? calm + 1 : 0;
      if (calm === 2) return { moments, lines };
    } else h /= 2;
    await tick();
  }
  throw new NotConverged(`The mean and covariance had not settled after ${maxIterations} steps.`);
}
