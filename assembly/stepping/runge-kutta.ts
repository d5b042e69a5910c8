import { V } from "../support/simd";

/** The bookkeeping of the classical fourth-order Runge–Kutta method, for a state held in memory. */
export class RungeKutta {
  /** How far past the start of the sub-step the next stage lies. */
  @inline static reach(stage: i32, h: f64): v128 {
    return f64x2.splat(stage === 2 ? h : 0.5 * h);
  }

  /** A stage's weight in the sum. */
  @inline static weight(stage: i32, h: f64): v128 {
    return f64x2.splat(stage === 0 || stage === 3 ? h * (1.0 / 6) : h * (1.0 / 3));
  }

  /** The load node at which a stage falls. */
  @inline static node(substep: i32, stage: i32): i32 {
    return 2 * substep + ((stage + 1) >> 1);
  }

  /**
   * Takes in one stage's `rate` for the `value` at `at`, and leaves there the next stage, or the new state.
   * `kind` is 0 for the first stage, 3 for the last and 1 for the others, and must be a constant.
   */
  @inline static update(
    kind: i32,
    at: usize,
    toStart: usize,
    toSum: usize,
    value: v128,
    rate: v128,
    reach: v128,
    weight: v128,
  ): void {
    if (kind === 0) {
      v128.store(at + toStart, value);
      v128.store(at + toSum, V.madd(weight, rate, value));
      v128.store(at, V.madd(reach, rate, value));
    } else if (kind === 3) {
      v128.store(at, V.madd(weight, rate, v128.load(at + toSum)));
    } else {
      v128.store(at + toSum, V.madd(weight, rate, v128.load(at + toSum)));
      v128.store(at, V.madd(reach, rate, v128.load(at + toStart)));
    }
  }
}
