import { Monitor } from "../../../model/monitor.js";
import type { Control } from "../../../model/problem.js";
import type { PreparedProblem } from "../../../simulation/prepared.js";
import type { WarmStarts } from "../../telm/warm-starts.js";
import { Budget } from "../estimates.js";
import { SamplingMemory } from "../memory.js";
import { type SamplingOptions, withDefaults } from "../options.js";
import { runSampler } from "../run.js";
import { Advice } from "./advice.js";
import type { AutoResult } from "./results.js";
import { AutoSampler } from "./sampler.js";

export interface AutoOptions extends SamplingOptions {
  /** False leaves out TELM's values, for a caller that would not show them. */
  readonly telm?: boolean;
}

export async function runAuto(
  problem: PreparedProblem,
  options: AutoOptions,
  control: Control,
  warmStarts?: WarmStarts,
  memory: SamplingMemory = new SamplingMemory(),
): Promise<AutoResult> {
  const { cov, seed, maxSamples } = withDefaults(options);
  // TELM is a small part of the whole, so its own progress is not shown.
  const onProgress: Control["onProgress"] = () => control.onProgress?.({ method: "auto", fraction: 0 });
  const monitor = new Monitor("auto", { signal: control.signal, onProgress });
  const advice = await Advice.create(problem, { compares: options.telm ?? true, maxSamples, warmStarts }, monitor);
  return runSampler(
    "auto",
    problem,
    { seed, cov },
    control,
    (job) => new AutoSampler(job, advice, cov, new Budget(maxSamples), memory),
  );
}
