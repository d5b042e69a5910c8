// The mean and covariance of x′ = C x + h + w, with E[w(t) w(s)ᵀ] = I δ(t − s). Everything here costs O(n³).
import {
  apply,
  blend,
  congruence,
  type Dense,
  denseOf,
  identity,
  invert,
  product,
  type ReadonlyDense,
  trace,
} from "./dense.js";

export interface Moments {
  readonly mean: readonly number[];
  readonly covariance: ReadonlyDense;
}

export interface LinearSystem {
  /** C. */
  readonly matrix: ReadonlyDense;
  /** h. */
  readonly constant: readonly number[];
  /** I. */
  readonly noise: ReadonlyDense;
}

/** A mode that decays more slowly than this, relative to the fastest, cannot be told from one that does not decay. */
const STABILITY_MARGIN = 1e-13;
/** Enough for a damping ratio of 1e-8. */
const SIGN_ITERATIONS = 40;

/** Powers of two d for which Cᵢⱼ dⱼ/dᵢ has rows and columns of like size, whatever the states' units (Osborne). */
function balancingScales(matrix: ReadonlyDense): number[] {
  const scales = matrix.map(() => 1);
  for (let sweep = 0, changed = true; changed && sweep < 20; sweep++) {
    changed = false;
    for (let i = 0; i < scales.length; i++) {
      let row = 0;
      let column = 0;
      for (let j = 0; j < scales.length; j++) {
        if (j === i) continue;
        row += (Math.abs(matrix[i][j]) * scales[j]) / scales[i];
        column += (Math.abs(matrix[j][i]) * scales[i]) / scales[j];
      }
      const power = Math.trunc(0.5 * Math.log2(row / column));
      if (power === 0 || !Number.isFinite(power)) continue;
      scales[i] *= 2 ** power;
      changed = true;
    }
  }
  return scales;
}

/** The size of the fastest eigenvalue of a matrix of rates, roughly, and the same in any units of the states. */
export function fastestRate(matrix: ReadonlyDense): number {
  let square = 0;
  for (let i = 0; i < matrix.length; i++) {
    for (let j = 0; j <= i; j++) square = Math.max(square, Math.abs(matrix[i][j] * matrix[j][i]));
  }
  return Math.sqrt(square);
}

/**
 * The solution of C S + S Cᵀ + I = 0 and C μ + h = 0, or undefined unless C is stable. Roberts' iteration
 * C ← (C + C⁻¹)/2 takes a stable C to minus the identity, and I to 2S along the way.
 */
export function stationaryMoments({ matrix, constant, noise }: LinearSystem): Moments | undefined {
  const n = matrix.length;
  const d = balancingScales(matrix);
  const margin = STABILITY_MARGIN * fastestRate(matrix);
  let a = denseOf(n, n, (i, j) => (matrix[i][j] * d[j]) / d[i] + (i === j ? margin : 0));
  let q = denseOf(n, n, (i, j) => noise[i][j] / (d[i] * d[j]));
  const load = constant.map((value, i) => value / d[i]);
  let mean: number[] | undefined;
  for (let pass = 0; pass < SIGN_ITERATIONS; pass++) {
    const { inverse, logDeterminant } = invert(a);
    if (!Number.isFinite(logDeterminant)) return undefined;
    mean ??= apply(inverse, load).map((value, i) => -value * d[i]);
    const scale = Math.exp(-logDeterminant / n);
    const [oldA, oldQ] = [a, q];
    a = blend(0.5 * scale, a, 0.5 / scale, inverse);
    q = blend(0.5 * scale, q, 0.5 / scale, congruence(inverse, q));
    // Convergence is quadratic, so a change of 1e-7 leaves an error near rounding.
    if (!a.every((row, i) => row.every((value, j) => Math.abs(value - oldA[i][j]) <= 1e-7 * (1 + Math.abs(value)))))
      continue;
    if (Math.abs(trace(a) + n) > 0.5) return undefined;
    if (Math.abs(trace(q) - trace(oldQ)) <= 1e-7 * Math.abs(trace(q))) {
      return { mean, covariance: denseOf(n, n, (i, j) => 0.5 * q[i][j] * d[i] * d[j]) };
    }
  }
  return undefined;
}

/** The moments after one backward Euler step of their equations, or undefined if a growing mode outruns the step. */
export function implicitStep(system: LinearSystem, from: Moments, step: number): Moments | undefined {
  const rate = 1 / step;
  return stationaryMoments({
    matrix: blend(1, system.matrix, -0.5 * rate, identity(from.mean.length)),
    constant: system.constant.map((value, i) => value + 0.5 * rate * from.mean[i]),
    noise: blend(1, system.noise, rate, from.covariance),
  });
}

/** The exact moments a time `step` later: Taylor series over a short time, which is then doubled. */
export function propagate({ matrix, constant, noise }: LinearSystem, from: Moments, step: number): Moments {
  const n = matrix.length;
  const d = balancingScales(matrix);
  const size = Math.max(...matrix.map((row, i) => row.reduce((sum, c, j) => sum + (Math.abs(c) * d[j]) / d[i], 0)));
  const doublings = Math.min(200, Math.max(0, Math.ceil(Math.log2(8 * size * step))));
  const short = step / 2 ** doublings;

  // exp(C t) is held without its identity, so that doubling does not round away what is small beside it.
  let excess: Dense = blend(short, matrix, 0, matrix);
  let added: Dense = blend(short, noise, 0, noise);
  let shift = constant.map((value) => short * value);
  for (let k = 2, [power, spread, push] = [excess, added, shift]; k <= 8; k++) {
    const factor = short / k;
    const half = product(matrix, spread);
    spread = denseOf(n, n, (i, j) => factor * (half[i][j] + half[j][i]));
    power = blend(factor, product(matrix, power), 0, power);
    push = apply(matrix, push).map((value) => factor * value);
    excess = blend(1, excess, 1, power);
    added = blend(1, added, 1, spread);
    shift = shift.map((value, i) => value + push[i]);
  }
  const unit = identity(n);
  const advance = ({ mean, covariance }: Moments): { mean: number[]; covariance: Dense } => {
    const transition = blend(1, excess, 1, unit);
    return {
      mean: apply(transition, mean).map((value, i) => value + shift[i]),
      covariance: blend(1, congruence(transition, covariance), 1, added),
    };
  };
  for (let i = 0; i < doublings; i++) {
    ({ mean: shift, covariance: added } = advance({ mean: shift, covariance: added }));
    excess = blend(1, product(excess, excess), 2, excess);
  }
  return advance(from);
}
