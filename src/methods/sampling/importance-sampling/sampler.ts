import { failedRow } from "../../../model/results.js";
import { sum } from "../../../numerics/vector.js";
import { STREAM_COUNT, STREAMS } from "../../../simulation/streams.js";
import type { TelmAnalysis } from "../../telm/analysis.js";
import { hasBursts } from "../bursts.js";
import { canCollapseUnseen } from "../collapse.js";
import { type Budget, estimateRow, inFallingOrder, STOPPED, UNCOUNTABLE } from "../estimates.js";
import { averagedIfStationary, scoreOf } from "../outcomes.js";
import { type Candidate, collapseWarning, type Findings, type Forecast, type Job } from "../sampler.js";
import { NO_CAP } from "./bridge.js";
import { Group } from "./group.js";
import { Learning, type Plan } from "./learning.js";
import { pathCostWith } from "./proposal.js";
import type { ImportanceSamplingRow } from "./results.js";

/** A rough design point will do, so a hard search is cut short. */
const SEARCH_EVALUATIONS = 400;
/** Nearer than this β the event is common, and is sampled as it comes. */
const COMMON_BETA = 1.5;
/** Farther than this, the squares of the weights would underflow. */
const FARTHEST_BETA = 20;
/** Thresholds whose β differ by no more than this share a proposal. */
const GROUP_WIDTH = 0.35;
/** Learning is seldom cut short by an allowance of this many runs. */
const AMPLE_RUNS = 200_000;

const REASONS: Readonly<Record<Learning["obstacle"], string>> = {
  few: "Too few paths near the design point passed the threshold. Subset simulation needs no design point.",
  uneven:
    "The proposal misses too much of the failure region for a sound error bar. Subset simulation needs no proposal.",
  allowance: "Importance sampling would have taken longer.",
};

const UNSEEN_COLLAPSE =
  "The structure can collapse before the response passes its threshold. A design point misses such escapes, so the probabilities can be far too low. Use the auto method.";

const OTHER_BURSTS =
  "The load comes in several bursts, and a design point lies in one. It misses some failures in the others, so the probabilities can be too low. Use the auto method.";

/** Rising thresholds that share a proposal. Common ones need no learning. */
interface Cluster {
  readonly thresholds: number[];
  readonly beta: number;
  readonly learning?: Learning;
  group?: Group;
}

/** What one call asks of a cluster. */
interface Errand {
  readonly cluster: Cluster;
  /** The indices of its thresholds that are wanted. */
  readonly own: readonly number[];
  readonly job: Job;
  /** What learning has left of the allowance, and the paths that have been sampled. */
  left: number;
  paths: number;
}

export class ImportanceSampler implements Candidate {
  private readonly job: Job;
  private clusters?: Cluster[];
  private readonly reasons: Map<number, string> = new Map();
  private readonly runs: Map<number, number> = new Map();

  constructor(
    job: Job,
    private readonly thresholds: readonly number[],
    private readonly cov: number,
    private readonly budget: Budget,
    private readonly telm: TelmAnalysis,
  ) {
    this.job = averagedIfStationary(job);
  }

  private spend(threshold: number, runs: number): void {
    this.budget.spent += runs;
    this.runs.set(threshold, (this.runs.get(threshold) ?? 0) + runs);
  }

