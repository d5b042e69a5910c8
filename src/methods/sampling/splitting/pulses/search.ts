// A structure that is about to fail has yielded further, and swings more slowly, than a typical one under a stronger load. So
// forecasts are also fitted to paths that a pulse in the mean of their noise sends toward the level. The fits say which noise
// acts most, and the pulse is turned toward that: a search for a design point that needs no gradient.
import { runPilot } from "../../../../kernel/splitting.js";
import { addScaled, concatenate, norm, peakOf, scaled, tabulate } from "../../../../numerics/vector.js";
import type { Tick } from "../../batches/task.js";
import type { Aim } from "../targets.js";
import { fitsOf, type StretchFit } from "./fits.js";
import type { Sketch } from "./sketch.js";

/** The rounds that turn a pulse, their paths, and those of the last round, whose fits are kept. */
const ROUNDS = 3;
const PATHS = 128;
const LAST_PATHS = 256;
/** Each round's paths are numbered from a multiple of this, after those of the survey and the first pilot. */
const PATHS_APART = 1024;
/** The paths start from rest this part of the pulse's length before it. */
const LEAD = 0.5;
/** The part of the way that a round turns the pulse. A whole turn would overshoot. */
const TURN = 0.6;
/** A pulse aims this many standard deviations short of the level, since chance does the rest. */
const SHORT = 0.4;
/** Its size starts at the rough index, within these bounds. It may grow by the excess, and in any case to the usual size. */
const [SMALLEST, LARGEST] = [2, 8];
const EXCESS = 1.5;
const USUAL_SIZE = 6.5;
/** Above this `Pulse.curl` there are other ways to fail. Above the second the fits are of no use, as when a stiffening spring loses its phase. */
const NEARLY_PLANE = 0.33;
const MOST_CURL = 1.6;
/** Paths that end further than this from the level do not show what the structure does there. Past the second, it is out of reach. */
const NEAR = 2;
const MOST_GAP = 7;
/** The chief other way is a single harder blow. It lasts this many times the lag at which the long pulse is strongest. */
const SUDDEN_LAGS = 1.7;
/** An instant also counts a swing that is past its peak, as after a blow that comes this many such lags early. That one is not turned. */
const EARLY_LAGS = 0.35;

export interface Pulse {
  readonly sketch: Sketch;
  /** Laid out as the sketch's direction: the mean noise times the root of the stretch's steps, so that its length is its β. */
  readonly means: Float64Array;
  /** One a stretch, from the last back. */
  readonly fits: readonly StretchFit[];
  /** The part of the target that is not linear in the noise, over the part that is. It is rough, so this is the most after any turn. */
  readonly curl: number;
  /** The standard deviations by which its paths fall short of the level, in the mean. */
  readonly gap: number;
}

/** Whether the target fails in one way, which this pulse shows. */
export function isNearlyPlane({ curl, gap }: Pulse): boolean {
  return curl < NEARLY_PLANE && gap < NEAR;
}

/** Finds pulses in at most `allowance` runs in all. */
export class PulseSearch {
  runs: number = 0;
  private rounds: number = 0;

  constructor(
    private readonly aim: Aim,
    /** The mean of the uncertain variables. */
    private readonly tilt: readonly number[],
    private readonly allowance: number,
    private readonly tick: Tick,
  ) {}

  private startOf({ end, stretches, stretch }: Sketch): number {
    return Math.max(0, end - Math.ceil((1 + LEAD) * stretches * stretch));
  }

  private costOf(sketch: Sketch, paths: number): number {
    return (paths * (sketch.end - this.startOf(sketch))) / this.aim.timeline.steps;
  }

  private fitsUnder(means: Float64Array, sketch: Sketch, paths: number): StretchFit[] {
    const { simulator, substeps, seed, stream } = this.aim;
    const { target, observables, end, stretches, stretch } = sketch;
    const channels = means.length / stretches;
    const inTime = tabulate(stretches, (k) => means.subarray(k * channels, (k + 1) * channels)).reverse();
    this.runs += this.costOf(sketch, paths);
    const pilot = runPilot(simulator.integrator, substeps, {
      ...{ seed, stream, firstPath: PATHS_APART * ++this.rounds, tilt: this.tilt, targets: [target], observables },
      ...{ start: this.startOf(sketch), end, spacing: stretch, amplitudes: tabulate(paths, () => 1) },
      origins: tabulate(stretches, (o) => end - (stretches - o) * stretch),
      means: scaled(stretch ** -0.5, concatenate(inTime)),
    });
    return fitsOf(pilot, stretches, observables.features.length);
  }

  /** Nothing, if the rounds cannot be afforded or the noise has no effect. */
  private async refine(sketch: Sketch, rounds: number = ROUNDS): Promise<Pulse | undefined> {
    const { target, side, stretches, stretch, index } = sketch;
    if (this.runs + this.costOf(sketch, rounds * PATHS + LAST_PATHS) > this.allowance) return undefined;
    let [direction, size] = [sketch.direction, Math.max(SMALLEST, Math.min(LARGEST, index))];
    const largest = Math.max(USUAL_SIZE, size + EXCESS);
    for (let round = 0, curl = 0; Number.isFinite(size / norm(direction)); round++) {
      await this.tick();
      const means = scaled(size / norm(direction), direction);
      const fits = this.fitsUnder(means, sketch, round < rounds ? PATHS : LAST_PATHS);
      const gradient = scaled(side * Math.sqrt(stretch), concatenate(fits.map(({ effects }) => effects)));
      const slope = norm(gradient);
      const gap = (target.level - side * fits[0].mean) / slope;
      curl = Math.max(round > 1 ? curl : 0, fits[stretches - 1].rest / slope);
      if (round === rounds) return { sketch, means, fits, gap, curl };
      direction = addScaled(scaled((1 - TURN) / size, means), TURN / slope, gradient);
      size = Math.max(SMALLEST, Math.min(largest, size + gap - SHORT));
    }
    return undefined;
  }

  /** The pulses that are of use. The first is the one that the sketch leads to. */
  async find(sketch: Sketch): Promise<Pulse[]> {
    const long = await this.refine(sketch);
    if (!long || !(long.curl < MOST_CURL && long.gap < MOST_GAP)) return [];
    const { means } = long;
    const channels = means.length / sketch.stretches;
    const strongest = 1 + Math.floor(means.map(Math.abs).indexOf(peakOf(means)) / channels);
    const stretches = Math.round(SUDDEN_LAGS * strongest);
    if (isNearlyPlane(long) || stretches >= sketch.stretches) return [long];
    const blow = {
      ...sketch,
      stretches,
      direction: means.subarray(0, stretches * channels),
      index: sketch.index + EXCESS,
    };
    const pulses = [long, await this.refine(blow)];
    const delay = Math.round(EARLY_LAGS * strongest);
    if (sketch.isInstant && delay > 0 && stretches + delay <= sketch.stretches) {
      const direction = concatenate([new Float64Array(delay * channels), blow.direction]);
      pulses.push(await this.refine({ ...blow, stretches: stretches + delay, direction }, 0));
    }
    return pulses.flatMap((pulse) => pulse ?? []);
  }
}
