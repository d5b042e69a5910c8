import { LANES } from "../../../kernel/population.js";
import { sum } from "../../../numerics/vector.js";
import { canCollapseUnseen, watchingCollapse } from "../collapse.js";
import type { Job } from "../sampler.js";
import { COLLAPSE, climbCost, MOST_CHAINS, MOST_THINNING, type Rung, type SubsetTask } from "./climb.js";
import { Pilot, SWING_PATHS } from "./pilot.js";
import { GAUGE_PATHS, gaugedOutputs, gaugesOf, watchingSwings } from "./swings.js";

/** The pilot sees the correlation within each level. That between levels makes the variance about this many times as large. */
const BETWEEN_LEVELS = 1.7;
/** The relative variance that a typical level adds to a run with one chain. */
const LEVEL_VARIANCE = 4;
/**
 * Work goes to longer chains, up to about this many times the pilot's, before it goes to more of them. Short ones lag
 * behind a region that bends from level to level, and the few that keep up then carry the estimate.
 */
const MOST_LENGTHENING = 3;
/** Chains lag if their runs have this many times the variance of independent states. */
const LAGGING = 2;
/** The most numbers that the seeds of one level may take. */
const MOST_NUMBERS = 2e7;
/** Collapse is not climbed apart if a level on the way to it is this much less likely than the highest threshold. */
const NEGLIGIBLE = 0.02;

/** How each independent run climbs. */
export type Design = Pick<SubsetTask, "chains" | "window" | "gauges" | "ladder" | "collapseLadder">;

/** The most paths in a run. */
export function costOf({ chains, ladder, collapseLadder }: Design): number {
  return chains * (climbCost(ladder) + (collapseLadder ? climbCost(collapseLadder) : 0));
}

/** A design with twice the work, for runs that showed a relative `variance`: longer chains if they lag, or else more. */
export function doubled(design: Design, variance: number): Design {
  const { chains, window, ladder } = design;
  // Independent states would leave a variance of about one over the chains at each level.
  const lags = window === 0 && variance * chains > LAGGING * (ladder.length + 1);
  const longer = ladder.map((rung) => ({ ...rung, thinning: 2 * rung.thinning }));
  return lags && !design.collapseLadder && longer.every(({ thinning }) => thinning <= MOST_THINNING)
    ? { ...design, ladder: longer }
    : { ...design, chains: 2 * chains };
}

/** The pilot runs: one to the highest threshold and, where the outputs do not lead there, one to collapse. */
export class Survey {
  private main: Pilot;
  private collapse?: Pilot;
  private readonly highest: number;
  private readonly needsCollapse: boolean;
  private needsGauges: boolean;

  constructor(
    private readonly job: Job,
    private readonly thresholds: readonly number[],
  ) {
    const highest = Math.max(...thresholds);
    this.highest = highest;
    this.main = new Pilot(job, highest);
    this.needsGauges = gaugedOutputs(job.simulator, job.timeline).length > 0;
    // A path that collapses has no crossings to count.
    this.needsCollapse = job.timeline.type !== "crossing-rate" && canCollapseUnseen(job, highest);
  }

  private get isCollapseNegligible(): boolean {
    const rarest = this.main.forecast(this.highest)?.probability ?? this.main.probability;
    return !this.needsCollapse || (this.collapse?.probability ?? 1) < NEGLIGIBLE * rarest;
  }

  get isComplete(): boolean {
    return this.main.isComplete && (this.isCollapseNegligible || this.collapse?.isComplete === true);
  }

  /** Lets the swings that leave a set count toward the heights, and returns the runs that this took. */
  private async gauge(): Promise<number> {
    const { job } = this;
    const simulator = await watchingSwings(job.simulator, job.timeline);
    const gauges = gaugesOf(job, simulator, this.thresholds);
    this.main = new Pilot({ ...job, simulator }, this.highest, { window: 0, gauges });
    this.needsGauges = false;
    return GAUGE_PATHS;
  }

  /** Takes a step if that needs no more than `allowance` runs, and returns the runs that it took. */
  async step(allowance: number): Promise<number> {
    const { job, main } = this;
    if (this.isComplete) return 0;
    if (this.needsGauges) return allowance < GAUGE_PATHS ? 0 : this.gauge();
    if (main.isComplete) this.collapse ??= new Pilot({ ...job, ...(await watchingCollapse(job.simulator)) }, COLLAPSE);
    const pilot = this.collapse ?? main;
    if (pilot.nextCost + SWING_PATHS > allowance) return 0;
    const before = pilot.evaluations;
    await pilot.step();
    if (pilot.isMisled && pilot.heights.gauges.length > 0) this.main = pilot.withWiderSwings();
    if (!pilot.isStalled) return pilot.evaluations - before;
    this.main = new Pilot(job, this.highest, { window: pilot.swingLength(), gauges: [] });
    return pilot.evaluations - before + SWING_PATHS;
  }

  /** A threshold's probability, roughly; or for one that no path scored at, that of getting as far as they did. */
  probabilityOf(threshold: number): { probability?: number; bound?: number } {
    const { main, collapse } = this;
    const probability = Math.max(
      main.forecast(threshold)?.probability ?? 0,
      collapse?.forecast(COLLAPSE)?.probability ?? 0,
    );
    if (probability > 0) return { probability };
    return threshold >= (main.ladder.at(-1)?.level ?? -Infinity)
      ? { bound: Math.max(main.probability, collapse?.probability ?? 0) }
      : {};
  }

  /** The chains like the pilots' that bring a threshold to a c.o.v., over all runs together. */
  chainsFor(threshold: number, cov: number): number {
    const { main, collapse } = this;
    const parts = [main.forecast(threshold), collapse?.forecast(COLLAPSE)].flatMap((part) => part ?? []);
    const total = sum(parts.map(({ probability }) => probability));
    const variance =
      parts.length > 0
        ? sum(parts.map(({ probability, variance }) => (variance * probability) / total))
        : LEVEL_VARIANCE * (main.ladder.length + (main.isComplete ? 1 : 4));
    return (BETWEEN_LEVELS * variance) / cov ** 2;
  }

  get mostChains(): number {
    return Math.min(MOST_NUMBERS / this.job.simulator.dimension, MOST_CHAINS);
  }

  /** Runs that each do the work of about this many chains like the pilots', and of `LANES` at the least. */
  design(work: number): Design {
    const { main, collapse } = this;
    const lengthening = main.heights.window > 0 ? 1 : MOST_LENGTHENING;
    const fit = Math.min(work / lengthening, this.mostChains);
    const chains = LANES * Math.max(1, Math.round(fit / LANES));
    const factor = Math.max(1, Math.min(1.5 * lengthening, work / chains));
    const lengthened = ({ ladder }: Pilot): Rung[] =>
      ladder.map((rung) => ({ ...rung, thinning: Math.round(factor * rung.thinning) }));
    const isApart = collapse && !this.isCollapseNegligible;
    return {
      chains,
      ...main.heights,
      ladder: lengthened(main),
      ...(isApart && { collapseLadder: lengthened(collapse) }),
    };
  }
}
