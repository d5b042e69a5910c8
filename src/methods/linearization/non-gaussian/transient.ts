import type { Adapt } from "../answer.js";
import { QuantileMap } from "../quantile-map.js";
import { NORMAL_SHAPE, type Shape } from "../response.js";
import type { Transient } from "../transient.js";
import { type Fitter, isTied, mapChange } from "./fitter.js";
import { shapeOf } from "./shape.js";
import { PASS_TOLERANCE } from "./stationary.js";

/** How many times the maps are fitted along the motion, and the most passes each time and at the end. */
const FITTINGS = 32;
const PASSES = 2;
const FINAL_PASSES = 8;

/** Improves the maps at the present moments. A group goes back to Gaussian maps if its own fit worse than those. */
async function refit(fitter: Fitter, motion: Transient, passes: number): Promise<void> {
  const { time } = motion;
  const reference = fitter.gaussianSquares(motion, time);
  const active = reference.map((square) => square > 0);
  for (let pass = 0; pass < passes; pass++) {
    const maps = await fitter.sweep(motion, active, { sharpen: false, share: 0.5 }, time);
    const change = mapChange(motion.maps, maps);
    motion.reshape(maps);
    if (change < PASS_TOLERANCE) break;
  }
  const locals = fitter.locals(motion, time);
  const astray = fitter.system.groups.flatMap(({ variables }, g) =>
    !isTied(locals[g]) && fitter.meanSquare(locals[g]) <= reference[g] ? [] : variables,
  );
  if (astray.length === 0) return;
  motion.reshape(motion.maps.map((map, variable) => (astray.includes(variable) ? QuantileMap.GAUSSIAN : map)));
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
