// What TELM tells the default method: a value to compare with, and design points to sample around.
import type { Traits } from "../../../laws/index.js";
import { hasLaw } from "../../../model/mechanics/members.js";
import type { Mechanics } from "../../../model/mechanics.js";
import { type Monitor, pause } from "../../../model/monitor.js";
import type { PreparedProblem } from "../../../simulation/prepared.js";
import { type Estimate, type FailureMode, TelmAnalysis } from "../../telm/analysis.js";
import type { WarmStarts } from "../../telm/warm-starts.js";
import { hasBursts } from "../bursts.js";
import { canCollapseUnseen } from "../collapse.js";
import type { Job } from "../sampler.js";

/** TELM's value is only for comparison, so a search that takes longer than this is given up. */
const SEARCH_EVALUATIONS = 80;
/** A nearly linear structure takes fewer than this for a design point. */
const EASY_EVALUATIONS = 12;

/** The most that the slope of a nearly linear structure may differ from the secant, as a logarithm. */
const MOST_BEND = 0.08;

export interface AdviceOptions {
  /** Whether TELM's values are wanted in any case. Otherwise it runs only for a sampler that needs it. */
  readonly compares: boolean;
  readonly maxSamples: number;
  readonly warmStarts?: WarmStarts;
}

function designPointsOf({ event, outputs }: PreparedProblem): number {
  return event.thresholds.length * outputs.length;
}

function hasAnyLaw({ members }: Mechanics, test: (traits: Traits) => boolean): boolean {
  return members.some((member) => hasLaw(member, test));
}

function obstacleIn(mechanics: Mechanics): string | undefined {
  if (hasAnyLaw(mechanics, (law) => law.noGradient !== undefined))
    return "a law has no gradient to find a design point by";
  if (hasAnyLaw(mechanics, (law) => law.isDegrading)) return "a design point is no guide to a degrading structure";
  return undefined;
}

/** TELM's search for the thresholds. It serves every scale, and a hard one goes on while other threads sample. */
export class Advice {
  /** One a threshold once the search is over, if TELM was asked. */
  estimates: readonly Estimate<FailureMode>[] = [];
  /** The runs that those took. */
  evaluations: number = 0;
  private searching?: Promise<void>;
  private isOver: boolean = false;

  private constructor(
    private readonly problem: PreparedProblem,
    /** The evaluations that one design point may take. */
    private readonly most: number,
    /** Left out where TELM does not apply. */
    readonly telm?: TelmAnalysis,
  ) {}

  static async create(
    problem: PreparedProblem,
    { compares, maxSamples, warmStarts }: AdviceOptions,
    monitor: Monitor,
  ): Promise<Advice> {
    if (obstacleIn(problem.mechanics)) return new Advice(problem, 0);
    const most = Math.min(SEARCH_EVALUATIONS, Math.floor(maxSamples / (8 * designPointsOf(problem))));
    return new Advice(problem, compares ? most : 0, await TelmAnalysis.rough(problem, monitor, warmStarts));
  }

  /** The runs to keep back from a budget while the search lasts. A design point may be sought on both sides, and moved. */
  get reserve(): number {
    return 4 * this.most * designPointsOf(this.problem);
  }

  private async find(): Promise<void> {
    const { telm, most, problem } = this;
    if (telm && most > 0) this.estimates = await telm.estimates(problem.event.thresholds, most);
    this.evaluations = telm?.evaluations ?? 0;
    this.isOver = true;
  }

  /** Starts the search, unless it has been started. */
  search(): Promise<void> {
    this.searching ??= this.find();
    return this.searching;
  }

  /** Waits until the search is over or has turned out hard. The answer depends on its runs, and not on when it is asked. */
  async isEasy(): Promise<boolean> {
    const few = EASY_EVALUATIONS * (1 + designPointsOf(this.problem));
    while (!this.isOver && (this.telm?.evaluations ?? 0) <= few) await Promise.race([this.search(), pause()]);
    return this.isOver && this.evaluations <= few;
  }
}

/** Why a design point is no guide to a job, if it is not. */
export function obstacleTo(job: Job): string | undefined {
  const { mechanics, event } = job.problem;
  const missesCollapse =
    job.simulator.integrator.system.collapse.length > 0
      ? canCollapseUnseen(job, Math.max(...event.thresholds))
      : hasAnyLaw(mechanics, (law) => law.letsEscape);
  const miss = missesCollapse ? "the paths that collapse" : hasBursts(job) && "the load's other bursts";
  return obstacleIn(mechanics) ?? (miss ? `a design point misses ${miss}` : undefined);
}

/** Whether the response at the design point is about what its slope there would give. */
export function isNearlyLinear(estimate?: Estimate<FailureMode>): boolean {
  const mode = estimate?.value === undefined ? undefined : estimate.modes.at(0);
  if (!mode) return false;
  const { point, origin, beta } = mode;
  const secant = Math.abs((point.value - origin.value) / beta);
  return Math.abs(Math.log(point.slope / secant)) < MOST_BEND;
}
