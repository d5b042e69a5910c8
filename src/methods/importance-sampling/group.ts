import { Z95 } from "../../numerics/normal.js";
import { sum } from "../../numerics/vector.js";
import { pathsPerTask } from "../batches/batches.js";
import type { Job } from "../sampling/campaign.js";
import { covOf, type Estimate } from "../sampling/estimates.js";
import { addWeights, type ImportanceTask, noWeights, type Weights } from "./batch.js";
import type { Plan } from "./plan.js";
import type { WeightDiagnostics } from "./results.js";

/** An error bar is not believed on fewer scoring paths than this, */
const FEWEST_SCORES = 200;
/** nor while one of them holds more of the sum than this many times the c.o.v. asked for. */
const LARGEST_SHARE = 0.6;

/** The Pareto shape of the largest values, by Hill's estimator. */
function tailShape(largest: readonly number[]): number {
  return largest.length < 2
    ? 0
    : sum(largest.map((weight) => Math.log(weight / largest[largest.length - 1]))) / (largest.length - 1);
}

/** Thresholds that lie close enough together to share one proposal, and the paths drawn from it. */
export class Group {
  paths: number = 0;
  blown: number = 0;
  private readonly totals: readonly Weights[];

  /** `thresholds` rise, and the plan was made for the first. */
  constructor(
    readonly thresholds: readonly number[],
    private readonly plan: Plan,
    private readonly cov: number,
    private readonly isRate: boolean,
  ) {
    this.totals = thresholds.map(noWeights);
  }

  /**
   * The c.o.v. that the witnesses foretell for so many paths: the second moment of the weights is their mean over the
   * failure region. Each is capped, so that a part which is never visited may hold a third of the c.o.v. asked for.
   */
  private foretold(paths: number): number {
    const { witnesses, pilot } = this.plan;
    const probability = this.isRate || this.totals[0].count < FEWEST_SCORES ? pilot : this.totals[0].sum / this.paths;
    const capped = witnesses.map((weight) => Math.min(weight / (probability * paths), 3 * this.cov));
    return witnesses.length ? Math.sqrt(Math.max(0, sum(capped) / witnesses.length - 1 / paths)) : 0;
  }

  /** The paths that the witnesses say are needed, up to `most`. */
  pathsForetold(most: number): number {
    let paths = 256;
    while (paths < most && this.foretold(paths) > this.cov) paths *= 1.2;
    return Math.min(most, Math.ceil(paths));
  }

  estimate(i: number): Estimate {
    const { sum, squares } = this.totals[i];
    return {
      mean: sum / this.paths,
      cov: Math.max(covOf(sum, squares, this.paths), this.foretold(this.paths)),
      quantile: Z95,
    };
  }

  diagnostics(i: number): WeightDiagnostics | undefined {
    const { sum, squares, largest } = this.totals[i];
    return squares > 0
      ? { effectiveSamples: (sum * sum) / squares, largestShare: largest[0] / sum, tailShape: tailShape(largest) }
      : undefined;
  }

  /** The factor by which the paths must still grow, at one threshold; at most 1 when it is done. */
  shortfall(i: number): number {
    const { sum, count, largest } = this.totals[i];
    if (!(sum > 0)) return 2;
    return Math.max(
      (this.estimate(i).cov / this.cov) ** 2,
      FEWEST_SCORES / count,
      largest[0] / sum / (LARGEST_SHARE * this.cov),
    );
  }

  /** Samples until every threshold is done, or `most` paths have been run. */
  async sample(
    job: Job,
    stream: number,
    most: number,
    spend: (runs: number) => void,
    progress: (fraction: number) => number,
  ): Promise<void> {
    const { simulator, timeline, seed, batches } = job;
    const { modes } = this.plan;
    const axes = sum(modes.map((mode) => mode.axes.length));
    const cost =
      simulator.pathCost + axes * simulator.loading.dimension * (timeline.type === "first-passage" ? 1 : 0.3);
    const size = Math.min(pathsPerTask(cost), 32 * Math.ceil(0.08 / this.cov ** 2));
    const shortfall = (): number => Math.max(...this.thresholds.map((_, i) => this.shortfall(i)));
    const task = {
      kind: "importance",
      setup: simulator.setup,
      timeline,
      modes,
      thresholds: this.thresholds,
      seed,
      stream,
    } as const;
    await batches.run<ImportanceTask>({
      task: (index) =>
        index * size < most
          ? { ...task, firstPath: index * size, paths: Math.min(size, most - index * size) }
          : undefined,
      accept: ({ paths, blown, thresholds }) => {
        spend(paths);
        this.paths += paths;
        this.blown += blown;
        thresholds.forEach((weights, i) => {
          addWeights(this.totals[i], weights);
        });
        return Math.max(0, Math.ceil((Math.min(shortfall() - 1, 100) * this.paths) / size));
      },
      progress: () => progress(Math.min(1, 1 / shortfall())),
    });
  }
}
