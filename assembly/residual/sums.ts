// F and its derivatives by d = (T, T′, T″, T‴), summed over the points of a node. With e = 1/T′ and c = T″ e,
//
//     F = base − push · e (p + c) + coupling · e + ½ I e² (P − p² + T‴ e − 3p c − 3c²)
import { V } from "../support/simd";
import { Slice } from "./slice";

/** The numbers returned for a node: the mean square, its gradient, and its Hessian by rows. */
export const SUMS: i32 = 21;

class Sum {
  @inline static lanes(both: v128): f64 {
    return f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1);
  }

  /** Adds 2 · `both` to entries (a, b) and (b, a) of the Hessian. */
  static toHessian(sums: usize, a: usize, b: usize, both: v128): void {
    const total = load<f64>(sums + ((4 * a + b) << 3), 40) + 2 * Sum.lanes(both);
    store<f64>(sums + ((4 * a + b) << 3), total, 40);
    store<f64>(sums + ((4 * b + a) << 3), total, 40);
  }
}

/** Writes E[F²], and leaves F times each point's weight in the spare row. */
export function sumSquares(at: Slice, node: usize, sums: usize): void {
  const e = 1 / load<f64>(node, 16);
  const c = load<f64>(node, 24) * e;
  const inverse = V.of(e);
  const xi = V.of(at.xi);
  const bend = V.of(c);
  const triple = V.of(3 * c);
  const half = V.of(0.5 * at.pair(at.noise, at.free, at.free) * e * e);
  const rest = V.of(at.pair(at.precision, at.free, at.free) + load<f64>(node, 32) * e - 3 * c * c);
  const pulls = at.row(at.pulls, at.free);
  const base = at.base;
  const push = at.push;
  const coupling = at.coupling;
  const weights = at.weights;
  const weighted = at.spare;
  let total = V.of(0);
  for (let i: usize = 0, bytes = at.bytes; i < bytes; i += 16) {
    const p = f64x2.add(v128.load(pulls + i), xi);
    const drift = f64x2.sub(v128.load(coupling + i), f64x2.mul(v128.load(push + i), f64x2.add(p, bend)));
    const diffusion = f64x2.mul(half, f64x2.sub(rest, f64x2.mul(p, f64x2.add(p, triple))));
    const residual = V.madd(inverse, drift, f64x2.add(v128.load(base + i), diffusion));
    const share = f64x2.mul(residual, v128.load(weights + i));
    v128.store(weighted + i, share);
    total = V.madd(share, residual, total);
  }
  store<f64>(sums, Sum.lanes(total));
}

/** Writes E[F²], its gradient 2 E[F Fₐ], and 2 E[Fₐ F_b]. */
export function sumGradient(at: Slice, node: usize, sums: usize): void {
  sumSquares(at, node, sums);
  const bytes = at.bytes;
  const e = 1 / load<f64>(node, 16);
  const c = load<f64>(node, 24) * e;
  const third = 0.5 * at.pair(at.noise, at.free, at.free) * e * e * e;
  const f3 = V.of(third);
  const rest = V.of(-2 * at.pair(at.precision, at.free, at.free) - 3 * load<f64>(node, 32) * e + 12 * c * c);
  const inverse = V.of(e);
  const square = V.of(e * e);
  const xi = V.of(at.xi);
  const bend = V.of(c);
  const nineBends = V.of(9 * c);
  const minusThreeF3 = V.of(-3 * third);
  const pulls = at.row(at.pulls, at.free);
  const baseSlope = at.base + bytes;
  const push = at.push;
  const coupling = at.coupling;
  const weights = at.weights;
  const weighted = at.spare;
  const work = at.work;

  // Two passes, so that the running sums of each fit in registers.
  let g0 = V.of(0);
  let g1 = g0;
  let g2 = g0;
  let g3 = g0;
  for (let i: usize = 0; i < bytes; i += 16) {
    const p = f64x2.add(v128.load(pulls + i), xi);
    const once = f64x2.add(p, bend);
    const twice = f64x2.add(once, bend);
    const b = v128.load(push + i);
    const f0 = f64x2.sub(v128.load(baseSlope + i), f64x2.mul(f64x2.mul(inverse, once), v128.load(push + bytes + i)));
    const diffusion = V.madd(p, f64x2.add(f64x2.add(p, p), nineBends), rest);
    const f1 = V.madd(square, f64x2.sub(f64x2.mul(b, twice), v128.load(coupling + i)), f64x2.mul(f3, diffusion));
    const f2 = f64x2.sub(f64x2.mul(minusThreeF3, twice), f64x2.mul(square, b));
    const share = v128.load(weighted + i);
    v128.store(work + i, f0);
    v128.store(work + bytes + i, f1);
    v128.store(work + 2 * bytes + i, f2);
    g0 = V.madd(share, f0, g0);
    g1 = V.madd(share, f1, g1);
    g2 = V.madd(share, f2, g2);
    g3 = f64x2.add(share, g3);
  }
  store<f64>(sums, 2 * Sum.lanes(g0), 8);
  store<f64>(sums, 2 * Sum.lanes(g1), 16);
  store<f64>(sums, 2 * Sum.lanes(g2), 24);
  store<f64>(sums, 2 * third * Sum.lanes(g3), 32);

  let h00 = V.of(0);
  let h01 = h00;
  let h02 = h00;
  let h03 = h00;
  let h11 = h00;
  let h12 = h00;
  let h13 = h00;
  let h22 = h00;
  let h23 = h00;
  let h33 = h00;
  for (let i: usize = 0; i < bytes; i += 16) {
    const weight = v128.load(weights + i);
    const f0 = v128.load(work + i);
    const f1 = v128.load(work + bytes + i);
    const f2 = v128.load(work + 2 * bytes + i);
    const w0 = f64x2.mul(weight, f0);
    h00 = V.madd(w0, f0, h00);
    h01 = V.madd(w0, f1, h01);
    h02 = V.madd(w0, f2, h02);
    h03 = f64x2.add(w0, h03);
    const w1 = f64x2.mul(weight, f1);
    h11 = V.madd(w1, f1, h11);
    h12 = V.madd(w1, f2, h12);
    h13 = f64x2.add(w1, h13);
    const w2 = f64x2.mul(weight, f2);
    h22 = V.madd(w2, f2, h22);
    h23 = f64x2.add(w2, h23);
    h33 = f64x2.add(weight, h33);
  }
  Sum.toHessian(sums, 0, 0, h00);
  Sum.toHessian(sums, 0, 1, h01);
  Sum.toHessian(sums, 0, 2, h02);
  Sum.toHessian(sums, 0, 3, f64x2.mul(h03, f3));
  Sum.toHessian(sums, 1, 1, h11);
  Sum.toHessian(sums, 1, 2, h12);
  Sum.toHessian(sums, 1, 3, f64x2.mul(h13, f3));
  Sum.toHessian(sums, 2, 2, h22);
  Sum.toHessian(sums, 2, 3, f64x2.mul(h23, f3));
  Sum.toHessian(sums, 3, 3, f64x2.mul(h33, f64x2.mul(f3, f3)));
}

