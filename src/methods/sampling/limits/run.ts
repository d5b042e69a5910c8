// Several limits and their union, by any sampler or by TELM.
import { AbortError, InputError } from "../../../model/errors.js";
import { ANY, highestOf, limitsAndUnion, storeyOf, thresholdOf } from "../../../model/governing.js";
import { Monitor } from "../../../model/monitor.js";
import { isResidual, type Output } from "../../../model/outputs.js";
import type { Control } from "../../../model/problem.js";
import type { Profile } from "../../../model/profile.js";
import { type FragilityCurve, failedRow, type MethodResult } from "../../../model/results.js";
import { sum } from "../../../numerics/vector.js";
import type { PreparedProblem } from "../../../simulation/prepared.js";
import { timeOf } from "../../../simulation/timeline.js";
import { Batches } from "../batches/batches.js";
import { sharingWorkers } from "../batches/workers.js";
import { STOPPED } from "../estimates.js";
import { type SamplingOptions, withDefaults } from "../options.js";
import { probabilityRow } from "../proportion.js";
import type { SampledRow } from "../results.js";
import { collapseWarning } from "../sampler.js";
import { surveyGoverning, surveyProfile } from "./survey.js";
import { Tally } from "./tally.js";
import { ifDominated, likeliest, withinBounds } from "./union.js";

/** What is read of a method's options. */
export interface LimitsMethod extends SamplingOptions {
  readonly type: string;
  readonly samples?: number;
  readonly details?: boolean;
  readonly times?: unknown;
  readonly systems?: unknown;
}

/** What the results of the samplers and of TELM have in common. */
export interface Answer extends MethodResult<SampledRow> {
  readonly time: number;
  readonly evaluations: number;
  readonly seed?: number;
  readonly substeps?: number;
  readonly fragility?: readonly FragilityCurve[];
  readonly profile?: Profile;
}

/** The method, on one ordinary problem. */
type Run = (problem: PreparedProblem, control: Control) => Promise<Answer>;

const FIRST_PATHS = 512;
/** A sampler for rare events costs about this many plain runs, over the square of the c.o.v. */
const RARE_COST = 100;
/** With fewer failures than this, neither their c.o.v. nor the storey that they name is believed. */
const FEWEST_HITS = 30;

/** The plain paths that `auto` should have run after its next round: as many as are cheaper than answering apart. */
function plainPathsFor(tally: Tally, cov: number): number {
  const { paths } = tally;
  const needs = [...tally.failures.keys()]
    .map((question) => {
      const hits = tally.hits(question);
      const wanted = Math.max(FEWEST_HITS, (1 - hits / paths) / cov ** 2);
      return hits >= wanted ? 0 : (paths * wanted) / (hits < 5 ? hits + 2 : hits);
    })
    .filter(Boolean)
    .sort((a, b) => a - b);
  const worth = needs.filter((need, i) => need <= ((i + 1) * RARE_COST) / cov ** 2);
  return worth.length > 0 ? Math.ceil(Math.min(4 * paths, 1.05 * Math.max(...worth))) : paths;
}

/** A question is a limit, or after the last of them their union. */
class LimitsAnalysis {
  private readonly questions: readonly (readonly [name: string, indices: readonly number[]])[];
  private readonly options: Required<SamplingOptions>;
  private readonly monitor: Monitor;
  private readonly rows: (SampledRow | undefined)[] = [];
  private readonly answers: Map<number, Answer> = new Map();
  private tally?: Tally;
  private profile?: Profile;
  private surveyRuns: number = 0;
  private head: Pick<Answer, "time" | "substeps"> = { time: 0 };

  constructor(
    private readonly problem: PreparedProblem,
    private readonly method: LimitsMethod,
    private readonly control: Control,
    private readonly run: Run,
  ) {
    this.questions = limitsAndUnion(problem.outputs);
    this.options = withDefaults(method);
    this.monitor = new Monitor(method.type, control);
  }

  private get union(): number {
    return this.questions.length - 1;
  }

  private get hasScales(): boolean {
    return "scales" in this.problem.event && this.problem.event.scales !== undefined;
  }

  private get samples(): number | undefined {
    return this.method.type === "monte-carlo" ? (this.method.samples ?? 100_000) : undefined;
  }

