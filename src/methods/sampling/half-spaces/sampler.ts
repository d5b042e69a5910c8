// A linear structure fails in a union of half-spaces. Its probability is the sum, over them, of the mean of 1/N within
// each, where N is the number that a path lies in (Au and Beck, 2001). Half-spaces are drawn by their probabilities,
// and each is sampled along a whole line, which serves every threshold at once.

import { type Counter, loadCounter } from "../../../kernel/half-spaces.js";
import { LANES } from "../../../kernel/population.js";
import { traitsOf } from "../../../laws/index.js";
import { failedRow } from "../../../model/results.js";
import { normalTail } from "../../../numerics/normal.js";
import { student95 } from "../../../numerics/special.js";
import { addScaled, evenlySpread, sum, tabulate } from "../../../numerics/vector.js";
import { STREAMS } from "../../../simulation/streams.js";
import { isCertain } from "../../../simulation/timeline.js";
import type { TelmAnalysis } from "../../telm/analysis.js";
import { type Budget, covOf, type Estimate, estimateRow, inFallingOrder, STOPPED } from "../estimates.js";
import { addWeight, noWeights, type Weights } from "../importance-sampling/batch.js";
import { pick, runningSums } from "../importance-sampling/proposal.js";
import type { ImportanceSamplingRow } from "../importance-sampling/results.js";
import type { Candidate, Findings, Forecast, Job } from "../sampler.js";
import { crossingIntegral, passageIntegrals } from "./line.js";
import { Union } from "./union.js";

/** The half-spaces drawn at a time. Each takes two runs. */
const DRAWS = LANES / 2;
/** An error bar is not believed on fewer draws than this. */
const FEWEST_DRAWS = 64;
/** The most half-spaces, which bounds the memory. */
const MOST_HALF_SPACES = 1e6;
/** The half-spaces are drawn by their probabilities at up to this many of the thresholds. */
const MOST_AIMS = 8;
/** Where the samples hardly scatter, the error of the sub-step is left. So no c.o.v. is under this share of that asked for. */
const LEAST_COV = 0.25;
/** Under this probability the squares of the scores would underflow. */
const RAREST = 1e-100;
/** A threshold that is missed less often than this is passed for certain, as far as the stepping can tell. */
const ALMOST_NEVER = 1e-9;

const TOO_FAR = "The threshold is too far out to sample, or the response does not depend on the excitation.";

export class HalfSpaceSampler implements Candidate {
  private union?: Union;
  /** The running sums of the chances with which the half-spaces are drawn. */
  private chances: Float64Array = new Float64Array();
  private certain: readonly boolean[] = [];
  private readonly totals: readonly Weights[];
  private draws: number = 0;
  private evaluations: number = 0;
  private isFinished: boolean = false;

  constructor(
    private readonly job: Job,
    private readonly thresholds: readonly number[],
    private readonly cov: number,
    private readonly budget: Budget,
    private readonly telm: TelmAnalysis,
  ) {
    this.totals = thresholds.map(noWeights);
  }

  /** Whether every output is linear in the variables, and the histories fit in memory. */
  static suits({ simulator, timeline }: Job): boolean {
    const { mechanics, collapse } = simulator.integrator.system;
    return (
      mechanics.members.every(({ laws }) => laws.every((law) => traitsOf(law).obeysSuperposition)) &&
      simulator.dimension === simulator.loading.dimension &&
      collapse.length === 0 &&
      2 * simulator.outputs.length * (timeline.steps - timeline.from + 1) <= MOST_HALF_SPACES
    );
  }

  /** That of the first output at the last step, once the sampler has started. */
  get standardDeviation(): number | undefined {
    return this.union?.deviationOf(0, this.job.timeline.steps);
  }

  private spend(runs: number): void {
    this.evaluations += runs;
    this.budget.spent += runs;
  }

  private async start(): Promise<Union> {
    const before = this.telm.evaluations;
    const union = new Union(this.job, await this.telm.linearResponses());
    this.spend(this.telm.evaluations - before + Union.RUNS);
    this.certain = this.thresholds.map(
      (threshold) => isCertain(threshold, this.job.timeline) || union.isCertain(threshold),
    );
    const rising = this.thresholds.filter((_, i) => !this.certain[i]).sort((a, b) => a - b);
    const aims = new Set(evenlySpread(rising, MOST_AIMS));
    const chances = new Float64Array(union.means.length);
    for (const aim of aims) {
      const probabilities = union.probabilities(aim);
      const total = sum(probabilities);
      if (total > RAREST) addScaled(chances, 1 / total, probabilities);
    }
    this.chances = runningSums(chances);
    return union;
  }

