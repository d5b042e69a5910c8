import { failedRow } from "../../../model/results.js";
import { sum } from "../../../numerics/vector.js";
import { type Budget, inFallingOrder, STOPPED } from "../estimates.js";
import { HalfSpaceSampler } from "../half-spaces/sampler.js";
import { ImportanceSampler } from "../importance-sampling/sampler.js";
import type { SamplingMemory } from "../memory.js";
import type { TargetedRow } from "../results.js";
import { type Candidate, collapseWarning, type Findings, type Job, type Sampler, thresholdName } from "../sampler.js";
import { SplittingSampler } from "../splitting/sampler.js";
import { SubsetSampler } from "../subset-simulation/sampler.js";
import { type Advice, isNearlyLinear, obstacleTo } from "./advice.js";
import { Attempt } from "./attempt.js";
import { PlainPaths } from "./plain.js";
import type { AutoDetails, AutoRow } from "./results.js";

/** Plain paths that are run first: they give σ, and show which thresholds are common. A costly structure gets fewer. */
const [MOST_FIRST_PATHS, FEWEST_FIRST_PATHS] = [512, 128];
const FIRST_WORK = 2e6;
/** At a c.o.v. of 0.1: the fewest runs that splitting takes, and the work of importance sampling for one threshold. */
const SPLITTING_RUNS = 2000;
const IMPORTANCE_WORK = 5000;
/** The work that shows whether a structure is so nearly linear that its tangent half-spaces will do. */
const TANGENT_TRIAL = 700;

/** A probability that looks smaller than this is worth only so many runs. After that it is said to be under `NEGLIGIBLE`. */
const REMOTE = 1e-14;
const REMOTE_RUNS = 15_000;
const NEGLIGIBLE = 1e-12;
/** The runs in which subset simulation climbs about that far, to check splitting. */
const SECOND_OPINION = 8000;

/** Subset simulation is weighed again after each of these parts of the work that plain paths would take. */
const SUBSET_STRETCHES = [0.3, 0.3, 0.6, Infinity];

const TOO_RARE = "Too rare for plain simulation";

/** The work that subset simulation takes, roughly: about 45 (log₁₀ P)²/cov² runs. */
function subsetWork(probability: number, cov: number): number {
  return (45 * Math.max(2, -Math.log10(Math.max(1e-16, probability))) ** 2) / cov ** 2;
}

/** Gives each threshold to the cheapest sampler that can be trusted with it. */
export class AutoSampler implements Sampler<AutoRow, AutoDetails> {
  private readonly thresholds: readonly number[];
  private readonly plain: PlainPaths;
  private readonly attempts: Attempt[] = [];
  /** TELM's runs serve every scale, and are counted at the excitation's own. */
  private readonly paysForTelm: boolean;
  private hasAdvice: boolean = false;
  private readonly negligible: Set<number> = new Set();
  private readonly obstacle?: string;
  /** Importance sampling, once it has had a trial. */
  private guided?: Attempt;
  private halfSpaces?: HalfSpaceSampler;
  private isFinished: boolean = false;

  constructor(
    private readonly job: Job,
    private readonly advice: Advice,
    private readonly cov: number,
    private readonly budget: Budget,
    private readonly memory: SamplingMemory,
  ) {
    this.thresholds = job.problem.event.thresholds;
    this.obstacle = obstacleTo(job);
    this.paysForTelm = job.simulator.setup.scale === 1;
    this.plain = new PlainPaths(this.part(0, 0.1), cov, budget);
    if (this.paysForTelm) budget.spent += advice.reserve;
  }

  private telmValue(i: number): number | undefined {
    const { scale } = this.job.simulator.setup;
    const estimate = this.advice.estimates.at(i);
    return scale === 1 ? estimate?.value : estimate?.atScale(scale);
  }

