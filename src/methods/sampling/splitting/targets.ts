// The rows that splitting forecasts, each with the level at which it fails.
import { type PilotTarget, type RecordedTarget, type RowName, rowOf } from "../../../kernel/splitting.js";
import { traitsOf } from "../../../laws/index.js";
import { isResidual, type Output } from "../../../model/outputs.js";
import type { PlacedLaw, System } from "../../../model/system.js";
import { bisect } from "../../../numerics/roots.js";
import { sum } from "../../../numerics/vector.js";
import { firstStepOf, outputsWithPast } from "../../../simulation/sets.js";
import type { Simulator } from "../../../simulation/simulator.js";
import type { Timeline } from "../../../simulation/timeline.js";

export const UNBOUNDED: number = 1e30;

/** What is asked of one run of the structure. */
export interface Aim {
  readonly simulator: Simulator;
  readonly timeline: Timeline;
  readonly substeps: number;
  /** The highest threshold. */
  readonly level: number;
  /** A few of the others. */
  readonly lower: readonly number[];
  /** The load's strength in each step, over its greatest. */
  readonly strengths: readonly number[];
  readonly seed: number;
  readonly stream: number;
}

/** An output that may pass the threshold, or a deformation that may collapse. */
export interface Target extends PilotTarget, RecordedTarget {
  /** How much of the failure it stands for. The shares add up to 1. */
  readonly share: number;
  /** Its levels for the lower thresholds. */
  readonly lower: readonly number[];
  /** Whether how far it has been says anything of its chances. */
  readonly isRecorded: boolean;
  /** Whether it counts only late in the run, and may swing past its level before that to no effect. */
  readonly isLate?: boolean;
  /** Whether another target is the swing that leaves this one past its level. */
  readonly hasSwing?: boolean;
}

/** The laws of the storey or element that an output names. */
export function lawsOf({ laws }: System, { storey, element }: Output): PlacedLaw[] {
  return laws.filter(({ member }) => member === (storey ?? element ?? 1) - 1);
}

export function deformationOf({ laws, firstForce }: System, law: PlacedLaw): RowName {
  return rowOf.column(firstForce + laws.length + laws.indexOf(law));
}

/** Whether an output is that of a gap alone, on which a swing leaves no mark. */
function isOfStop(system: System, output: Output): boolean {
  const own = output.element === undefined ? [] : lawsOf(system, output).map(({ law }) => traitsOf(law));
  return (
    own.length > 0 && own.every(({ hasCorners, stiffensBeyond, keepsSet }) => hasCorners && stiffensBeyond && !keepsSet)
  );
}

/**
 * The force in a spring that stiffens, as across a gap, shows nothing until it is nearly too late. So the deformation at which
 * its backbone gives that force is forecast in its place.
 */
function deformationFor({ simulator, timeline, level }: Aim, output: Output): Partial<Target> {
  const { system } = simulator.integrator;
  const own = output.type === "force" ? lawsOf(system, output) : [];
  const onset = Math.min(...own.map(({ law }) => traitsOf(law).stiffensBeyond || Infinity));
  if (onset === Infinity) return {};
  const force = level * (output.limit ?? 1);
  const [up, down] = [1, -1].map((side) => {
    const excess = (x: number): number =>
      side * sum(own.map(({ law }) => traitsOf(law).pushed(side * x).force)) - force;
    return excess(0) < 0 && excess(100 * onset) > 0 ? bisect(excess, 0, 100 * onset) : Infinity;
  });
  const absolute = timeline.absolute && down < 2 * up;
  const nearest = absolute ? Math.min(up, down) : up;
  return nearest < Infinity ? { row: deformationOf(system, own[0]), level: nearest, absolute } : {};
}

export function candidatesOf(aim: Aim): Omit<Target, "share" | "way">[] {
  const { simulator, timeline, level } = aim;
  const { system } = simulator.integrator;
  const late = outputsWithPast(simulator, timeline);
  const bound = UNBOUNDED;
  return [
    ...simulator.outputs.map((output, j) => {
      const from = firstStepOf(simulator, timeline, j);
      const lower = aim.lower.map((each) => deformationFor({ ...aim, level: each }, output).level ?? each);
      const target = { row: rowOf.output(j), from, absolute: timeline.absolute, bound, level, lower };
      const isLate = late.includes(j) && !isResidual(output);
      return { ...target, isLate, isRecorded: !isLate && !isOfStop(system, output), ...deformationFor(aim, output) };
    }),
    ...system.collapse.map((_, j) => ({
      row: rowOf.collapse(j),
      from: 0,
      absolute: true,
      bound,
      level: 1,
      lower: [],
      isRecorded: true,
    })),
  ];
}
