// The parts of the residual that come from the frozen states and from the drift.
import { V } from "../support/simd";
import { DRIFT_STEP, Row, Slice } from "./slice";

/** A map's table covers ±10. It matches `MAP_REACH` in src/methods/linearization/quantile-map.ts. */
const REACH: f64 = 10;

/** A cell of a map holds the cubics of T and 1/T′ side by side, and then the straight lines of λ′ and λ″. */
class Cell {
  @inline static cubic(cell: usize, t: v128): v128 {
    const high = V.madd(v128.load(cell, 48), t, v128.load(cell, 32));
    const middle = V.madd(high, t, v128.load(cell, 16));
    return V.madd(middle, t, v128.load(cell));
  }

  @inline static line(cell: usize, t: v128): v128 {
    return V.madd(v128.load(cell, 80), t, v128.load(cell, 64));
  }

  @inline static firsts(a: v128, b: v128): v128 {
    return v128.shuffle<f64>(a, b, 0, 2);
  }

  @inline static seconds(a: v128, b: v128): v128 {
    return v128.shuffle<f64>(a, b, 1, 3);
  }
}

/** Evaluates each frozen state's map and score at the points, and adds the curvature of its map to the diffusion. */
export function lookUp(at: Slice): void {
  const bytes = at.bytes;
  const base = at.base;
  const fractions = at.work;
  const addresses = at.spare;
  for (let n = 0; n < at.size; n++) {
    if (n === at.free) continue;
    const cells = <f64>load<i32>(at.maps + ((<usize>n) << 3));
    // Adding 2⁵² leaves a whole number in the low bits.
    const firstAddress = V.of(<f64>load<usize>(at.maps + ((<usize>n) << 3), 4) + 4503599627370496.0);
    const density = V.of(cells / (2 * REACH));
    const origin = V.of(Row.entry(at.column, n) * at.xi + REACH);
    const end = V.of(cells - 1e-9);
    const hasNoise = at.pair(at.noise, n, n) !== 0;
    const halfNoise = V.of(0.5 * at.pair(at.noise, n, n));
    const scatter = at.row(at.scatter, n);
    const pulls = at.row(at.pulls, n);
    const values = at.row(at.values, n);
    const inverses = at.row(at.inverses, n);
    const scores = at.row(at.scores, n);
    // The cells are found in a pass of their own, so that the loads from them need not wait.
    for (let i: usize = 0; i < bytes; i += 16) {
      const free = f64x2.mul(f64x2.add(v128.load(scatter + i), origin), density);
      // In this order a NaN becomes zero, so that no address is out of range.
      const position = f64x2.pmin(f64x2.pmax(V.of(0), free), end);
      const whole = f64x2.floor(position);
      v128.store(fractions + i, f64x2.sub(position, whole));
      v128.store(addresses + i, V.madd(whole, f64x2.splat(96), firstAddress));
    }
    for (let i: usize = 0; i < bytes; i += 16) {
      const left = load<usize>(addresses + i);
      const right = load<usize>(addresses + i, 8);
      const tLeft = v128.load_splat<f64>(fractions + i);
      const tRight = v128.load_splat<f64>(fractions + i, 8);
      const cubicLeft = Cell.cubic(left, tLeft);
      const cubicRight = Cell.cubic(right, tRight);
      const lineLeft = Cell.line(left, tLeft);
      const lineRight = Cell.line(right, tRight);
      const inverse = Cell.seconds(cubicLeft, cubicRight);
      const bend = Cell.firsts(lineLeft, lineRight);
      const pull = f64x2.add(v128.load(pulls + i), bend);
      v128.store(values + i, Cell.firsts(cubicLeft, cubicRight));
      v128.store(scores + i, f64x2.neg(f64x2.mul(inverse, pull)));
      if (!hasNoise) continue;
      v128.store(inverses + i, inverse);
      const curvature = f64x2.sub(Cell.seconds(lineLeft, lineRight), f64x2.mul(bend, pull));
      const weight = f64x2.mul(halfNoise, f64x2.mul(inverse, inverse));
      v128.store(base + i, V.madd(weight, curvature, v128.load(base + i)));
    }
  }
}

