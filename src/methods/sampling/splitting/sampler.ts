import { HEADROOM, type Scoring } from "../../../kernel/splitting.js";
import { failedRow } from "../../../model/results.js";
import { normalTail } from "../../../numerics/normal.js";
import { evenlySpread, sum } from "../../../numerics/vector.js";
import type { Simulator } from "../../../simulation/simulator.js";
import { STREAM_COUNT, STREAMS } from "../../../simulation/streams.js";
import { strengthsOf } from "../../../simulation/strengths.js";
import { isCertain, type Timeline } from "../../../simulation/timeline.js";
import { pathsPerTask } from "../batches/batches.js";
import { withCrossingWindow } from "../crossing-window.js";
import { type Budget, estimateRow, inFallingOrder, STOPPED, UNCOUNTABLE } from "../estimates.js";
import { SamplingMemory } from "../memory.js";
import type { TargetedRow } from "../results.js";
import { type Candidate, type Findings, type Forecast, type Job, thresholdName } from "../sampler.js";
import { keepSimulator } from "../task.js";
import { MOST_REPEATS, splittingTask } from "./batch.js";
import { type Lesson, learn, PILOT_RUNS } from "./learning.js";
import { FEWEST_REPEATS, Repeats } from "./repeats.js";
import type { SplittingDetails } from "./results.js";
import { type Knowledge, scoringOf } from "./scoring.js";
import { survey, surveyRuns } from "./survey.js";

/** The repeats that show whether the scores and the sub-step will do. */
const TRIAL_REPEATS = 4;
/** The runs in a repeat, for each unit of the reliability index, at a c.o.v. of 0.1; and where the forecasts are nearly exact. */
const RUNS_PER_INDEX = 30;
const PLANE_RUNS_PER_INDEX = 20;
const FEWEST_RUNS = 96;
const MOST_RUNS = 1500;
/** The part of the budget that the search for pulses may take. */
const PULSES_SHARE = 0.25;
/** The scores aim at no more thresholds than this. */
const MOST_LEVELS = 5;
/** Where more repeats than this are needed, they are made larger: a large ensemble ranks its paths better. */
const AMPLE_REPEATS = 30;
/** The sub-step is halved if more than this share of the answer came from paths that had outrun it. */
const MOST_HASTY = 0.05;
/** The trial starts again, with its ranks followed this much deeper, if it finds less than this times the guess. */
const DEEPER = 1e-3;
const RAREST = 1e-17;
/** The survey's tilt counts for as much as that of this many repeats. */
const SURVEY_WEIGHT = 3;

const UNREACHED = "No path reached it. The response may be bounded below it, or its probability is under 1e-16.";

/** One attempt: scores, a sub-step, and the repeats that have been run with them. */
interface Attempt {
  readonly simulator: Simulator;
  readonly timeline: Timeline;
  readonly lesson: Lesson;
  readonly strengths: readonly number[];
  readonly guess: Knowledge;
  readonly stream: number;
  /** About those of one repeat of size 1. */
  readonly runs: number;
  readonly repeats: Repeats;
}

/** Splitting in time. Every threshold comes from the same repeats, whose scores aim chiefly at the highest. */
export class SplittingSampler implements Candidate {
  private attempt?: Attempt;
  private attempts: number = 0;
  private evaluations: number = 0;
  private readonly unreached: Set<number> = new Set();
  private isFinished: boolean = false;

  constructor(
    private readonly job: Job,
    private readonly thresholds: readonly number[],
    private readonly cov: number,
    private readonly budget: Budget,
    private readonly memory: SamplingMemory = new SamplingMemory(),
  ) {}

  /** Whether the loads have a state, so that copies of a path can go on with noise of their own. */
  static suits({ loading }: Simulator): boolean {
    return loading.isDirect && loading.channels.every(({ shape }) => "a" in shape);
  }