  /** Finds the design points, unless TELM has them already. */
  private async cluster(): Promise<Cluster[]> {
    if (this.clusters) return this.clusters;
    const { job, telm, budget, cov } = this;
    const rising = [...new Set(this.thresholds)].sort((a, b) => a - b);
    const before = telm.evaluations;
    const most = Math.min(
      SEARCH_EVALUATIONS,
      Math.floor(budget.left / (2 * rising.length * job.simulator.outputs.length)),
    );
    const estimates = await telm.estimates(rising, most);
    const share = Math.floor((telm.evaluations - before) / rising.length);
    const clusters: Cluster[] = [];
    estimates.forEach(({ threshold, failure, modes }, i) => {
      this.spend(threshold, i > 0 ? share : telm.evaluations - before - share * (rising.length - 1));
      const nearest = Math.min(...modes.map(({ beta }) => beta)) / job.simulator.setup.scale;
      const beta = modes.length === 0 || nearest < COMMON_BETA ? 0 : nearest;
      const last = clusters.at(-1);
      if (failure) {
        this.reasons.set(
          threshold,
          most < SEARCH_EVALUATIONS / 4 ? budget.reason(cov) : `${failure} Subset simulation needs no design point.`,
        );
      } else if (beta > FARTHEST_BETA) {
        this.reasons.set(threshold, `At β = ${beta.toPrecision(3)} the threshold is too far out to sample.`);
      } else if (last && Math.abs(beta - last.beta) <= GROUP_WIDTH) {
        last.thresholds.push(threshold);
      } else {
        const stream = STREAMS.learning + STREAM_COUNT * clusters.length;
        clusters.push({
          thresholds: [threshold],
          beta,
          learning: beta > 0 ? new Learning(job, modes, threshold, cov, stream) : undefined,
        });
      }
    });
    this.clusters = clusters;
    return clusters;
  }

  /** Takes a step of a cluster's learning if it has one left within `allowance` runs, and returns the runs that it took. */
  private async learn({ thresholds, learning }: Cluster, allowance: number): Promise<number> {
    if (!learning || learning.isDone || learning.nextCost > allowance) return 0;
    const before = learning.evaluations + this.telm.evaluations;
    await learning.step(allowance);
    const runs = learning.evaluations + this.telm.evaluations - before;
    this.spend(thresholds[0], runs);
    return runs;
  }

  private planOf({ learning }: Cluster): Plan | undefined {
    const pilot = { modes: [], paths: 0, collapsed: 0, failures: [], probability: 0.1, scatter: 1 };
    return learning ? learning.plan : { pilot, bridge: [], cap: NO_CAP, paths: 10 / this.cov ** 2 };
  }

  /** The work in one of a plan's paths, in plain runs. */
  private costOf({ pilot }: Plan): number {
    return pathCostWith(this.job.simulator, pilot.modes) / this.job.simulator.pathCost;
  }

  private forecast(threshold: number): Forecast {
    const cluster = this.clusters?.find(({ thresholds }) => thresholds.includes(threshold));
    if (!cluster) return { work: Infinity, reason: this.reasons.get(threshold) };
    const { learning } = cluster;
    const plan = this.planOf(cluster);
    const known =
      threshold === cluster.thresholds[0] && learning?.probability ? { probability: learning.probability } : {};
    if (learning && !learning.isDone) return { ...known, work: learning.expectedRuns };
    if (!plan) return { work: Infinity, reason: REASONS[learning?.obstacle ?? "few"] };
    return { ...known, work: plan.paths * this.costOf(plan) };
  }

  async trial(allowance: number): Promise<Forecast[]> {
    const highestFirst = [...(await this.cluster())].reverse();
    for (let spent = 0, before = -1; spent > before; ) {
      before = spent;
      for (const cluster of highestFirst)
        spent += await this.learn(cluster, Math.min(allowance - spent, this.budget.left));
    }
    return this.thresholds.map((threshold) => this.forecast(threshold));
  }

  /** Takes a cluster's learning as far as it goes in `most` runs. */
  private async learnAll(errand: Errand, most: number): Promise<void> {
    for (let runs = 1, left = most; runs > 0; left -= runs) {
      runs = await this.learn(errand.cluster, Math.min(errand.left, left));
      errand.left -= runs;
    }
  }

