// One run of subset simulation up a fixed ladder of levels. It is unbiased, whatever the ties in the response.
import * as z from "zod";
import { LANES } from "../../../kernel/population.js";
import { nonNegative, ordinal } from "../../../model/schema/parts.js";
import type { Simulator } from "../../../simulation/simulator.js";
import { STREAM_COUNT, STREAMS } from "../../../simulation/streams.js";
import type { Timeline } from "../../../simulation/timeline.js";
import type { TaskKind, Tick } from "../batches/task.js";
import { Spread, type State, Walker } from "../chains.js";
import { watchingCollapse } from "../collapse.js";
import { type Lookout, Observer, scoreOf } from "../outcomes.js";
import { count, type SamplingTask, samplingTask } from "../task.js";
import { CHAIN_LENGTH, sampleAbove, samplePlain, type Visitor } from "./level.js";
import { type Gauge, swingLookout, watchingSwings } from "./swings.js";

export const MOST_CHAINS: number = 1024;
export const MOST_THINNING: number = 64;

/** The threshold that only a path that collapses passes. */
export const COLLAPSE: number = Number.MAX_VALUE;

export interface Rung {
  readonly level: number;
  readonly spread: number;
  readonly thinning: number;
}

export interface SubsetTask extends SamplingTask {
  readonly kind: "subset";
  /** Counted from 1; the pilot is 0. */
  readonly repeat: number;
  readonly chains: number;
  /** See `Observer`. */
  readonly window: number;
  /** None unless a set may decide the failure. */
  readonly gauges: readonly Gauge[];
  readonly ladder: readonly Rung[];
  /** The way to collapse, where that has to be climbed apart. */
  readonly collapseLadder?: readonly Rung[];
}

export interface SubsetRun {
  readonly evaluations: number;
  readonly collapsed: number;
  /** For each threshold, the probability of scoring. */
  readonly estimates: readonly number[];
  /** The probability of the highest level that the run reached. */
  readonly top: number;
}

/** The paths of one chain in one run, at most. */
export function climbCost(ladder: readonly Rung[]): number {
  return ladder.reduce((moves, { thinning }) => moves + thinning * (CHAIN_LENGTH - 1), CHAIN_LENGTH);
}

/** What a path's height is. */
export type Heights = Pick<SubsetTask, "window" | "gauges">;

export const PLAIN_HEIGHTS: Heights = { window: 0, gauges: [] };

export function lookoutFor(
  simulator: Simulator,
  timeline: Timeline,
  { window, gauges }: Heights,
  skipsCollapse: boolean,
): Lookout {
  return gauges.length > 0
    ? swingLookout(simulator, timeline, gauges, skipsCollapse)
    : new Observer(timeline, window, skipsCollapse);
}

/** A threshold is scored on the highest rung below it. */
async function climb(simulator: Simulator, task: SubsetTask, tick: Tick): Promise<SubsetRun> {
  const { timeline, seed, repeat, chains, ladder, collapseLadder, thresholds } = task;
  const watching = task.gauges.length > 0 ? await watchingSwings(simulator, timeline) : simulator;
  const observer = lookoutFor(watching, timeline, task, collapseLadder !== undefined);
  const walker = new Walker(watching, timeline, seed, STREAMS.subset + STREAM_COUNT * repeat, { observer });
  const estimates = thresholds.map(() => 0);
  const score = scoreOf(timeline);
  let top = 1;
  let seeds: State[] = [];
  for (let rung = -1; rung < ladder.length; rung++) {
    const [floor, ceiling] = [ladder[rung]?.level ?? -Infinity, ladder[rung + 1]?.level ?? Infinity];
    const scored = [...thresholds.keys()].filter((i) => thresholds[i] >= floor && thresholds[i] < ceiling);
    const hits = scored.map(() => 0);
    const byChain: State[][] = Array.from({ length: chains }, () => []);
    let states = 0;
    const visitor: Visitor = {
      offer(outcome, chain, state): void {
        if (outcome.height > ceiling) byChain[chain].push(state());
      },
      count(outcome): void {
        states++;
        for (let k = 0; k < scored.length; k++) hits[k] += score(outcome, thresholds[scored[k]]);
      },
    };
    if (rung < 0) {
      await samplePlain(walker, chains, visitor, tick);
    } else {
      top *= seeds.length / (chains * CHAIN_LENGTH);
      if (seeds.length === 0) break;
      const spread = new Spread(ladder[rung].spread, false);
      await sampleAbove(walker, seeds, chains, { ...ladder[rung], spread }, visitor, tick);
    }
    seeds = byChain.flat();
    scored.forEach((i, k) => {
      estimates[i] = (top * hits[k]) / states;
    });
  }
  return { evaluations: walker.evaluations, collapsed: walker.collapsed, estimates, top };
}

/** The paths that stand, and then those that collapse if they are counted apart. */
async function climbBoth(simulator: Simulator, task: SubsetTask, tick: Tick): Promise<SubsetRun> {
  const standing = await climb(simulator, task, tick);
  const { collapseLadder: ladder, ...common } = task;
  if (!ladder) return standing;
  const { simulator: watching, timeline } = await watchingCollapse(simulator);
  const fallen = await climb(watching, { ...common, ...PLAIN_HEIGHTS, timeline, ladder, thresholds: [COLLAPSE] }, tick);
  return {
    evaluations: standing.evaluations + fallen.evaluations,
    collapsed: fallen.collapsed,
    estimates: standing.estimates.map((estimate) => estimate + fallen.estimates[0]),
    top: standing.top + fallen.top,
  };
}

const rung = z.strictObject({
  level: z.number(),
  spread: z.number().gt(0).max(1),
  thinning: ordinal.max(MOST_THINNING),
});

export const subsetTask: TaskKind<SubsetTask, SubsetRun> = samplingTask<SubsetTask, SubsetRun>({
  name: "subset",
  shape: {
    repeat: ordinal,
    chains: ordinal.max(MOST_CHAINS).multipleOf(LANES),
    window: count,
    gauges: z.array(z.strictObject({ swings: z.array(nonNegative).min(1), heights: z.array(nonNegative).min(1) })),
    ladder: z.array(rung).max(1000),
    collapseLadder: z.array(rung).max(1000).optional(),
  },
  result: ({ thresholds }) =>
    z.object({
      evaluations: count,
      collapsed: count,
      estimates: z.array(nonNegative).length(thresholds.length),
      top: nonNegative,
    }),
  perform: climbBoth,
});