  /** The work in a run of an ensemble, in plain runs. Without a lesson it is that of a typical one. */
  static overhead({ pathCost, loading, integrator }: Simulator, lesson?: Lesson): number {
    const features = lesson?.observables.features.length ?? Math.min(16, integrator.system.states + 2);
    const forecasts = lesson ? sum(lesson.forecasts.map(({ first, last }) => last - first + 1)) / loading.steps : 10;
    const scoring = (4 + (forecasts * (features + 10)) / 30) / (lesson?.interval ?? 1);
    return 1 + (0.5 + scoring) / (0.6 + pathCost / loading.steps);
  }

  private spend(runs: number): void {
    this.evaluations += runs;
    this.budget.spent += runs;
  }

  /** Learns scores for the rising `levels`. `deepest` bounds the guess at the probability. */
  private async begin(levels: readonly number[], fewestSubsteps: number, deepest: number): Promise<Attempt> {
    const { job, cov } = this;
    const { simulator: usual, timeline } = await withCrossingWindow(job, 2);
    const strengths = strengthsOf(usual.loading);
    const stream = STREAMS.splitting + STREAM_COUNT * 2 * this.attempts++;
    const level = levels[levels.length - 1];
    const lower = evenlySpread(levels, MOST_LEVELS).slice(0, -1);
    const aim = {
      simulator: usual,
      timeline,
      substeps: fewestSubsteps,
      level,
      lower,
      strengths,
      seed: job.seed,
      stream,
    };
    const found = survey(aim);
    const substeps = Math.min(
      usual.refinements.at(-1) ?? fewestSubsteps,
      Math.max(fewestSubsteps, Math.min(4 * fewestSubsteps, Math.ceil(1.1 * found.pace * usual.loading.dt))),
    );
    this.spend(found.runs);
    const allowance = PULSES_SHARE * (this.budget.left - PILOT_RUNS);
    const lesson = await learn({ ...aim, substeps }, found, allowance, () => job.batches.monitor.tick());
    this.spend(lesson.runs);

    const { tilt, slopes } = found;
    const index = Math.min(8, Math.hypot(lesson.index, ...tilt));
    const instants = Math.max(1, (timeline.steps - timeline.from) / 20);
    const probability = Math.min(deepest, instants * normalTail(index));
    const usualRuns = ((lesson.isPlane ? PLANE_RUNS_PER_INDEX : RUNS_PER_INDEX) * index * 0.1) / cov;
    const enough = (this.memory.splittingRuns ?? Infinity) / (cov * cov * FEWEST_REPEATS);
    const wanted = Math.min(usualRuns, enough, MOST_RUNS, this.budget.left / (3 * FEWEST_REPEATS));
    return {
      ...{ simulator: usual.withSubsteps(substeps), timeline, lesson, strengths },
      guess: { probability, tilt, slopes },
      stream: stream + STREAM_COUNT,
      runs: Math.max(FEWEST_RUNS, wanted),
      repeats: new Repeats(levels, timeline.type === "crossing-rate" ? timeline.steps - timeline.from : 1),
    };
  }

  /** The repeats so far tune the next ones, each of which is still unbiased. */
  private scoring({ lesson, strengths, guess, runs, repeats }: Attempt, size: number): Scoring {
    if (!(repeats.top > 0)) return scoringOf(lesson, strengths, guess, runs, size);
    const own = repeats.count / (repeats.count + SURVEY_WEIGHT);
    const tilt = repeats.failingParameters.map((mean, k) => own * mean + (1 - own) * guess.tilt[k]);
    const probability = Math.min(1, Math.max(RAREST, repeats.top / repeats.size));
    return scoringOf(lesson, strengths, { probability, tilt, slopes: guess.slopes }, runs, size);
  }

  /** The size of the next repeats, if `left` more of size 1 are to come. */
  private sizeFor({ repeats, runs }: Attempt, left: number): number {
    if (repeats.count < FEWEST_REPEATS) return 1;
    const affordable = (this.budget.left * repeats.size) / repeats.runs;
    const wanted = (repeats.size + Math.min(left, affordable)) / AMPLE_REPEATS;
    return Math.max(1, Math.floor(Math.min(wanted, MOST_RUNS / runs, repeats.size / 3, affordable / FEWEST_REPEATS)));
  }

