import { letsEscape } from "../../model/laws.js";
import { firstLaw } from "../../model/mechanics.js";
import type { Control, Problem } from "../../model/problem.js";
import { runCampaign } from "../sampling/campaign.js";
import { Budget } from "../sampling/estimates.js";
import { type SamplingOptions, withDefaults } from "../sampling/options.js";
import { mechanical } from "../simulation/simulator.js";
import { escapeWarning, refuseNonSmooth } from "../telm/identify.js";
import type { ImportanceSamplingResult } from "./results.js";
import { ImportanceSampler } from "./sampler.js";

export async function runImportanceSampling(
  problem: Problem,
  options: SamplingOptions,
  control: Control,
): Promise<ImportanceSamplingResult> {
  const { cov, seed, maxSamples } = withDefaults(options);
  const structure = mechanical(problem.structure);
  refuseNonSmooth(structure);
  const result = await runCampaign(
    "importance-sampling",
    problem,
    seed,
    control,
    (job) => new ImportanceSampler(job, problem.event.thresholds, cov, new Budget(maxSamples)),
  );
  const soft = firstLaw(structure, letsEscape);
  return soft ? { ...result, warnings: [escapeWarning(soft), ...result.warnings] } : result;
}