  /** Waits for TELM. No choice may rest on its values before this, or the digits would depend on the clock. */
  private async takeAdvice(): Promise<void> {
    const { job, advice, plain } = this;
    if (this.hasAdvice) return;
    await advice.search();
    this.hasAdvice = true;
    if (this.paysForTelm) this.budget.spent += advice.evaluations - advice.reserve;
    const perStep = job.timeline.type === "crossing-rate" ? job.problem.dt : 1;
    for (const i of this.thresholds.keys()) {
      const value = this.telmValue(i);
      plain.guesses[i] ??= value && value * perStep;
    }
  }

  /** The job, with its progress confined to a stretch of the whole. */
  private part(from: number, to: number): Job {
    return { ...this.job, overall: (fraction) => this.job.overall(from + (to - from) * fraction) };
  }

  /** The thresholds that have no answer yet. */
  private get open(): number[] {
    const isDone = (i: number): boolean =>
      this.plain.isEnough(i) || this.negligible.has(i) || this.attempts.some((each) => each.row(i)?.converged);
    return [...this.thresholds.keys()].filter((i) => !isDone(i));
  }

  private attempt(
    method: AutoRow["method"],
    why: string,
    create: (job: Job, thresholds: readonly number[]) => Candidate,
    indices: readonly number[] = this.open,
  ): Attempt {
    const thresholds = indices.map((i) => this.thresholds[i]);
    const attempt = new Attempt(method, why, create(this.part(0.1, 1), thresholds), indices);
    this.attempts.push(attempt);
    return attempt;
  }

  /** Whether a problem much like this one went to splitting. */
  private get followsSplitting(): boolean {
    return this.memory.splittingRuns !== undefined;
  }

  private plainWork(indices: readonly number[]): number {
    return Math.max(0, ...indices.map((i) => this.plain.work(i)));
  }

  private subsetNeeds(indices: readonly number[]): number {
    return Math.max(0, ...indices.map((i) => subsetWork(this.plain.probability(i), this.cov)));
  }

  /** Plain paths, for as long as they would finish all the open thresholds with less work than this. */
  private finishPlainlyUnder(work: () => number): Promise<void> {
    const { open } = this;
    return this.plain.pursue(() => (this.plainWork(open) <= work() ? open : []));
  }

  private learnFrom(attempt: Attempt): void {
    for (const i of this.open) this.plain.guesses[i] = attempt.forecast(i).probability ?? this.plain.guesses[i];
  }

  /** Nothing where a design point is no guide. */
  private importanceSampling(): Attempt | undefined {
    const { cov, budget, obstacle } = this;
    const { telm } = this.advice;
    if (!telm || obstacle || budget.left < 1) return undefined;
    const why = `${TOO_RARE}, and a design point shows where to look.`;
    return this.attempt(
      "importance-sampling",
      why,
      (job, levels) => new ImportanceSampler(job, levels, cov, budget, telm),
    );
  }

  /** A nearly linear structure is done in a few hundred runs, if the half-spaces at its design points pass their trial. */
  private async tryTangents(most: number): Promise<void> {
    const { open } = this;
    if (!this.hasAdvice || this.followsSplitting || !open.every((i) => isNearlyLinear(this.advice.estimates[i])))
      return;
    const guided = await this.importanceSampling()?.trial(Math.min(most, TANGENT_TRIAL * open.length));
    this.guided = guided;
    if (guided && sum(open.map((i) => guided.forecast(i).work)) < most) await guided.run(open, most);
  }

  /** What importance sampling takes for a typical threshold. */
  private get typicalGuidedWork(): number {
    return IMPORTANCE_WORK * (0.5 + 0.5 * (0.1 / this.cov) ** 2);
  }

  /** Importance sampling, if TELM has found every design point and its trial foresees less work than `most`. */
  private async tryGuidance(wanted: readonly number[], most: number): Promise<void> {
    await this.takeAdvice();
    if (!wanted.every((i) => this.telmValue(i))) return;
    this.guided ??= await this.importanceSampling()?.trial(TANGENT_TRIAL);
    const work = sum(wanted.map((i) => this.guided?.forecast(i).work ?? Infinity));
    if (work < most) await this.guided?.run(wanted, Math.min(most, 2 * work));
  }

