import { NODE_SIZE, SUMS_SIZE } from "../../../kernel/residual.js";
import { apply, type Dense, denseOf, inner, solvePositive, trace, vectorOf } from "../../../numerics/dense.js";
import type { Rule } from "../../../numerics/quadrature.js";
import { dot, peakOf, sum, tabulate } from "../../../numerics/vector.js";
import { mapGrid, type QuantileMap } from "../quantile-map.js";
import type { MapResidual } from "./residual.js";
import { type Aim, type MapSolver, meanSquare, nodeRule } from "./solver.js";
import { basisOf, nodesOf, SplineMap, tableIndex } from "./spline-map.js";

/** The gradient and the Gauss–Newton matrix of Π by the unknowns. */
export interface NormalEquations {
  readonly gradient: number[];
  readonly matrix: Dense;
}

/** Which unknown each coefficient is. The λ of an odd map is even, so mirrored coefficients are one unknown. */
function unknownsOf(size: number, isOdd: boolean): number[] {
  return vectorOf(size, (m) => (isOdd ? Math.min(m, size - 1 - m) : m));
}

/** ∂T/∂θ at the table's points for each unknown, and ∂ln σ/∂θ of the map before it is scaled back to unit variance. */
function sensitivities(map: SplineMap, unknowns: readonly number[]): { shifts: Float64Array[]; growths: number[] } {
  const { step, supports } = basisOf(map.spacing);
  const { weights } = mapGrid(step);
  const { values, slopes, bends } = map;
  const count = values.length;
  const shifts = tabulate(Math.max(...unknowns) + 1, () => new Float64Array(count));
  // Each point adds its share of ∫B T′ over the cell to its left and the cell to its right; a running sum follows.
  for (let i = 0; i < count; i++) {
    const support = supports[i];
    for (let m = 0; m < 4; m++) {
      const rises = shifts[unknowns[support.first + m]];
      const height = 0.5 * step * slopes[i] * support.values[m];
      const correction = ((step * step) / 12) * slopes[i] * (support.slopes[m] + support.values[m] * bends[i]);
      rises[i] += height - correction;
      if (i + 1 < count) rises[i + 1] += height + correction;
    }
  }
  const moment = values.map((value, i) => value * weights[i]);
  const growths = shifts.map((shift) => {
    for (let i = 1; i < count; i++) shift[i] += shift[i - 1];
    const mean = dot(weights, shift);
    const growth = dot(moment, shift);
    for (let i = 0; i < count; i++) shift[i] -= mean + growth * values[i];
    return growth;
  });
  return { shifts, growths };
}

/** Carries the kernel's derivatives by (T, T′, T″, T‴) over to the spline's coefficients. */
export function normalEquations(map: SplineMap, rule: Rule, sums: Float64Array, isOdd: boolean): NormalEquations {
  const { size, supports } = basisOf(map.spacing);
  const unknowns = unknownsOf(size, isOdd);
  const { shifts, growths } = sensitivities(map, unknowns);
  const count = growths.length;
  const nodes = nodesOf(map, rule.nodes);
  const gradient = vectorOf(count, () => 0);
  const matrix = denseOf(count, count, () => 0);
  const jacobian = new Float64Array(4 * count);
  rule.weights.forEach((weight, k) => {
    const i = tableIndex(map, rule.nodes[k]);
    const [d1, d2, d3] = [nodes[NODE_SIZE * k + 2], nodes[NODE_SIZE * k + 3], nodes[NODE_SIZE * k + 4]];
    for (let u = 0; u < count; u++) {
      jacobian[4 * u] = shifts[u][i];
      jacobian[4 * u + 1] = -growths[u] * d1;
      jacobian[4 * u + 2] = -growths[u] * d2;
      jacobian[4 * u + 3] = -growths[u] * d3;
    }
    const { first, values, slopes, curves } = supports[i];
    for (let m = 0; m < 4; m++) {
      const at = 4 * unknowns[first + m];
      jacobian[at + 1] += d1 * values[m];
      jacobian[at + 2] += d2 * values[m] + d1 * slopes[m];
      jacobian[at + 3] += d3 * values[m] + 2 * d2 * slopes[m] + d1 * curves[m];
    }
    /** Four of the node's sums, from the given one, times the derivatives of an unknown. */
    const contract = (offset: number, u: number): number => {
      let total = 0;
      for (let a = 0; a < 4; a++) total += sums[SUMS_SIZE * k + offset + a] * jacobian[4 * u + a];
      return weight * total;
    };
    for (let u = 0; u < count; u++) {
      gradient[u] += contract(1, u);
      const h0 = contract(5, u);
      const h1 = contract(9, u);
      const h2 = contract(13, u);
      const h3 = contract(17, u);
      const row = matrix[u];
      for (let w = 0, at = 0; w <= u; w++, at += 4) {
        row[w] += h0 * jacobian[at] + h1 * jacobian[at + 1] + h2 * jacobian[at + 2] + h3 * jacobian[at + 3];
      }
    }
  });
  for (let u = 0; u < count; u++) for (let w = 0; w < u; w++) matrix[w][u] = matrix[u][w];
  return { gradient, matrix };
}

