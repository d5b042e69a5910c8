// `npm run validate [-- PART [METHOD…]]`. It prints the tables of docs/validation.md, and exits with 1 if a check fails.
import { readdirSync } from "node:fs";
import { StudyFile } from "../src/node/study-file.js";
import { significant } from "../src/report/format.js";
import { auto } from "../src/study/api.js";
import { runStudy } from "../src/study/run.js";
import { CASES } from "./cases.js";
import { coverageOf, SAMPLERS } from "./coverage.js";
import { RARE_CASES } from "./rare.js";

const SEEDS = 100;
const LEAST_COVERED = 88;
const MOST_RUNS = 250_000;

const line = (...cells: readonly (string | number)[]): void => console.log(`| ${cells.join(" | ")} |`);
const count = (value: number): string => value.toLocaleString("en-US");

function heading(...cells: readonly string[]): void {
  console.log();
  line(...cells);
  line(...cells.map(() => "---"));
}

async function coverage(chosen: readonly string[]): Promise<void> {
  heading("Case", "Method", `Covered of ${SEEDS}`, "Mean/truth", "Runs: median", "most");
  for (const method of Object.keys(SAMPLERS) as (keyof typeof SAMPLERS)[]) {
    if (chosen.length > 0 && !chosen.includes(method)) continue;
    for (const each of CASES) {
      const { covered, bias, medianRuns, mostRuns } = await coverageOf(method, each, SEEDS);
      line(each.name, method, covered, bias.toFixed(3), count(medianRuns), count(mostRuns));
      if (covered < LEAST_COVERED) process.exitCode = 1;
    }
  }
}

async function cost(): Promise<void> {
  heading("Problem", "Probability", "TELM/estimate", "Sampler", "Runs over 5 seeds");
  for (const [name, problem] of Object.entries(RARE_CASES)) {
    const results = [];
    for (let seed = 1; seed <= 5; seed++) results.push(await auto({ ...problem, seed }));
    const runs = results.map(({ evaluations }) => evaluations);
    const rows = results.map((result) => result.rows[0]);
    const mean = rows.reduce((total, row) => total + (row.probability ?? Number.NaN) / rows.length, 0);
    const samplers = [...new Set(rows.map((row) => row.method.split("-")[0]))].join(", ");
    line(
      name,
      significant(mean, 2),
      rows[0].telm ? significant(rows[0].telm / mean, 2) : "–",
      samplers,
      `${count(Math.min(...runs))} to ${count(Math.max(...runs))}`,
    );
    if (!(mean > 0) || Math.max(...runs) > MOST_RUNS) process.exitCode = 1;
  }
}

/** Every example that runs TELM, beside sampling to a c.o.v. of 0.1. */
async function examples(): Promise<void> {
  heading("Example", "Thresholds", "TELM", "Sampled", "TELM/sampled");
  for (const name of readdirSync("examples").filter((file) => file.endsWith(".yaml"))) {
    const file = await StudyFile.open(`examples/${name}`);
    const telm = file.study.methods?.find(({ type }) => type === "telm");
    const { event } = file.study;
    if (!telm || !event) continue;
    const study = {
      ...file.study,
      event: event.type === "crossing-rate" ? event : { ...event, scales: undefined },
      methods: [telm, { type: "auto" } as const],
    };
    const { results } = await runStudy(study, { readFile: (other) => file.read(other) });
    const [linear, sampled] = results.map((result) =>
      "rows" in result ? result.rows.map((row) => row.rate ?? row.probability ?? Number.NaN) : [],
    );
    const list = (values: readonly number[]): string => values.map((value) => significant(value, 2)).join(", ");
    line(
      name.replace(".yaml", ""),
      event.thresholds.join(", "),
      list(linear),
      list(sampled),
      list(linear.map((value, i) => value / sampled[i])),
    );
  }
}

const PARTS: Record<string, (rest: readonly string[]) => Promise<void>> = { coverage, cost, examples };
const [part, ...rest] = process.argv.slice(2);
if (part !== undefined && !Object.hasOwn(PARTS, part)) {
  console.error(`There is no part "${part}". The parts are ${Object.keys(PARTS).join(", ")}.`);
  process.exit(2);
}
for (const name of part ? [part] : Object.keys(PARTS)) await PARTS[name](rest);