/** Adds 2 E[F F_ab] to the Hessian, after `sumGradient`. The second derivatives not written here are zero. */
export function addCurvature(at: Slice, node: usize, sums: usize): void {
  const bytes = at.bytes;
  const e = 1 / load<f64>(node, 16);
  const c = load<f64>(node, 24) * e;
  const fourth = 0.5 * at.pair(at.noise, at.free, at.free) * e * e * e * e;
  const rest = V.of(6 * at.pair(at.precision, at.free, at.free) + 12 * load<f64>(node, 32) * e - 60 * c * c);
  const inverse = V.of(e);
  const twoCubes = V.of(2 * e * e * e);
  const half = V.of(fourth);
  const xi = V.of(at.xi);
  const bend = V.of(c);
  const pulls = at.row(at.pulls, at.free);
  const baseCurve = at.base + 2 * bytes;
  const push = at.push;
  const coupling = at.coupling;
  const weighted = at.spare;
  let h00 = V.of(0);
  let h01 = h00;
  let h02 = h00;
  let h11 = h00;
  let h12 = h00;
  let mean = h00;
  for (let i: usize = 0; i < bytes; i += 16) {
    const p = f64x2.add(v128.load(pulls + i), xi);
    const once = f64x2.add(p, bend);
    const twice = f64x2.add(once, bend);
    const b = v128.load(push + i);
    const share = v128.load(weighted + i);
    const bySlope = f64x2.mul(share, v128.load(push + bytes + i));
    const pushCurve = f64x2.mul(f64x2.mul(inverse, once), v128.load(push + 2 * bytes + i));
    const drift11 = f64x2.sub(v128.load(coupling + i), f64x2.mul(b, f64x2.add(twice, bend)));
    const factor11 = V.madd(f64x2.splat(6), p, f64x2.splat(36 * c));
    const f11 = V.madd(twoCubes, drift11, f64x2.mul(half, f64x2.sub(rest, f64x2.mul(p, factor11))));
    const factor12 = V.madd(f64x2.splat(9), p, f64x2.splat(24 * c));
    const f12 = V.madd(twoCubes, b, f64x2.mul(half, factor12));
    h00 = V.madd(share, f64x2.sub(v128.load(baseCurve + i), pushCurve), h00);
    h01 = V.madd(bySlope, twice, h01);
    h02 = f64x2.add(bySlope, h02);
    h11 = V.madd(share, f11, h11);
    h12 = V.madd(share, f12, h12);
    mean = f64x2.add(share, mean);
  }
  Sum.toHessian(sums, 0, 0, h00);
  Sum.toHessian(sums, 0, 1, f64x2.mul(h01, V.of(e * e)));
  Sum.toHessian(sums, 0, 2, f64x2.mul(h02, V.of(-e * e)));
  Sum.toHessian(sums, 1, 1, h11);
  Sum.toHessian(sums, 1, 2, h12);
  Sum.toHessian(sums, 1, 3, f64x2.mul(mean, V.of(-3 * fourth)));
  Sum.toHessian(sums, 2, 2, f64x2.mul(mean, V.of(-6 * fourth)));
}
