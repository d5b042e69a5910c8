import type { Command } from "commander";
import { type DescribeOptions, describeRecord } from "../../ground-motion/describe.js";
import { describeAsText } from "../../report/record-text.js";
import { loadRecord, numberAfter, printResult, type ReadingFlags, readingCommand } from "./reading.js";

/** `randvib record FILE`. */
export function recordCommand(): Command {
  return readingCommand("record", "measure a recorded accelerogram: peaks, intensity, duration and spectra")
    .option("--periods <list>", "periods of the response spectrum in s, such as 0.1,0.5,1", (text: string): number[] =>
      text.split(",").map(numberAfter("--periods")),
    )
    .option(
      "--damping-ratio <ratio>",
      "damping of the response spectrum (default: 0.05)",
      numberAfter("--damping-ratio"),
    )
    .action(async (file: string, flags: ReadingFlags & DescribeOptions): Promise<void> => {
      const { periods, dampingRatio } = flags;
      const description = await describeRecord(await loadRecord(file, flags), { periods, dampingRatio });
      printResult(description, flags, () => describeAsText(description));
    });
}
