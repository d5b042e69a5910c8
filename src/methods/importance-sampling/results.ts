import type { SampledResult, TargetedRow } from "../sampling/results.js";

/** How well the weights behaved. */
export interface WeightDiagnostics {
  /** (Σw)²/Σw² over the paths that passed. */
  readonly effectiveSamples: number;
  /** The largest weight's share of the sum. */
  readonly largestShare: number;
  /** The Pareto shape of the largest weights. Above about 0.7 an error bar cannot be trusted. */
  readonly tailShape: number;
}

export interface ImportanceSamplingRow extends TargetedRow {
  /** Runs of the structure spent on this threshold. */
  readonly evaluations: number;
  readonly diagnostics?: WeightDiagnostics;
}

export interface ImportanceSamplingResult extends SampledResult<ImportanceSamplingRow> {
  readonly method: "importance-sampling";
}
