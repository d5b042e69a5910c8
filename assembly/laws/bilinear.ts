import { V } from "../support/simd";

/**
 * Force α k x + (1 − α) k clamp(z, ±x_y). Within a sub-step z is the elastic trial value, and `settle` returns it
 * to the yield surface. That keeps the rate free of jumps, which would cost the integrator its order.
 */
@unmanaged
export class Bilinear {
  elastic: v128;
  hysteretic: v128;
  yieldDisplacement: v128;

  @inline force(x: v128, _v: v128, z: v128): v128 {
    const bounded = this.settle(z);
    return V.madd(this.elastic, x, f64x2.mul(this.hysteretic, bounded));
  }

  @inline rateZ(v: v128, _z: v128, _w: v128): v128 {
    return v;
  }

  @inline settle(z: v128): v128 {
    return V.clamp(z, this.yieldDisplacement);
  }
}
