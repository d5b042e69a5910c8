/** Short names for arithmetic on two doubles. They are static methods because linters cannot parse a top-level `@inline`. */
export class V {
  @inline static of(a: f64): v128 {
    return f64x2.splat(a);
  }

  /** a b + c, rounded twice. */
  @inline static madd(a: v128, b: v128, c: v128): v128 {
    return f64x2.add(f64x2.mul(a, b), c);
  }

  /** −1, 0 or 1. */
  @inline static sign(a: v128): v128 {
    const zero = f64x2.splat(0);
    const one = f64x2.splat(1);
    return f64x2.sub(v128.and(f64x2.gt(a, zero), one), v128.and(f64x2.lt(a, zero), one));
  }

  @inline static clamp(a: v128, limit: v128): v128 {
    return f64x2.pmin(f64x2.pmax(a, f64x2.neg(limit)), limit);
  }

  /** baseⁿ for a whole n ≥ 0, by squaring. */
  @inline static wholePower(base: v128, n: i32): v128 {
    let result = f64x2.splat(1);
    let square = base;
    for (let bits = n; bits !== 0; bits >>= 1) {
      if (bits & 1) result = f64x2.mul(result, square);
      square = f64x2.mul(square, square);
    }
    return result;
  }

  /** baseᵖ for base ≥ 0, to about 1e-14. Results are kept between 2⁻¹⁰⁰⁰ and 2¹⁰⁰⁰. */
  @inline static power(base: v128, p: v128): v128 {
    // base = 2ᵉ m with m in [√½, √2), and ln m = 2 atanh s.
    const shifted = i64x2.add(base, i64x2.splat(0x00095f6200000000));
    const biased = i64x2.shr_u(shifted, 52);
    const e = f64x2.sub(v128.or(biased, f64x2.splat(4503599627370496.0)), f64x2.splat(4503599627371519.0));
    const m = i64x2.sub(base, i64x2.shl(i64x2.sub(biased, i64x2.splat(1023)), 52));
    const s = f64x2.div(f64x2.sub(m, f64x2.splat(1)), f64x2.add(m, f64x2.splat(1)));
    const s2 = f64x2.mul(s, s);
    const s4 = f64x2.mul(s2, s2);
    let even = V.madd(s4, f64x2.splat(1.0 / 17), f64x2.splat(1.0 / 13));
    let odd = V.madd(s4, f64x2.splat(1.0 / 15), f64x2.splat(1.0 / 11));
    even = V.madd(s4, even, f64x2.splat(1.0 / 9));
    odd = V.madd(s4, odd, f64x2.splat(1.0 / 7));
    even = V.madd(s4, even, f64x2.splat(1.0 / 5));
    odd = V.madd(s4, odd, f64x2.splat(1.0 / 3));
    even = V.madd(s4, even, f64x2.splat(1));
    even = V.madd(s2, odd, even);
    const log2 = V.madd(f64x2.mul(s, f64x2.splat(2 * Math.LOG2E)), even, e);

    // 2ʸ = 2ᵏ exp r. Adding 1.5 · 2⁵² rounds y to the whole k and leaves k in the low bits.
    const y = V.clamp(f64x2.mul(p, log2), f64x2.splat(1000));
    const rounded = f64x2.add(y, f64x2.splat(6755399441055744.0));
    const r = f64x2.mul(f64x2.sub(y, f64x2.sub(rounded, f64x2.splat(6755399441055744.0))), f64x2.splat(Math.LN2));
    const r2 = f64x2.mul(r, r);
    even = V.madd(r2, f64x2.splat(1.0 / 3628800), f64x2.splat(1.0 / 40320));
    odd = V.madd(r2, f64x2.splat(1.0 / 39916800), f64x2.splat(1.0 / 362880));
    even = V.madd(r2, even, f64x2.splat(1.0 / 720));
    odd = V.madd(r2, odd, f64x2.splat(1.0 / 5040));
    even = V.madd(r2, even, f64x2.splat(1.0 / 24));
    odd = V.madd(r2, odd, f64x2.splat(1.0 / 120));
    even = V.madd(r2, even, f64x2.splat(0.5));
    odd = V.madd(r2, odd, f64x2.splat(1.0 / 6));
    even = V.madd(r2, even, f64x2.splat(1));
    odd = V.madd(r2, odd, f64x2.splat(1));
    return i64x2.add(V.madd(r, odd, even), i64x2.shl(rounded, 52));
  }
}
