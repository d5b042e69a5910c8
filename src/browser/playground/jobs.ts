// All that the playground computes. It runs in a worker, so the page never waits for it.
import type { Finding } from "../../../bench/harness.js";
import { wasmAgainstTypeScript } from "../../../bench/monte-carlo.js";
import { compareSpectra } from "../../ground-motion/compare.js";
import { fitRecord } from "../../ground-motion/fit.js";
import { type Accelerogram, checkRecordSize, type ReadOptions, readRecord } from "../../ground-motion/read.js";
import { synthesize } from "../../methods/synthesis/index.js";
import { InputError } from "../../model/errors.js";
import { LIMITS } from "../../model/limits.js";
import type { Problem, Progress } from "../../model/problem.js";
import type { ComparedFit } from "../../report/plot/charts/record.js";
import { runStudy } from "../../study/run.js";
import type { Study, StudyResult } from "../../study/study.js";

/** As for `randvib fit`. */
const FIT_SAMPLES: number = 41;
/** Paths times storeys in one round of the benchmark. */
const BENCHMARK_WORK: number = 6000;

export interface Fitted {
  readonly record: Accelerogram;
  readonly fit: Required<ComparedFit>;
}

async function bytesOf(file: File): Promise<Uint8Array> {
  checkRecordSize(file.size, file.name);
  return new Uint8Array(await file.arrayBuffer());
}

export const JOBS = {
  run(
    { study, files }: { study: Study; files: readonly File[] },
    onProgress: (progress: Progress) => void,
  ): Promise<StudyResult> {
    const readFile = (path: string): Promise<Uint8Array> => {
      const file = files.findLast(({ name }) => name === path.split(/[\\/]/).pop());
      if (file) return bytesOf(file);
      throw new InputError("file", {
        problem: `The page does not have "${path}".`,
        fix: 'Drop it under "Fit a record".',
      });
    };
    return runStudy(study, { readFile, onProgress });
  },

  async fit({ file, options }: { file: File; options: ReadOptions }): Promise<Fitted> {
    const record = readRecord(await bytesOf(file), { ...options, file: file.name });
    const fit = fitRecord(record);
    const { excitation, duration } = fit;
    const count = Math.min(FIT_SAMPLES, Math.floor(LIMITS.inputs / Math.ceil(duration / excitation.dt)));
    const { warnings, ...comparison } = await compareSpectra(
      record,
      await synthesize({ excitation, duration, count, seed: 1 }),
    );
    return { record, fit: { ...fit, comparison, warnings: [...fit.warnings, ...warnings] } };
  },

  benchmark({ structure, excitation, response, event }: Study): Promise<Finding> {
    if (!response || !event || "file" in excitation || excitation.type === "history") {
      throw new InputError("study", {
        problem: "The benchmark needs a random excitation that names no file, a response and an event.",
        fix: "Pick another example.",
      });
    }
    const storeys = structure.type === "shear-building" ? structure.storeys.length : 1;
    const problem: Problem = { structure, excitation, response, event };
    return wasmAgainstTypeScript(problem, Math.max(200, Math.round(BENCHMARK_WORK / storeys)));
  },
};
