import { V } from "../support/simd";
import { Partials } from "./partials";

/**
 * Force c v (v² + v₀²)^((a−1)/2). For a < 1 the exact law has an infinite slope at rest, which no explicit step can
 * follow; the small v₀ caps that slope, and vanishes as the sub-step does.
 */
@unmanaged
export class ViscousDamper {
  coefficient: v128;
  /** (a − 1)/2. */
  halfExcess: v128;
  creepSquared: v128;
  pacePerSecant: v128;

  @inline secant(v: v128): v128 {
    const square = V.madd(v, v, this.creepSquared);
    return f64x2.mul(this.coefficient, V.power(square, this.halfExcess));
  }

  @inline force(_x: v128, v: v128, _z: v128): v128 {
    return f64x2.mul(this.secant(v), v);
  }

  @inline partials(_x: v128, v: v128, _z: v128, _w: v128, out: Partials): void {
    const square = f64x2.mul(v, v);
    const share = f64x2.div(square, f64x2.add(square, this.creepSquared));
    const growth = V.madd(f64x2.add(this.halfExcess, this.halfExcess), share, f64x2.splat(1));
    out.forceByV = f64x2.mul(this.secant(v), growth);
  }

  @inline pace(_x: v128, v: v128, _w: v128): v128 {
    return f64x2.mul(this.pacePerSecant, this.secant(v));
  }
}
