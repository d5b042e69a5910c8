// TELM has no measure of its own error. So its answers are screened by a few paths, and those left in doubt are
// compared with a short run of a sampler.
import { AbortError, InputError } from "../../../model/errors.js";
import { ANY } from "../../../model/governing.js";
import type { Monitor } from "../../../model/monitor.js";
import type { Control } from "../../../model/problem.js";
import type { Row } from "../../../model/results.js";
import { evenlySpread } from "../../../numerics/vector.js";
import type { PreparedProblem } from "../../../simulation/prepared.js";
import { isLinearStructure } from "../cautions.js";
import type { Mode } from "../estimate.js";
import type { Part, Solution } from "../solution.js";
import { namesOf } from "../warnings.js";
import { failsScreen, isScreenable, isSuspect, MOST_UNION } from "./doubts.js";
import { SCREEN_PATHS } from "./screen.js";

/** A sampler that assumes nothing of the structure. The samplers build on TELM, so one is handed in. */
export type Sampler = (
  problem: PreparedProblem,
  options: { readonly cov: number; readonly maxSamples: number; readonly telm: false },
  control: Control,
) => Promise<{
  readonly evaluations: number;
  readonly rows: readonly (Row & { readonly provisional?: { readonly estimate: number } })[];
}>;

export interface Verdict {
  readonly warnings: readonly string[];
  /** The rough estimates of the parts that were sampled. */
  readonly sampled: ReadonlyMap<Part<Mode>, number>;
  readonly evaluations: number;
}

export const UNCHECKED: Verdict = { warnings: [], sampled: new Map(), evaluations: 0 };

const SAMPLING = { cov: 0.35, maxSamples: 12_000, telm: false } as const;
/** TELM and that rough estimate may differ by this factor. One of ten is then seldom missed. */
const TOLERATED = 4.5;
/** Of a curve, only this many thresholds are screened, and only the second number are sampled. */
const MOST_SCREENED = 3;
const MOST_SAMPLED = 5;

function valueIn({ estimate }: Part<Mode>): number {
  return estimate.value ?? 0;
}

/** The parts that have an answer of their own. The union of the limits has one only if no few of them decide it. */
function answered<P extends Part<Mode>>(parts: readonly P[]): P[] {
  const largest = Math.max(...parts.map((part) => (part.label.name === ANY ? 0 : valueIn(part))));
  return parts.filter(
    (part) =>
      part.estimate.value !== undefined &&
      part.estimate.modes.length > 0 &&
      (part.label.name !== ANY || valueIn(part) > MOST_UNION * largest),
  );
}

function figure(value: number): string {
  return value < 0.01 ? value.toExponential(1) : value.toPrecision(2);
}

/** Every limit; or some thresholds, spread from the likeliest to the rarest. */
function someOf<P extends Part<Mode>>(parts: readonly P[], most: number): readonly P[] {
  if (parts.length <= most || parts[0].label.name !== undefined) return parts;
  const sorted = [...parts].sort((a, b) => a.label.threshold - b.label.threshold);
  const isWithinReach = ({ estimate: { value = 0 } }: P): boolean => value > 1e-10 && value < 0.3;
  const useful = sorted.filter(isWithinReach).length >= most ? sorted.filter(isWithinReach) : sorted;
  return evenlySpread(useful, most);
}

