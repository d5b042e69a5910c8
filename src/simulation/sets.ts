// A response that is looked at late may pass its threshold mostly by the few paths that yielded earlier, and kept a set. Nothing
// in an ordinary path points that way, so each method that follows the response has to look for them.
import { type Law, traitsOf } from "../laws/index.js";
import type { Mechanics } from "../model/mechanics.js";
import type { Output } from "../model/outputs.js";
import { onceEach } from "../numerics/memo.js";
import { median, peakOf, tabulate } from "../numerics/vector.js";
import type { Simulator } from "./simulator.js";
import { STREAMS } from "./streams.js";
import { strengthsOf } from "./strengths.js";
import type { Timeline } from "./timeline.js";

/** A load has fallen when it is no more than this part of what it has been. */
const FALLEN = 0.9;
/** A window that opens after this part of the run is short beside the time in which sets are left. */
const LATE = 0.75;
/** Yielding is rare, and yet within reach, if the median path's peak over the corner lies between these. */
const RARE_YIELDING = [0.45, 1.15];
const PATHS = 32;

/** The first step at which an output counts. */
export function firstStepOf({ integrator }: Simulator, { from }: Timeline, output: number): number {
  return Math.max(from, integrator.options.firstSteps?.[output] ?? 0);
}

/** The deformation up to which a law is all but linear, and past which it keeps a set, if it has one. */
function yieldOf(law: Law): number | undefined {
  const { keepsSet, corner, stiffness, pushed } = traitsOf(law);
  return keepsSet && corner && pushed(0.8 * corner).force > 0.97 * stiffness * 0.8 * corner ? corner : undefined;
}

/** Where most paths yield, their sets are part of the ordinary response, and need no search. */
const yieldsRarely = onceEach((simulator: Simulator): boolean => {
  const ductilities = simulator.integrator.system.laws.flatMap(({ law, member }): Output[] => {
    const limit = yieldOf(law);
    return limit ? [{ type: "drift", element: member + 1, limit }] : [];
  });
  if (ductilities.length === 0) return false;
  const draw = { seed: 0, stream: STREAMS.pilot, firstPath: 0, paths: PATHS };
  const paths = simulator.watchingOnly(ductilities).sample(draw, { from: 0, absolute: true });
  const typical = median(tabulate(PATHS, (path) => paths.peak(path) || Infinity));
  return typical > RARE_YIELDING[0] && typical < RARE_YIELDING[1];
});

/** A storey's force is, unless gravity leans on it. In a frame, forces can be locked in. */
function isZeroAtRest({ chain }: Mechanics, { type }: Output): boolean {
  if (type === "force") return chain?.springs.every((spring) => spring === 0) ?? false;
  return type === "velocity" || type === "absolute-acceleration";
}

/** The indices of the outputs that count only once the load has fallen to a `part` of what it has been. */
export function lateOutputs(simulator: Simulator, timeline: Timeline, part: number = FALLEN): number[] {
  const strengths = strengthsOf(simulator.loading);
  return [...simulator.outputs.keys()].filter((output) => {
    const first = firstStepOf(simulator, timeline, output);
    return first > 1 && strengths[first - 1] <= part * peakOf(strengths.slice(0, first));
  });
}

/** The indices of the outputs that may pass by a set that no ordinary path points to. */
export function setOutputs(simulator: Simulator, timeline: Timeline): number[] {
  const { laws, mechanics } = simulator.integrator.system;
  if (!laws.some(({ law }) => traitsOf(law).keepsSet)) return [];
  const { outputs } = simulator;
  const late = lateOutputs(simulator, timeline);
  const isAfterYielding = (output: number): boolean =>
    firstStepOf(simulator, timeline, output) > LATE * timeline.steps && yieldsRarely(simulator);
  return [...outputs.keys()].filter(
    (output) => !isZeroAtRest(mechanics, outputs[output]) && (late.includes(output) || isAfterYielding(output)),
  );
}

/** The outputs of either kind. Their earlier swings say little of how they end. */
export function outputsWithPast(simulator: Simulator, timeline: Timeline): number[] {
  return [...new Set([...lateOutputs(simulator, timeline), ...setOutputs(simulator, timeline)])];
}