  /**
   * Runs more repeats, while `left` asks for any and the budget allows, until their sizes add up to `most`. Returns whether
   * it ran one.
   */
  private async repeat(attempt: Attempt, most: number, left: () => number): Promise<boolean> {
    const size = this.sizeFor(attempt, left());
    const { simulator, timeline, lesson, stream, repeats } = attempt;
    const { batches, seed, overall } = this.job;
    const runs = size * attempt.runs;
    const scoring = this.scoring(attempt, size);
    const dearest = HEADROOM * scoring.paths.reduce((a, b) => Math.max(a, b)) + 64;
    const usual = repeats.count > 0 ? (1.5 * size * repeats.runs) / repeats.size : HEADROOM * runs;
    const affordable = Math.floor((this.budget.left - Math.min(dearest, 2 * usual)) / usual) + 1;
    const count = Math.min(Math.ceil(most / size), affordable);
    // Small tasks while few repeats are left, so that the run stops at the c.o.v. asked.
    const fit = pathsPerTask(simulator.pathCost * SplittingSampler.overhead(simulator, lesson)) / runs;
    const perTask = Math.max(1, Math.floor(Math.min(fit, count / 12, MOST_REPEATS)));
    const start = repeats.count;
    const task = { kind: "splitting", setup: simulator.setup, timeline, seed, stream, scoring } as const;
    keepSimulator(simulator);
    await batches.run({
      kind: splittingTask,
      task: (i) =>
        i * perTask < count
          ? {
              ...task,
              thresholds: repeats.thresholds,
              firstRepeat: start + i * perTask,
              repeats: Math.min(perTask, count - i * perTask),
            }
          : undefined,
      accept: (results) => {
        for (const result of results) repeats.add(result, size);
        this.spend(sum(results.map((result) => result.runs)));
        return Math.ceil(left() / (size * perTask));
      },
      progress: () => overall(repeats.size / (repeats.size + Math.max(left(), 2 * FEWEST_REPEATS - repeats.size))),
    });
    return repeats.count > start;
  }

  /** Starts again until a few repeats reach the highest threshold that can be reached, with a sub-step that follows them. */
  private async settle(): Promise<Attempt | undefined> {
    if (this.attempts > 0) return this.attempt;
    const { simulator, timeline } = this.job;
    const levels = [...new Set(this.thresholds)].filter((level) => !isCertain(level, timeline)).sort((a, b) => a - b);
    let [substeps, deepest] = [simulator.setup.substeps, 1];
    while (levels.length > 0 && this.budget.left >= surveyRuns(simulator) + PILOT_RUNS) {
      const attempt = await this.begin([...levels], substeps, deepest);
      const { repeats, guess } = attempt;
      this.attempt = attempt;
      await this.repeat(attempt, TRIAL_REPEATS, () => TRIAL_REPEATS - repeats.count);
      const finer = 2 * attempt.simulator.setup.substeps;
      if (repeats.count < TRIAL_REPEATS) break;
      if (repeats.hasty > MOST_HASTY * repeats.top && finer <= (simulator.refinements.at(-1) ?? 0)) substeps = finer;
      else if (repeats.top / repeats.count >= DEEPER * guess.probability) break;
      else if (guess.probability > RAREST) {
        deepest = Math.max(RAREST, repeats.top > 0 ? repeats.top / repeats.count : DEEPER ** 2 * guess.probability);
      } else if (repeats.top > 0) break;
      else {
        const reached = repeats.sums.filter((total) => total > 0).length;
        for (const level of levels.splice(Math.min(reached, levels.length - 1))) this.unreached.add(level);
        deepest = 1;
      }
    }
    return this.attempt;
  }

  private repeatsLeft(i: number): number {
    const repeats = this.attempt?.repeats;
    const j = repeats?.thresholds.indexOf(this.thresholds[i]) ?? -1;
    if (!repeats || j < 0 || this.unreached.has(this.thresholds[i])) return 0;
    const isHopeless =
      this.job.timeline.type === "crossing-rate" && repeats.count >= FEWEST_REPEATS && repeats.isUncountable(j);
    return isHopeless ? 0 : repeats.left(j, this.cov);
  }

