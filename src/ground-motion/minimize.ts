export type Bounds = readonly [low: number, high: number];

export interface Minimum {
  readonly point: number[];
  readonly value: number;
  readonly converged: boolean;
}

/** A search has converged when its simplex spans less than this fraction of the box. */
const TOLERANCE: number = 1e-6;
const MOST_ITERATIONS: number = 2000;
const GRID_POINTS: number = 7;
const STARTS: number = 3;

type Vertex = Omit<Minimum, "converged">;

function byValue(a: Vertex, b: Vertex): number {
  return a.value - b.value;
}

/** Nelder and Mead's simplex search. */
function descend(evaluate: (point: number[]) => Vertex, start: Vertex): Minimum {
  const n = start.point.length;
  let simplex = [start, ...start.point.map((_, i) => evaluate(start.point.map((x, j) => (i === j ? x + 0.1 : x))))];
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    simplex.sort(byValue);
    const [best, worst] = [simplex[0], simplex[n]];
    if (simplex.every(({ point }) => point.every((x, j) => Math.abs(x - best.point[j]) < TOLERANCE))) {
      return { ...best, converged: true };
    }
    const centre = best.point.map((_, j) => simplex.slice(0, n).reduce((sum, { point }) => sum + point[j], 0) / n);
    const along = (t: number): Vertex => evaluate(centre.map((x, j) => x + t * (x - worst.point[j])));
    const reflected = along(1);
    if (reflected.value < simplex[n - 1].value) {
      simplex[n] = reflected.value < best.value ? [reflected, along(2)].sort(byValue)[0] : reflected;
      continue;
    }
    const contracted = along(reflected.value < worst.value ? 0.5 : -0.5);
    if (contracted.value < Math.min(reflected.value, worst.value)) simplex[n] = contracted;
    else simplex = simplex.map(({ point }) => evaluate(point.map((x, j) => (x + best.point[j]) / 2)));
  }
  return { ...simplex.sort(byValue)[0], converged: false };
}

/**
 * The least value of a function of a few variables in a box: a coarse grid, then a simplex search from its best
 * points. Each variable is searched as an angle whose sin² spans its range, so a minimum on a bound is an ordinary one.
 */
export function minimize(f: (point: readonly number[]) => number, bounds: readonly Bounds[]): Minimum {
  const inBox = (angles: readonly number[]): number[] =>
    bounds.map(([low, high], j) => low + (high - low) * Math.sin(angles[j]) ** 2);
  const evaluate = (point: number[]): Vertex => {
    const value = f(inBox(point));
    return { point, value: Number.isNaN(value) ? Number.POSITIVE_INFINITY : value };
  };
  const grid = Array.from({ length: GRID_POINTS ** bounds.length }, (_, cell) =>
    evaluate(
      bounds.map((_bound, j) =>
        Math.asin(Math.sqrt(((Math.floor(cell / GRID_POINTS ** j) % GRID_POINTS) + 0.5) / GRID_POINTS)),
      ),
    ),
  );
  const [best] = grid
    .sort(byValue)
    .slice(0, STARTS)
    .map((start) => descend(evaluate, start))
    .sort(byValue);
  return { point: inBox(best.point), value: best.value, converged: best.converged && Number.isFinite(best.value) };
}
