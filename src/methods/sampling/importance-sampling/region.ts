import type { Mode } from "../../../kernel/mixture.js";
import type { Weighing } from "../../../kernel/population.js";
import { isResidual } from "../../../model/outputs.js";
import { nextPowerOfTwo } from "../../../numerics/fft.js";
import { dot, norm, scaled, sum, tabulate } from "../../../numerics/vector.js";
import { setOutputs } from "../../../simulation/sets.js";
import type { FailureMode } from "../../telm/analysis.js";
import type { Walker } from "../chains.js";
import { isAtLastStep } from "../outcomes.js";
import type { Job } from "../sampler.js";
import { bySearch, bySlope, oddsOver, type Probe, SEARCH_RUNS, SLOPE_RUNS } from "./delays.js";
import { fittedShape, type Shape, tangentShape } from "./fit.js";
import { FINEST_PERIOD } from "./proposal.js";
import { SpectralSpace } from "./spectral-space.js";

/** From one delay to the next, the design point moves by at most this distance. */
const DELAY_SPACING = 2.5;
/** The odds of the design point's own delay are raised by this part of all the odds; and by this, where a set may decide. */
const OWN_SHARE = 0.4;
const OWN_SHARE_OF_SETS = 0.1;
/** For an event at one instant: delays are used only if their odds average more than this. */
const FAINT = 0.005;
/** Harmonics are left out of the axes until β² times their share of the gradients reaches this. */
const LEFT_OUT = 0.05;
/** Fewer failing paths than this give no fit. */
const FEWEST_SAMPLES = 12;

/** The coordinates that some unit vectors need. */
interface Band {
  readonly coordinates: readonly number[];
  readonly turns: readonly number[];
}

/** The part of the failure region around one design point and its delayed copies, and what has been learnt of it. */
export class Region {
  /** In the spectral space. */
  private readonly design: Float64Array;
  private readonly beta: number;
  private readonly space: SpectralSpace;
  /** Whether the event can happen at any step of a window, and not only at the last. */
  private readonly isPassage: boolean;
  /** Whether a set that no ordinary path points to may decide its output. */
  readonly mayBeSet: boolean;
  /** The delays in the space's period. */
  private readonly period: number;
  private firstDelay: number = 0;
  private odds: readonly number[] = [1];
  /** Failing paths, and unit gradients at some of them, all moved to the design point's own delay and sign. */
  private readonly samples: Float64Array[] = [];
  private readonly directions: Float64Array[];
  private band: Band;
  private shape: Shape;

  constructor(
    private readonly job: Job,
    private readonly found: FailureMode,
  ) {
    const { simulator, timeline } = job;
    this.space = SpectralSpace.of(simulator);
    const design = this.space.coordinatesOf(found.point.u, found.state.shared.loading);
    this.design = this.space.delayed(design, 0, 1 / simulator.setup.scale);
    this.beta = norm(this.design);
    this.isPassage = !isAtLastStep(timeline) && !isResidual(simulator.outputs[found.output]);
    this.mayBeSet = setOutputs(simulator, timeline).includes(found.output);
    this.directions = [scaled(1 / this.beta, this.design)];
    const speed = Math.sqrt(
      sum(
        this.space.harmonics.map(
          ({ sine, cosine, turns }) => turns ** 2 * (this.design[sine] ** 2 + this.design[cosine] ** 2),
        ),
      ),
    );
    this.period = Math.min(
      FINEST_PERIOD,
      nextPowerOfTwo(Math.min(this.space.period, (2 * Math.PI * speed) / DELAY_SPACING)),
    );
    this.band = this.bandOfDirections();
    this.shape = tangentShape(this.inBand(this.design), this.beta);
  }

  /** The cosine between another's design point and the nearest of this one's copies. */
  likeness({ design, beta, found, isPassage }: Region): number {
    if (isPassage !== this.isPassage || (found.mirrored && !this.found.mirrored)) return 0;
    const moved = this.space.delayed(design, (this.found.step - found.step) / this.space.period, 1);
    const cosine = dot(moved, this.design) / (beta * this.beta);
    return this.found.mirrored ? Math.abs(cosine) : cosine;
  }

  private bandOfDirections(): Band {
    const { harmonics, parameters } = this.space;
    const powers = new Float64Array(harmonics.length);
    for (const direction of this.directions)
      for (let h = 0; h < powers.length; h++)
        powers[h] += direction[harmonics[h].sine] ** 2 + direction[harmonics[h].cosine] ** 2;
    const rising = powers.slice().sort();
    let weakest = 0;
    for (
      let room = (LEFT_OUT * this.directions.length) / this.beta ** 2;
      weakest < rising.length - 1 && rising[weakest] < room;
    )
      room -= rising[weakest++];
    const kept = harmonics.filter((_, h) => powers[h] >= rising[weakest]);
    return {
      coordinates: [...kept.flatMap(({ sine, cosine }) => [sine, cosine]), ...parameters],
      turns: kept.map(({ turns }) => turns),
    };
  }

  private inBand(u: Float64Array): Float64Array {
    const { coordinates } = this.band;
    const out = new Float64Array(coordinates.length);
    for (let i = 0; i < out.length; i++) out[i] = u[coordinates[i]];
    return out;
  }

  /** This region's part of a proposal, with a `share` of the weight. */
  mode(share: number): Mode {
    const { band, shape, period, firstDelay, odds } = this;
    const factor = share / sum(odds);
    return {
      ...band,
      axes: shape.axes.map((axis) => Array.from(axis)),
      layers: shape.layers,
      period,
      firstDelay,
      weights: odds.map((each) => factor * each),
      mirrored: this.found.mirrored,
    };
  }

