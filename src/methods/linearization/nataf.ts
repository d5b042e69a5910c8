import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { cholesky, type Dense, denseOf, type ReadonlyDense } from "../../numerics/dense.js";
import type { Moments } from "../../numerics/lyapunov.js";
import { bisect } from "../../numerics/roots.js";
import { QuantileMap } from "./quantile-map.js";

/** The least eigenvalue that a repaired correlation matrix is given. */
const LEAST_EIGENVALUE = 1e-9;

/** The joint distribution yᵢ = μᵢ + σᵢ Tᵢ(ξᵢ), where ξ is normal with unit variances. */
export interface Nataf {
  readonly mean: readonly number[];
  readonly deviations: readonly number[];
  readonly maps: readonly QuantileMap[];
  /** R, the correlation of y. */
  readonly correlation: ReadonlyDense;
  /** R′, the correlation of ξ that gives y that correlation. */
  readonly copula: ReadonlyDense;
  /** How far R′ had to be moved to make it a correlation matrix; zero if the maps can reach R. */
  readonly repair: number;
}

/** The standard deviation that stands in for zero. */
export const STILL: number = 1e-100;

/** A standard deviation that can be divided by, even for a state that does not vary. */
export function usableDeviation(variance: number, mean: number): number {
  return Math.max(Math.sqrt(Math.max(0, variance)), 1e-6 * Math.abs(mean), STILL);
}

/** The ρ′ that solves Σ aₖ bₖ ρ′ᵏ = ρ, and how far ρ lies beyond what any ρ′ gives. */
function normalCorrelation(first: QuantileMap, second: QuantileMap, rho: number): [number, number] {
  if (first === QuantileMap.GAUSSIAN && second === QuantileMap.GAUSSIAN) return [rho, 0];
  const [a, b] = [first.hermite, second.hermite];
  const excess = (x: number): number => {
    let total = 0;
    for (let k = a.length - 1; k >= 0; k--) total = x * (total + a[k] * b[k]);
    return total - rho;
  };
  // Near zero the series is its first term to rounding, and bisection would be slow to resolve the root.
  const root = Math.abs(rho) < 1e-9 ? rho / (a[0] * b[0]) : bisect(excess, -1, 1);
  return [root, Math.abs(root) > 1 - 1e-12 ? Math.abs(excess(root)) : 0];
}

/** The matrix with its eigenvalues raised to the floor and its diagonal scaled back to 1. */
function repaired(copula: Dense): Dense {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(new Matrix(copula), {
    assumeSymmetric: true,
  });
  const roots = realEigenvalues.map((value) => Math.sqrt(Math.max(value, LEAST_EIGENVALUE)));
  const factor = eigenvectorMatrix.mulRowVector(roots);
  const raised = factor.mmul(factor.transpose()).to2DArray();
  return raised.map((row, i) => row.map((value, j) => value / Math.sqrt(raised[i][i] * raised[j][j])));
}

export function natafOf({ mean, covariance }: Moments, maps: readonly QuantileMap[]): Nataf {
  const n = mean.length;
  const deviations = mean.map((value, i) => usableDeviation(covariance[i][i], value));
  const correlation = denseOf(n, n, (i, j) =>
    i === j ? 1 : Math.max(-1, Math.min(1, covariance[i][j] / deviations[i] / deviations[j] || 0)),
  );
  let copula = correlation.map((row) => row.slice());
  let repair = 0;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) {
      const [root, shortfall] = normalCorrelation(maps[i], maps[j], correlation[i][j]);
      copula[i][j] = copula[j][i] = root;
      repair = Math.max(repair, shortfall);
    }
  }
  if (leastPivot(copula) < LEAST_EIGENVALUE) {
    const wanted = copula;
    copula = repaired(wanted);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < i; j++) repair = Math.max(repair, Math.abs(copula[i][j] - wanted[i][j]));
    }
  }
  return { mean, deviations, maps, correlation, copula, repair };
}

/** The least variance that any variable has left once those before it are known. */
export function leastPivot(correlation: ReadonlyDense): number {
  return Math.min(...cholesky(correlation, 1e-30).map((row, i) => row[i] ** 2));
}
