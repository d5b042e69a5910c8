// What the scores may know of a path: the rows that its future is regressed on, and its recoverable energy.
import { type Observables, type RowName, rowOf } from "../../../kernel/splitting.js";
import { type Law, traitsOf } from "../../../laws/index.js";
import type { System } from "../../../model/system.js";
import { denseOf, inner, solvePositive } from "../../../numerics/dense.js";
import type { SparseRow } from "../../../numerics/sparse.js";
import { evenlySpread, tabulate } from "../../../numerics/vector.js";

/** Of a larger structure, only this many degrees of freedom and laws are features. Their neighbours move much alike. */
const MOST_PLACES = 12;
/** A backbone is looked at up to this many times the deformation at which it bends. */
const DUCTILITY = 4;
const BACKBONE_POINTS = 16;

/** Twice a law's recoverable energy, as the weights of x², x f and f². */
type QuadraticForm = readonly [number, number, number];

/** The form that comes nearest to twice the area under a backbone. It is exact for a cubic spring, and for a gap. */
function fittedForm(law: Law, reach: number): QuadraticForm {
  const step = reach / BACKBONE_POINTS;
  const force = (x: number): number => traitsOf(law).pushed(x).force;
  const points = [step, -step].flatMap((dx) => {
    let area = 0;
    return tabulate(BACKBONE_POINTS, (k) => {
      const x = (k + 1) * dx;
      area += (dx / 3) * (force(x - dx) + 4 * force(x - dx / 2) + force(x));
      return [x * x, x * force(x), force(x) ** 2, area];
    });
  });
  const columns = tabulate(4, (j) => points.map((point) => point[j]));
  const sizes = columns.map((column) => Math.sqrt(inner(column, column)));
  if (!sizes.every((size) => size > 0 && size < Infinity)) return [0, 0, 0];
  const cosine = (i: number, j: number): number => inner(columns[i], columns[j]) / (sizes[i] * sizes[j]);
  const normal = denseOf(3, 3, (i, j) => cosine(i, j) + (i === j ? 1e-7 : 0));
  const right = tabulate(3, (i) => cosine(i, 3));
  const [xx, xf, ff] = solvePositive(normal, right, 1e-12).map((weight, j) => (weight * sizes[3]) / sizes[j]);
  return [xx, xf, ff];
}

function energyOf(law: Law): QuadraticForm {
  const { stiffness, steepestStiffness, isLinear, keepsSet, corner, stiffensBeyond, ultimate, pushed } = traitsOf(law);
  if (isLinear) return [Math.max(0, stiffness), 0, 0];
  const bend = corner || stiffensBeyond || ultimate;
  if (!keepsSet && bend) return fittedForm(law, DUCTILITY * bend);
  if (!(stiffness > 0)) return steepestStiffness > 0 ? [0, 0, 1 / steepestStiffness] : [0, Number(!keepsSet), 0];
  // A spring that never yields, beside one that does.
  const slope = bend ? (pushed(DUCTILITY * bend).force - pushed((DUCTILITY - 1) * bend).force) / bend : 0;
  const hardening = Math.min(0.9 * stiffness, Math.max(0, slope));
  const flexibility = 1 / (stiffness - hardening);
  return [hardening * (1 + hardening * flexibility), -2 * hardening * flexibility, flexibility];
}

/** The terms of qᵀ A q for a symmetric A, with q from column `offset` on. */
function quadraticTerms(matrix: readonly SparseRow[], offset: number): Observables["energy"] {
  return matrix.flatMap((row, i) =>
    [...row].filter(([j]) => j <= i).map(([j, value]) => [j < i ? 2 * value : value, offset + i, offset + j] as const),
  );
}

export function observablesOf(system: System, targets: readonly RowName[]): Observables {
  const { mechanics, laws, firstForce, loading } = system;
  const { dofs, mass } = mechanics;
  const stiffness = mechanics.stiffness.slice(0, dofs);
  const nonlinear = laws.flatMap(({ law }, e) => (traitsOf(law).isLinear ? [] : [firstForce + e]));
  const moving = evenlySpread(
    tabulate(dofs, (i) => i),
    MOST_PLACES,
  ).flatMap((i) => [i, dofs + i]);
  const filters = loading.channels.flatMap(({ shape }, c) =>
    "a" in shape ? shape.a.map((_, state) => rowOf.filter(c, state)) : [],
  );
  const springs = laws.flatMap(({ law }, e) => {
    const [f, x] = [firstForce + e, firstForce + laws.length + e];
    const [xx, xf, ff] = energyOf(law);
    return [[xx, x, x] as const, [xf, x, f] as const, [ff, f, f] as const];
  });
  // P-delta stores no energy that could come back.
  const isStable = stiffness.every((row, i) => (row.get(i) ?? 0) >= 0);
  return {
    features: [
      rowOf.column(firstForce - 1),
      ...targets,
      ...[...moving, ...evenlySpread(nonlinear, MOST_PLACES)].map(rowOf.column),
      ...filters,
    ],
    energy: [...quadraticTerms(mass, dofs), ...(isStable ? quadraticTerms(stiffness, 0) : []), ...springs].filter(
      ([weight]) => weight !== 0,
    ),
  };
}
