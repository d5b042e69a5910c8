// Least squares of a target's later value on a path's features, from the sums of a pilot run.
import type { PilotRun, Products, Query } from "../../../kernel/splitting.js";
import { apply, type Dense, denseOf, inner, invert } from "../../../numerics/dense.js";
import { recall } from "../../../numerics/memo.js";
import { addScaled, sum, tabulate } from "../../../numerics/vector.js";

/** Added to the correlations' diagonal, since the features depend on one another and their sums are in single precision. */
export const RIDGE: number = 3e-5;
/** A feature is dropped if that raises the forecasts' squared errors by less than this fraction, on average. */
const LEAST_GAIN = 0.003;
const MOST_FEATURES = 24;
/** An error is not taken to be under this fraction of the target's standard deviation. */
const LEAST_ERROR = 0.02;

/** The most of an error that is put down to the energy. */
const MOST_SPREAD = 0.7;

export interface Fit {
  /** One for each feature that is kept. */
  readonly weights: readonly number[];
  /** The standard deviation of the target about its forecast, and about its mean. */
  readonly error: number;
  readonly deviation: number;
  readonly mean: number;
  /** The part of the error that the noise to come makes, and the rest for each unit of the root of the energy. */
  readonly noiseError: number;
  readonly spread: number;
  /** The correlation of the later target with its forecast, and of the energy's later root with its present one. */
  readonly correlation: number;
  readonly energyCorrelation: number;
}

type PlainFit = Omit<Fit, "noiseError" | "spread">;

/** Some origins' sums of squares, and the inverse of the kept features' correlations. */
interface Pool {
  readonly sums: Float64Array;
  readonly scales: readonly number[];
  readonly inverse: Dense;
}

/** From sums of products: the factors that give each variable a sum of squares of 1, and their correlations with the ridge. */
export function correlationsOf(
  size: number,
  entry: (i: number, j: number) => number,
): { scales: number[]; correlations: Dense } {
  const scales = tabulate(size, (i) => (entry(i, i) > 0 ? entry(i, i) ** -0.5 : 0));
  return {
    scales,
    correlations: denseOf(size, size, (i, j) => (i === j ? 1 + RIDGE : scales[i] * scales[j] * entry(i, j))),
  };
}

export class Regression {
  /** The features in use, by their place in the pilot's. The constant stays first. */
  kept: readonly number[];
  /** The number of features, and the place of the energy's root after them. */
  private readonly features: number;
  /** For each origin, the sums of squares of all those before it. */
  private readonly running: Float64Array[];
  private pools: Map<string, Pool> = new Map();

  constructor(private readonly pilot: PilotRun) {
    const squares = pilot.squares();
    this.features = Math.sqrt(squares[0].length) - 1;
    this.running = [new Float64Array(squares[0].length)];
    for (const [i, each] of squares.entries()) this.running.push(addScaled(this.running[i].slice(), 1, each));
    const all = this.running[squares.length];
    this.kept = [...Array(this.features).keys()].filter((f) => {
      const square = this.entry(all, f, f);
      return f === 0 || (square > 0 && square < Infinity);
    });
  }

  private entry(sums: Float64Array, f: number, g: number): number {
    return sums[f * (this.features + 1) + g];
  }

  private sumsOf(first: number, end: number): Float64Array {
    return addScaled(this.running[end].slice(), -1, this.running[first]);
  }

  private pool(first: number, end: number): Pool {
    return recall(this.pools, `${first} ${end}`, () => {
      const { kept } = this;
      const sums = this.sumsOf(first, end);
      const { scales, correlations } = correlationsOf(kept.length, (i, j) => this.entry(sums, kept[i], kept[j]));
      return { sums, scales, inverse: invert(correlations).inverse };
    });
  }

