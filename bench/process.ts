import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import type { Study, StudyResult } from "../src/study/study.js";

/** Makes the command write its peak resident memory, in kB, as its last words. */
const REPORT_MEMORY = "data:text/javascript,process.on('exit',()=>console.error('\\n'+process.resourceUsage().maxRSS))";

export interface Usage {
  readonly ms: number;
  readonly megabytes: number;
  readonly stdout: string;
}

/** Runs Node in a process of its own. */
export function measureNode(...args: readonly string[]): Usage {
  const started = performance.now();
  const { stdout, stderr, status } = spawnSync(process.execPath, ["--import", REPORT_MEMORY, ...args], {
    encoding: "utf8",
    maxBuffer: 1e9,
  });
  if (status !== 0) throw new Error(`node ${args.join(" ")} ended with ${status}: ${stderr}`);
  return { ms: performance.now() - started, megabytes: Number(stderr.trim().split("\n").at(-1)) / 1024, stdout };
}

/** Runs a study with the built command, start-up included. */
export function measureStudy(study: Study, ...flags: readonly string[]): Usage & { readonly result: StudyResult } {
  mkdirSync("build", { recursive: true });
  writeFileSync("build/benchmark.json", JSON.stringify(study));
  const usage = measureNode("dist/node/cli.js", "run", "build/benchmark.json", "--json", ...flags);
  return { ...usage, result: JSON.parse(usage.stdout) };
}
