// From design points to a proposal that has been tried and checked.
import type { Mode } from "../../../kernel/mixture.js";
import { LANES } from "../../../kernel/population.js";
import { sum } from "../../../numerics/vector.js";
import type { FailureMode } from "../../telm/analysis.js";
import { resample, Walker } from "../chains.js";
import { scoreOf } from "../outcomes.js";
import type { Job } from "../sampler.js";
import { type Bridge, chooseCap, NO_CAP, roughProbability, type Weighted } from "./bridge.js";
import { explore, FEWEST_MOVES, type Sample } from "./exploration.js";
import { Proposal } from "./proposal.js";
import type { Region } from "./region.js";
import { regionsOf } from "./regions.js";
import { SpectralSpace } from "./spectral-space.js";

/** A region must pass the test for a plane if it has this share of the probability, by TELM or by the paths. */
const MATTERS = 0.01;
/** Under this `Region.curl` the region is a half-space for all purposes. Above the second, it is fitted twice. */
const NEARLY_PLANE = 1;
const CURLED = 2;
/** The most relative variance that the weights of a nearly plane region may show. */
const EVEN = 15;
/** That of a plane one is about this, and it grows with the curl. */
const PLANE_VARIANCE = 3;
/** The paths of the first pilot run, and of the later ones unless their loads would fill the memory. */
const FIRST_PATHS = 4 * LANES;
const PILOT_PATHS = 24 * LANES;
const MOST_NUMBERS = 3e7;
const FEWEST_FAILURES = 8;
/** The gradients for the first test, and those that each pilot run adds. */
const FIRST_GRADIENTS = 16;
const GRADIENTS = 40;
const FEWEST_GRADIENTS = 4;
/** The proposal is fitted to the chains of a check if sampling would take this many times that check's runs. */
const WORTH_REFITTING = 4;
const MOST_CHECKS = 3;

/** A pilot run of a proposal. */
export interface Pilot<F = Weighted> {
  readonly modes: readonly Mode[];
  readonly paths: number;
  readonly collapsed: number;
  readonly failures: readonly F[];
  /** A first estimate of the probability of passing the level. */
  readonly probability: number;
  /** The factor on the variance that comes from the failures' uneven scores. */
  readonly scatter: number;
}

export interface Plan {
  /** The last one. No fit has seen its paths, so they count toward the estimate. */
  readonly pilot: Pilot;
  /** None where the proposal is known to cover the failure region. */
  readonly bridge: Bridge;
  readonly cap: number;
  /** The least relative variance of a weight that is believed, where no bridge samples predict it. */
  readonly variance?: number;
  /** A first estimate of the paths that the c.o.v. needs. */
  readonly paths: number;
}

/**
 * The first proposal is the union of the half-spaces beyond the design points, at every instant. If the gradients at its
 * failing paths agree with theirs, the structure is nearly linear and that will do. Otherwise the proposal is fitted to
 * those paths and gradients, and Markov chains then explore the failure region to see what it misses.
 */
export class Learning {
  /** The last proposal that passed its check. */
  plan?: Plan;
  isDone: boolean = false;
  /** Why there is no plan, if the learning ends without one. */
  obstacle: "few" | "uneven" | "allowance" = "few";
  /** A rough answer for the level, once enough paths have passed it. */
  probability?: number;
  private readonly regions: readonly Region[];
  /** The regions' shares of the probability by TELM, and of the next proposal. */
  private readonly guesses: readonly number[];
  private shares: readonly number[];
  private readonly walker: Walker;
  private readonly pilotPaths: number;
  /** The mean `Region.curl`, once the first proposal has been tried. */
  private curl?: number;
  /** Some states of the last check's chains. */
  private explored: readonly Sample[] = [];
  private checks: number = 0;

