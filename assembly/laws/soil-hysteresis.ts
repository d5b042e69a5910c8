import { V } from "../support/simd";
import { Partials } from "./partials";

/** Force k z, with ż = v [1 + (H − 1) min(|z|/z*, 1)], where H depends on whether |z| is growing. */
@unmanaged
export class SoilHysteresis {
  stiffness: v128;
  /** 1/z*. */
  scale: v128;
  /** H − 1 while loading, and while unloading. */
  loading: v128;
  unloading: v128;
  pacePerVelocity: v128;

  @inline force(_x: v128, _v: v128, z: v128): v128 {
    return f64x2.mul(this.stiffness, z);
  }

  @inline excess(v: v128, z: v128): v128 {
    return v128.bitselect(this.loading, this.unloading, f64x2.gt(f64x2.mul(v, z), f64x2.splat(0)));
  }

  @inline tangent(v: v128, z: v128): v128 {
    const one = f64x2.splat(1);
    const excess = this.excess(v, z);
    return V.madd(excess, f64x2.pmin(f64x2.mul(this.scale, f64x2.abs(z)), one), one);
  }

  @inline rateZ(v: v128, z: v128, _w: v128): v128 {
    return f64x2.mul(v, this.tangent(v, z));
  }

  @inline partials(_x: v128, v: v128, z: v128, _w: v128, out: Partials): void {
    const inside = f64x2.lt(f64x2.mul(this.scale, f64x2.abs(z)), f64x2.splat(1));
    out.forceByZ = this.stiffness;
    out.zByV = this.tangent(v, z);
    out.zByZ = v128.and(inside, f64x2.mul(f64x2.mul(v, this.excess(v, z)), f64x2.mul(this.scale, V.sign(z))));
  }

  @inline pace(_x: v128, v: v128, _w: v128): v128 {
    return f64x2.mul(this.pacePerVelocity, f64x2.abs(v));
  }
}
