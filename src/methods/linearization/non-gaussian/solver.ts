import { SUMS_SIZE } from "../../../kernel/residual.js";
import { midpointRule, type Rule } from "../../../numerics/quadrature.js";
import type { QuantileMap } from "../quantile-map.js";
import type { MapResidual } from "./residual.js";

/** How a map is to be fitted. */
export interface Aim {
  /** Whether the map is odd, so that positive nodes tell all. */
  readonly isOdd: boolean;
  /** Whether the model fits so well that the far tails may be given more weight. */
  readonly sharpen: boolean;
  /** The share of the improvement that is kept. Less than all of it steadies the outer iteration. */
  readonly share: number;
}

/** A way to improve one map, with everything else frozen. */
export interface MapSolver {
  /** The knot spacing of its maps. */
  readonly spacing: number;
  /** The |ξ| beyond which its maps are not to be trusted, unless they are sharpened. */
  readonly reach: number;
  /** Whether it heeds `Aim.sharpen`. */
  readonly canSharpen: boolean;
  /** The same solver with knots half as far apart, if it goes finer. */
  refined?(): MapSolver | undefined;
  improve(residual: MapResidual, map: QuantileMap, aim: Aim): QuantileMap;
}

/** Nodes `spacing` apart, weighted as a normal variable of deviation 1, or 2 to sharpen the tails. */
export function nodeRule(spacing: number, { isOdd, sharpen }: Pick<Aim, "isOdd" | "sharpen">): Rule {
  const { nodes, weights } = sharpen ? midpointRule(spacing, 8, 4) : midpointRule(spacing, 6);
  const half = nodes.length / 2;
  return isOdd ? { nodes: nodes.slice(half), weights: weights.slice(half).map((w) => 2 * w) } : { nodes, weights };
}

/** Π, the weighted mean of E[F²] over the nodes. */
export function meanSquare(sums: Float64Array, weights: readonly number[]): number {
  return weights.reduce((total, weight, k) => total + weight * sums[SUMS_SIZE * k], 0);
}
