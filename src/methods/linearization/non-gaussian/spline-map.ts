import { NODE_SIZE } from "../../../kernel/residual.js";
import { type Dense, denseOf, solvePositive, vectorOf } from "../../../numerics/dense.js";
import { remembered } from "../../../numerics/quadrature.js";
import { MAP_REACH, mapGrid, QuantileMap } from "../quantile-map.js";

/** The knots cover ±8. Beyond them λ goes on as a straight line. */
export const KNOT_REACH: number = 8;

/** The four cubic B-splines that are not zero at a point, from the `first`, and their derivatives. */
export interface Support {
  readonly first: number;
  readonly values: readonly number[];
  readonly slopes: readonly number[];
  readonly curves: readonly number[];
}

function supportAt(xi: number, spacing: number): Support {
  const inside = Math.max(-KNOT_REACH, Math.min(KNOT_REACH, xi));
  const position = (inside + KNOT_REACH) / spacing;
  const first = Math.min(Math.floor(position), (2 * KNOT_REACH) / spacing - 1);
  const t = position - first;
  const u = 1 - t;
  const values = [u ** 3 / 6, 2 / 3 - t * t * (1 - t / 2), 2 / 3 - u * u * (1 - u / 2), t ** 3 / 6];
  const slopes = [-0.5 * u * u, t * (1.5 * t - 2), u * (2 - 1.5 * u), 0.5 * t * t].map((b) => b / spacing);
  return {
    first,
    values: values.map((value, m) => value + (xi - inside) * slopes[m]),
    slopes,
    curves: [u, 3 * t - 2, 3 * u - 2, t].map((b) => (xi === inside ? b / spacing ** 2 : 0)),
  };
}

/** The B-splines of one knot spacing, at the points of a table with eight to a knot. */
export interface Basis {
  readonly size: number;
  readonly step: number;
  readonly supports: readonly Support[];
  /** ∫λ″² dξ is θᵀ roughness θ. */
  readonly roughness: Dense;
}

export const basisOf: (spacing: number) => Basis = remembered((spacing) => {
  const size = (2 * KNOT_REACH) / spacing + 3;
  const roughness = denseOf(size, size, () => 0);
  const [start, end] = [
    [1, -2, 1, 0],
    [0, 1, -2, 1],
  ];
  for (let first = 0; first + 3 < size; first++) {
    for (let a = 0; a < 4; a++) {
      for (let b = 0; b < 4; b++) {
        const overlap = start[a] * (2 * start[b] + end[b]) + end[a] * (start[b] + 2 * end[b]);
        roughness[first + a][first + b] += overlap / (6 * spacing ** 3);
      }
    }
  }
  const step = spacing / 8;
  return { size, step, roughness, supports: Array.from(mapGrid(step).points, (xi) => supportAt(xi, spacing)) };
});

/** A map whose λ = ln T′ is a cubic spline with the coefficients θ, so that it rises whatever they are. */
export class SplineMap extends QuantileMap {
  constructor(
    readonly spacing: number,
    readonly coefficients: readonly number[],
  ) {
    const { step, supports } = basisOf(spacing);
    const [logSlopes, bends, twists] = [0, 1, 2].map(() => new Float64Array(supports.length));
    for (let i = 0; i < supports.length; i++) {
      const { first, values, slopes, curves } = supports[i];
      for (let m = 0; m < 4; m++) {
        const theta = coefficients[first + m];
        logSlopes[i] += theta * values[m];
        bends[i] += theta * slopes[m];
        twists[i] += theta * curves[m];
      }
    }
    super(step, logSlopes, bends, twists);
  }

  /** A spline map, or the Gaussian one, with knots no further apart than `spacing`. Its shape is unchanged. */
  static from(map: QuantileMap, spacing: number): SplineMap {
    if (map instanceof SplineMap && map.spacing <= spacing) return map;
    if (map instanceof SplineMap) {
      const halved = map.coefficients.slice(1).flatMap((next, m) => {
        const [before, own] = [map.coefficients[m - 1], map.coefficients[m]];
        return m === 0 ? [(own + next) / 2] : [(before + 6 * own + next) / 8, (own + next) / 2];
      });
      return SplineMap.from(new SplineMap(map.spacing / 2, halved), spacing);
    }
    return new SplineMap(
      spacing,
      vectorOf(basisOf(spacing).size, () => 0),
    );
  }

  /** The coefficients that best give the slopes between rising points, with `smoothing` times ∫λ″² added to the misfit. */
  static through(spacing: number, normal: readonly number[], values: readonly number[], smoothing: number): number[] {
    const { size, roughness } = basisOf(spacing);
    // A slight pull of neighbours together settles the slope of λ when the points say nothing of it.
    const matrix = roughness.map((row) => row.map((entry) => smoothing * entry));
    for (let m = 1; m < size; m++) {
      for (const [a, b] of [
        [m, m - 1],
        [m - 1, m],
      ]) {
        matrix[a][a] += 1e-6 * smoothing;
        matrix[a][b] -= 1e-6 * smoothing;
      }
    }
    const right = vectorOf(size, () => 0);
    const overall = (values[values.length - 1] - values[0]) / (normal[normal.length - 1] - normal[0]);
    for (let i = 1; i < normal.length; i++) {
      const width = normal[i] - normal[i - 1];
      const { first, values: splines } = supportAt(normal[i] - 0.5 * width, spacing);
      const logSlope = Math.log(Math.max(1e-6, (values[i] - values[i - 1]) / width / overall));
      splines.forEach((spline, a) => {
        right[first + a] += width * spline * logSlope;
        for (let b = 0; b < 4; b++) matrix[first + a][first + b] += width * spline * splines[b];
      });
    }
    return solvePositive(matrix, right, 1e-14);
  }
}

/** The position in a map's table of a ξ that is one of its points. */
export function tableIndex(map: QuantileMap, xi: number): number {
  return Math.round((xi + MAP_REACH) / map.step);
}

/** ξ, T, T′, T″ and T‴ at points of the map's table, as the residual takes them. */
export function nodesOf(map: QuantileMap, points: readonly number[]): Float64Array {
  const nodes = new Float64Array(NODE_SIZE * points.length);
  points.forEach((xi, k) => {
    const i = tableIndex(map, xi);
    const slope = map.slopes[i];
    const bend = map.bends[i];
    const at = NODE_SIZE * k;
    nodes[at] = xi;
    nodes[at + 1] = map.values[i];
    nodes[at + 2] = slope;
    nodes[at + 3] = slope * bend;
    nodes[at + 4] = slope * (map.twists[i] + bend * bend);
  });
  return nodes;
}
