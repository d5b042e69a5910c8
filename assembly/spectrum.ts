// Linear oscillators under a ground acceleration that is linear between samples. Over one sub-step, exactly,
//   x₁ = c₀ x₀ + c₁ v₀ + c₂ a₀ + c₃ a₁,   v₁ = c₄ x₀ + c₅ v₀ + c₆ a₀ + c₇ a₁.
// Two oscillators are stepped side by side, so `coefficients` holds 8 pairs for each pair of oscillators.
// Returns 3 pairs for each: the largest |x| at any sub-step, and x and v at the last sample.
export function oscillatorPeaks(values: Float64Array, coefficients: Float64Array, substeps: i32): Float64Array {
  const pairs = coefficients.length / 16;
  const out = new Float64Array(6 * pairs);
  const fraction = f64x2.splat(1.0 / f64(substeps));
  for (let pair = 0; pair < pairs; pair++) {
    const c = coefficients.dataStart + usize(128 * pair);
    const c0 = v128.load(c, 0);
    const c1 = v128.load(c, 16);
    const c2 = v128.load(c, 32);
    const c3 = v128.load(c, 48);
    const c4 = v128.load(c, 64);
    const c5 = v128.load(c, 80);
    const c6 = v128.load(c, 96);
    const c7 = v128.load(c, 112);
    let x = f64x2.splat(0);
    let v = f64x2.splat(0);
    let peak = f64x2.splat(0);
    for (let i = 1, count = values.length; i < count; i++) {
      let a0 = f64x2.splat(unchecked(values[i - 1]));
      const rise = f64x2.mul(f64x2.sub(f64x2.splat(unchecked(values[i])), a0), fraction);
      for (let j = 0; j < substeps; j++) {
        const a1 = f64x2.add(a0, rise);
        const forcedX = f64x2.add(f64x2.mul(c2, a0), f64x2.mul(c3, a1));
        const forcedV = f64x2.add(f64x2.mul(c6, a0), f64x2.mul(c7, a1));
        const next = f64x2.add(f64x2.add(f64x2.mul(c0, x), forcedX), f64x2.mul(c1, v));
        v = f64x2.add(f64x2.add(f64x2.mul(c4, x), forcedV), f64x2.mul(c5, v));
        x = next;
        peak = f64x2.max(peak, f64x2.abs(x));
        a0 = a1;
      }
    }
    const target = out.dataStart + usize(48 * pair);
    v128.store(target, peak, 0);
    v128.store(target, x, 16);
    v128.store(target, v, 32);
  }
  return out;
}