  private outputsOf(question: number): Output[] {
    return this.questions[question][1].map((i) => this.problem.outputs[i]);
  }

  private async sharePaths(): Promise<void> {
    const { problem, samples, monitor } = this;
    const { cov, seed, maxSamples } = this.options;
    const simulator = await problem.simulator(monitor, { precision: "single", ...(samples ? { samples } : { cov }) });
    const tally = new Tally(simulator, await problem.timeline(monitor), seed);
    this.tally = tally;
    this.head = { ...this.head, substeps: simulator.setup.substeps };
    await Batches.during(monitor, async (batches) => {
      if (samples) return tally.extend(batches, samples, () => tally.paths / samples);
      for (
        let total = Math.min(maxSamples, FIRST_PATHS);
        total > tally.paths;
        total = Math.min(maxSamples, plainPathsFor(tally, cov))
      ) {
        await tally.extend(batches, total, () => 0);
      }
    });
  }

  /** From the shared paths, if they are the method or are enough for it. */
  private plainRow(question: number): SampledRow | undefined {
    const { tally } = this;
    if (!tally?.paths) return undefined;
    const row = probabilityRow(1, tally.hits(question), tally.paths);
    if (this.method.type === "monte-carlo") return row;
    const isEnough = tally.hits(question) >= FEWEST_HITS && (row.cov ?? 1) <= this.options.cov;
    const choice = { method: "monte-carlo", why: "Common enough for plain simulation, whose paths serve every limit." };
    return isEnough ? { ...row, ...choice } : undefined;
  }

  private async alone(question: number): Promise<SampledRow> {
    const { problem, control, method, questions } = this;
    const onProgress: Control["onProgress"] = ({ fraction }) =>
      control.onProgress?.({ method: method.type, fraction: (question + fraction) / questions.length });
    const answer = await this.run(problem.watching(this.outputsOf(question)), { ...control, onProgress });
    this.answers.set(question, answer);
    return answer.rows[0];
  }

  private async unionOf(rows: readonly SampledRow[]): Promise<SampledRow> {
    if (rows.length === 1) return rows[0];
    const known = this.plainRow(this.union) ?? (this.hasScales ? undefined : ifDominated(rows, this.options.cov));
    return withinBounds(known ?? (await this.alone(this.union)), rows);
  }

  private async governingStorey(question: number): Promise<{ storey?: number }> {
    const { problem, tally, monitor } = this;
    const outputs = this.outputsOf(question);
    if (outputs.length === 1) return {};
    // A path that collapses leaves no residual, and so names no storey.
    const unnamed = tally && isResidual(outputs[0]) ? tally.collapsed : 0;
    if (tally && tally.hits(question) >= Math.max(FEWEST_HITS, 10 * unnamed)) {
      const counts = tally.failures[question];
      return storeyOf(
        outputs,
        highestOf([...counts.keys()], (k) => counts[k]),
      );
    }
    const { found, runs } = await surveyGoverning(problem, outputs, monitor);
    this.surveyRuns += runs;
    return storeyOf(outputs, found);
  }

  async analyse(): Promise<void> {
    const { problem, method, monitor, questions } = this;
    const { steps, until = steps } = await problem.timeline(monitor);
    this.head = { time: timeOf(until, problem.dt) };
    if (["auto", "monte-carlo"].includes(method.type) && !this.hasScales) await this.sharePaths();
    const rows: SampledRow[] = [];
    for (const [question, [name]] of questions.slice(0, -1).entries()) {
      const row = this.plainRow(question) ?? (await this.alone(question));
      const place = row.converged && (await this.governingStorey(question));
      this.rows[question] = rows[question] = { ...row, ...place, name };
    }
    const { storey } = rows[likeliest(rows)];
    const { storey: _, ...union } = await this.unionOf(rows);
    this.rows[this.union] = { ...union, ...(storey !== undefined && { storey }) };
    const { found, runs } = await surveyProfile(problem, this.options.seed, monitor);
    this.profile = found;
    this.surveyRuns += runs;
    monitor.finish();
  }

