import type { Repeat } from "../../../kernel/splitting.js";
import { student95 } from "../../../numerics/special.js";
import type { Estimate } from "../estimates.js";

/** Fewer repeats than this say too little about their own scatter. */
export const FEWEST_REPEATS: number = 12;

/** The variance of n repeats is taken to be 1 + this/n times what it looks. */
const CAUTION = 6;
/** Where a c.o.v. of 0.1 takes more runs than this, the variance and the interval's upper side grow, up to this factor. */
const QUICK_RUNS = 4500;
const MOST_DOUBT = 1.3;

const MOST_COLLAPSED = 0.02;

/** Sums over independent repeats. Each has a size, fixed before it is run, and counts in proportion to it. */
export class Repeats {
  count: number = 0;
  runs: number = 0;
  /** The sum of the sizes, and of their squares. */
  size: number = 0;
  private squaredSize: number = 0;
  collapsed: number = 0;
  hasty: number = 0;
  readonly sums: number[];
  /** The sums of the estimates, and of their squares, times the squares of the sizes. */
  private readonly products: number[];
  private readonly squares: number[];
  /** The most that one repeat has added to each sum. */
  private readonly largest: number[];
  private uncertain: readonly number[] = [];

  constructor(
    /** Rising. */
    readonly thresholds: readonly number[],
    /** How many steps' crossings a repeat counts; 1 for a probability. */
    private readonly window: number,
  ) {
    this.sums = thresholds.map(() => 0);
    this.products = thresholds.map(() => 0);
    this.squares = thresholds.map(() => 0);
    this.largest = thresholds.map(() => 0);
  }

  add({ runs, estimates, collapsed, hasty, uncertain }: Repeat, size: number): void {
    this.count++;
    this.runs += runs;
    this.size += size;
    this.squaredSize += size * size;
    this.collapsed += size * collapsed;
    this.hasty += size * hasty;
    this.uncertain = uncertain.map((total, k) => size * total + (this.uncertain[k] ?? 0));
    estimates.forEach((estimate, j) => {
      this.sums[j] += size * estimate;
      this.products[j] += size * size * estimate;
      this.squares[j] += (size * estimate) ** 2;
      this.largest[j] = Math.max(this.largest[j], size * estimate);
    });
  }

  /** The weight that has passed the highest threshold. */
  get top(): number {
    return this.sums[this.sums.length - 1];
  }

  /** The mean uncertain variables of the paths that passed it. */
  get failingParameters(): number[] {
    return this.uncertain.map((total) => total / this.top);
  }

  /** How many repeats of one size would say as much about their scatter. */
  private get effectiveCount(): number {
    return this.size ** 2 / this.squaredSize;
  }

  /** The squared c.o.v. of the mean, as it looks. */
  private scatterAt(j: number): number {
    const { sums, size, effectiveCount: n } = this;
    if (!(sums[j] > 0 && this.count > 1)) return Infinity;
    const squares = (this.squares[j] / sums[j] - (2 * this.products[j]) / size) / sums[j] + 1 / n;
    return (Math.max(0, squares) * n) / (n - 1);
  }

  /** A threshold is slow because the scores miss some of its failures, and then there are larger repeats than it has met. */
  private doubtAt(j: number): number {
    const runs = (this.runs * this.scatterAt(j)) / 0.1 ** 2;
    return Math.min(MOST_DOUBT, Math.max(1, runs / QUICK_RUNS) ** 0.3);
  }

  /**
   * A run stops when its repeats happen to agree, which they do most when they have missed a rare large one. So their
   * scatter is taken to be a little wider than it looks, the more so the fewer and the slower they are.
   */
  covAt(j: number): number {
    return Math.sqrt(this.scatterAt(j) * (1 + CAUTION / this.effectiveCount) * this.doubtAt(j));
  }

  /** Whether paths that collapsed make up too much of a count of crossings. */
  isUncountable(j: number): boolean {
    return this.collapsed > MOST_COLLAPSED * this.sums[j];
  }

  estimate(j: number): Estimate {
    return {
      mean: this.sums[j] / this.size / this.window,
      cov: this.covAt(j),
      quantile: student95(Math.max(1, Math.round(this.effectiveCount) - 1)),
      lean: this.doubtAt(j),
      trials: this.runs,
    };
  }

  /**
   * How many more repeats of size 1 a threshold needs. One that none has passed waits only for the fewest. A repeat that
   * stands out is taken to stay alone, so that its part of the c.o.v. falls as 1/n and not as 1/√n.
   */
  left(j: number, cov: number): number {
    const fewest = Math.max(0, FEWEST_REPEATS - this.count);
    const excess = (this.covAt(j) / cov) ** 2;
    if (!(excess > 1 && excess < Infinity)) return fewest;
    const even = 1 / this.effectiveCount;
    const unusual = (this.largest[j] / this.sums[j] - even) ** 2 - (2 * even) ** 2;
    const lone = excess * Math.min(1, Math.max(0, unusual) / this.scatterAt(j));
    const half = (excess - lone) / 2;
    return Math.max(fewest, 1, Math.ceil(this.size * (half + Math.sqrt(half * half + lone) - 1)));
  }
}
