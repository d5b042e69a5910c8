// The probability at one value of the designed parameter, by TELM or by sampling.
import { Advice } from "../../methods/sampling/auto/advice.js";
import { runAuto } from "../../methods/sampling/auto/run.js";
import { type SamplingOptions, withDefaults } from "../../methods/sampling/options.js";
import { Monitor } from "../../model/monitor.js";
import type { Control } from "../../model/problem.js";
import { normalDensity, reliabilityIndex } from "../../numerics/normal.js";
import { type PreparedProblem, prepare } from "../../simulation/prepared.js";
import { asProblem, type Memory } from "../methods.js";
import { atValues, type Variants } from "../parameters/variants.js";
import type { Design, DesignTrial } from "./results.js";
import type { Sample, Trial } from "./search.js";

/** The accuracy of the trials that only steer, and give the slope. */
const ROUGH_COV = 0.25;
/** A rough trial gives up after this many runs: the event is then far rarer than any target. */
const ROUGH_SAMPLES = 100_000;
/** What TELM's search leaves uncertain in a margin. */
const TELM_ERROR = 0.05;
/** About how many trials a design takes, for the progress bar. */
const USUAL_TRIALS = 10;
/** Sets the trials' seeds apart from one another, and from the small ones that people choose. */
const SEED_STRIDE = 1_000_003;

/** The value at x, from 0 to 1 across the range. A range of positive values is spanned by their logarithms. */
export function valueAt({ between: [low, high] }: Design, x: number): number {
  if (x === 1) return high;
  return low > 0 ? low * (high / low) ** x : low + (high - low) * x;
}

export class Trials {
  readonly made: DesignTrial[] = [];
  evaluations: number = 0;
  private readonly monitor: Monitor;
  private readonly options: Required<SamplingOptions>;

  constructor(
    private readonly design: Design,
    private readonly variants: Variants,
    options: SamplingOptions,
    private readonly memory: Memory,
    private readonly control: Control,
  ) {
    this.monitor = new Monitor("design", control);
    this.options = withDefaults(options);
  }

  /** The margin is in β, which is nearly straight in a parameter, and scaled to change as ln P does at the target. */
  private trialOf(x: number, probability: number, cov: number): Trial {
    const target = reliabilityIndex(this.design.probability);
    const perBeta = normalDensity(target) / this.design.probability;
    const beta = reliabilityIndex(probability);
    const error = Number.isFinite(beta) ? (perBeta * cov * probability) / normalDensity(beta) : 0;
    return { x, margin: perBeta * (beta - target), error };
  }

  /** Under `limits` only their union is asked about, which is the prepared problem itself. */
  private async at<Found extends { readonly evaluations: number }>(
    x: number,
    work: (problem: PreparedProblem) => Promise<Found>,
  ): Promise<Found> {
    const parameters = { [this.design.parameter]: valueAt(this.design, x) };
    const { question } = await this.variants.at(parameters);
    const event = question.event && { ...question.event, scales: undefined };
    const found = await atValues(parameters, async () => {
      const problem = asProblem(prepare({ ...question, event }));
      await problem.warnings(); // It refuses a question that has no answer.
      return work(problem);
    });
    this.evaluations += found.evaluations;
    await this.monitor.tick(Math.min(0.95, (this.made.length + 1) / USUAL_TRIALS));
    return found;
  }

  /** Nothing where TELM does not apply, or does not converge. */
  async byTelm(x: number): Promise<Trial | undefined> {
    const { maxSamples } = this.options;
    const { estimates } = await this.at(x, async (problem) => {
      const warmStarts = this.memory.of(problem).telm;
      const advice = await Advice.create(problem, { compares: true, maxSamples, warmStarts }, this.monitor);
      await advice.search();
      return advice;
    });
    if (estimates.length === 0) return undefined;
    const [{ value: probability = null }] = estimates;
    this.made.push({ value: valueAt(this.design, x), method: "telm", probability });
    return probability === null ? undefined : { ...this.trialOf(x, probability, 0), error: TELM_ERROR };
  }

  /** Each trial has a seed of its own, so that their errors are independent, as the interval takes them to be. */
  readonly bySampling: Sample = async (x, accuracy) => {
    const { cov, maxSamples } = this.options;
    const seed = (this.options.seed + SEED_STRIDE * (this.made.length + 1)) % Number.MAX_SAFE_INTEGER;
    const effort =
      accuracy === "full"
        ? { cov, maxSamples }
        : { cov: Math.max(cov, ROUGH_COV), maxSamples: Math.min(maxSamples, ROUGH_SAMPLES) };
    // An abort is noticed by the sampler that reports.
    const control = { ...this.control, onProgress: () => void this.monitor.tick().catch(() => {}) };
    const { rows } = await this.at(x, (problem) => {
      const { telm, sampling } = this.memory.of(problem);
      return runAuto(problem, { ...effort, seed, telm: false }, control, telm, sampling);
    });
    const [{ probability = null, cov: reached = 0, interval, provisional }] = rows;
    this.made.push({
      value: valueAt(this.design, x),
      method: "auto",
      probability,
      ...(probability !== null && interval && { interval }),
    });
    if (probability !== null) return this.trialOf(x, probability, reached);
    if (accuracy === "rough" && provisional) return this.trialOf(x, provisional.estimate, provisional.cov);
    const isRarer = interval !== undefined && interval[1] < this.design.probability;
    return this.trialOf(x, isRarer ? 0 : Number.NaN, 0);
  };
}
