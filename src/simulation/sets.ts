// Once the load has died down, a threshold may be passed mostly by the few paths that yielded while it was strong, and kept a
// set. Nothing in an ordinary path points that way, so each method that follows the response has to look for them.
import { traitsOf } from "../laws/index.js";
import type { Mechanics } from "../model/mechanics.js";
import type { Output } from "../model/outputs.js";
import { peakOf, tabulate } from "../numerics/vector.js";
import type { Simulator } from "./simulator.js";
import type { Timeline } from "./timeline.js";

/** A load has died down when it is no more than this part of what it has been. */
const FADED = 0.9;

/** The load's strength in each step, over its greatest. */
export function strengthsOf({ loading: { channels, dt, steps } }: Simulator): number[] {
  const strengths = tabulate(steps + 1, (step) =>
    Math.hypot(...channels.map(({ envelope }) => envelope?.((step + 0.5) * dt) ?? 1)),
  );
  const greatest = peakOf(strengths) || 1;
  return strengths.map((strength) => strength / greatest);
}

/** The first step at which an output counts. */
export function firstStepOf({ integrator }: Simulator, { from }: Timeline, output: number): number {
  return Math.max(from, integrator.options.firstSteps?.[output] ?? 0);
}

/** The indices of the outputs that count only once the load has died down. */
export function lateOutputs(simulator: Simulator, timeline: Timeline): number[] {
  const firsts = simulator.outputs.map((_, output) => firstStepOf(simulator, timeline, output));
  const strengths = firsts.some((first) => first > 1) ? strengthsOf(simulator) : [];
  const isLate = (first: number): boolean =>
    first > 1 && strengths[first - 1] <= FADED * peakOf(strengths.slice(0, first));
  return [...firsts.keys()].filter((output) => isLate(firsts[output]));
}

/** A storey's force is, unless gravity leans on it. In a frame, forces can be locked in. */
function isZeroAtRest({ chain }: Mechanics, { type }: Output): boolean {
  if (type === "force") return chain?.springs.every((spring) => spring === 0) ?? false;
  return type === "velocity" || type === "absolute-acceleration";
}

/** Those of them that may pass by a set. */
export function setOutputs(simulator: Simulator, timeline: Timeline): number[] {
  const { laws, mechanics } = simulator.integrator.system;
  if (!laws.some(({ law }) => traitsOf(law).keepsSet)) return [];
  return lateOutputs(simulator, timeline).filter((output) => !isZeroAtRest(mechanics, simulator.outputs[output]));
}
