// What a whole path counts for, in importance sampling and subset simulation.
import type { Paths, Watch } from "../../kernel/integrator.js";
import type { Timeline } from "../../simulation/timeline.js";
import type { Job } from "./sampler.js";

/** A stationary response is looked at over this share of the run, at whose start it is all but as stationary. */
const STATIONARY_SHARE = 1 / 8;
const LONGEST_AVERAGE = 128;

/** What one path did. Both numbers are infinite for a path that collapsed, which is never safe. */
export interface Outcome {
  /** No threshold from here up is passed. */
  readonly value: number;
  /** The number that is compared with a chain's level. It is at least the value. */
  readonly height: number;
  /** The response at the steps that are looked at, where the value alone does not tell the score. */
  readonly history?: Float64Array;
}

export const COLLAPSED: Outcome = { value: Infinity, height: Infinity, history: undefined };
const SKIPPED: Outcome = { value: -Infinity, height: -Infinity, history: undefined };

export function collapseOutcome(isSkipped: boolean): Outcome {
  return isSkipped ? SKIPPED : COLLAPSED;
}

/** A path's part in the probability of a threshold; for a rate, in that of a crossing in one step. */
export type Score = (outcome: Outcome, threshold: number) => number;

const shareOfCrossings: Score = ({ value, history }, threshold) => {
  if (!(value > threshold)) return 0;
  if (!history) return 1;
  let count = 0;
  for (let k = 1; k < history.length; k++) if (history[k] > threshold && history[k - 1] <= threshold) count++;
  return count / (history.length - 1);
};

const shareAbove: Score = ({ value, history }, threshold) => {
  if (!(value > threshold)) return 0;
  if (!history) return 1;
  let count = 0;
  for (let k = 0; k < history.length; k++) if (history[k] > threshold) count++;
  return count / history.length;
};

export function scoreOf({ type }: Timeline): Score {
  return type === "crossing-rate" ? shareOfCrossings : shareAbove;
}

/**
 * Every late instant of a stationary response has the same probability, so their mean will do for the last. A swing then
 * scores wherever it falls among them, and its timing need not be sampled.
 */
export function averagedIfStationary(job: Job): Job {
  const { problem, timeline, simulator } = job;
  if (problem.event.time !== "stationary" || timeline.type === "first-passage" || simulator.outputs.length > 1)
    return job;
  const length = Math.min(LONGEST_AVERAGE, Math.floor(STATIONARY_SHARE * timeline.steps));
  return { ...job, timeline: { ...timeline, from: Math.min(timeline.from, timeline.steps - length) } };
}

/** Whether only the last step can score. */
export function isAtLastStep({ type, from, steps }: Timeline): boolean {
  return from === (type === "crossing-rate" ? steps - 1 : steps);
}

/** Reads the outcomes off the paths. */
export interface Lookout {
  readonly watch: Watch;
  outcome(paths: Paths, path: number): Outcome;
}

export class Observer implements Lookout {
  readonly watch: Watch;
  private readonly historyLength: number;
  private readonly isFinal: boolean;

  /**
   * For one output at the last step, a `window` makes a path's height its peak over that many steps before, too. With
   * `skipsCollapse`, paths that collapse pass nothing, since they are counted apart.
   */
  constructor(
    timeline: Timeline,
    private readonly window: number = 0,
    private readonly skipsCollapse: boolean = false,
  ) {
    const { type, from, steps, absolute } = timeline;
    const keepHistory = type !== "first-passage" && from < steps;
    this.watch = { from: window ? Math.max(0, steps - window) : from, absolute, keepHistory };
    this.historyLength = keepHistory ? steps - from + 1 : 0;
    this.isFinal = window > 0 || (keepHistory && isAtLastStep(timeline));
  }

  outcome(paths: Paths, path: number): Outcome {
    const peak = paths.peak(path);
    if (Number.isNaN(peak)) return collapseOutcome(this.skipsCollapse);
    const value = this.isFinal ? paths.final(path) : peak;
    const history = this.historyLength ? paths.history(path).subarray(-this.historyLength) : undefined;
    return { value, height: this.window ? peak : value, history };
  }
}