  /** The standard deviation of a feature over some origins. */
  deviationOf(feature: number, first: number, end: number): number {
    const total = (g: number): number =>
      this.entry(this.running[end], feature, g) - this.entry(this.running[first], feature, g);
    const count = this.running[end][0] - this.running[first][0];
    return Math.sqrt(Math.max(0, total(feature) / count - (total(0) / count) ** 2)) || 0;
  }

  private solve({ sums, scales, inverse }: Pool, { byFeature, square, energy }: Products): PlainFit {
    const right = this.kept.map((f, i) => scales[i] * byFeature[f]);
    const solution = apply(inverse, right);
    const count = Math.max(1, sums[0]);
    const mean = byFeature[0] / count;
    const variance = Math.max(0, square / count - mean * mean);
    const unexplained = (square - inner(solution, right)) / Math.max(1, count - right.length);
    const errorSquared = Math.min(variance, Math.max(unexplained, LEAST_ERROR ** 2 * variance));
    const [now, nowSquared] = [0, this.features].map((g) => this.entry(sums, this.features, g));
    const [later, laterSquared, both] = energy;
    const spreads = (nowSquared - (now * now) / count) * (laterSquared - (later * later) / count);
    return {
      weights: solution.map((weight, i) => weight * scales[i]),
      error: Math.sqrt(errorSquared),
      deviation: Math.sqrt(variance),
      mean,
      correlation: Math.sqrt(1 - errorSquared / variance) || 0,
      energyCorrelation: Math.min(1, Math.max(0, (both - (now * later) / count) / Math.sqrt(spreads))) || 0,
    };
  }

  private plainFits(queries: readonly Query[]): PlainFit[] {
    return this.pilot.products(queries).map((sums, q) => this.solve(this.pool(queries[q][2], queries[q][3]), sums));
  }

  /** A linear forecast of a nonlinear structure misses by more the more energy there is, whatever the noise. */
  fits(queries: readonly Query[]): Fit[] {
    const fits = this.plainFits(queries);
    const weights = fits.map((fit) => {
      const all = new Float64Array(this.features);
      for (const [i, f] of this.kept.entries()) all[f] = fit.weights[i];
      return all;
    });
    return this.pilot.misses(queries, weights).map(({ total, slope }, q) => {
      const { sums } = this.pool(queries[q][2], queries[q][3]);
      const energies = this.entry(sums, this.features, 0);
      const part = Math.min(MOST_SPREAD, Math.max(0, (slope * energies) / total)) || 0;
      const { error } = fits[q];
      return { ...fits[q], noiseError: (1 - part) * error, spread: part && (part * error * sums[0]) / energies };
    });
  }

  /** Drops, one by one, the features that these forecasts can best do without. */
  select(queries: readonly Query[]): void {
    const models = this.plainFits(queries).flatMap(({ weights, error, deviation }, q) => {
      const { sums, scales, inverse } = this.pool(queries[q][2], queries[q][3]);
      const solution = weights.map((weight, i) => weight / scales[i] || 0);
      const squares = sums[0] * (error ** 2 + 0.01 * deviation ** 2);
      return squares > 0 ? [{ solution, inverse: inverse.map((row) => row.slice()), squares }] : [];
    });
    let left = [...this.kept.keys()];
    while (left.length > 1) {
      const losses = left.map((i) =>
        i === 0
          ? Infinity
          : sum(models.map(({ solution, inverse, squares }) => solution[i] ** 2 / inverse[i][i] / squares)),
      );
      const least = Math.min(...losses);
      if (least > LEAST_GAIN * models.length && left.length <= MOST_FEATURES) break;
      const dropped = left[Math.max(1, losses.indexOf(least))];
      left = left.filter((i) => i !== dropped);
      for (const { solution, inverse } of models) {
        const pivot = inverse[dropped];
        for (const i of left) {
          const row = inverse[i];
          const factor = pivot[i] / pivot[dropped];
          solution[i] -= factor * solution[dropped];
          for (const j of left) row[j] -= factor * pivot[j];
        }
      }
    }
    this.kept = left.map((i) => this.kept[i]);
    this.pools = new Map();
  }
}