  /** Samples in at most `most` runs, if there is a plan that can be afforded. */
  private async sample(errand: Errand, most: number): Promise<void> {
    const { cluster, own, job, left } = errand;
    const { thresholds } = cluster;
    const plan = this.planOf(cluster);
    if (!plan || plan.paths * this.costOf(plan) > left) return;
    cluster.group ??= new Group(thresholds, plan, this.cov, scoreOf(job.timeline));
    const stream = STREAMS.importance + STREAM_COUNT * (this.clusters?.indexOf(cluster) ?? 0);
    // The paths that were predicted are a rough figure, and giving up just short of the end would waste them all.
    const paths = Math.min((2 * left) / this.costOf(plan) - errand.paths, most);
    await cluster.group.sample(job, stream, own, paths, (runs) => {
      errand.paths += runs;
      this.spend(thresholds[0], runs);
    });
  }

  /** Why an errand's thresholds fell short, if they did. */
  private shortfallOf({ cluster: { learning }, left }: Errand): string {
    if (learning?.isDone && !learning.plan && learning.obstacle !== "allowance") return REASONS[learning.obstacle];
    return this.budget.left < left ? this.budget.reason(this.cov) : REASONS.allowance;
  }

  async run(wanted: readonly number[] = [...this.thresholds.keys()], allowance: number = Infinity): Promise<void> {
    const { budget, job } = this;
    const levels = new Set(wanted.map((i) => this.thresholds[i]));
    const clusters = (await this.cluster()).filter(({ thresholds }) => thresholds.some((each) => levels.has(each)));
    const errands = clusters.map(
      (cluster, i): Errand => ({
        cluster,
        own: [...cluster.thresholds.keys()].filter((k) => levels.has(cluster.thresholds[k])),
        job: { ...job, overall: (fraction) => job.overall((i + 0.4 + 0.6 * fraction) / clusters.length) },
        left: allowance,
        paths: 0,
      }),
    );
    for (const [i, errand] of errands.entries()) {
      await this.learnAll(errand, budget.left);
      // Learning stays on this thread, so others sample meanwhile. Each has its own half of the budget, whatever the timing.
      const [next, half] = [errands.at(i + 1), budget.left / 2];
      if (next && half >= AMPLE_RUNS)
        await job.batches.alongside(this.learnAll(next, half), () => this.sample(errand, half));
      await this.sample(errand, budget.left);
      for (const k of errand.own) this.reasons.set(errand.cluster.thresholds[k], this.shortfallOf(errand));
    }
  }

  row(index: number): ImportanceSamplingRow {
    const { timeline, simulator } = this.job;
    const threshold = this.thresholds[index];
    const isRate = timeline.type === "crossing-rate";
    const evaluations = this.runs.get(threshold) ?? 0;
    const reason = this.reasons.get(threshold) ?? STOPPED;
    const group = this.clusters?.find(({ thresholds }) => thresholds.includes(threshold))?.group;
    if (!group?.paths) return { ...failedRow(threshold, reason, isRate), evaluations };
    const i = group.thresholds.indexOf(threshold);
    const failure = isRate && group.collapsed > 0 ? UNCOUNTABLE : group.shortfall(i) > 1 ? reason : undefined;
    const diagnostics = group.diagnostics(i);
    return {
      ...estimateRow(threshold, group.estimate(i), timeline, simulator.loading.dt, failure),
      evaluations,
      ...(diagnostics && { diagnostics }),
    };
  }

  findings(): Findings<ImportanceSamplingRow, object> {
    const groups = (this.clusters ?? []).flatMap(({ group }) => group ?? []);
    return {
      rows: inFallingOrder(this.thresholds.map((_, i) => this.row(i))),
      evaluations: sum([...this.runs.values()]),
      warnings: [
        ...(canCollapseUnseen(this.job, Math.max(...this.thresholds)) ? [UNSEEN_COLLAPSE] : []),
        ...(hasBursts(this.job) ? [OTHER_BURSTS] : []),
        ...collapseWarning(sum(groups.map(({ collapsed }) => collapsed)), sum(groups.map(({ paths }) => paths))),
      ],
    };
  }
}
