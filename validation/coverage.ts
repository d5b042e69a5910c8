import { median, sum } from "../src/numerics/vector.js";
import { auto, importanceSampling, splitting, subsetSimulation } from "../src/study/api.js";
import { CASES, type Case, SLOW_CASES } from "./cases.js";
import { check, count, heading, line } from "./table.js";

export const SEEDS: number = 100;
export const LEAST_COVERED: number = 88;
const MOST_BIAS = 0.05;

const SAMPLERS = {
  auto,
  splitting,
  "importance-sampling": importanceSampling,
  "subset-simulation": subsetSimulation,
} as const;

type Method = keyof typeof SAMPLERS;

export interface Coverage {
  /** How many of the seeds' 95% intervals held the truth. A row that did not converge holds nothing. */
  readonly covered: number;
  /** The mean estimate over the truth. */
  readonly bias: number;
  /** The seeds that gave no answer, and said so. */
  readonly unanswered: number;
  readonly medianRuns: number;
  readonly mostRuns: number;
}

export async function coverageOf(method: Method, { problem, truth }: Case, seeds: number): Promise<Coverage> {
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
    unanswered: seeds - estimates.length,
    medianRuns: median(runs),
    mostRuns: Math.max(...runs),
  };
}

/** `chosen` names some of the samplers; with none, all are run. */
export async function coverage(chosen: readonly string[]): Promise<void> {
  heading("Method", "Case", `Covered of ${SEEDS}`, "No answer", "Mean/truth", "Median runs", "Most runs");
  for (const method of Object.keys(SAMPLERS) as Method[]) {
    if (chosen.length > 0 && !chosen.includes(method)) continue;
    for (const each of method === "auto" || method === "splitting" ? [...CASES, ...SLOW_CASES] : CASES) {
      const { covered, unanswered, bias, medianRuns, mostRuns } = await coverageOf(method, each, SEEDS);
      line(
        method,
        each.name,
        covered,
        unanswered,
        unanswered < SEEDS ? bias.toFixed(3) : "–",
        count(medianRuns),
        count(mostRuns),
      );
      // Importance sampling needs a design point, and may say that there is none.
      const declines = method === "importance-sampling" && unanswered === SEEDS;
      check(declines || (covered >= LEAST_COVERED && Math.abs(bias - 1) <= MOST_BIAS));
    }
  }
}
