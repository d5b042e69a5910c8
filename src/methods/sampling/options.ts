import * as z from "zod";
import { LIMITS } from "../../model/limits.js";
import { ordinal, type Shape, seed } from "../../model/schema/parts.js";

/** The options of the methods that sample until they are accurate enough. */
export interface SamplingOptions {
  /** The standard error to reach, as a fraction of the estimate. Defaults to 0.1. */
  readonly cov?: number;
  /** A whole number; the same seed gives the same digits. Defaults to 1. */
  readonly seed?: number;
  /** The most runs of the structure, for all thresholds together, at each scale. Defaults to 2,000,000. */
  readonly maxSamples?: number;
}

export const samplingOptions: Shape<SamplingOptions> = {
  cov: z.number().min(1e-4).max(0.5).optional(),
  seed: seed.optional(),
  maxSamples: ordinal.max(LIMITS.samples).optional(),
};

export function withDefaults({
  cov = 0.1,
  seed = 1,
  maxSamples = 2_000_000,
}: SamplingOptions): Required<SamplingOptions> {
  return { cov, seed, maxSamples };
}
