// Turns what a pilot has taught, and what is known so far of the answer, into the kernel's instructions.
import type { Scoring } from "../../../kernel/splitting.js";
import { normalTail, reliabilityIndex } from "../../../numerics/normal.js";
import { sum } from "../../../numerics/vector.js";
import { FORGOTTEN, type Lesson } from "./learning.js";

/** The forecasts' chances are raised to this power. */
const TEMPERING = 0.7;
/**
 * A structure that yields often fails in stages, each swing leaving it nearer. So a path's record counts, and the more so the
 * larger the repeat, since following it takes paths. These are for sizes of 1, 2, and more.
 */
const RECORD_DOUBLINGS = [3, 4, 5];
const RECORD_SHARES = [0.5, 2, 4];
/** Steering an ordinary path mostly scatters its weight. It grows with the importance, and is whole after some decades. */
const LEAST_STEERING = 0.2;
const STEERING_PER_DOUBLING = 0.2;
/** The noise is shifted by at most this, and by at most this many times what a linear structure would need. */
const LARGEST_SHIFT = 4;
const OVERSTEER = 2.5;
/** The ranks are followed down to this fraction of the probability. */
const DEPTH = 0.3;
/** A rank is followed this many standard deviations past where a path that will fail is expected. */
const SPREADS = 2;
/** The fewest paths, which fill most of a block, and the most. */
const FEWEST_PATHS = 48;
export const MOST_PATHS: number = 4096;
/** The least share of the paths that is kept in quiet stretches: before they are most needed, and afterwards. */
const BEFORE = 0.05;
const AFTER = 0.15;
/** Uncertain parameters are drawn only at the start, so many paths must carry them through. */
const WITH_PARAMETERS = 0.3;

/** A load this much weaker than at its strongest has stopped. */
const QUIET = 0.01;

export interface Knowledge {
  /** A guess at that of the highest threshold. */
  readonly probability: number;
  readonly tilt: readonly number[];
  readonly slopes: readonly number[];
}

function pathsOf({ needs }: Lesson, runs: number, hasParameters: boolean): number[] {
  const busiest = needs.indexOf(1);
  const shares = needs.map((need, k) => Math.max(need, hasParameters ? WITH_PARAMETERS : k < busiest ? AFTER : BEFORE));
  // After a strong stretch the structure still swings, so the paths thin out only slowly.
  const thinning = Math.exp(-20 / needs.length);
  for (let k = shares.length - 2; k >= 0; k--) shares[k] = Math.max(shares[k], thinning * shares[k + 1]);
  const most = Math.min(MOST_PATHS, (runs * shares.length) / sum(shares));
  return shares.map((share) => Math.max(FEWEST_PATHS, Math.round(most * share)));
}

/** For repeats that take about `size` times `runs` runs each. */
export function scoringOf(
  lesson: Lesson,
  strengths: readonly number[],
  known: Knowledge,
  runs: number,
  size: number,
): Scoring {
  const { observables, forecasts, targets, interval, correlations } = lesson;
  const { probability, tilt, slopes } = known;
  const index = Math.max(0, reliabilityIndex(Math.min(0.5, probability)));
  // A path that will fail stands at about ρ β now, give or take √(1 − ρ²), so no rank far beyond that need be followed.
  const floorAt = (rho: number): number =>
    rho < 1 ? normalTail(rho * index + SPREADS * Math.min(1, rho / 0.3) * Math.sqrt(1 - rho * rho)) : 0;
  const grade = Math.min(3, size) - 1;
  const paths = pathsOf(lesson, size * runs, tilt.length > 0);
  const quietSteps = [...strengths].reverse().findIndex((strength) => strength > QUIET);
  // Resampling is of no use before the state foretells anything, nor once the load has stopped.
  const isIdle = (k: number): boolean =>
    paths[k] === (paths[k + 1] ?? paths[k]) &&
    ((correlations[k] < FORGOTTEN && tilt.length === 0) || k * interval < quietSteps);

  return {
    ...{ observables, forecasts, targets, interval, strengths, tilt, slopes },
    largestShift: Math.min(LARGEST_SHIFT / Math.sqrt(interval), OVERSTEER * lesson.shift),
    tempering: TEMPERING,
    recordDoublings: RECORD_DOUBLINGS[grade],
    recordShare: targets.length > 0 ? RECORD_SHARES[lesson.restsOnRecord ? 2 : grade] : 0,
    leastSteering: LEAST_STEERING,
    steeringPerDoubling: STEERING_PER_DOUBLING,
    negligible: 0.03 * probability,
    paths,
    floors: correlations.map((rho, k) => (isIdle(k) ? 1 : Math.max(DEPTH * probability, floorAt(rho)))),
    parameterFloor: normalTail(Math.min(8, Math.hypot(...tilt) + 0.5)),
  };
}
