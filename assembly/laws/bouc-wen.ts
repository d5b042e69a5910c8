import { V } from "../support/simd";
import { Partials } from "./partials";

// Each of these multiplies `value` by |s z|ⁿ⁻¹. The scale s keeps a high power in range; for n ≤ 3 it is 1.
@unmanaged
export class FirstPower {
  @inline times(value: v128, _z: v128, _scale: v128, _n: v128): v128 {
    return value;
  }
}

@unmanaged
export class SecondPower {
  @inline times(value: v128, z: v128, _scale: v128, _n: v128): v128 {
    return f64x2.mul(value, f64x2.abs(z));
  }
}

@unmanaged
export class ThirdPower {
  @inline times(value: v128, z: v128, _scale: v128, _n: v128): v128 {
    return f64x2.mul(value, f64x2.mul(z, z));
  }
}

@unmanaged
export class WholePower {
  @inline times(value: v128, z: v128, scale: v128, n: v128): v128 {
    return f64x2.mul(value, V.wholePower(f64x2.abs(f64x2.mul(scale, z)), <i32>f64x2.extract_lane(n, 0) - 1));
  }
}

@unmanaged
export class RealPower {
  @inline times(value: v128, z: v128, scale: v128, n: v128): v128 {
    return f64x2.mul(value, V.power(f64x2.abs(f64x2.mul(scale, z)), f64x2.sub(n, f64x2.splat(1))));
  }
}

/** Force α k x + (1 − α) k z, with ż = A v − |z|ⁿ⁻¹ (β |v| z + γ v |z|). `beta` and `gamma` come divided by sⁿ⁻¹. */
@unmanaged
export class BoucWen<Power> {
  elastic: v128;
  hysteretic: v128;
  slope: v128;
  beta: v128;
  gamma: v128;
  scale: v128;
  n: v128;
  pacePerVelocity: v128;

  @inline force(x: v128, _v: v128, z: v128): v128 {
    return V.madd(this.elastic, x, f64x2.mul(this.hysteretic, z));
  }

  /** |z|ⁿ⁻¹ (β |v| z + γ v |z|), the part of ż that yielding takes away. */
  @inline yielding(v: v128, z: v128): v128 {
    const shape = V.madd(f64x2.mul(this.beta, f64x2.abs(v)), z, f64x2.mul(f64x2.mul(this.gamma, v), f64x2.abs(z)));
    return changetype<Power>(0).times(shape, z, this.scale, this.n);
  }

  @inline rateZ(v: v128, z: v128, _w: v128): v128 {
    return f64x2.sub(f64x2.mul(this.slope, v), this.yielding(v, z));
  }

  @inline partials(_x: v128, v: v128, z: v128, _w: v128, out: Partials): void {
    const power = changetype<Power>(0).times(f64x2.splat(1), z, this.scale, this.n);
    const signV = V.sign(v);
    const signZ = V.sign(z);
    const byV = V.madd(f64x2.mul(this.beta, signV), z, f64x2.mul(this.gamma, f64x2.abs(z)));
    const byZ = V.madd(f64x2.mul(this.gamma, signZ), v, f64x2.mul(this.beta, f64x2.abs(v)));
    out.forceByX = this.elastic;
    out.forceByZ = this.hysteretic;
    out.zByV = f64x2.sub(this.slope, f64x2.mul(power, byV));
    out.zByZ = f64x2.neg(f64x2.mul(f64x2.mul(this.n, power), byZ));
  }

  @inline pace(_x: v128, v: v128, _w: v128): v128 {
    return f64x2.mul(this.pacePerVelocity, f64x2.abs(v));
  }
}
