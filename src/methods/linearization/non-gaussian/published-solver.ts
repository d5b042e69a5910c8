// Pradlwarter's discretization: the unknowns are the map's values on a grid, its derivatives are finite differences,
// and Lagrange multipliers hold its mean and variance.
import { LuDecomposition, Matrix } from "ml-matrix";
import { NODE_SIZE, SUMS_SIZE } from "../../../kernel/residual.js";
import { type Dense, denseOf, inner, solvePositive, trace, vectorOf } from "../../../numerics/dense.js";
import { normalTail } from "../../../numerics/normal.js";
import { sum } from "../../../numerics/vector.js";
import { NotConverged } from "../equivalent.js";
import type { QuantileMap } from "../quantile-map.js";
import type { MapResidual } from "./residual.js";
import { type Aim, type MapSolver, meanSquare } from "./solver.js";
import { SplineMap } from "./spline-map.js";

const SPACING = 0.25;
const HALF = 20;
const SMOOTHING = 0.1;
/** Newton's own step, and then the Gauss–Newton ones. */
const DAMPINGS: readonly number[] = [0, 1e-9, 1e-7, 1e-5, 1e-3, 0.1];
const SIZE = 2 * HALF + 1;
const GRID: readonly number[] = vectorOf(SIZE, (k) => (k - HALF) * SPACING);
/** The normal probability of each cell. */
const CELLS: readonly number[] = GRID.map((xi) => {
  const inner = Math.abs(xi) - 0.5 * SPACING;
  return normalTail(inner) - (Math.abs(xi) < HALF * SPACING ? normalTail(inner + SPACING) : 0);
});
const GRID_VARIANCE: number = sum(GRID.map((xi, k) => CELLS[k] * xi * xi));

/** Central differences for T, T′, T″ and T‴, on five points. */
const STENCILS: Dense = [
  [0, 0, 1, 0, 0],
  [0, -0.5, 0, 0.5, 0],
  [0, 1, -2, 1, 0],
  [-0.5, 1, 0, -1, 0.5],
].map((stencil, order) => stencil.map((weight) => weight / SPACING ** order));

/** For each node, the four derivatives as rows on the grid values. Points past the ends lie on a straight line. */
const DIFFERENCES: readonly Dense[] = GRID.map((_, k) =>
  STENCILS.map((stencil) => {
    const row = vectorOf(SIZE, () => 0);
    stencil.forEach((weight, s) => {
      const m = k + s - 2;
      const end = Math.max(0, Math.min(SIZE - 1, m));
      row[end] += weight * (1 + Math.abs(m - end));
      if (m !== end) row[end - Math.sign(m - end)] -= weight * Math.abs(m - end);
    });
    return row;
  }),
);

/** A map that remembers the grid values it interpolates. */
class GridMap extends SplineMap {
  constructor(readonly grid: readonly number[]) {
    super(SPACING, SplineMap.through(SPACING, GRID, grid, 1e-4));
  }
}

function nodesAt(grid: readonly number[]): Float64Array {
  const nodes = new Float64Array(NODE_SIZE * SIZE);
  DIFFERENCES.forEach((rows, k) => {
    nodes.set([GRID[k], ...rows.map((row) => inner(row, grid))], NODE_SIZE * k);
  });
  return nodes;
}

/** The grid values shifted and scaled to meet both constraints. */
function constrained(grid: readonly number[]): number[] {
  const mean = inner(CELLS, grid);
  const scale = Math.sqrt(GRID_VARIANCE / sum(grid.map((value, k) => CELLS[k] * (value - mean) ** 2)));
  return grid.map((value) => scale * (value - mean));
}

/** A function of the grid values, with its derivatives. */
interface Objective {
  readonly value: number;
  readonly gradient: number[];
  readonly hessian: Dense;
}

/** Π at the grid values, its gradient, and its Hessian (of nine diagonals) or the Gauss–Newton part of that. */
export function gridObjective(
  residual: MapResidual,
  grid: readonly number[],
  order: "gauss-newton" | "hessian",
): Objective {
  const sums = residual(nodesAt(grid), order);
  const gradient = vectorOf(SIZE, () => 0);
  const hessian = denseOf(SIZE, SIZE, () => 0);
  DIFFERENCES.forEach((rows, k) => {
    const at = SUMS_SIZE * k;
    const [first, last] = [Math.max(0, k - 2), Math.min(SIZE - 1, k + 2)];
    for (let m = first; m <= last; m++) {
      for (let a = 0; a < 4; a++) {
        const weight = CELLS[k] * rows[a][m];
        gradient[m] += weight * sums[at + 1 + a];
        for (let n = first; n <= last; n++) {
          for (let b = 0; b < 4; b++) hessian[m][n] += weight * sums[at + 5 + 4 * a + b] * rows[b][n];
        }
      }
    }
  });
  return { value: meanSquare(sums, CELLS), gradient, hessian };
}

