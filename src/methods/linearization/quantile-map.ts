import { normalDensity } from "../../numerics/normal.js";
import { remembered } from "../../numerics/quadrature.js";
import { dot, tabulate } from "../../numerics/vector.js";

/** Maps are tabulated for |ξ| up to this. */
export const MAP_REACH: number = 10;
const HERMITE_TERMS = 40;

/** The points of a table with the given step, and their weights in an expectation. */
export const mapGrid: (step: number) => { points: Float64Array; weights: Float64Array } = remembered((step) => {
  const points = Float64Array.from({ length: (2 * MAP_REACH) / step + 1 }, (_, i) => i * step - MAP_REACH);
  return { points, weights: points.map((x) => step * normalDensity(x)) };
});

/** Heₖ/√k! times the weights, for k from 1. */
const hermiteWeights: (step: number) => Float64Array[] = remembered((step) => {
  const { points, weights } = mapGrid(step);
  let [before, current]: Float64Array[] = [weights.map(() => 0), weights];
  return tabulate(HERMITE_TERMS, (k) => {
    const next = points.map((x, i) => (x * current[i] - Math.sqrt(k) * before[i]) / Math.sqrt(k + 1));
    [before, current] = [current, next];
    return next;
  });
});

/** A rising function T with E[T(ξ)] = 0 and E[T(ξ)²] = 1 for a standard normal ξ: the shape of a distribution. */
export class QuantileMap {
  /** T(ξ) = ξ. */
  static readonly GAUSSIAN: QuantileMap = new QuantileMap(
    0.25,
    ...(tabulate(3, () => mapGrid(0.25).points.map(() => 0)) as [Float64Array, Float64Array, Float64Array]),
  );

  /** T and T′ at the points of `mapGrid(step)`. */
  readonly values: Float64Array;
  readonly slopes: Float64Array;
  private expansion?: number[];

  /** From λ = ln T′, up to a constant, and its derivatives λ′ (`bends`) and λ″ (`twists`) at those points. */
  constructor(
    readonly step: number,
    logSlopes: Float64Array,
    readonly bends: Float64Array,
    readonly twists: Float64Array,
  ) {
    const { weights } = mapGrid(step);
    const count = weights.length;
    const slopes = new Float64Array(count);
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) slopes[i] = Math.exp(logSlopes[i]);
    // The trapezoidal rule with its end correction, outwards from the middle so that large tails round nothing away.
    const rise = (i: number): number =>
      0.5 * step * (slopes[i] + slopes[i + 1] + (step / 6) * (bends[i] * slopes[i] - bends[i + 1] * slopes[i + 1]));
    for (let i = count >> 1; i + 1 < count; i++) values[i + 1] = values[i] + rise(i);
    for (let i = count >> 1; i > 0; i--) values[i - 1] = values[i] - rise(i - 1);
    let mean = 0;
    let square = 0;
    for (let i = 0; i < count; i++) mean += weights[i] * values[i];
    for (let i = 0; i < count; i++) square += weights[i] * (values[i] - mean) ** 2;
    const scale = 1 / Math.sqrt(square);
    for (let i = 0; i < count; i++) {
      values[i] = scale * (values[i] - mean);
      slopes[i] *= scale;
    }
    this.values = values;
    this.slopes = slopes;
  }

  /** T(ξ), by cubic interpolation; a straight line beyond the table. */
  at(xi: number): number {
    const { values, slopes, step } = this;
    const position = (xi + MAP_REACH) / step;
    const last = values.length - 1;
    if (!(position > 0)) return values[0] + slopes[0] * (xi + MAP_REACH);
    if (position >= last) return values[last] + slopes[last] * (xi - MAP_REACH);
    const i = position | 0;
    const t = position - i;
    const rise = values[i + 1] - values[i];
    const left = step * slopes[i];
    const right = step * slopes[i + 1];
    return values[i] + t * (left + t * (3 * rise - 2 * left - right + t * (left + right - 2 * rise)));
  }

  /** T′(ξ). */
  slopeAt(xi: number): number {
    const { slopes, bends, step } = this;
    const position = Math.max(0, Math.min(slopes.length - 1, (xi + MAP_REACH) / step));
    const i = Math.min(position | 0, slopes.length - 2);
    const offset = (position - i) * step;
    return slopes[i] * Math.exp(offset * (bends[i] + (0.5 * offset * (bends[i + 1] - bends[i])) / step));
  }

  /** The ξ at which T is `value`. */
  inverse(value: number): number {
    const { values, slopes, step } = this;
    let low = 0;
    let high = values.length - 1;
    if (value <= values[low]) return (value - values[low]) / slopes[low] - MAP_REACH;
    if (value >= values[high]) return (value - values[high]) / slopes[high] + MAP_REACH;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (values[middle] <= value) low = middle;
      else high = middle;
    }
    const start = low * step - MAP_REACH;
    let xi = start + (step * (value - values[low])) / (values[high] - values[low]);
    for (let i = 0; i < 3; i++) xi -= (this.at(xi) - value) / this.slopeAt(xi);
    return Math.max(start, Math.min(start + step, xi));
  }

  /** E[T Heₖ]/√k!, for k from 1. */
  get hermite(): readonly number[] {
    this.expansion ??= hermiteWeights(this.step).map((weights) => dot(weights, this.values));
    return this.expansion;
  }
}
