import { Command } from "commander";
import { AbortError } from "../../model/errors.js";
import { formatCsv } from "../../report/csv.js";
import { formatText } from "../../report/text.js";
import { hasConverged, type StudyResult } from "../../study/study.js";
import { Output } from "../files.js";
import { StudyFile } from "../study-file.js";
import { EXIT, interactively, warn, wholeNumber } from "../terminal.js";
import { type PictureFlags, Pictures, withPictureFlags } from "./pictures.js";

interface RunOptions extends PictureFlags {
  readonly json?: boolean;
  readonly csv?: string;
  readonly workers?: number;
  readonly queue?: string;
}

async function run(path: string, { json, csv, workers, queue, ...flags }: RunOptions): Promise<void> {
  const file = await StudyFile.open(path);
  const csvFile = csv === undefined ? undefined : await Output.prepare(csv, "--csv", file.inputs);
  const pictures = await Pictures.prepare(flags, [...file.inputs, csv]);

  let isStopped = false;
  const result = await interactively((signal, onProgress) => file.run({ signal, onProgress, workers, queue })).catch(
    (error) => {
      if (!(error instanceof AbortError)) throw error;
      isStopped = true;
      return error.partial as StudyResult;
    },
  );

  for (const { method, warnings } of result.results) for (const text of warnings) warn(`${method}: ${text}`);
  process.stdout.write(json ? `${JSON.stringify(result)}\n` : formatText(file.study, result));
  if (isStopped) {
    warn("Stopped before the end. No file was written.");
    process.exitCode = EXIT.interrupted;
    return;
  }
  await csvFile?.write(formatCsv(result));
  await pictures.write(
    ({ formatReport }) => formatReport(file.study, result),
    ({ plotStudy }) => plotStudy(file.study, result),
  );
  if (!hasConverged(result)) process.exitCode = EXIT.notConverged;
}

export function runCommand(): Command {
  return withPictureFlags(new Command("run"))
    .description("Run a study, and print the probability of passing each threshold.")
    .argument("<study>", "a study in YAML or JSON")
    .option("--json", "print the whole result as JSON instead of tables")
    .option("--csv <file>", "also write the rows as CSV")
    .option("--workers <count>", "threads that share the sampling (default: every core, for a long run)", wholeNumber)
    .option("--queue <url>", "hand the sampling to `randvib worker` processes through this Redis server")
    .action(run);
}