/** −½ Iₘₙ (sₘ sₙ − Pₘₙ/(Tₘ′ Tₙ′)), for every pair but that of the free state with itself. */
export function addDiffusion(at: Slice): void {
  const bytes = at.bytes;
  for (let m = 0; m < at.size; m++) {
    if (m === at.free) continue;
    const score = at.row(at.scores, m);
    const inverse = at.row(at.inverses, m);
    const shared = at.pair(at.noise, m, at.free);
    Row.add(at.push, -shared, score, bytes);
    Row.add(at.coupling, shared * at.pair(at.precision, m, at.free), inverse, bytes);
    for (let n = 0; n <= m; n++) {
      if (n === at.free) continue;
      const noise = (n === m ? 0.5 : 1) * at.pair(at.noise, m, n);
      Row.addProduct(at.base, -noise, score, at.row(at.scores, n), bytes);
      Row.addProduct(at.base, noise * at.pair(at.precision, m, n), inverse, at.row(at.inverses, n), bytes);
    }
  }
}

/** (A T + c) · s, taking the frozen states two at a time. The trace of A is already in the offsets. */
export function addLinearDrift(at: Slice): void {
  const bytes = at.bytes;
  const free = at.free;
  const base = at.base;
  const push = at.push;
  for (let m = 0; m < at.size; m++) {
    const scores = at.row(at.scores, m);
    for (let k = 0; k === 0 || k < at.size - 1; k += 2) {
      // The free state stands in, with no weight, for a frozen one that is missing.
      const first = k >= at.size - 1 ? free : k + i32(k >= free);
      const second = k + 1 >= at.size - 1 ? free : k + 1 + i32(k + 1 >= free);
      const byFirst = V.of(first === free ? 0 : at.pair(at.matrix, m, first));
      const bySecond = V.of(second === free ? 0 : at.pair(at.matrix, m, second));
      const byFree = V.of(k === 0 ? at.pair(at.matrix, m, free) : 0);
      const constant = V.madd(byFree, f64x2.splat(at.value), f64x2.splat(k === 0 ? Row.entry(at.constant, m) : 0));
      const firsts = at.row(at.values, first);
      const seconds = at.row(at.values, second);
      for (let i: usize = 0; i < bytes; i += 16) {
        const partial = V.madd(byFirst, v128.load(firsts + i), constant);
        const rate = V.madd(bySecond, v128.load(seconds + i), partial);
        if (m === free) {
          v128.store(push + i, f64x2.add(rate, v128.load(push + i)));
          v128.store(push + bytes + i, f64x2.add(byFree, v128.load(push + bytes + i)));
        } else {
          const score = v128.load(scores + i);
          v128.store(base + i, V.madd(rate, score, v128.load(base + i)));
          v128.store(base + bytes + i, V.madd(byFree, score, v128.load(base + bytes + i)));
        }
      }
    }
  }
}

/**
 * A drift that the caller evaluated: a row for each state's rate and one for the divergence. With derivatives, the
 * same follows for T raised by `DRIFT_STEP`, and for T lowered by it.
 */
export function addGiven(at: Slice, given: usize): void {
  const bytes = at.bytes;
  for (let shift = 0; shift < (at.order > 0 ? 3 : 1); shift++) {
    const rates = at.row(given, shift * (at.size + 1));
    memory.copy(at.spare, at.row(rates, at.size), bytes);
    for (let m = 0; m < at.size; m++) {
      if (m !== at.free) Row.addProduct(at.spare, 1, at.row(rates, m), at.row(at.scores, m), bytes);
    }
    for (let order = 0; order < (at.order > 0 ? 3 : 1); order++) {
      const weight = differenceWeight(order, shift);
      Row.add(at.row(at.base, order), weight, at.spare, bytes);
      Row.add(at.row(at.push, order), weight, at.row(rates, at.free), bytes);
    }
  }
}

/** The weight of the value at T (0), above it (1) or below it (2) in the derivative of the given order. */
function differenceWeight(order: i32, shift: i32): f64 {
  if (order === 0) return shift === 0 ? 1 : 0;
  if (order === 1) return shift === 0 ? 0 : (shift === 1 ? 0.5 : -0.5) / DRIFT_STEP;
  return (shift === 0 ? -2.0 : 1.0) / (DRIFT_STEP * DRIFT_STEP);
}
