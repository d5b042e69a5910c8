import { isDegrading } from "../../model/laws.js";
import { mechanicsOf } from "../../model/mechanics.js";
import type { Control, Problem } from "../../model/problem.js";
import { runCampaign } from "../sampling/campaign.js";
import { Budget } from "../sampling/estimates.js";
import { type SamplingOptions, withDefaults } from "../sampling/options.js";
import { mechanical } from "../simulation/simulator.js";
import { nonSmoothLaw } from "../telm/identify.js";
import type { TelmResult } from "../telm/results.js";
import { runTelm } from "../telm/run.js";
import type { AutoResult } from "./results.js";
import { type Advice, AutoSampler } from "./sampler.js";

/** TELM only advises here, so a search that takes longer than this is left to subset simulation. */
const SEARCH_EVALUATIONS = 400;

function obstacleToTelm(problem: Problem): string | undefined {
  const structure = mechanical(problem.structure);
  if (nonSmoothLaw(structure)) return "a law with corners has no design point";
  return mechanicsOf(structure).members.some(({ laws }) => laws.some(isDegrading))
    ? "a design point is no guide to a degrading structure"
    : undefined;
}

function adviceAt(scale: number, telm: TelmResult): Advice {
  if (scale === 1) {
    const values = telm.rows.map(({ rate, probability }) => rate ?? probability ?? undefined);
    return { values, evaluations: telm.evaluations, linearStandardDeviation: telm.linearStandardDeviation };
  }
  return {
    values: (telm.fragility ?? []).map(
      ({ scales, probabilities }) => probabilities[scales.indexOf(scale)] ?? undefined,
    ),
    evaluations: 0,
  };
}

export async function runAuto(problem: Problem, options: SamplingOptions, control: Control): Promise<AutoResult> {
  const { cov, seed, maxSamples } = withDefaults(options);
  const obstacle = obstacleToTelm(problem);
  const maxEvaluations = Math.min(SEARCH_EVALUATIONS, Math.ceil(maxSamples / (4 * problem.event.thresholds.length)));
  const onProgress: Control["onProgress"] = () => control.onProgress?.({ method: "auto", fraction: 0 });
  const telm = obstacle
    ? undefined
    : await runTelm(problem, { details: false, maxEvaluations }, { signal: control.signal, onProgress });
  return runCampaign("auto", problem, seed, control, (job) => {
    const advice = telm ? adviceAt(job.simulator.setup.scale, telm) : { values: [], evaluations: 0, obstacle };
    return new AutoSampler(job, advice, cov, new Budget(maxSamples));
  });
}