  /**
   * Splitting goes on in stretches, each as long as all before it, and is weighed against the others after each. The first has
   * the fewest repeats that can give an answer, since the trial's say little of their scatter.
   */
  private async pursueSplitting(splitting: Attempt, wanted: () => number[]): Promise<void> {
    for (let stretch = 0; wanted().length > 0 && this.budget.left >= 1; ) {
      const before = splitting.sampler.findings().evaluations;
      await splitting.run(wanted(), stretch);
      this.learnFrom(await splitting.trial(0));
      const { evaluations } = splitting.sampler.findings();
      const work = Math.max(0, ...wanted().map((i) => splitting.forecast(i).work));
      if ((stretch > 0 && evaluations === before) || work === 0 || work === Infinity) return;
      stretch = evaluations * SplittingSampler.overhead(this.job.simulator);
      // Its forecast is rough, so it is given a quarter of the work of plain paths before it yields to them.
      if (this.plainWork(wanted()) <= Math.min(work, 4 * stretch)) return;
      // A design point that TELM found at once marks a sudden failure, which splitting sees coming only late.
      if (work > 2 * this.typicalGuidedWork * wanted().length) {
        await this.tryGuidance(wanted(), Math.min(work, this.plainWork(wanted())) / 2);
        this.memory.guidanceBeat = wanted().length === 0 ? work : undefined;
      }
    }
  }

  /** One ensemble serves every threshold, so it is weighed against what the others need for all of them. */
  private async runWithState(): Promise<void> {
    const { job, cov, budget, plain, memory } = this;
    const overhead = SplittingSampler.overhead(job.simulator);
    const perRun = overhead * (0.1 / cov) ** 2;
    const least = SPLITTING_RUNS * Math.max(overhead, perRun / 2);
    if (await this.advice.isEasy()) await this.takeAdvice();
    await this.finishPlainlyUnder(() => least);
    if (this.open.length > 0) await this.tryTangents(least / 2);
    if (this.open.length > 0 && memory.guidanceBeat) await this.tryGuidance(this.open, memory.guidanceBeat);
    if (this.open.length === 0 || budget.left < 1) return;

    const why = `${TOO_RARE}, and copies of the paths that come near the threshold can be followed further.`;
    const splitting = this.attempt(
      "splitting",
      why,
      (part, levels) => new SplittingSampler(part, levels, cov, budget, memory),
    );
    await splitting.trial(least);
    const isRemote = (i: number): boolean => splitting.roughly(i) < REMOTE;
    const near = (): number[] => this.open.filter((i) => !isRemote(i));
    await this.pursueSplitting(splitting, near);
    await plain.pursue(() => (this.plainWork(near()) <= this.subsetNeeds(near()) ? near() : []));

    const remote = (): number[] => this.open.filter(isRemote);
    const affordable = remote().filter((i) => splitting.forecast(i).work < REMOTE_RUNS * perRun);
    await splitting.run(affordable, REMOTE_RUNS * perRun);
    await this.takeAdvice();
    const foundByTelm = remote().filter((i) => this.telmValue(i));
    if (foundByTelm.length > 0)
      await (this.guided ?? this.importanceSampling())?.run(foundByTelm, (REMOTE_RUNS * perRun) / overhead);
  }

