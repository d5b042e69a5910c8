import { basename } from "node:path";
import type { Command } from "commander";
import { compareSpectra } from "../../ground-motion/compare.js";
import { type FitOptions, fitRecord } from "../../ground-motion/fit.js";
import { synthesize } from "../../methods/synthesis/index.js";
import { LIMITS } from "../../model/limits.js";
import { fitAsText } from "../../report/record-text.js";
import { EXIT } from "../terminal.js";
import { type PictureFlags, Pictures, withPictureFlags } from "./pictures.js";
import { loadRecord, printResult, type ReadingFlags, readingCommand } from "./reading.js";

/** Enough samples to put their median response within about 5%. */
const SAMPLES: number = 41;
const SEED: number = 1;

/** `randvib fit FILE`. */
export function fitCommand(): Command {
  return withPictureFlags(
    readingCommand("fit", "Fit a random excitation to a recorded accelerogram, and print it for a study."),
  )
    .option("--spectrum <type>", "clough-penzien (the default) or kanai-tajimi")
    .action(async (file: string, flags: ReadingFlags & PictureFlags & FitOptions): Promise<void> => {
      const record = await loadRecord(file, flags);
      const pictures = await Pictures.prepare(flags, [file]);
      const { format, units, channel, channels } = record;
      const fit = fitRecord(record, { spectrum: flags.spectrum });
      const { excitation, duration } = fit;
      const count = Math.min(SAMPLES, Math.floor(LIMITS.inputs / Math.ceil(duration / excitation.dt)));
      const samples = await synthesize({ excitation, duration, count, seed: SEED });
      const { warnings, ...comparison } = await compareSpectra(record, samples);
      const result = { format, units, channel, channels, ...fit, comparison, warnings: [...fit.warnings, ...warnings] };
      printResult(result, flags, () => fitAsText(fit, comparison, record));
      await pictures.write(
        ({ fitReport }) => fitReport(basename(file), record, result, SEED),
        ({ plotFit }) => plotFit(record, result),
      );
      if (!fit.quality.converged) process.exitCode = EXIT.notConverged;
    });
}
