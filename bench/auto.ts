// The default method on one thread, beside release 1.0; and on two.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import type { AutoResult } from "../src/methods/sampling/auto/results.js";
import { sum } from "../src/numerics/vector.js";
import { parseStudy } from "../src/study/parse.js";
import { methodsOf } from "../src/study/schema.js";
import { agree, type Finding } from "./harness.js";
import { measureNode } from "./process.js";
import { releaseFolder } from "./release.js";

const ENTRY = "dist/node/default.js";
const SLOW_CASES = "../shared/cases/slow";
/** A run is stopped after this long, and the ratio is then a lower bound. */
const LIMIT_MS = 60_000;
/** Two sampled answers disagree if they are more than this many standard errors apart. */
const MOST_ERRORS = 4;

interface Timed {
  readonly ms: number;
  /** That of the time in WASM, if it was profiled. */
  readonly share: number;
  /** Left out if the run was stopped. */
  readonly result?: AutoResult;
}

function timed(folder: string, path: string, options: { cov?: number; workers?: number; profiles?: true } = {}): Timed {
  const all = JSON.stringify({ workers: 1, limitMs: LIMIT_MS, ...options });
  return JSON.parse(measureNode("bench/timed-study.js", join(folder, ENTRY), path, all).stdout);
}

function quickest(measure: () => Timed): Timed {
  return [measure(), measure(), measure()].sort((a, b) => a.ms - b.ms)[0];
}

function studiesIn(folder: string): string[] {
  if (!existsSync(folder)) console.log(`${folder} is missing, so its studies are left out.`);
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => name.endsWith(".yaml")).map((name) => join(folder, name));
}

/** The examples that ask `auto` for a curve, and the slow cases. */
function studiesOf(folder: string): string[] {
  const examples = studiesIn(join(folder, "examples")).filter((path) => {
    const study = parseStudy(readFileSync(path));
    return !study.design && !study.sweep && methodsOf(study).some(({ type }) => type === "auto");
  });
  return [...examples, ...studiesIn(SLOW_CASES)];
}

/** The largest gap between two results' answers, in standard errors. Today's must all have converged. */
function gapOf(path: string, now?: AutoResult, before?: AutoResult): number | undefined {
  if (!now?.rows.every(({ converged }) => converged)) throw new Error(`${path} has no answer.`);
  const gaps = now.rows.flatMap((row, i) => {
    const other = before?.rows[i];
    const [a, b] = [row.rate ?? row.probability, other?.rate ?? other?.probability];
    return a && b ? [Math.abs(Math.log(a / b)) / Math.hypot(row.cov ?? 0, other?.cov ?? 0)] : [];
  });
  if (gaps.some((gap) => gap > MOST_ERRORS)) throw new Error(`The answers for ${path} disagree with release 1.0's.`);
  return gaps.length > 0 ? Math.max(...gaps) : undefined;
}

function printRow(path: string, ...cells: readonly (string | number)[]): void {
  console.log(`| ${[basename(path, ".yaml"), ...cells].join(" | ")} |`);
}

const seconds = ({ ms }: Timed): string => (ms / 1000).toFixed(2);

/** Prints, for each study, the time to a c.o.v. of 0.1 on one thread, and the share of it that is spent in WASM. */
export async function autoTimes(): Promise<Finding[]> {
  console.log("| Study | Samplers | Runs | Time, s | In WASM, % |\n| --- | --- | --- | --- | --- |");
  for (const path of studiesOf(".")) {
    const now = quickest(() => timed(".", path));
    const { share } = timed(".", path, { profiles: true });
    const samplers = [...new Set(now.result?.rows.map(({ method }) => method))].join(", ");
    printRow(
      path,
      samplers,
      now.result?.evaluations.toLocaleString("en-US") ?? "–",
      seconds(now),
      Math.round(100 * share),
    );
  }
  return [];
}

export async function releaseFindings(): Promise<Finding[]> {
  const release = releaseFolder();
  if (release === undefined) return [];
  console.log("| Study | Release 1.0, s | Now, s | Ratio | Gap, standard errors |\n| --- | --- | --- | --- | --- |");
  const ratios = studiesOf(release).map((path) => {
    const [before, now] = [timed(release, path), quickest(() => timed(".", path))];
    const ratio = before.ms / now.ms;
    const bound = before.result ? "" : "over ";
    const gap = gapOf(path, now.result, before.result);
    printRow(path, bound + seconds(before), seconds(now), bound + ratio.toFixed(1), gap?.toFixed(1) ?? "–");
    return { path, ratio };
  });
  const mean = Math.exp(sum(ratios.map(({ ratio }) => Math.log(ratio))) / ratios.length);
  const [least] = [...ratios].sort((a, b) => a.ratio - b.ratio);
  return [
    { what: "auto: speed over release 1.0", ratio: mean, atLeast: 8, detail: `geometric mean of ${ratios.length}` },
    { what: "auto: the least such ratio", ratio: least.ratio, atLeast: 2, detail: basename(least.path) },
  ];
}

/** Runs of some seconds, by splitting and by importance sampling. Starting the threads counts against them. */
export async function autoWorkerFindings(): Promise<Finding[]> {
  if (availableParallelism() < 2) return [];
  const cases = [
    ["examples/first-passage.yaml", 0.01],
    ["examples/first-passage.yaml", 0.004],
    ["examples/six-storey.yaml", 0.04],
    ["examples/site.yaml", 0.025],
  ] as const;
  return cases.map(([path, cov]) => {
    const [one, two] = [1, 2].map((workers) => quickest(() => timed(".", path, { cov, workers })));
    const [a, b] = [two, one].map(({ result }) => result?.rows.at(-1)?.probability ?? Number.NaN);
    const detail = `${seconds(two)} s against ${seconds(one)} s; ${agree("the rarest probability", a, b, 0)}`;
    return {
      what: `auto on two workers, ${basename(path)} to a c.o.v. of ${cov}`,
      ratio: one.ms / two.ms,
      atLeast: 1.7,
      detail,
    };
  });
}
