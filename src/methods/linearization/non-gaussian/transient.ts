import type { Adapt } from "../answer.js";
import { NORMAL_SHAPE, type Shape } from "../response.js";
import type { Transient } from "../transient.js";
import { type Fitter, mapChange } from "./fitter.js";
import { shapeOf } from "./shape.js";
import { PASS_TOLERANCE } from "./stationary.js";

/** How many times the maps are fitted along the motion, and the most passes each time and at the end. */
const FITTINGS = 32;
const PASSES = 2;
const FINAL_PASSES = 8;

async function refit(fitter: Fitter, motion: Transient, passes: number): Promise<void> {
  const active = fitter.gaussianSquares(motion, motion.time).map((square) => square > 0);
  for (let pass = 0; pass < passes; pass++) {
    const maps = await fitter.sweep(motion, active, { sharpen: false, share: 0.5 }, motion.time);
    const change = mapChange(motion.maps, maps);
    motion.reshape(maps);
    if (change < PASS_TOLERANCE) break;
  }
}

/**
 * The transient form. At evenly spaced times the maps are fitted to F − F_L, which takes the density to change as that
 * of the equivalent linear system does; between them the maps are held while the moments move on.
 */
export function refitting(fitter: Fitter): Adapt {
  const { system } = fitter;
  let shape: Shape | undefined;
  return async (motion, isWatched) => {
    const { step, steps } = motion;
    if (step === 0) return NORMAL_SHAPE;
    if (Math.floor((step * FITTINGS) / steps) > Math.floor(((step - 1) * FITTINGS) / steps)) {
      await refit(fitter, motion, step === steps ? FINAL_PASSES : PASSES);
      shape = undefined;
    }
    if (isWatched && system.response) shape ??= shapeOf(system, system.response, motion, motion.time);
    return shape ?? NORMAL_SHAPE;
  };
}
