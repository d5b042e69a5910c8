// The parts of the residual that come from the frozen states and from the drift.
import { V } from "../support/simd";
import { DRIFT_STEP, Row, Slice } from "./slice";

/** A map's table covers ±10. It matches `MAP_REACH` in src/methods/linearization/quantile-map.ts. */
const REACH: f64 = 10;

/** A cell of a map holds the cubics of T and 1/T′ side by side, and then the straight lines of λ′ and λ″. */
class Cell {
  @inline static cubic(cell: usize, t: v128): v128 {
    const high = V.madd(v128.load(cell, 48), t, v128.load(cell, 32));
    const low = V.madd(v128.load(cell, 16), t, v128.load(cell));
    return V.madd(high, f64x2.mul(t, t), low);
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
  for (let n = 0; n < at.size; n++) {
    if (n === at.free) continue;
    const cells = <f64>load<i32>(at.maps + ((<usize>n) << 3));
    const table = load<usize>(at.maps + ((<usize>n) << 3), 4);
    const density = V.of(cells / (2 * REACH));
    const origin = V.of(Row.entry(at.column, n) * at.xi + REACH);
    const end = V.of(cells - 1e-9);
    const halfNoise = V.of(0.5 * at.pair(at.noise, n, n));
    const scatter = at.row(at.scatter, n);
    const pulls = at.row(at.pulls, n);
    const values = at.row(at.values, n);
    const inverses = at.row(at.inverses, n);
    const scores = at.row(at.scores, n);
    for (let i: usize = 0; i < bytes; i += 16) {
      const free = f64x2.mul(f64x2.add(v128.load(scatter + i), origin), density);
      // In this order a NaN becomes zero, so that no address is out of range.
      const position = f64x2.pmin(f64x2.pmax(V.of(0), free), end);
      const whole = f64x2.floor(position);
      const fraction = f64x2.sub(position, whole);
      // Adding 2⁵² leaves a whole number in the low bits.
      const index = f64x2.add(whole, V.of(4503599627370496.0));
      const left = table + <usize>i32x4.extract_lane(index, 0) * 96;
      const right = table + <usize>i32x4.extract_lane(index, 2) * 96;
      const tLeft = Cell.firsts(fraction, fraction);
      const tRight = Cell.seconds(fraction, fraction);
      const cubicLeft = Cell.cubic(left, tLeft);
      const cubicRight = Cell.cubic(right, tRight);
      const lineLeft = Cell.line(left, tLeft);
      const lineRight = Cell.line(right, tRight);
      const inverse = Cell.seconds(cubicLeft, cubicRight);
      const bend = Cell.firsts(lineLeft, lineRight);
      const pull = f64x2.add(v128.load(pulls + i), bend);
      v128.store(values + i, Cell.firsts(cubicLeft, cubicRight));
      v128.store(inverses + i, inverse);
      v128.store(scores + i, f64x2.neg(f64x2.mul(inverse, pull)));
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

/** (A T + c) · s. The trace of A is already in the offsets. */
export function addLinearDrift(at: Slice): void {
  const bytes = at.bytes;
  for (let m = 0; m < at.size; m++) {
    const byFree = at.pair(at.matrix, m, at.free);
    Row.fill(at.spare, Row.entry(at.constant, m) + byFree * at.value, bytes);
    for (let n = 0; n < at.size; n++) {
      if (n !== at.free) Row.add(at.spare, at.pair(at.matrix, m, n), at.row(at.values, n), bytes);
    }
    if (m === at.free) {
      Row.add(at.push, 1, at.spare, bytes);
      if (at.withDerivatives) Row.fill(at.push + bytes, byFree, bytes);
    } else {
      Row.addProduct(at.base, 1, at.spare, at.row(at.scores, m), bytes);
      if (at.withDerivatives) Row.add(at.base + bytes, byFree, at.row(at.scores, m), bytes);
    }
  }
}

/**
 * A drift that the caller evaluated: a row for each state's rate and one for the divergence. With derivatives, the
 * same follows for T raised by `DRIFT_STEP`, and for T lowered by it.
 */
export function addGiven(at: Slice, given: usize): void {
  const bytes = at.bytes;
  for (let shift = 0; shift < (at.withDerivatives ? 3 : 1); shift++) {
    const rates = at.row(given, shift * (at.size + 1));
    memory.copy(at.spare, at.row(rates, at.size), bytes);
    for (let m = 0; m < at.size; m++) {
      if (m !== at.free) Row.addProduct(at.spare, 1, at.row(rates, m), at.row(at.scores, m), bytes);
    }
    for (let order = 0; order < (at.withDerivatives ? 3 : 1); order++) {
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
