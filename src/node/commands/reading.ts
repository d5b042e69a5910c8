// What the commands that take a record share: its options, its file, and how results are printed.
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { Command } from "commander";
import { parseNumber } from "../../ground-motion/formats/numbers.js";
import { type Accelerogram, checkRecordSize, type ReadOptions, readRecord } from "../../ground-motion/read.js";
import { InputError } from "../../model/errors.js";

export interface ReadingFlags extends Omit<ReadOptions, "file"> {
  readonly json?: boolean;
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "There is no such file.",
  EISDIR: "This is a folder, not a file.",
  EACCES: "The file may not be read.",
};

/** A parser for the number that follows `flag`. */
export function numberAfter(flag: string): (text: string) => number {
  return (text) => {
    const value = parseNumber(text.trim());
    if (Number.isFinite(value)) return value;
    throw new InputError(flag, {
      problem: `"${text}" is not a number.`,
      fix: "Write it with a decimal point and no unit.",
    });
  };
}

/** A command that takes a record's file and the options for reading it. */
export function readingCommand(name: string, description: string): Command {
  return new Command(name)
    .description(description)
    .argument("<file>", "an accelerogram; its format is told from its content")
    .option("--dt <seconds>", "the time step, if the file does not state it", numberAfter("--dt"))
    .option("--units <units>", "g, m/s2, cm/s2, mm/s2, in/s2, ft/s2, mg or %g, if the file does not state them")
    .option("--channel <n>", "which channel to read, counted from 1 (default: the first)", numberAfter("--channel"))
    .option("--json", "print the whole result as JSON");
}

async function readBytes(file: string): Promise<Uint8Array> {
  try {
    checkRecordSize((await stat(file)).size, file);
    // A pipe has no size until it has been read.
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of createReadStream(file)) {
      size += chunk.length;
      checkRecordSize(size, file);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new InputError("record", {
      problem: CAUSES[code] ?? `The file cannot be read (${code}).`,
      fix: "Check the path.",
      file,
    });
  }
}

export async function loadRecord(file: string, { dt, units, channel }: ReadingFlags): Promise<Accelerogram> {
  return readRecord(await readBytes(file), { dt, units, channel, file });
}

/** Warnings go to standard error, and the result to standard output, as JSON or as `text`. */
export function printResult(
  result: { readonly warnings: readonly string[] },
  flags: ReadingFlags,
  text: () => string,
): void {
  for (const warning of result.warnings) process.stderr.write(`warning: ${warning}\n`);
  process.stdout.write(flags.json ? `${JSON.stringify({ version: 1, ...result })}\n` : text());
}
