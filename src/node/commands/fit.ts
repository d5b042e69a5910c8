import { basename } from "node:path";
import type { Command } from "commander";
import type { FitOptions } from "../../ground-motion/fit.js";
import { fitAsText } from "../../report/record-text.js";
import { comparedFit } from "../../study/compared-fit.js";
import { EXIT } from "../terminal.js";
import { type PictureFlags, Pictures, withPictureFlags } from "./pictures.js";
import { loadRecord, printResult, type ReadingFlags, readingCommand } from "./reading.js";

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
      const fit = await comparedFit(record, { spectrum: flags.spectrum });
      const result = { format, units, channel, channels, ...fit };
      printResult(result, flags, () => fitAsText(fit, fit.comparison, record));
      await pictures.write(
        ({ fitReport }) => fitReport(basename(file), record, fit),
        ({ plotFit }) => plotFit(record, fit),
      );
      if (!fit.quality.converged) process.exitCode = EXIT.notConverged;
    });
}