  /** Importance sampling learns anew for each threshold, so each is weighed against plain paths by itself. */
  private async runWithoutState(): Promise<void> {
    const { cov, plain } = this;
    await this.takeAdvice();
    if (this.obstacle) return;
    const typical = this.typicalGuidedWork;
    await plain.pursue(() => this.cheaperPlainly(() => typical));
    if (this.open.length === 0) return;
    const guided = this.importanceSampling();
    if (!guided) return;
    this.learnFrom(await guided.trial(TANGENT_TRIAL));
    await plain.pursue(() => this.cheaperPlainly((i) => Math.min(guided.forecast(i).work, 3 * typical)));
    const { open } = this;
    const rarest = Math.min(...open.map((i) => plain.probability(i)));
    // One subset simulation gives the whole curve, so if any threshold needs it, those below get it for nothing.
    const unguided = Math.max(
      ...open.filter((i) => guided.forecast(i).work === Infinity).map((i) => this.thresholds[i]),
    );
    const wanted = open.filter((i) => this.thresholds[i] > unguided);
    await guided.run(wanted, Math.min(this.plainWork(wanted), subsetWork(rarest, cov)));
  }

  /** The commonest open thresholds, as many as save the most work by sharing plain paths. */
  private cheaperPlainly(otherWork: (i: number) => number): number[] {
    const open = this.open.sort((a, b) => this.thresholds[a] - this.thresholds[b]);
    let saved = 0;
    const savings = open.map((i) => {
      saved += otherWork(i);
      return saved - this.plain.work(i);
    });
    const best = Math.max(0, ...savings);
    return open.slice(0, savings.lastIndexOf(best) + 1);
  }

  private async trySubsetSimulation(why: string, allowance: number = Infinity): Promise<Attempt> {
    const { cov, budget } = this;
    const subset = this.attempt("subset-simulation", why, (job, levels) => new SubsetSampler(job, levels, cov, budget));
    this.learnFrom(await subset.trial(allowance));
    return subset;
  }

  private async runRest(): Promise<void> {
    const { budget, obstacle, open } = this;
    await this.takeAdvice();
    await this.finishPlainlyUnder(() => this.subsetNeeds(open));
    if (this.open.length === 0 || budget.left < 1) return;
    const [highest] = this.open.sort((a, b) => this.thresholds[b] - this.thresholds[a]);
    const last = this.attempts.find(({ method }) => method === "splitting") ?? this.attempts.at(-1);
    const why = last
      ? `Another sampler was tried first. ${last.forecast(highest).reason ?? "It would have taken longer."}`
      : `${TOO_RARE}, the load has no state to split, and ${obstacle}.`;
    const isChecked = (i: number): boolean => last?.method === "splitting" && last.roughly(i) < REMOTE;
    let subset = await this.trySubsetSimulation(why, this.open.every(isChecked) ? SECOND_OPINION : Infinity);
    for (const i of this.open) {
      const isNegligible = isChecked(i)
        ? (subset.forecast(i).probability ?? 0) < 10 * REMOTE
        : subset.roughly(i) < REMOTE;
      if (isNegligible) this.negligible.add(i);
    }
    if (this.open.length === 0) return;
    // The ladder need not go so high for the others.
    if (this.negligible.size > 0) subset = await this.trySubsetSimulation(why);
    await this.pursueSubset(subset);
  }

  /** Chains that mix badly take several times what their trial foresaw. Plain paths take over once they would have been done. */
  private async pursueSubset(subset: Attempt): Promise<void> {
    const spent = (): number => subset.sampler.findings().evaluations;
    for (const part of SUBSET_STRETCHES) {
      const work = Math.max(spent(), ...this.open.map((i) => subset.forecast(i).work));
      await this.finishPlainlyUnder(() => work);
      if (this.open.length === 0) return;
      await subset.run(this.open, part * Math.max(1, this.plainWork(this.open)));
      await subset.trial(0);
    }
  }

  private async sample(): Promise<void> {
    const { job, cov, budget } = this;
    const { telm } = this.advice;
    if (telm && HalfSpaceSampler.suits(job)) {
      await this.takeAdvice();
      const sampler = new HalfSpaceSampler(job, this.thresholds, cov, budget, telm);
      const why = "The structure is linear, so it fails in half-spaces whose probabilities are known.";
      this.halfSpaces = sampler;
      await this.attempt("importance-sampling", why, () => sampler).run(this.open);
    } else {
      const affordable = this.followsSplitting ? 0 : FIRST_WORK / job.simulator.pathCost;
      await this.plain.add(Math.min(MOST_FIRST_PATHS, Math.max(FEWEST_FIRST_PATHS, affordable)));
      if (!this.plain.sampler.isUncountable) {
        await (SplittingSampler.suits(job.simulator) ? this.runWithState() : this.runWithoutState());
        await this.runRest();
      }
    }
  }

