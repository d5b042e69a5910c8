import { NotConverged } from "../equivalent.js";
import { momentChange, settle } from "../stationary.js";
import { type Fitter, mapChange, type Shaped, tailChange } from "./fitter.js";

/** The iteration ends when a pass changes no map (for |ξ| ≤ 4) and no standard deviation by more than this. */
export const PASS_TOLERANCE = 1e-3;
/** Below this misfit the far tails are given more weight. Above it, that would spoil the body of the distribution. */
const SHARPEN_BELOW = 1e-4;

/** The end of a non-Gaussian solution. */
export interface Fitted extends Shaped {
  readonly iterations: number;
  readonly misfit: number;
  readonly sharpened: boolean;
}

/** M: the largest, over the groups, of E[F²] as a fraction of its `reference`. Groups with none count as fitted. */
export function misfitOf(fitter: Fitter, state: Shaped, reference: readonly number[], time?: number): number {
  const ratios = fitter.locals(state, time).map((local, g) => reference[g] && fitter.meanSquare(local) / reference[g]);
  return Math.max(0, ...ratios);
}

/** From the Gaussian solution and the starting maps, improves the maps and the moments in turn until neither moves. */
export async function fitStationary(fitter: Fitter, start: Shaped, maxPasses: number): Promise<Fitted> {
  const { system, tick } = fitter;
  const reference = fitter.gaussianSquares(start);
  const active = reference.map((square) => square > 0);
  const settled = async (from: Shaped, maps: Shaped["maps"], tolerance: number): Promise<Shaped> => ({
    ...(await settle(system, from, maps, { tolerance, maxIterations: 200 }, tick)),
    maps,
  });

  let state = await settled(start, start.maps, 1e-5);
  let sharpen = false;
  let share = 0.5;
  let best = Infinity;
  let stalled = 0;
  for (let iterations = 1; iterations <= maxPasses; iterations++) {
    const before = state;
    const maps = await fitter.sweep(before, active, { sharpen, share });
    const moved = Math.max(mapChange(before.maps, maps), sharpen ? 0.5 * tailChange(before.maps, maps) : 0);
    state = await settled(before, maps, Math.max(1e-6, Math.min(1e-4, 1e-3 * moved)));
    const change = (Math.max(moved, momentChange(system, before.moments, state.moments)) * 0.5) / share;
    if (change < PASS_TOLERANCE) {
      state = await settled(state, maps, 1e-8);
      const misfit = misfitOf(fitter, state, reference);
      if (sharpen || misfit === 0 || !(misfit < SHARPEN_BELOW))
        return { ...state, iterations, misfit, sharpened: sharpen };
      sharpen = true;
      best = Infinity;
    }
    stalled = change < best ? 0 : stalled + 1;
    best = Math.min(best, change);
    if (stalled >= 10 && share > 0.1) [share, stalled, best] = [share / 2, 0, Infinity];
  }
  throw new NotConverged(`The maps were still changing after ${maxPasses} passes.`);
}