  constructor(
    private readonly job: Job,
    found: readonly FailureMode[],
    private readonly level: number,
    private readonly cov: number,
    stream: number,
  ) {
    const { simulator, timeline, seed } = job;
    const parts = regionsOf(job, found);
    this.regions = parts.map(({ region }) => region);
    this.guesses = parts.map(({ share }) => share);
    // TELM only guesses at the odds, so they are softened.
    this.shares = this.guesses.map((share) => share ** 0.6);
    if (parts.length === 0) [this.isDone, this.obstacle] = [true, "uneven"];
    const space = SpectralSpace.of(simulator);
    this.walker = new Walker(simulator, timeline, seed, stream, { space });
    this.pilotPaths = Math.max(
      FIRST_PATHS,
      Math.min(PILOT_PATHS, LANES * Math.floor(MOST_NUMBERS / LANES / space.dimension)),
    );
  }

  /** Runs so far, without the gradients, which TELM counts. */
  get evaluations(): number {
    return this.walker.evaluations;
  }

  /** The runs that the next step cannot do without, with its gradients. */
  get nextCost(): number {
    const probes = sum(this.regions.map(({ spreadRuns }) => spreadRuns));
    if (this.curl === undefined) return probes + FIRST_PATHS + LANES;
    return probes + 2 * (this.pilotPaths + GRADIENTS) + FEWEST_MOVES * LANES;
  }

  /** A guess at the runs that are left, in learning and then in sampling. */
  get expectedRuns(): number {
    return this.nextCost + (this.plan?.paths ?? (5 + 2.5 * Math.min(this.curl ?? 5, 40) ** 2) / this.cov ** 2);
  }

  private tick(): Promise<void> {
    return this.job.batches.monitor.tick();
  }

  private async runPilot(paths: number): Promise<Pilot<Sample> | undefined> {
    const { walker } = this;
    const total = sum(this.shares);
    const modes = this.regions.map((region, i) => region.mode(this.shares[i] / total));
    const proposal = new Proposal(modes);
    const failures: Sample[] = [];
    const before = walker.collapsed;
    for (let done = 0; done < paths; done += LANES) {
      for (const { outcome, weight, component, lane } of proposal.failures(walker, this.level))
        failures.push({ outcome, u: walker.population.read("candidates", lane), weight, component });
      await this.tick();
    }
    if (failures.length < FEWEST_FAILURES) return undefined;
    const probability = roughProbability(failures, paths);
    const scores = failures.map(({ outcome }) => scoreOf(this.job.timeline)(outcome, this.level));
    this.probability = (probability * sum(scores)) / scores.length;
    const scatter = (scores.length * sum(scores.map((score) => score ** 2))) / sum(scores) ** 2;
    if (!(scatter < Infinity)) return undefined;
    return { modes, paths, collapsed: walker.collapsed - before, failures, probability, scatter };
  }

  /** Failing paths in about their true proportions. The cap keeps one lucky weight from giving all of them. */
  private resampled({ failures, paths, probability }: Pilot<Sample>, count: number): Sample[] {
    const weightOf = ({ weight }: Sample): number => Math.min(weight, (paths * probability) / 16);
    return resample(failures, weightOf, count, this.walker.uniforms(1)[0]);
  }

  /** Shows each region its own `samples`, and returns their shares. One that has too few is shown its `others`. */
  private async teach(
    samples: readonly Sample[],
    gradients: number,
    others: readonly Sample[] = [],
  ): Promise<number[]> {
    const shares: number[] = [];
    for (const [i, region] of this.regions.entries()) {
      const isOwn = ({ component }: Sample): boolean => component.mode === i;
      const own = samples.filter(isOwn);
      shares.push(own.length / samples.length);
      const shown = new Set(own).size < FEWEST_GRADIENTS ? [...own, ...others.filter(isOwn)] : own;
      await region.learn(shown, Math.max(FEWEST_GRADIENTS, Math.round(gradients * shares[i])));
    }
    const total = sum(this.shares);
    this.shares = this.shares.map((share, i) => share / total + shares[i]);
    return shares;
  }

