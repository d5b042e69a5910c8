import { apply, denseOf, inner, product, transposed, vectorOf } from "../../../numerics/dense.js";
import { normalTail, reliabilityIndex } from "../../../numerics/normal.js";
import { type Cubature, midpointRule, remembered, scatteredRule } from "../../../numerics/quadrature.js";
import { semidefiniteFactor } from "../../../numerics/semidefinite.js";
import { dot, interpolate, sum } from "../../../numerics/vector.js";
import { natafOf } from "../nataf.js";
import { QuantileMap } from "../quantile-map.js";
import { linearResponse, NORMAL_SHAPE, plainRow, type Shape } from "../response.js";
import { momentsOf, type ResponseForm, type StateSpace } from "../system.js";
import type { Shaped } from "./fitter.js";

const lineOffsets: (dimension: number) => Cubature = remembered((dimension) =>
  dimension === 1 ? { axes: [[0]], weights: [1] } : scatteredRule(256, dimension),
);

/** The shape of a multiple of one state; `sign` is that of the factor. */
function shapeOfMap(map: QuantileMap, sign: number): Shape {
  return {
    index: (level) => sign * map.inverse(sign * level),
    slope: (index) => map.slopeAt(sign * index),
    widening: 1,
  };
}

/** The β of sign · X > sign · level, from the values of X at the `positions` along each line. */
function indexOf(lines: readonly Float64Array[], positions: readonly number[], level: number, sign: number): number {
  let total = 0;
  for (const values of lines) {
    // The probability beyond each crossing is added on entering the region, and taken off on leaving it.
    const first = sign > 0 ? 0 : values.length - 1;
    let isBeyond = sign * (values[first] - level) > 0;
    if (isBeyond) total += 1;
    for (let i = first + sign; i >= 0 && i < values.length; i += sign) {
      if (sign * (values[i] - level) > 0 === isBeyond) continue;
      isBeyond = !isBeyond;
      const back = (values[i] - level) / (values[i] - values[i - sign]);
      const crossing = positions[i] - back * (positions[i] - positions[i - sign]);
      total += (isBeyond ? 1 : -1) * normalTail(sign * crossing);
    }
  }
  return sign * reliabilityIndex(total / lines.length);
}

/** Straight lines through a table, continued beyond it with the slope of its last few points. */
function extended(xs: readonly number[], ys: readonly number[]): (x: number) => number {
  return (x) => {
    const reach = Math.min(4, xs.length - 1);
    const [end, near] = x < xs[0] ? [0, reach] : [xs.length - 1, xs.length - 1 - reach];
    return interpolate(xs, ys, x, ys[end] + ((x - xs[end]) * (ys[end] - ys[near])) / (xs[end] - xs[near]));
  };
}

/**
 * The shape of the response under the Nataf model. Unless the response is one state, it is found by line sampling:
 * the response is tabulated along parallel lines in the space of the normal variables, in the direction in which it
 * grows, and each line's probability beyond a level is known in closed form.
 */
export function shapeOf(system: StateSpace, response: ResponseForm, state: Shaped, time?: number): Shape {
  const own = plainRow(system, response, time);
  const { row, constant } = linearResponse(system, response, state, time);
  const terms = [...response.terms];
  const states = row.flatMap((weight, i) => (weight !== 0 || own[i] !== 0 ? [i] : []));
  const variables = [...new Set([...states, ...terms.flatMap(([term]) => term.args)])];
  const maps = variables.map((variable) => state.maps[variable]);
  if (terms.length === 0 && maps.every((map) => map === QuantileMap.GAUSSIAN)) return NORMAL_SHAPE;
  if (terms.length === 0 && states.length === 1) return shapeOfMap(maps[0], Math.sign(row[states[0]]));

  const { mean, deviations, copula } = natafOf(momentsOf(system, variables, state.moments), maps);
  const columns = semidefiniteFactor(copula);
  const gradient = apply(
    columns,
    variables.map((variable, i) => (row[variable] ?? 0) * deviations[i] * maps[i].hermite[0]),
  );
  const length = Math.hypot(...gradient);
  if (!(length > 0)) return NORMAL_SHAPE;
  const direction = gradient.map((value) => value / length);
  const factor = transposed(columns);
  const along = apply(factor, direction);
  const across = denseOf(columns.length, columns.length, (a, b) => (a === b ? 1 : 0) - direction[a] * direction[b]);
  const offsets = transposed(product(product(factor, across), lineOffsets(columns.length).axes));
  const { nodes: positions, weights } = midpointRule(columns.length === 1 ? 0.025 : 0.2, 9);

  const count = positions.length;
  const linearMeans = vectorOf(count, () => 0);
  const weighting = Float64Array.from(weights, (weight) => weight / offsets.length);
  let scatter = 0;
  const lines = offsets.map((offset) => {
    const values = new Float64Array(count).fill(response.constant);
    const linear = new Float64Array(count).fill(constant);
    const points = variables.map((variable, i) => {
      const point = new Float64Array(count);
      const [plainWeight, linearWeight] = [own[variable] ?? 0, row[variable] ?? 0];
      for (let k = 0; k < count; k++) {
        point[k] = mean[i] + deviations[i] * maps[i].at(offset[i] + along[i] * positions[k]);
        values[k] += plainWeight * point[k];
        linear[k] += linearWeight * point[k];
      }
      return point;
    });
    for (const [term, weight] of terms) {
      const [output] = term.evaluate(term.args.map((variable) => points[variables.indexOf(variable)]));
      for (let k = 0; k < count; k++) values[k] += weight * output[k];
    }
    for (let k = 0; k < count; k++) {
      linearMeans[k] += linear[k] / offsets.length;
      scatter += weighting[k] * (values[k] - linear[k]) ** 2;
    }
    return values;
  });

  const centre = sum(lines.map((values) => dot(weighting, values)));
  const squares = lines.map((values) => values.map((value) => (value - centre) ** 2));
  const deviation = Math.sqrt(sum(squares.map((square) => dot(weighting, square))));
  const levels: number[] = [];
  const indices: number[] = [];
  const candidates = positions.map((_, k) => sum(lines.map((values) => values[k])) / lines.length);
  for (const level of candidates.sort((a, b) => a - b)) {
    const index = indexOf(lines, positions, level, level > centre ? 1 : -1);
    const standardized = (level - centre) / deviation;
    const rises =
      levels.length === 0 || (standardized > levels[levels.length - 1] && index > indices[indices.length - 1]);
    if (!(Math.abs(index) < 8.5 && rises)) continue;
    levels.push(standardized);
    indices.push(index);
  }
  const linearVariance = inner(row, apply(state.moments.covariance, row));
  if (levels.length < 2 || !(linearVariance > 0)) return NORMAL_SHAPE;

  const spacing = positions[1] - positions[0];
  const middles = positions.slice(1).map((position) => position - 0.5 * spacing);
  const slopes = middles.map((_, k) => Math.abs(linearMeans[k + 1] - linearMeans[k]) / spacing);
  return {
    index: extended(levels, indices),
    slope: (index) => interpolate(middles, slopes, Math.max(-8.5, Math.min(8.5, index))) / Math.sqrt(linearVariance),
    widening: Math.sqrt(1 + scatter / linearVariance),
  };
}
