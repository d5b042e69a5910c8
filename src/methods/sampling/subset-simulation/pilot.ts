// Subset simulation comes in two parts. This pilot run places the levels and tunes the chains. Independent runs then
// climb that fixed ladder, and their scatter is an honest error.
import { LANES } from "../../../kernel/population.js";
import { reliabilityIndex } from "../../../numerics/normal.js";
import { concatenate, median, sum, tabulate } from "../../../numerics/vector.js";
import { STREAMS } from "../../../simulation/streams.js";
import { Spread, type State, Walker } from "../chains.js";
import { isAtLastStep, type Outcome, scoreOf } from "../outcomes.js";
import type { Job } from "../sampler.js";
import { type Heights, lookoutFor, PLAIN_HEIGHTS, type Rung } from "./climb.js";
import { CHAIN_LENGTH, sampleAbove, samplePlain, type Visitor } from "./level.js";

/** The moves from one offered state to the next, times the square of the spread. */
const THINNING = 0.3;
const MOST_THINNING = 6;
/** The best spread for a half-space is about 2/(1 + β). Chains whose spread is under this over 1 + β have stalled. */
const STALLED = 0.6;
/** The least share of the paths above the highest threshold that should also pass it. */
const FEWEST_PASSING = 0.25;
const WIDENING = 1.12;
export const SWING_PATHS: number = 8;
const CHAINS = 2 * LANES;
/** The ladder ends here: the thresholds above it get an upper bound. */
const RAREST = 1e-16;

/** The outcomes of one level, chain by chain, and the probability of that level. */
interface Stage {
  readonly chains: readonly (readonly Outcome[])[];
  readonly probability: number;
}

/** The mean score of a stage's states, and its relative variance times the number of chains. */
function shareOf({ chains }: Stage, score: (outcome: Outcome) => number): { mean: number; variance: number } {
  const shares = chains.map((chain) => sum(chain.map(score)) / chain.length);
  const mean = sum(shares) / shares.length;
  return { mean, variance: sum(shares.map((share) => (share / mean - 1) ** 2)) / (shares.length - 1) };
}

export class Pilot {
  readonly ladder: Rung[] = [];
  isComplete: boolean = false;
  private readonly walker: Walker;
  private readonly stages: Stage[] = [];
  /** The highest states of the last stage, highest first. Only they are kept, so that long loads fit in memory. */
  private best: State[] = [];

  /** It stops under the `highest` threshold, or at a plateau. */
  constructor(
    private readonly job: Job,
    private readonly highest: number,
    readonly heights: Heights = PLAIN_HEIGHTS,
  ) {
    const observer = lookoutFor(job.simulator, job.timeline, heights, false);
    this.walker = new Walker(job.simulator, job.timeline, job.seed, STREAMS.subset, { observer });
  }

  get evaluations(): number {
    return this.walker.evaluations;
  }

  /** The probability of the last stage's level, roughly. */
  get probability(): number {
    return this.stages.at(-1)?.probability ?? 1;
  }

  /** The runs of the next stage. */
  get nextCost(): number {
    return CHAINS * CHAIN_LENGTH * this.thinning;
  }

  private get spread(): number {
    return this.ladder.at(-1)?.spread ?? 0.6;
  }

  /** A chain forgets its state in a number of moves that goes as 1/spread². Those that had stalled hardly ever do. */
  private get thinning(): number {
    if (this.heights.window > 0) return 1;
    return Math.max(1, Math.min(MOST_THINNING, Math.round(THINNING / this.spread ** 2)));
  }

  /**
   * Whether the chains hardly move because the event depends on the phase of the last swing, as in a stiffening spring.
   * The peak of that swing does not, and makes a better height.
   */
  get isStalled(): boolean {
    const { timeline, simulator } = this.job;
    const mayWiden =
      this.heights.window === 0 &&
      isAtLastStep(timeline) &&
      timeline.type !== "first-passage" &&
      simulator.outputs.length === 1;
    return mayWiden && this.ladder.length > 0 && this.spread * (1 + reliabilityIndex(this.probability)) < STALLED;
  }

