// The kernel's forecasts from the fits along a pulse.
import type { LinearForecast } from "../../../../kernel/splitting.js";
import { dot, listOf, tabulate } from "../../../../numerics/vector.js";
import { type Glimpse, lagsFor, slidingForecasts } from "../sliding.js";
import type { Aim } from "../targets.js";
import type { Pulse } from "./search.js";
import type { Sketch } from "./sketch.js";

/** The weight of all pulses' forecasts in the importance, where each rank has 1. */
const SHARE = 3;
/** The weight of the lower levels together, over the highest's, and the lags of each. */
const LOWER_SHARE = 0.8;
const LOWER_LAGS = 4;
/** A forecast's error counts this much of the part that is not linear in the noise. */
const REST = 0.9;
/** The kernel takes no load for weaker than this. */
const WEAKEST = 0.3;

/** One a stretch, by rising lag: for a load of strength 1, and in units of the target's scatter. */
function glimpsesOf({ strengths }: Aim, { sketch, means, fits }: Pulse): Glimpse[] {
  const { target, side, isMirrored, end, stretch, unit } = sketch;
  const strengthAt = (lag: number): number => Math.max(WEAKEST, strengths[end - lag]);
  let [variance, pushed] = [0, 0];
  return fits.map(({ weights: [constant, ...weights], effects, rest }, k) => {
    const lag = (k + 1) * stretch;
    variance += stretch * dot(effects, effects);
    // The fits were made with the rest of the pulse still to come.
    pushed += Math.sqrt(stretch) * dot(effects, means.subarray(k * effects.length));
    return {
      ...{ lag, absolute: isMirrored, spread: 0, steering: 1 },
      level: (target.level - side * (constant - pushed)) / unit,
      error: Math.max(1e-3, Math.sqrt(variance + (REST * rest) ** 2) / strengthAt(lag >> 1) / unit),
      pushes: listOf(effects, side / strengthAt(lag) / unit),
      weights: [0, ...weights.map((weight) => (side * weight) / unit)],
    };
  });
}

/** Where only the end counts, each glimpse serves for the steps about its own. Otherwise up to `lags` of them slide along the run. */
function placed(
  { timeline: { steps } }: Aim,
  { target, isInstant, stretch }: Sketch,
  glimpses: readonly Glimpse[],
  share: number,
  lags: number,
): LinearForecast[] {
  if (isInstant) {
    return glimpses.map((glimpse) => {
      const first = steps - glimpse.lag - (stretch >> 1);
      return { ...glimpse, first: Math.max(1, first), last: first + stretch - 1, lag: 0, share: SHARE * share };
    });
  }
  const places = new Set(tabulate(lags, (k) => Math.ceil(glimpses.length * ((k + 1) / lags) ** 2) - 1));
  const chosen = glimpses.filter((_, k) => places.has(k));
  return slidingForecasts(chosen, target.from, steps, SHARE * share);
}

/**
 * `share` is the pulse's part of all the pulses. Paths that are steered to the highest level would seldom stop at a lower one,
 * and weigh much when they did. So the lower levels are aimed at too.
 */
export function forecastsAlong(aim: Aim, pulse: Pulse, share: number): LinearForecast[] {
  const { sketch } = pulse;
  const { level, lower } = sketch.target;
  const glimpses = glimpsesOf(aim, pulse);
  const lowered = lower.flatMap((each) => {
    const own = glimpses.map((glimpse) => ({ ...glimpse, level: glimpse.level - (level - each) / sketch.unit }));
    return placed(aim, sketch, own, (LOWER_SHARE * share) / lower.length, LOWER_LAGS);
  });
  return [...placed(aim, sketch, glimpses, share, lagsFor(share)), ...lowered];
}