/**
 * Levenberg–Marquardt steps on Π + α Π₀ ∫λ″² dξ, where Π₀ is the value on entry: the penalty fades when the model
 * fits, and smooths the map when it does not.
 */
export class SplineSolver implements MapSolver {
  readonly reach: number = 4.5;
  readonly canSharpen: boolean = true;
  /** α. Finer knots are there to resolve sharper bends, so they are smoothed less. */
  private readonly smoothing: number;

  constructor(readonly spacing: number = 0.5) {
    this.smoothing = 0.1 * (2 * spacing) ** 3;
  }

  refined(): MapSolver | undefined {
    return this.spacing > 0.125 ? new SplineSolver(this.spacing / 2) : undefined;
  }

  improve(residual: MapResidual, entry: QuantileMap, aim: Aim): QuantileMap {
    const { size, roughness } = basisOf(this.spacing);
    const unknowns = unknownsOf(size, aim.isOdd);
    const rule = nodeRule(this.spacing / 4, aim);
    const start = SplineMap.from(entry, this.spacing);
    let map = start;
    let penalty: number | undefined;
    let damping = 1e-4;
    for (let pass = 0; pass < 2; pass++) {
      const sums = residual(nodesOf(map, rule.nodes), "gauss-newton");
      const value = meanSquare(sums, rule.weights);
      const weight = penalty ?? this.smoothing * value;
      penalty = weight;
      const theta = map.coefficients;
      const bending = apply(roughness, theta);
      const cost = value + weight * inner(theta, bending);
      const { gradient, matrix } = normalEquations(map, rule, sums, aim.isOdd);
      unknowns.forEach((u, m) => {
        gradient[u] += 2 * weight * bending[m];
        for (let n = 0; n < size; n++) matrix[u][unknowns[n]] += 2 * weight * roughness[m][n];
      });
      const ridge = (1e-10 * trace(matrix)) / matrix.length;
      let isBetter = false;
      for (let attempt = 0; attempt < 6 && !isBetter && ridge > 0; attempt++) {
        const damped = matrix.map((row, u) => row.map((h, w) => (u === w ? h * (1 + damping) + ridge : h)));
        const solved = solvePositive(damped, gradient, 1e-3 * ridge);
        // A constant added to θ changes nothing, so it is taken out before the step is capped.
        const level = sum(solved) / solved.length;
        const step = unknowns.map((u) => level - solved[u]);
        const cap = Math.max(1, peakOf(step));
        const moved = theta.map((old, m) => old + step[m] / cap);
        const trial = new SplineMap(this.spacing, moved);
        const trialValue = meanSquare(residual(nodesOf(trial, rule.nodes), "value"), rule.weights);
        isBetter = trialValue + weight * inner(moved, apply(roughness, moved)) < cost;
        damping *= isBetter ? 0.1 : 10;
        if (isBetter) map = trial;
      }
      if (!isBetter) break;
    }
    if (map === start) return entry;
    const kept = start.coefficients.map((old, m) => old + aim.share * (map.coefficients[m] - old));
    return new SplineMap(this.spacing, kept);
  }
}
