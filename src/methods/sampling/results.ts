import type { FragilityCurve, MethodResult, Row } from "../../model/results.js";

/** A sampled answer. `cov` and `interval` are those of the `probability`, or of the `rate`. */
export interface SampledRow extends Row {
  /** The standard error over the estimate. Left out where no path passed the threshold. */
  readonly cov?: number;
  /** At 95%. Where no path passed, its upper end is the only information. */
  readonly interval?: readonly [number, number];
}

/** What every sampling method returns. */
export interface SampledResult<R extends SampledRow = SampledRow> extends MethodResult<R> {
  /** The instant asked about, or the end of the window, in s. For `stationary`, the time that was chosen. */
  readonly time: number;
  readonly seed: number;
  /** Runs of the structure, with or without a gradient. */
  readonly evaluations: number;
  /** Runge–Kutta sub-steps in each `dt`. A violent path is run again with more. */
  readonly substeps: number;
  /** One curve a threshold, if the event has `scales`. */
  readonly fragility?: readonly FragilityCurve[];
}

/** A row of a method that samples until it reaches a requested c.o.v. */
export interface TargetedRow extends SampledRow {
  /** In a row that did not converge, what the samples so far suggest. It is not an answer. */
  readonly provisional?: {
    readonly estimate: number;
    readonly cov: number;
    readonly interval: readonly [number, number];
  };
}