  private draw(union: Union, count: Counter): void {
    const { simulator, timeline, seed } = this.job;
    const { chances, thresholds } = this;
    // Each draw has two numbers to choose with, and then a point.
    const size = simulator.dimension + 2;
    const normals = simulator.normals({ seed, stream: STREAMS.importance, firstPath: this.draws, paths: DRAWS }, size);
    const chosen = tabulate(DRAWS, (i) => pick(chances, normalTail(normals[i * size])));
    const points = tabulate(DRAWS, (i) => normals.subarray(i * size + 2, (i + 1) * size));
    union.lines(chosen, points).forEach((lines, i) => {
      const chance = (chances[chosen[i]] - (chances[chosen[i] - 1] ?? 0)) / chances[chances.length - 1];
      const integrals = lines.map((line, k) =>
        timeline.type === "crossing-rate"
          ? thresholds.map((threshold) => crossingIntegral(line, threshold))
          : passageIntegrals(line, thresholds, normalTail((k ? -1 : 1) * normals[i * size + 1]), count),
      );
      this.totals.forEach((total, t) => {
        addWeight(total, sum(integrals.map((each) => each[t])) / (2 * chance));
      });
    });
    this.draws += DRAWS;
    this.spend(2 * DRAWS);
  }

  private covAt(i: number): number {
    const { sum, squares } = this.totals[i];
    return Math.max(LEAST_COV * this.cov, this.certain[i] ? 0 : covOf(sum, squares, this.draws));
  }

  private meanAt(i: number): number {
    const mean = this.totals[i].sum / this.draws;
    return this.certain[i] || Math.abs(mean - 1) < ALMOST_NEVER ? 1 : mean;
  }

  private estimate(i: number): Estimate {
    const trials = Math.max(this.draws, FEWEST_DRAWS);
    return { mean: this.meanAt(i), cov: this.covAt(i), quantile: student95(trials - 1), trials };
  }

  /** Whether the threshold lies too far out to be sampled, or out of the loads' reach. */
  private isTooFar(i: number): boolean {
    const hasNoChance = this.union !== undefined && !(this.chances[this.chances.length - 1] > 0);
    return !this.certain[i] && (hasNoChance || (this.draws >= FEWEST_DRAWS && !(this.totals[i].sum > RAREST)));
  }

  private runsLeft(i: number): number {
    if (this.certain[i] || this.isTooFar(i)) return 0;
    const needed = this.draws < FEWEST_DRAWS ? FEWEST_DRAWS : this.draws * (this.covAt(i) / this.cov) ** 2;
    return 2 * Math.max(0, needed - this.draws);
  }

  async run(wanted: readonly number[] = [...this.thresholds.keys()], allowance: number = Infinity): Promise<void> {
    const { job, budget } = this;
    const end = this.evaluations + allowance;
    if (!this.union && budget.left >= Union.RUNS + job.simulator.outputs.length) this.union = await this.start();
    for (let { union } = this; union && Math.min(budget.left, end - this.evaluations) >= 2 * DRAWS; ) {
      const left = Math.max(...wanted.map((i) => this.runsLeft(i)));
      if (!(left > 0)) break;
      await job.batches.monitor.tick(job.overall(this.evaluations / (this.evaluations + left)));
      this.draw(union, await loadCounter());
    }
    this.isFinished = true;
  }

  async trial(allowance: number): Promise<Forecast[]> {
    await this.run(undefined, allowance);
    this.isFinished = false;
    return this.thresholds.map((_, i) =>
      this.isTooFar(i)
        ? { work: Infinity, reason: TOO_FAR }
        : { ...(this.draws > 0 && { probability: this.meanAt(i) }), work: this.runsLeft(i) },
    );
  }

  row(i: number): ImportanceSamplingRow {
    const { timeline, simulator } = this.job;
    const { sum, squares, largest } = this.totals[i];
    // Every run serves every threshold, so the first is charged with them.
    const evaluations = i === 0 ? this.evaluations : 0;
    if (this.isTooFar(i))
      return { ...failedRow(this.thresholds[i], TOO_FAR, timeline.type === "crossing-rate"), evaluations };
    const shortfall = this.isFinished ? this.budget.reason(this.cov) : STOPPED;
    return {
      ...estimateRow(
        this.thresholds[i],
        this.estimate(i),
        timeline,
        simulator.loading.dt,
        this.runsLeft(i) > 0 ? shortfall : undefined,
      ),
      evaluations,
      ...(squares > 0 && {
        diagnostics: { effectiveSamples: (sum * sum) / squares, largestShare: largest / sum, cappedShare: 0 },
      }),
    };
  }

  findings(): Findings<ImportanceSamplingRow, object> {
    return {
      rows: inFallingOrder(this.thresholds.map((_, i) => this.row(i))),
      evaluations: this.evaluations,
      warnings: [],
    };
  }
}
