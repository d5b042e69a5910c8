// The kernel's forecasts from the fits along a pulse.
import type { LinearForecast } from "../../../../kernel/splitting.js";
import { dot, listOf, sum, tabulate } from "../../../../numerics/vector.js";
import type { Aim } from "../targets.js";
import type { Pulse } from "./search.js";

/** The weight of all pulses' forecasts in the importance, where each rank has 1. */
const SHARE = 5;
/** How many lags a pulse with all of that weight is looked for at, and the fewest for any. */
const MOST_LAGS = 14;
const FEWEST_LAGS = 5;
/** A forecast's error counts this much of the part that is not linear in the noise. */
const REST = 0.9;
/** The kernel takes no load for weaker than this. */
const WEAKEST = 0.3;

type Glimpse = Omit<LinearForecast, "first" | "last" | "share">;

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

/** `share` is the pulse's part of all the pulses. */
export function forecastsAlong(aim: Aim, pulse: Pulse, share: number): LinearForecast[] {
  const { steps } = aim.timeline;
  const { target, stretch, stretches } = pulse.sketch;
  const glimpses = glimpsesOf(aim, pulse);
  // Where only the end counts, each serves for the steps about its own.
  if (steps - target.from <= stretch) {
    return glimpses.map((glimpse) => {
      const first = steps - glimpse.lag - (stretch >> 1);
      return { ...glimpse, first, last: first + stretch - 1, lag: 0, share: SHARE * share };
    });
  }
  const count = Math.max(FEWEST_LAGS, Math.round(MOST_LAGS * Math.sqrt(share)));
  const places = new Set(tabulate(count, (k) => Math.ceil(stretches * ((k + 1) / count) ** 2) - 1));
  const chosen = glimpses.filter((_, k) => places.has(k));
  const total = sum(chosen.map(({ lag }) => Math.sqrt(lag)));
  return chosen.map((glimpse) => ({
    ...glimpse,
    first: Math.max(1, target.from - glimpse.lag),
    last: steps - glimpse.lag,
    share: (SHARE * share * Math.sqrt(glimpse.lag)) / total,
  }));
}
