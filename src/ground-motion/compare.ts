import { median } from "../numerics/vector.js";
import type { Motion } from "./motion.js";
import { pseudoAccelerations } from "./response-spectrum.js";

/** Pseudo-spectral accelerations at 5% damping, in m/s², of a record and of samples of the model fitted to it. */
export interface SpectrumComparison {
  /** In s. Zero stands for the peak acceleration. */
  readonly periods: number[];
  readonly record: number[];
  /** The median of the samples. */
  readonly model: number[];
  readonly samples: number;
  readonly warnings: string[];
}

const PERIODS: readonly number[] = [0, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5];

/** One sample of a model strays from its median by about 25%, so a factor this large is no chance. */
const LARGE_FACTOR: number = 1.8;

/** A fit matches energy, not peaks. This shows what that leaves of the response, period by period. */
export async function compareSpectra(
  record: Motion,
  { dt, motions }: { readonly dt: number; readonly motions: readonly ArrayLike<number>[] },
): Promise<SpectrumComparison> {
  const recorded = await pseudoAccelerations(record, PERIODS, 0.05);
  const sampled = await Promise.all(motions.map((values) => pseudoAccelerations({ dt, values }, PERIODS, 0.05)));
  const model = PERIODS.map((_, i) => median(sampled.map((psa) => psa[i])));
  const warnings = (["weaker", "stronger"] as const).flatMap((way) => {
    const factor = (i: number): number => (way === "weaker" ? recorded[i] / model[i] : model[i] / recorded[i]);
    const periods = PERIODS.filter((_, i) => factor(i) > LARGE_FACTOR);
    if (periods.length === 0) return [];
    return [
      `The model is over ${LARGE_FACTOR} times ${way} than the record for oscillators of period ${periods.join(", ")} s.`,
    ];
  });
  return { periods: [...PERIODS], record: recorded, model, samples: motions.length, warnings };
}