function warningsOf(
  parts: readonly Part<Mode>[],
  sampled: ReadonlyMap<Part<Mode>, number>,
  isCurve: boolean,
): string[] {
  const factorOf = (part: Part<Mode>): number =>
    Math.exp(Math.abs(Math.log(valueIn(part) / (sampled.get(part) ?? Number.NaN))));
  const off = parts.filter((part) => factorOf(part) > TOLERATED);
  const unknown = parts.filter((part) => !sampled.has(part));
  const warnings: string[] = [];
  if (off.length > 0) {
    const worst = off.reduce((a, b) => (factorOf(b) > factorOf(a) ? b : a));
    const figures = `it gives ${figure(valueIn(worst))}, and a short run of sampling about ${figure(sampled.get(worst) ?? 0)}`;
    const where = `${namesOf(off)}${isCurve ? ", and probably at others nearby" : ""}`;
    warnings.push(
      `TELM is far off at ${where}: ${off.length > 1 ? `at ${namesOf([worst])} ` : ""}${figures}. Use the auto method.`,
    );
  }
  if (unknown.length > 0) {
    warnings.push(
      `TELM may be far off at ${namesOf(unknown)}: its assumptions seem not to hold, and a short run of sampling could not tell. Use the auto method.`,
    );
  }
  return warnings;
}

/** What the sampler refuses, or has found when it is stopped, is not TELM's to report. */
function withoutSampler(error: unknown): Awaited<ReturnType<Sampler>> {
  if (error instanceof InputError) return { evaluations: 0, rows: [] };
  throw error instanceof AbortError ? new AbortError(error.cause) : error;
}

/** Samples the doubted parts. Thresholds share one run, and each limit has its own. */
async function compare(
  problem: PreparedProblem,
  doubted: readonly Part<Mode>[],
  sampler: Sampler,
  monitor: Monitor,
): Promise<Verdict> {
  const parts = someOf(doubted, MOST_SAMPLED);
  const sampled = new Map<Part<Mode>, number>();
  let evaluations = 0;
  const { event, outputs } = problem;
  const unscaled =
    "scales" in event && event.scales ? problem.under(problem.excitation, { ...event, scales: undefined }) : problem;
  const control = { signal: monitor.control.signal, workers: 1 };
  for (const name of new Set(parts.map(({ label }) => label.name))) {
    const own = parts.filter(({ label }) => label.name === name);
    const watched = outputs.filter((_, output) => own[0].isWatched(output));
    const thresholds = own.map(({ label }) => label.threshold);
    const result = await sampler(unscaled.watching(watched, thresholds), SAMPLING, control).catch(withoutSampler);
    evaluations += result.evaluations;
    result.rows.forEach(({ rate, probability, provisional }, i) => {
      const estimate = rate || probability || provisional?.estimate;
      if (estimate) sampled.set(own[i], estimate);
    });
    await monitor.tick();
  }
  return { warnings: warningsOf(parts, sampled, parts.length < doubted.length), sampled, evaluations };
}

/** Checks answers from saved systems, which have no design points to screen. */
export async function checkSaved(
  problem: PreparedProblem,
  parts: readonly Part<Mode>[],
  sampler: Sampler,
  monitor: Monitor,
): Promise<Verdict> {
  return isLinearStructure(problem.mechanics) ? UNCHECKED : compare(problem, answered(parts), sampler, monitor);
}

export async function check(solution: Solution, sampler: Sampler): Promise<Verdict> {
  const { problem, monitor } = solution.analysis;
  const isLinear = isLinearStructure(problem.mechanics) && !problem.uncertain;
  const parts = answered(solution.parts);
  const doubted = new Set(parts.filter((part) => isSuspect(solution, part, isLinear)));
  // A doubt about one threshold is one about the whole curve.
  const isCurveDoubted = (): boolean => !problem.limits && doubted.size > 0;
  let screened = 0;
  const open = isLinear ? [] : parts.filter((part) => !doubted.has(part) && isScreenable(part.estimate.modes[0]));
  for (const part of [...someOf(open, MOST_SCREENED)].reverse()) {
    if (isCurveDoubted()) break;
    screened += SCREEN_PATHS;
    if (await failsScreen(part.estimate.modes[0], monitor)) doubted.add(part);
  }
  const verdict = await compare(problem, isCurveDoubted() ? parts : [...doubted], sampler, monitor);
  return { ...verdict, evaluations: screened + verdict.evaluations };
}
