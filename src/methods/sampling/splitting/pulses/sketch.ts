// A first guess at the pulse that brings a target to its level, from what the pilot under a stronger load has shown.
import type { Observables } from "../../../../kernel/splitting.js";
import { isSymmetric } from "../../../../model/mechanics.js";
import { concatenate, interpolate, peakOf, scaled, tabulate } from "../../../../numerics/vector.js";
import type { Aim, Target } from "../targets.js";

/** A stretch is this part of the lag at which the noise acts most. A pulse lasts so many such lags, or so many memories. */
const STRETCH_PER_LAG = 0.2;
const LAGS = 7;
const MEMORIES = 2;
const MOST_STRETCHES = 64;
/** The pilot's lags beyond this many times that one lie too far apart to follow a swing, so they count for less. */
const TRUSTED_LAGS = 3;
/** Under a weaker load than this, a failure is what the strong phase has left, and a last pulse is of no use. */
const WEAKEST = 0.1;

/** What the pilot has shown of one target. */
export interface Clues {
  readonly target: Target;
  readonly observables: Observables;
  /** The steps from one resampling to the next. */
  readonly interval: number;
  /** The step at which it is likeliest to fail. */
  readonly end: number;
  /** For each of some rising lags, the effect on it of each channel's noise. */
  readonly lags: readonly number[];
  readonly pushes: readonly (readonly number[])[];
  /** The steps over which the state's hold on it falls by e. */
  readonly memory: number;
  /** A rough reliability index, and its scatter. */
  readonly index: number;
  readonly unit: number;
}

export interface Sketch extends Pick<Clues, "target" | "observables" | "end" | "index" | "unit"> {
  /** The sign of the target's swing, and whether the other sign's pulse is this one's mirror image. */
  readonly side: number;
  readonly isMirrored: boolean;
  /** Whether only the last stretch counts toward the failure. */
  readonly isInstant: boolean;
  /** Before `end` come so many stretches of so many steps. In each, the noise has one mean. */
  readonly stretches: number;
  readonly stretch: number;
  /** A number for each stretch, from the last back, and channel. */
  readonly direction: Float64Array;
}

/** One for each side on which the target may fail in a way of its own. */
export function sketchesOf({ simulator, timeline, strengths }: Aim, clues: Clues): Sketch[] {
  const { target, interval, end, lags, pushes, memory } = clues;
  const sizes = pushes.map((each) => Math.hypot(...each));
  const strongest = lags[sizes.indexOf(peakOf(sizes))];
  const stretch = interval * Math.max(1, Math.round((STRETCH_PER_LAG * strongest) / interval));
  const length = Math.min(end - 1, Math.max(LAGS * strongest, MEMORIES * memory));
  const stretches = Math.min(MOST_STRETCHES, Math.floor(length / stretch));
  if (!(stretches > 1 && strengths[end - 1] > WEAKEST)) return [];

  const byChannel = pushes[0].map((_, c) => pushes.map((each) => each[c]));
  const effects = tabulate(stretches, (k) => {
    const lag = k * stretch + (stretch >> 1);
    const trust = Math.min(1, ((TRUSTED_LAGS * strongest) / lag) ** 2);
    return byChannel.map((each) => trust * strengths[end - lag - 1] * interpolate(lags, each, lag));
  });
  const isMirrored = target.absolute && isSymmetric(simulator.integrator.system.mechanics);
  return (target.absolute && !isMirrored ? [1, -1] : [1]).map((side) => ({
    ...clues,
    ...{ side, isMirrored, isInstant: timeline.steps - target.from <= stretch, stretches, stretch },
    direction: scaled(side, concatenate(effects)),
  }));
}
