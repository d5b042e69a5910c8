// Forecasts of a target that may fail at any step of a window. Each looks its own lag ahead, and moves along with the paths.
import type { LinearForecast } from "../../../kernel/splitting.js";
import { sum } from "../../../numerics/vector.js";

/** The lags of a target with all the share, and the fewest for any. */
export const MOST_LAGS: number = 14;
const FEWEST_LAGS = 5;

/** A forecast that has not yet been given its steps and its weight in the importance. */
export type Glimpse = Omit<LinearForecast, "first" | "last" | "share">;

export function lagsFor(share: number): number {
  return Math.max(FEWEST_LAGS, Math.round(MOST_LAGS * Math.sqrt(share)));
}

/** For the window from step `from` to step `steps`. They divide `share` by the roots of their lags. */
export function slidingForecasts(
  glimpses: readonly Glimpse[],
  from: number,
  steps: number,
  share: number,
): LinearForecast[] {
  const total = sum(glimpses.map(({ lag }) => Math.sqrt(lag)));
  return glimpses.map((glimpse) => ({
    ...glimpse,
    first: Math.max(1, from - glimpse.lag),
    last: steps - glimpse.lag,
    share: (share * Math.sqrt(glimpse.lag)) / total || 0,
  }));
}