  private fragility(): FragilityCurve[] {
    const curves = this.questions.map((_, question) => this.answers.get(question)?.fragility?.[0]);
    if (this.questions.length === 2) curves[this.union] = curves[0];
    return curves.flatMap((curve, question) => (curve ? { ...curve, ...this.labelOf(question) } : []));
  }

  private labelOf(question: number): { name: string; threshold: number } {
    const [name] = this.questions[question];
    return { name, threshold: thresholdOf(this.problem.limits ?? {}, name) };
  }

  private allWarnings(rows: readonly SampledRow[]): string[] {
    const { tally } = this;
    const concerned = new Map<string, string[]>();
    for (const [question, { warnings }] of this.answers) {
      for (const text of warnings) concerned.set(text, [...(concerned.get(text) ?? []), this.questions[question][0]]);
    }
    const warnings = [...concerned].map(([text, names]) => `For ${names.join(", ")}: ${text}`);
    const missed = rows.filter(({ probability }, question) => probability === 0 && !this.answers.has(question));
    if (tally) warnings.unshift(...collapseWarning(tally.collapsed, tally.paths));
    if (tally && missed.length > 0) {
      const names = missed.map(({ name }) => name).join(", ");
      warnings.push(
        `No path passed ${names}, so only an upper bound is known there. Use more samples, or the auto method.`,
      );
    }
    return warnings;
  }

  result(): Answer {
    const { method, tally, profile } = this;
    const answers = [...this.answers.values()];
    const rows = this.questions.map((_, question) => {
      const { name, threshold } = this.labelOf(question);
      const row = this.rows[question] ?? this.plainRow(question) ?? failedRow(1, STOPPED, false);
      return Object.assign({ name }, row, { name, threshold });
    });
    const substeps = Math.max(this.head.substeps ?? 1, ...answers.map((answer) => answer.substeps ?? 1));
    return {
      method: method.type,
      warnings: this.allWarnings(rows),
      time: this.head.time,
      seed: this.options.seed,
      evaluations: (tally?.paths ?? 0) + this.surveyRuns + sum(answers.map(({ evaluations }) => evaluations)),
      substeps,
      rows,
      ...(this.hasScales && { fragility: this.fragility() }),
      ...(profile && { profile }),
    };
  }
}

/** TELM searches every output anyway, so one run gives it a row a limit and the union. */
async function byTelm<R extends Answer>(
  problem: PreparedProblem,
  { details }: LimitsMethod,
  control: Control,
  answer: R,
): Promise<R> {
  const labelled = <T extends { readonly name?: string }>(row: T): T => ({
    ...row,
    threshold: thresholdOf(problem.limits ?? {}, row.name ?? ANY),
  });
  const monitor = new Monitor(answer.method, { signal: control.signal });
  const { found, runs } = details === false ? { found: undefined, runs: 0 } : await surveyProfile(problem, 1, monitor);
  return {
    ...answer,
    evaluations: answer.evaluations + runs,
    rows: answer.rows.map(labelled),
    ...(answer.fragility && { fragility: answer.fragility.map(labelled) }),
    ...(found && { profile: found }),
  };
}

/** A row's details, such as TELM's design point, are those of the response as a fraction of its limit. */
export function runLimits<R extends Answer>(
  problem: PreparedProblem,
  method: LimitsMethod,
  control: Control,
  run: (problem: PreparedProblem, control: Control) => Promise<R>,
): Promise<R> {
  const single = (["times", "systems"] as const).find((key) => method[key] !== undefined);
  if (single) {
    throw new InputError(single, {
      problem: 'It serves one response, and the study has "limits".',
      fix: 'Remove this key, or give a "response" and "thresholds".',
    });
  }
  return sharingWorkers(control, async (shared) => {
    if (method.type === "telm") return byTelm(problem, method, shared, await run(problem, shared));
    const analysis = new LimitsAnalysis(problem, method, shared, run);
    try {
      await analysis.analyse();
    } catch (error) {
      if (!(error instanceof AbortError)) throw error;
      const partial = analysis.result();
      const warnings = ["The run was stopped early; this is what it had found.", ...partial.warnings];
      throw new AbortError(error.cause, { ...partial, warnings });
    }
    // Every key that is left out is optional in each method's own result.
    return analysis.result() as R;
  });
}
