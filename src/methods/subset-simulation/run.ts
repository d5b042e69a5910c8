import type { Control, Problem } from "../../model/problem.js";
import { runCampaign } from "../sampling/campaign.js";
import { Budget } from "../sampling/estimates.js";
import { type SamplingOptions, withDefaults } from "../sampling/options.js";
import type { SubsetSimulationResult } from "./results.js";
import { SubsetSampler } from "./sampler.js";

export function runSubsetSimulation(
  problem: Problem,
  options: SamplingOptions,
  control: Control,
): Promise<SubsetSimulationResult> {
  const { cov, seed, maxSamples } = withDefaults(options);
  return runCampaign(
    "subset-simulation",
    problem,
    seed,
    control,
    (job) => new SubsetSampler(job, problem.event.thresholds, cov, new Budget(maxSamples)),
  );
}
