import { LANES } from "../../../kernel/population.js";
import { betaQuantile, student95 } from "../../../numerics/special.js";
import { tabulate } from "../../../numerics/vector.js";
import { type Budget, estimateRow, STOPPED, UNCOUNTABLE } from "../estimates.js";
import { averagedIfStationary } from "../outcomes.js";
import type { TargetedRow } from "../results.js";
import { type Candidate, collapseWarning, type Findings, type Forecast, type Job } from "../sampler.js";
import { PLAIN_HEIGHTS, type SubsetRun, type SubsetTask, subsetTask } from "./climb.js";
import type { SubsetDetails } from "./results.js";
import { Scatter } from "./scatter.js";
import { costOf, type Design, doubled, Survey } from "./survey.js";

/** Fewer runs than this say too little about their own scatter. */
const FEWEST_REPEATS = 16;
/** The runs are sized so that about this many reach the c.o.v. Smaller ones are skewed, and stopping on their scatter would bias them. */
const REPEATS = 20;
/** If the first runs show that as many as this are needed, the runs are doubled in size. Fewer than the second do not tell. */
const MOST_REPEATS = 32;
const TELLING = 10;
/** Fewer than this say nothing of how many are needed. */
const FEWEST_TELLING = 4;
/** Points of the whole curve from one level to the next. */
const POINTS_PER_RUNG = 4;

export class SubsetSampler implements Candidate {
  private readonly job: Job;
  private readonly survey: Survey;
  private design: Design = { chains: LANES, ...PLAIN_HEIGHTS, ladder: [] };
  private wanted: readonly number[] = [];
  /** The thresholds asked for, and then those of the whole curve. */
  private levels: readonly number[];
  /** One for each level. */
  private scatters: Scatter[];
  private top: number = 0;
  private climbs: number = 0;
  private evaluations: number = 0;
  private collapsed: number = 0;
  private isFinished: boolean = false;

  constructor(
    job: Job,
    private readonly thresholds: readonly number[],
    private readonly cov: number,
    private readonly budget: Budget,
  ) {
    this.job = averagedIfStationary(job);
    this.survey = new Survey(this.job, thresholds);
    this.levels = thresholds;
    this.scatters = thresholds.map(() => new Scatter());
  }

  /** The estimates so far. Two climbs of half the present size count as one. */
  private get repeats(): number {
    return this.scatters[0].count;
  }

  private spend(evaluations: number): void {
    this.evaluations += evaluations;
    this.budget.spent += evaluations;
  }

  /** How many more runs the least accurate threshold needs. One that no run has passed waits only for the fewest. */
  private repeatsLeft(wanted: readonly number[] = this.wanted): number {
    const covs = wanted.map((i) => this.scatters[i].cov).filter(Number.isFinite);
    const needed = this.repeats < FEWEST_TELLING ? 0 : Math.ceil(this.repeats * (Math.max(0, ...covs) / this.cov) ** 2);
    return Math.max(0, FEWEST_REPEATS - this.repeats, needed - this.repeats);
  }

  private curveLevels(): number[] {
    const highest = Math.max(...this.thresholds);
    const knots = [...this.design.ladder.map(({ level }) => level), highest];
    if (this.job.timeline.type === "crossing-rate" || knots.length < 2) return [];
    knots.unshift(2 * knots[0] - knots[1]);
    const inner = knots
      .slice(1)
      .flatMap((knot, k) => tabulate(POINTS_PER_RUNG, (j) => knots[k] + ((knot - knots[k]) * j) / POINTS_PER_RUNG));
    return [...inner, highest];
  }

  private accept({ estimates, top, evaluations, collapsed }: SubsetRun): void {
    this.spend(evaluations);
    this.climbs++;
    this.collapsed += collapsed;
    this.top += top;
    estimates.forEach((estimate, i) => {
      this.scatters[i] ??= new Scatter();
      this.scatters[i].add(estimate);
    });
  }

  /** Goes on with the pilot runs for at most `allowance` runs, and returns what is left of that. */
  private async explore(allowance: number): Promise<number> {
    let left = Math.min(allowance, this.budget.left);
    for (let runs = 1; runs > 0; left -= runs) {
      runs = await this.survey.step(left);
      this.spend(runs);
    }
    return left;
  }

  /** The runs of the structure in one chain like the pilots'. */
  private get chainCost(): number {
    return costOf(this.survey.design(LANES)) / LANES;
  }

  async trial(allowance: number): Promise<Forecast[]> {
    const { survey, cov } = this;
    await this.explore(allowance);
    return this.thresholds.map((threshold, i) => ({
      ...survey.probabilityOf(threshold),
      work:
        this.climbs > 0
          ? this.repeatsLeft([i]) * costOf(this.design)
          : this.chainCost * Math.max(FEWEST_REPEATS * LANES, survey.chainsFor(threshold, cov)),
    }));
  }