  /** The work in one repeat of size 1, in plain runs. */
  private workOf({ simulator, lesson, repeats }: Attempt): number {
    const each = (simulator.pathCost * SplittingSampler.overhead(simulator, lesson)) / this.job.simulator.pathCost;
    return (each * repeats.runs) / repeats.size;
  }

  async trial(): Promise<Forecast[]> {
    const attempt = await this.settle();
    return this.thresholds.map((threshold, i) => {
      if (this.unreached.has(threshold)) return { work: Infinity, bound: RAREST, reason: UNREACHED };
      if (isCertain(threshold, this.job.timeline)) return { probability: 1, work: 0 };
      if (!attempt?.repeats.count) return { work: Infinity, reason: this.budget.reason(this.cov) };
      const { mean } = attempt.repeats.estimate(attempt.repeats.thresholds.indexOf(threshold));
      return { ...(mean > 0 && { probability: mean }), work: this.repeatsLeft(i) * this.workOf(attempt) };
    });
  }

  /** Whatever the allowance, it runs the fewest repeats that can give an answer. */
  async run(wanted: readonly number[] = [...this.thresholds.keys()], allowance: number = Infinity): Promise<void> {
    const attempt = await this.settle();
    if (attempt?.repeats.count) {
      const { repeats } = attempt;
      const last = Math.max(FEWEST_REPEATS, repeats.size + allowance / this.workOf(attempt));
      const left = (): number =>
        Math.max(0, Math.min(Math.ceil(last - repeats.size), Math.max(...wanted.map((i) => this.repeatsLeft(i)))));
      // Each round is tuned on those before it, and is at most four times as long as all of them.
      const round = (): number => Math.min(4 * repeats.size, Math.max(FEWEST_REPEATS, 2 * left()));
      while (left() > 0 && (await this.repeat(attempt, round(), left)));
      const worst = Math.max(...repeats.thresholds.map((_, j) => repeats.covAt(j)));
      if (repeats.count >= FEWEST_REPEATS) this.memory.noteSplitting(repeats.runs * worst ** 2);
    }
    this.isFinished = true;
  }

  row(i: number): TargetedRow {
    const { timeline, simulator } = this.job;
    const threshold = this.thresholds[i];
    const isRate = timeline.type === "crossing-rate";
    const repeats = this.attempt?.repeats;
    const j = repeats?.thresholds.indexOf(threshold) ?? -1;
    const shortfall = this.isFinished ? this.budget.reason(this.cov) : STOPPED;
    if (isCertain(threshold, timeline)) return { threshold, probability: 1, cov: 0, interval: [1, 1], converged: true };
    if (this.unreached.has(threshold)) return failedRow(threshold, UNREACHED, isRate);
    if (!repeats?.count) return failedRow(threshold, shortfall, isRate);
    if (isRate && repeats.isUncountable(j)) return failedRow(threshold, UNCOUNTABLE, true);
    if (repeats.count >= FEWEST_REPEATS && repeats.sums[j] === 0) return failedRow(threshold, UNREACHED, isRate);
    const reason = this.repeatsLeft(i) > 0 ? shortfall : undefined;
    return estimateRow(threshold, repeats.estimate(j), timeline, simulator.loading.dt, reason);
  }

  findings(): Findings<TargetedRow, SplittingDetails> {
    const repeats = this.attempt?.repeats;
    const share = repeats ? Math.min(1, repeats.collapsed / repeats.top) : 0;
    const highest = thresholdName(this.job, repeats?.thresholds.at(-1) ?? 0);
    const warning = `About ${Math.round(100 * share)}% of the probability of passing ${highest} comes from paths that collapsed. They count as passing every threshold.`;
    return {
      rows: inFallingOrder(this.thresholds.map((_, i) => this.row(i))),
      evaluations: Math.round(this.evaluations),
      warnings: share >= 0.005 && this.job.timeline.type !== "crossing-rate" ? [warning] : [],
      extra: { repeats: repeats?.count ?? 0 },
    };
  }
}
