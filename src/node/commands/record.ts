import { type Command, InvalidArgumentError } from "commander";
import { type DescribeOptions, describeRecord } from "../../ground-motion/describe.js";
import { describeAsText } from "../../report/record-text.js";
import { loadRecord, printResult, type ReadingFlags, readingCommand } from "./reading.js";

function decimal(text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError(`"${text}" is not a number. Write it with a decimal point and no unit.`);
}

/** `randvib record FILE`. */
export function recordCommand(): Command {
  return readingCommand("record", "Measure a recorded accelerogram: peaks, intensity, duration and spectra.")
    .option("--periods <list>", "periods of the response spectrum in s, such as 0.1,0.5,1", (text: string): number[] =>
      text.split(",").map(decimal),
    )
    .option("--damping-ratio <ratio>", "damping of the response spectrum (default: 0.05)", decimal)
    .action(async (file: string, flags: ReadingFlags & DescribeOptions): Promise<void> => {
      const { periods, dampingRatio } = flags;
      const description = await describeRecord(await loadRecord(file, flags), { periods, dampingRatio });
      printResult(description, flags, () => describeAsText(description));
    });
}
