// A set shows nothing until the structure yields. So the swing that leaves it is a target too, at a level that the survey finds.
import type { PilotPath, PilotTarget } from "../../../kernel/splitting.js";
import { isResidual } from "../../../model/outputs.js";
import type { Simulator } from "../../../simulation/simulator.js";
import { deformationOf, lawsOf, type Target, UNBOUNDED } from "./targets.js";

/** The swing's part of its output's share. */
const SWING_PART = 0.8;

/** The swing that output `j` is left from: its own row, or for a residual the deformation, over the whole run. */
export function swingOf({ integrator: { system }, outputs }: Simulator, own: PilotTarget, j: number): PilotTarget {
  const [law] = isResidual(outputs[j]) ? lawsOf(system, outputs[j]) : [];
  return { row: law ? deformationOf(system, law) : own.row, from: 0, absolute: own.absolute, bound: UNBOUNDED };
}

/**
 * An output's target, and that of the least swing that has left it past its level, if any has. `j` and `k` are their places among
 * the paths' peaks.
 */
export function withSwing(
  [own, j]: readonly [Target, number],
  [swing, k]: readonly [PilotTarget, number],
  [rest, ...paths]: readonly PilotPath[],
): Target[] {
  const swingFor = (level: number): number =>
    Math.min(...paths.filter(({ peaks }) => peaks[j] >= level).map(({ peaks }) => peaks[k]));
  const [level, lower] = [swingFor(own.level), own.lower.map(swingFor)];
  const way = level - rest.peaks[k];
  if (!(way > 0 && way < Infinity)) return [own];
  return [
    { ...own, share: (1 - SWING_PART) * own.share, hasSwing: true },
    { ...swing, level, lower, way, share: SWING_PART * own.share, isRecorded: true },
  ];
}
