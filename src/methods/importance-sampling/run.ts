import type { Control, Problem } from "../../model/problem.js";
import { runCampaign } from "../sampling/campaign.js";
import { Budget } from "../sampling/estimates.js";
import { type SamplingOptions, withDefaults } from "../sampling/options.js";
import { mechanical } from "../simulation/simulator.js";
import { refuseNonSmooth } from "../telm/identify.js";
import type { ImportanceSamplingResult } from "./results.js";
import { ImportanceSampler } from "./sampler.js";

export async function runImportanceSampling(
  problem: Problem,
  options: SamplingOptions,
  control: Control,
): Promise<ImportanceSamplingResult> {
  const { cov, seed, maxSamples } = withDefaults(options);
  refuseNonSmooth(mechanical(problem.structure));
  return runCampaign(
    "importance-sampling",
    problem,
    seed,
    control,
    (job) => new ImportanceSampler(job, problem.event.thresholds, cov, new Budget(maxSamples)),
  );
}
