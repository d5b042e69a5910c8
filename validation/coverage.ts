import { median, sum } from "../src/numerics/vector.js";
import { auto, importanceSampling, subsetSimulation } from "../src/study/api.js";
import type { Case } from "./cases.js";

export const SAMPLERS = {
  auto,
  "importance-sampling": importanceSampling,
  "subset-simulation": subsetSimulation,
} as const;

export interface Coverage {
  /** How many of the seeds' 95% intervals held the truth. A row that did not converge holds nothing. */
  readonly covered: number;
  /** The mean estimate over the truth. */
  readonly bias: number;
  readonly medianRuns: number;
  readonly mostRuns: number;
}

export async function coverageOf(
  method: keyof typeof SAMPLERS,
  { problem, truth }: Case,
  seeds: number,
): Promise<Coverage> {
  const estimates: number[] = [];
  const runs: number[] = [];
  let covered = 0;
  for (let seed = 1; seed <= seeds; seed++) {
    const { rows, evaluations } = await SAMPLERS[method]({ ...problem, seed });
    const [{ probability, interval }] = rows;
    runs.push(evaluations);
    if (probability) estimates.push(probability);
    if (interval && interval[0] <= truth && truth <= interval[1]) covered++;
  }
  return {
    covered,
    bias: sum(estimates) / estimates.length / truth,
    medianRuns: median(runs),
    mostRuns: Math.max(...runs),
  };
}
