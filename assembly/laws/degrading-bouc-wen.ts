import { V } from "../support/simd";
import { BoucWen } from "./bouc-wen";
import { Partials } from "./partials";

/**
 * Bouc–Wen with ż = [(A − δ_A w) v − ν Y]/η, where Y is the plain law's yielding term, ν = 1 + δ_ν w, η = 1 + δ_η w,
 * and the dissipated energy grows as ẇ = (1 − α) k z v. The plain law's parameters follow these three.
 */
@unmanaged
export class DegradingBoucWen<Power> {
  deltaA: v128;
  deltaNu: v128;
  deltaEta: v128;

  @inline get plain(): BoucWen<Power> {
    return changetype<BoucWen<Power>>(changetype<usize>(this) + 48);
  }

  @inline force(x: v128, v: v128, z: v128): v128 {
    return this.plain.force(x, v, z);
  }

  @inline rateZ(v: v128, z: v128, w: v128): v128 {
    const nu = V.madd(this.deltaNu, w, f64x2.splat(1));
    const eta = V.madd(this.deltaEta, w, f64x2.splat(1));
    const slope = f64x2.sub(this.plain.slope, f64x2.mul(this.deltaA, w));
    return f64x2.div(f64x2.sub(f64x2.mul(slope, v), f64x2.mul(nu, this.plain.yielding(v, z))), eta);
  }

  @inline rateW(v: v128, z: v128): v128 {
    return f64x2.mul(this.plain.hysteretic, f64x2.mul(z, v));
  }

  @inline partials(x: v128, v: v128, z: v128, w: v128, out: Partials): void {
    const plain = this.plain;
    plain.partials(x, v, z, w, out);
    const nu = V.madd(this.deltaNu, w, f64x2.splat(1));
    const eta = V.madd(this.deltaEta, w, f64x2.splat(1));
    const slope = f64x2.sub(plain.slope, f64x2.mul(this.deltaA, w));
    const yielding = plain.yielding(v, z);
    const rate = this.rateZ(v, z, w);
    const loss = V.madd(this.deltaNu, yielding, f64x2.add(f64x2.mul(this.deltaA, v), f64x2.mul(this.deltaEta, rate)));
    out.zByV = f64x2.div(f64x2.sub(slope, f64x2.mul(nu, f64x2.sub(plain.slope, out.zByV))), eta);
    out.zByZ = f64x2.div(f64x2.mul(nu, out.zByZ), eta);
    out.zByW = f64x2.neg(f64x2.div(loss, eta));
    out.wByV = f64x2.mul(plain.hysteretic, z);
    out.wByZ = f64x2.mul(plain.hysteretic, v);
  }

  @inline pace(x: v128, v: v128, w: v128): v128 {
    const nu = V.madd(this.deltaNu, w, f64x2.splat(1));
    const eta = V.madd(this.deltaEta, w, f64x2.splat(1));
    return f64x2.mul(this.plain.pace(x, v, w), f64x2.div(nu, eta));
  }
}