  async run(): Promise<void> {
    await this.job.batches.alongside(this.advice.search(), () => this.sample());
    this.isFinished = true;
  }

  private boundAt(i: number): TargetedRow {
    const threshold = this.thresholds[i];
    return this.job.timeline.type === "crossing-rate"
      ? { threshold, rate: 0, interval: [0, NEGLIGIBLE / this.job.problem.dt], converged: true }
      : { threshold, probability: 0, interval: [0, NEGLIGIBLE], converged: true };
  }

  private row(i: number): AutoRow {
    const own = this.plain.sampler.row(i);
    const plainly = { method: "monte-carlo", why: "Common enough for plain simulation to be the cheapest." } as const;
    if (this.plain.isEnough(i)) return { ...own, ...plainly };
    const rows = this.attempts.flatMap((attempt) => attempt.row(i) ?? []);
    const done = rows.find((row) => row.converged);
    if (done) return done;
    if (this.negligible.has(i))
      return { ...this.boundAt(i), method: "subset-simulation", why: "Too rare to be worth sampling." };

    const { probability, rate, cov, interval } = own;
    const estimate = rate ?? probability;
    const shortfall = this.isFinished ? this.budget.reason(this.cov) : STOPPED;
    const unfinished: AutoRow = {
      ...failedRow(this.thresholds[i], own.reason ?? shortfall, this.job.timeline.type === "crossing-rate"),
      ...(estimate && cov !== undefined && interval && { provisional: { estimate, cov, interval } }),
      ...plainly,
      why: "No other sampler got further.",
    };
    const scatter = (row: AutoRow): number => row.provisional?.cov ?? Infinity;
    const best = [unfinished, ...rows].reduce((a, b) => (scatter(b) <= scatter(a) ? b : a));
    return { ...best, reason: best.reason === STOPPED || !this.isFinished ? shortfall : best.reason };
  }

  findings(): Findings<AutoRow, AutoDetails> {
    const rows = inFallingOrder(this.thresholds.map((_, i) => this.row(i))).map((row, i): AutoRow => {
      const [telm, estimate] = [this.telmValue(i), row.rate ?? row.probability];
      return {
        ...row,
        ...(telm !== undefined && { telm }),
        ...(telm !== undefined && estimate && { ratio: telm / estimate }),
      };
    });
    const { paths } = this.plain.sampler;
    const { collapses = 0, standardDeviation = this.halfSpaces?.standardDeviation } =
      this.plain.sampler.findings().extra ?? {};
    const linearStandardDeviation = this.advice.telm?.linearStandardDeviation;
    const telmRuns = this.paysForTelm ? this.advice.evaluations : 0;
    const used = this.attempts.filter(({ why }) => rows.some((row) => row.why === why));
    const warnings = used.flatMap(({ sampler }) => sampler.findings().warnings);
    const remote = [...this.negligible].map((i) => thresholdName(this.job, this.thresholds[i])).join(", ");
    if (remote)
      warnings.push(`Passing ${remote} is far too rare to sample, or impossible, so only an upper bound is given.`);
    return {
      rows,
      evaluations: telmRuns + paths + sum(this.attempts.map(({ sampler }) => sampler.findings().evaluations)),
      warnings: [...collapseWarning(collapses, paths), ...warnings],
      extra: {
        ...(standardDeviation !== undefined && { standardDeviation }),
        ...(linearStandardDeviation !== undefined && { linearStandardDeviation }),
      },
    };
  }
}