  /** Whether so many runs are needed that each must be skewed, and there is room for enough of twice the size. */
  private shouldGrow(left: number): boolean {
    const { repeats, survey, design } = this;
    if (repeats < TELLING || repeats > MOST_REPEATS || repeats % 2 > 0) return false;
    if (repeats + this.repeatsLeft() < MOST_REPEATS) return false;
    return 2 * design.chains <= survey.mostChains && 2 * FEWEST_REPEATS * costOf(design) < left;
  }

  /** Repeats the present design until it is done, the runs pass `end`, or it should grow; returns whether it should. */
  private async repeat(end: number): Promise<boolean> {
    const { simulator, timeline, seed, batches, overall } = this.job;
    const { design, levels: thresholds, climbs: before } = this;
    const most = Math.floor((end - this.evaluations) / costOf(design));
    const task = { kind: "subset", setup: simulator.setup, timeline, thresholds, seed, ...design } as const;
    let grows = false;
    await batches.run({
      kind: subsetTask,
      task: (index): SubsetTask | undefined => (index < most ? { ...task, repeat: before + index + 1 } : undefined),
      accept: (run) => {
        this.accept(run);
        grows = this.shouldGrow(this.budget.left);
        return grows ? 0 : this.repeatsLeft();
      },
      progress: () => overall(this.repeats / Math.max(this.repeats + this.repeatsLeft(), REPEATS)),
    });
    return grows;
  }

  /** After `allowance` runs it pauses, but the runs are sized for the whole budget. */
  async run(wanted: readonly number[] = [...this.thresholds.keys()], allowance: number = Infinity): Promise<void> {
    const { survey } = this;
    const left = await this.explore(Infinity);
    const end = this.evaluations + Math.min(left, allowance);
    const needed = Math.max(...wanted.map((i) => survey.chainsFor(this.thresholds[i], this.cov)));
    if (this.climbs === 0) this.design = survey.design(Math.min(needed, left / this.chainCost) / REPEATS);
    this.wanted = wanted;
    this.levels = [...this.thresholds, ...this.curveLevels()];
    while (survey.isComplete && this.repeatsLeft() > 0 && (await this.repeat(end))) {
      this.design = doubled(this.design, (this.repeats + this.repeatsLeft()) * this.cov ** 2);
      this.scatters = this.scatters.map((scatter) => scatter.paired());
    }
    this.isFinished = true;
  }

  row(i: number): TargetedRow {
    const { timeline, simulator } = this.job;
    const { repeats } = this;
    const { mean, cov } = this.scatters[i];
    const { chains } = this.design;
    const threshold = this.thresholds[i];
    const isRate = timeline.type === "crossing-rate";
    if (repeats >= FEWEST_REPEATS && mean === 0) {
      // Each chain counts as one trial, on the last rung: for a rate, that bounds a lower threshold's crossings too.
      const isOnTop = threshold >= (this.design.ladder.at(-1)?.level ?? -Infinity);
      const bound = (isOnTop && this.top > 0 ? this.top / this.climbs : 1) * betaQuantile(1, chains * repeats, 0.975);
      return {
        threshold,
        [isRate ? "rate" : "probability"]: 0,
        interval: [0, bound / (isRate ? simulator.loading.dt : 1)],
        converged: true,
      };
    }
    const estimate = {
      mean,
      cov,
      quantile: student95(Math.max(1, repeats - 1)),
      trials: chains * repeats,
    };
    const isDone = repeats >= FEWEST_REPEATS && estimate.cov <= this.cov;
    const reason =
      isRate && this.collapsed > 0
        ? UNCOUNTABLE
        : isDone
          ? undefined
          : this.isFinished
            ? this.budget.reason(this.cov)
            : STOPPED;
    return estimateRow(threshold, estimate, timeline, simulator.loading.dt, reason);
  }

  findings(): Findings<TargetedRow, SubsetDetails> {
    const rows = this.thresholds.map((_, i) => this.row(i));
    const known = [...this.levels.keys()].filter(
      (i) => i >= rows.length && this.repeats >= FEWEST_REPEATS && this.scatters[i].cov <= 2 * this.cov,
    );
    const curve = {
      thresholds: known.map((i) => this.levels[i]),
      probabilities: known.map((i) => this.scatters[i].mean),
    };
    const missed = rows.filter((row) => row.converged && row.cov === undefined).map((row) => row.threshold);
    const warnings = collapseWarning(this.collapsed, this.evaluations);
    if (missed.length > 0)
      warnings.push(
        `No path reached ${missed.join(", ")}, so only an upper bound is known there. The response may be bounded.`,
      );
    return {
      rows,
      evaluations: this.evaluations,
      warnings,
      extra: { repeats: this.repeats, ...(known.length > 0 && { curve }) },
    };
  }
}