/** Newton's step for the Lagrangian, from the Hessian bordered by the constraints' gradients. `damping` 0 is the plain one. */
function borderedStep(
  grid: readonly number[],
  { gradient, hessian }: Objective,
  damping: number,
): number[] | undefined {
  const borders = [CELLS, grid.map((value, k) => 2 * CELLS[k] * value)];
  // The multipliers that leave the least of the gradient, measured per unit of probability.
  const perCell = borders.map((border) => border.map((value, k) => value / CELLS[k]));
  const multipliers = solvePositive(
    denseOf(2, 2, (i, j) => inner(perCell[i], borders[j])),
    perCell.map((row) => inner(row, gradient)),
    1e-300,
  );
  // Scaling by the cells brings the rows of the far nodes, and the constraints, to the size of the central ones.
  const size = trace(hessian);
  const scales = [...CELLS.map((cell) => 1 / Math.sqrt(cell * size)), Math.sqrt(size), Math.sqrt(size)];
  const entry = (i: number, j: number): number => {
    if (i >= SIZE || j >= SIZE) return borders[Math.max(i, j) - SIZE][Math.min(i, j)] ?? 0;
    if (i !== j) return hessian[i][j];
    return damping > 0 ? hessian[i][i] * (1 + damping) : hessian[i][i] - 2 * multipliers[1] * CELLS[i];
  };
  const lu = new LuDecomposition(
    new Matrix(denseOf(SIZE + 2, SIZE + 2, (i, j) => entry(i, j) * scales[i] * scales[j])),
  );
  if (lu.isSingular()) return undefined;
  const solved = lu.solve(Matrix.columnVector(scales.map((scale, i) => -scale * (gradient[i] ?? 0))));
  return grid.map((_, k) => scales[k] * solved.get(k, 0));
}

/** λ″ at each inner cell, scaled so that the squares add up to ∫λ″² dξ. */
function twistsOf(grid: readonly number[]): number[] {
  const logs = grid.slice(1).map((value, k) => Math.log(value - grid[k]));
  return logs.slice(2).map((log, k) => (log - 2 * logs[k + 1] + logs[k]) / SPACING ** 1.5);
}

/** The objective with weight · ∫λ″² dξ added, and that term's Gauss–Newton matrix. */
function smoothed({ value, gradient, hessian }: Objective, grid: readonly number[], weight: number): Objective {
  const twists = twistsOf(grid);
  twists.forEach((twist, k) => {
    const byRise = [1, -2, 1].map((factor, i) => factor / (grid[k + i + 1] - grid[k + i]) / SPACING ** 1.5);
    const row = vectorOf(4, (i) => (byRise[i - 1] ?? 0) - (byRise[i] ?? 0));
    for (let a = 0; a < 4; a++) {
      gradient[k + a] += 2 * weight * twist * row[a];
      for (let b = 0; b < 4; b++) hessian[k + a][k + b] += 2 * weight * row[a] * row[b];
    }
  });
  return { value: value + weight * inner(twists, twists), gradient, hessian };
}

/** The first point along the step that keeps every slope within a factor 2, and so rising, and that is `better`. */
function lineSearch(
  grid: readonly number[],
  step: readonly number[],
  better: (trial: readonly number[]) => boolean,
): number[] | undefined {
  for (const length of [1, 0.5, 0.25, 0.1, 0.05]) {
    const trial = constrained(grid.map((old, k) => old + length * step[k]));
    const ratios = grid.slice(1).map((old, k) => (trial[k + 1] - trial[k]) / (old - grid[k]));
    if (ratios.every((ratio) => ratio > 0.5 && ratio < 2) && better(trial)) return trial;
  }
  return undefined;
}

/**
 * Newton's method with a line search, and two safeguards. Where Newton's step leads nowhere, ever more heavily damped
 * Gauss–Newton steps are tried. And roughness is penalized in proportion to Π on entry, so not at all once the map
 * fits: central differences do not see a zigzag, which would otherwise grow until the map no longer rose.
 */
export class PublishedSolver implements MapSolver {
  readonly spacing: number = SPACING;
  readonly reach: number = 3.5;
  readonly canSharpen: boolean = false;

  improve(residual: MapResidual, entry: QuantileMap, { share, isOdd }: Aim): QuantileMap {
    const start = entry instanceof GridMap ? entry.grid : constrained(GRID.map((xi) => entry.at(xi)));
    const valueAt = (grid: readonly number[]): number => meanSquare(residual(nodesAt(grid), "value"), CELLS);
    const weight = SMOOTHING * valueAt(start);
    const costAt = (grid: readonly number[]): number => valueAt(grid) + weight * sum(twistsOf(grid).map((t) => t * t));
    let grid = start;
    for (let pass = 0; pass < 3; pass++) {
      let objective = smoothed(gridObjective(residual, grid, "hessian"), grid, weight);
      let next: number[] | undefined;
      for (const [attempt, damping] of DAMPINGS.entries()) {
        if (attempt === 1) objective = smoothed(gridObjective(residual, grid, "gauss-newton"), grid, weight);
        const step = borderedStep(grid, objective, damping);
        next = step && lineSearch(grid, step, (trial) => costAt(trial) < objective.value);
        if (next) break;
      }
      if (!next) break;
      grid = next;
    }
    if (grid === start) return entry;
    const kept = start.map((old, k) => old + share * (grid[k] - old));
    const slopes = kept.slice(1).map((value, k) => (value - kept[k]) / SPACING);
    if (Math.min(...slopes) < 1e-4) {
      throw new NotConverged("The published solver flattened a map until it no longer rose. Use solver: spline.");
    }
    return new GridMap(constrained(isOdd ? kept.map((value, k) => value - kept[SIZE - 1 - k]) : kept));
  }
}
