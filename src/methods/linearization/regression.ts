import { cholesky, denseOf, inner, type ReadonlyDense, solvePositive, vectorOf } from "../../numerics/dense.js";
import {
  type Cubature,
  hermiteRule,
  midpointRule,
  productRule,
  remembered,
  scatteredRule,
  splitRule,
} from "../../numerics/quadrature.js";
import { dot } from "../../numerics/vector.js";
import type { Nataf } from "./nataf.js";
import { QuantileMap } from "./quantile-map.js";
import type { Line, Term } from "./system.js";

/** Variables that the others fix to within this variance get no slope of their own. */
const COLLINEAR = 1e-9;

const lineRule: (spacing: number) => Cubature = remembered((spacing) => productRule(midpointRule(spacing, 8), 1));

const gridRule: (dimension: number) => Cubature = remembered((dimension) => {
  if (dimension <= 3) return productRule(midpointRule(dimension === 2 ? 0.25 : 0.5, 7), dimension, 7);
  return dimension <= 5
    ? productRule(hermiteRule(dimension === 4 ? 12 : 7), dimension, 7)
    : scatteredRule(8192, dimension);
});

/** A rule whose panels end where the first argument is zero, and the second if there is one. */
function kinkRule(kinks: readonly number[], lower: ReadonlyDense): Cubature {
  const outer = splitRule(kinks.length === 1 ? 32 : 18, kinks[0]);
  if (kinks.length === 1) return { axes: [outer.nodes], weights: outer.weights };
  const axes: number[][] = [[], []];
  const weights: number[] = [];
  outer.nodes.forEach((first, i) => {
    const rule = splitRule(18, (kinks[1] - lower[1][0] * first) / lower[1][1]);
    for (let j = 0; j < rule.nodes.length; j++) {
      axes[0].push(first);
      axes[1].push(rule.nodes[j]);
      weights.push(outer.weights[i] * rule.weights[j]);
    }
  });
  return { axes, weights };
}

/** Σₐ factors[a] · axes[a], at the first `count` points. */
function combine(axes: Cubature["axes"], factors: readonly number[], count: number): Float64Array {
  const total = new Float64Array(count);
  axes.forEach((axis, a) => {
    if (factors[a] !== 0) for (let j = 0; j < count; j++) total[j] += factors[a] * axis[j];
  });
  return total;
}

/** Replaces each m by E[T(m + spread · η)], for a standard normal η. */
function smooth(map: QuantileMap, centres: Float64Array, spread: number): Float64Array {
  if (map === QuantileMap.GAUSSIAN) return centres;
  const { nodes, weights } = hermiteRule(spread > 0 ? 6 : 1);
  for (let j = 0; j < centres.length; j++) {
    let total = 0;
    for (let k = 0; k < nodes.length; k++) total += weights[k] * map.at(centres[j] + spread * nodes[k]);
    centres[j] = total;
  }
  return centres;
}

/**
 * The least-squares line of each of a term's outputs on all the variables of a joint distribution, of which
 * `args` are the term's arguments. With `isOdd`, the term and the maps are odd and the means are zero.
 *
 * The outputs are first regressed on the arguments, at the very points of the quadrature, so that a linear function
 * comes out exact. Only what is left over is then correlated with the other variables.
 */
export function regress(term: Term, args: readonly number[], joint: Nataf, isOdd: boolean): Line[] {
  const { mean, deviations, maps, copula, correlation } = joint;
  const factorOf = (order: readonly number[]): ReadonlyDense =>
    cholesky(
      denseOf(order.length, order.length, (a, b) => copula[order[a]][order[b]]),
      1e-14,
    );
  const lower = factorOf(args);
  let rule: Cubature;
  if (term.kinks === "axes") {
    const kinks = args.map((i) => maps[i].inverse(-mean[i] / deviations[i]));
    rule = kinkRule(kinks, lower);
  } else if (args.length > 1) rule = gridRule(args.length);
  else rule = lineRule(term.kinks === "unknown" ? 1 / 64 : Math.min(1 / 8, 2 * maps[args[0]].step));

  const count = isOdd ? rule.weights.length >> 1 : rule.weights.length;
  const weights = new Float64Array(count);
  for (let j = 0; j < count; j++) weights[j] = (isOdd ? 2 : 1) * rule.weights[j];
  const weighted = (values: Float64Array): Float64Array => values.map((value, j) => value * weights[j]);
  const centre = (values: Float64Array): number => {
    if (isOdd) return 0;
    // Taking out one value first leaves a constant exactly zero, and not rounding error to be divided by a tiny σ.
    const origin = values[count >> 1];
    for (let j = 0; j < count; j++) values[j] -= origin;
    const average = dot(weights, values);
    for (let j = 0; j < count; j++) values[j] -= average;
    return origin + average;
  };

  const shapes = args.map((i, a) => smooth(maps[i], combine(rule.axes, lower[a], count), 0));
  const outputs = term.evaluate(args.map((i, a) => shapes[a].map((value) => mean[i] + deviations[i] * value)));
  const shapeMeans = shapes.map(centre);
  const probes = shapes.map(weighted);
  const gram = denseOf(args.length, args.length, (a, b) => dot(probes[a], shapes[b]));
  const others = mean.map((_, i) => {
    if (args.includes(i)) return undefined;
    const row = factorOf([...args, i])[args.length];
    return weighted(smooth(maps[i], combine(rule.axes, row, count), row[args.length]));
  });

  return outputs.map((output) => {
    const average = centre(output);
    const own = solvePositive(
      gram,
      probes.map((probe) => dot(probe, output)),
      COLLINEAR,
    );
    shapes.forEach((shape, a) => {
      for (let j = 0; j < count; j++) output[j] -= own[a] * shape[j];
    });
    const leftOver = others.map((probe) => (probe ? dot(probe, output) : 0));
    const shared = solvePositive(correlation, leftOver, COLLINEAR);
    const slopes = vectorOf(mean.length, (i) => (shared[i] + (own[args.indexOf(i)] ?? 0)) / deviations[i]);
    return [...slopes, average - inner(own, shapeMeans) - inner(slopes, mean)];
  });
}