  private async tryTangents(allowance: number): Promise<void> {
    for (const region of this.regions) region.spread(this.walker, this.level);
    let pilot = await this.runPilot(FIRST_PATHS);
    if (!pilot && allowance >= this.nextCost + this.pilotPaths) pilot = await this.runPilot(this.pilotPaths);
    this.isDone = !pilot;
    if (!pilot) return;
    const shares = await this.teach(this.resampled(pilot, LANES), FIRST_GRADIENTS, pilot.failures);
    const curls = this.regions.map(({ curl }) => curl);
    const isPlane = curls.every((curl, i) => curl <= NEARLY_PLANE || Math.max(shares[i], this.guesses[i]) < MATTERS);
    this.curl = sum(curls.map((curl, i) => shares[i] * (curl < Infinity ? curl : CURLED)));
    const weights = pilot.failures.map(({ weight }) => weight);
    const variance = (pilot.paths * sum(weights.map((weight) => weight ** 2))) / sum(weights) ** 2 - 1;
    // The sets that noise leaves may lie where no delay of the design point does, and only the chains can tell.
    if (!isPlane || variance > EVEN || this.regions.some(({ mayBeSet }) => mayBeSet)) return;
    // A run that has not yet met its larger weights both falls short and looks precise.
    const usual = PLANE_VARIANCE * Math.exp(1.5 * this.curl);
    this.finish(pilot, { bridge: [], cap: NO_CAP, variance: usual, paths: Math.max(variance, usual) / this.cov ** 2 });
  }

  private fitAndRun(): Promise<Pilot<Sample> | undefined> {
    for (const region of this.regions) region.fit();
    return this.runPilot(this.pilotPaths);
  }

  private async fitAndCheck(curl: number, allowance: number): Promise<void> {
    const { walker, level, cov } = this;
    const end = this.evaluations + allowance - 2 * GRADIENTS;
    if (this.checks++ === 0) {
      for (const region of this.regions) region.addOtherSwings(walker);
      const first = curl > CURLED && (await this.fitAndRun());
      if (first) await this.teach(this.resampled(first, first.paths / 4), GRADIENTS);
    } else {
      // The chains have found the bulk of the region where the proposals had not, perhaps far from the design point.
      for (const region of this.regions) region.forget();
      await this.teach(this.explored, 2 * GRADIENTS);
    }
    const pilot = await this.fitAndRun();
    this.isDone = !pilot;
    if (!pilot) return;
    const before = this.evaluations;
    const aim = { ...pilot, level, cov, allowance: end - before };
    const found = await explore(walker, this.resampled(pilot, LANES), aim, () => this.tick());
    this.obstacle = found === "allowance" ? found : "uneven";
    // Chains that could not go far enough will not do so the next time either.
    this.isDone = typeof found === "string";
    if (typeof found === "string") return;
    const choice = chooseCap(found.bridge, pilot.probability, cov);
    if (choice) this.finish(pilot, { bridge: found.bridge, ...choice });
    this.explored = found.states;
    const isCheap = (this.plan?.paths ?? Infinity) < WORTH_REFITTING * (this.evaluations - before);
    this.isDone = isCheap || this.checks >= MOST_CHECKS;
  }

  private finish(pilot: Pilot, plan: Omit<Plan, "pilot">): void {
    const failures = pilot.failures.map(({ outcome, weight }) => ({ outcome, weight }));
    this.plan = { ...plan, pilot: { ...pilot, failures }, paths: plan.paths * pilot.scatter };
    this.isDone = true;
  }

  /** Tries the next proposal, in at most `allowance` runs, which must be `nextCost` or more. */
  step(allowance: number): Promise<void> {
    return this.curl === undefined ? this.tryTangents(allowance) : this.fitAndCheck(this.curl, allowance);
  }
}