  private probe(walker: Walker): Probe {
    const axes = [Array.from(tangentShape(this.inBand(this.design), this.beta).axes[0])];
    return (delays, betas) => {
      const layers = betas.map((beta) => ({ weight: 1, means: [beta], deviations: [1] }));
      const components = delays.map((delay, layer) => ({ mode: 0, layer, delay, sign: 1 }));
      const outcomes = walker.sampleFrom([{ ...this.mode(1), axes, layers }], components, 0);
      return delays.map((_, lane) => outcomes[lane].value);
    };
  }

  /** The odds of failing at each delay from `first` to `last`, from how far the design point gets. */
  private oddsBySlope(walker: Walker, first: number, last: number): number[] {
    const { point, origin, side } = this.found;
    const reached = (value: number): number => (value - side * origin.value) / (side * (point.value - origin.value));
    const power = Math.max(1, (point.radius * point.radialSlope) / (point.value - origin.value));
    return oddsOver(first, last, this.beta, bySlope(this.probe(walker), this.beta, reached, power));
  }

  /** The whole delay that is nearest to a number of steps. */
  private delayOf(steps: number): number {
    return Math.round((steps * this.period) / this.space.period);
  }

  /** For first passage. No instant is left out. */
  private spreadOverWindow(walker: Walker): void {
    const { from, steps } = this.job.timeline;
    const { step } = this.found;
    this.firstDelay = Math.min(0, this.delayOf(Math.max(1, from) - step));
    const odds = this.oddsBySlope(walker, this.firstDelay, Math.max(0, this.delayOf(steps - step)));
    const floor = (0.03 * sum(odds)) / odds.length;
    this.odds = odds.map((each) => each + floor);
  }

  /**
   * The design point may be a swing that leaves a set, at any time, or a last swing under the weak load. Moved through the
   * whole run, either finds the other.
   */
  private spreadOverRun(walker: Walker, level: number): void {
    const { steps, until = steps } = this.job.timeline;
    const last = Math.min(this.period / 2 - 1, this.delayOf(until));
    const odds = oddsOver(-last - 1, last, this.beta, bySearch(this.probe(walker), this.beta, level));
    odds[last + 1] += OWN_SHARE_OF_SETS * sum(odds) || 1;
    [this.firstDelay, this.odds] = [-last - 1, odds];
  }

  /** The most runs that `spread` takes. */
  get spreadRuns(): number {
    return this.mayBeSet ? SEARCH_RUNS : SLOPE_RUNS;
  }

  /** Gives the design point its delays, for the first proposal. */
  spread(walker: Walker, level: number): void {
    if (this.mayBeSet) this.spreadOverRun(walker, level);
    else if (this.isPassage) this.spreadOverWindow(walker);
  }

  /** A structure that keeps a permanent set can be past the threshold at the last step by an earlier swing. */
  addOtherSwings(walker: Walker): void {
    if (this.isPassage || this.mayBeSet) return;
    const { steps } = this.job.timeline;
    const last = this.delayOf(0.05 * steps);
    const first = Math.max(last + 1 - this.period, this.delayOf(-0.95 * steps));
    const odds = this.oddsBySlope(walker, first, last);
    const total = sum(odds);
    if (total < FAINT * odds.length) return;
    odds[-first] += OWN_SHARE * total;
    [this.firstDelay, this.odds] = [first, odds];
  }

  /** Drops the paths and gradients that it has been shown. */
  forget(): void {
    this.samples.length = 0;
    this.directions.length = 1;
  }

  /** Keeps failing paths, and finds the gradient at `gradients` of them. */
  async learn(paths: readonly (Weighing & { readonly u: Float64Array })[], gradients: number): Promise<void> {
    const { space, found } = this;
    const { loading } = found.state.shared;
    const moved = new Map(
      [...new Set(paths)].map((path) => [
        path,
        space.delayed(path.u, -path.component.delay / this.period, path.component.sign),
      ]),
    );
    this.samples.push(...paths.flatMap((path) => moved.get(path) ?? []));
    const aligned = [...moved.values()];
    const count = Math.min(gradients, aligned.length);
    // The design points belong to the excitation at scale 1.
    const { scale } = this.job.simulator.setup;
    const rescaled = (u: Float64Array): Float64Array => (scale === 1 ? u : space.delayed(u, 0, scale));
    const chosen = tabulate(count, (i) => rescaled(aligned[Math.floor(((i + 0.5) * aligned.length) / count)]));
    for (const { gradient, slope, value } of await found.state.atEach(
      chosen.map((u) => space.variablesOf(u, loading)),
    )) {
      if (!(slope > 0) || Number.isNaN(value)) continue;
      const direction = rescaled(space.coordinatesOf(gradient, loading));
      this.directions.push(scaled(found.side / norm(direction), direction));
    }
  }

  /** β² times the gradients' mean square across the design point: 0 for a half-space. Endless if too few are known. */
  get curl(): number {
    const [axis, ...others] = this.directions;
    if (others.length < 2) return Infinity;
    return this.beta ** 2 * (1 - sum(others.map((direction) => dot(direction, axis) ** 2)) / others.length);
  }

  /** Fits the shape to all that has been learnt, if that is enough. */
  fit(): void {
    if (this.samples.length < FEWEST_SAMPLES || this.directions.length < 5) return;
    this.band = this.bandOfDirections();
    const inBand = (u: Float64Array): Float64Array => this.inBand(u);
    this.shape = fittedShape(this.samples.map(inBand), this.directions.map(inBand), this.beta);
  }
}