  /** Whether the ladder has ended among paths whose swings count for too much: they are high, and yet few of them pass. */
  get isMisled(): boolean {
    const outcomes = this.stages.at(-1)?.chains.flat() ?? [];
    const [high, passed] = (["height", "value"] as const).map(
      (key) => outcomes.filter((each) => each[key] > this.highest).length,
    );
    return this.isComplete && passed < FEWEST_PASSING * high;
  }

  /** A new pilot, in which it takes a larger swing to reach each height. */
  withWiderSwings(): Pilot {
    const gauges = this.heights.gauges.map(({ swings, heights }) => ({
      swings: swings.map((swing) => WIDENING * swing),
      heights,
    }));
    return new Pilot(this.job, this.highest, { window: 0, gauges });
  }

  /** A window that holds one swing of the highest paths, in steps, from their crossings of their own means. It takes `SWING_PATHS` runs. */
  swingLength(): number {
    const { timeline, simulator } = this.job;
    const watch = { from: timeline.steps >> 1, keepHistory: true };
    const paths = simulator.run(concatenate(this.best.slice(-SWING_PATHS).map(({ u }) => u)), watch);
    const crossings = tabulate(paths.count, (path) => {
      const history = paths.history(path);
      const mean = sum(history) / history.length;
      return history.filter((value, k) => value > mean && history[k - 1] <= mean).length;
    });
    return Math.ceil((timeline.steps - watch.from) / Math.max(1, median(crossings))) + 1;
  }

  /** The next level is placed so that one state in `CHAIN_LENGTH` lies above it, as ties allow. */
  private nextLevel(): number | undefined {
    const heights = this.best.map(({ outcome }) => outcome.height);
    let level = heights[Math.min(CHAINS, heights.length - 1)];
    // With a tie at the very top, the level goes just under it, if any state is there to show that it excludes something.
    if (level === heights[0]) level = heights.find((height) => height < level) ?? level;
    if (level === heights[0]) return undefined;
    // A last level just under the threshold would cost a whole rung for little.
    return level >= this.highest || heights[Math.floor(0.6 * CHAINS)] > this.highest ? undefined : level;
  }

  /** Samples the next level. */
  async step(): Promise<void> {
    const { walker, job, thinning } = this;
    const tick = (): Promise<void> => job.batches.monitor.tick();
    const last = this.stages.at(-1);
    const level = last && this.nextLevel();
    const seeds = this.best.filter(({ outcome }) => outcome.height > (level ?? Infinity));
    const chains = Array.from({ length: CHAINS }, (): Outcome[] => []);
    const best: State[] = [];
    let lowest = -Infinity;
    const trim = (): void => {
      best.sort(({ outcome: a }, { outcome: b }) => (a.height === b.height ? 0 : b.height - a.height));
      if (best.length > 2 * CHAINS) lowest = best.splice(2 * CHAINS)[0].outcome.height;
    };
    const visitor: Visitor = {
      offer(outcome, chain, state): void {
        chains[chain].push(outcome);
        if (outcome.height >= lowest && best.push(state()) >= 3 * CHAINS) trim();
      },
    };
    if (level === undefined) {
      await samplePlain(walker, CHAINS, visitor, tick);
    } else {
      const spread = new Spread(this.spread, true);
      await sampleAbove(walker, seeds, CHAINS, { level, spread, thinning }, visitor, tick);
      this.ladder.push({ level, spread: spread.value, thinning });
    }
    trim();
    const probability = last ? last.probability * Math.min(0.5, seeds.length / (CHAINS * CHAIN_LENGTH)) : 1;
    this.stages.push({ chains, probability });
    this.best = best;
    this.isComplete = probability <= RAREST || this.nextLevel() === undefined;
  }

  /** A threshold's probability, and the relative variance of a run with one chain. Nothing, if no path scored. */
  forecast(threshold: number): { probability: number; variance: number } | undefined {
    const top = this.ladder.filter(({ level }) => level <= threshold).length;
    const stage = this.stages[top];
    const last = stage && shareOf(stage, (outcome) => scoreOf(this.job.timeline)(outcome, threshold));
    if (!last?.mean) return undefined;
    const below = this.ladder
      .slice(0, top)
      .map(({ level }, k) => shareOf(this.stages[k], ({ height }) => Number(height > level)).variance);
    return { probability: stage.probability * last.mean, variance: sum(below) + last.variance };
  }
}
