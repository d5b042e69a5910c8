// Writes the descriptions that assembly/sampling/splitting/ reads, and unpacks its results.
import { recall } from "../numerics/memo.js";
import { concatenate, tabulate } from "../numerics/vector.js";
import type { Integrator } from "./integrator.js";
import type { Draw } from "./random.js";

interface Exports {
  runPilot(description: Float64Array): Float64Array;
  pilotSquares(): Float64Array;
  pilotProducts(queries: Float64Array): Float64Array;
  pilotMisses(queries: Float64Array): Float64Array;
  pilotBackward(origin: number, effects: Float64Array): Float64Array;
  runSplitting(description: Float64Array, seed: number, stream: number, first: number, repeats: number): Float64Array;
}

/** A row of the kernel's, as its area and its index there. */
export type RowName = readonly [number, number];

export const rowOf = {
  /** A column of the `System`. After the laws' forces come their deformations. */
  column: (column: number): RowName => [0, column],
  output: (output: number): RowName => [1, output],
  collapse: (row: number): RowName => [2, row],
  filter: (channel: number, state: number): RowName => [3 + channel, state],
} as const;

/** What the scores may know of a path. */
export interface Observables {
  /** The first is the constant 1. */
  readonly features: readonly RowName[];
  /** The energy, as the sum of weight · column · column. */
  readonly energy: readonly (readonly [weight: number, a: number, b: number])[];
}

function encodeObservables({ features, energy }: Observables): number[] {
  const factors = energy.flatMap(([, a, b]) => [a, b]);
  return [features.length, ...features.flat(), energy.length].concat(
    factors,
    energy.map(([weight]) => weight),
  );
}

/** A row whose future is to be forecast. */
export interface PilotTarget {
  readonly row: RowName;
  /** The first step that counts toward its peak. */
  readonly from: number;
  readonly absolute: boolean;
  /** A path whose target passes ± this is held there, and is of no more use as an origin. */
  readonly bound: number;
}

export interface PilotPlan extends Omit<Draw, "paths"> {
  /** A factor on each path's noise. Their number is a multiple of 8. */
  readonly amplitudes: readonly number[];
  /** The mean of the uncertain variables. */
  readonly tilt: readonly number[];
  readonly targets: readonly PilotTarget[];
  readonly observables: Observables;
  /** The paths start from rest after this step, and end after that one. They default to the whole run. */
  readonly start?: number;
  readonly end?: number;
  /** Origins and lags are whole numbers of this many steps, and the origins are counted back from the end. */
  readonly spacing: number;
  /** The steps at which the features are recorded, rising. */
  readonly origins: readonly number[];
  /** For each origin and channel, a mean that is added to the noise up to the next origin. */
  readonly means?: Float64Array;
}

export interface PilotPath {
  readonly pace: number;
  readonly uncertain: Float64Array;
  /** One a target. */
  readonly peaks: Float64Array;
}

/** The origins from number `first` up to `end`, and a target some steps after each. */
export type Query = readonly [target: number, lag: number, first: number, end: number];

/** Sums over the paths and the origins of a query. */
export interface Products {
  /** Of the later target times each feature, and times itself. */
  readonly byFeature: Float64Array;
  readonly square: number;
  /** Of the root of the later energy: alone, squared, and times the root at the origin. */
  readonly energy: readonly [number, number, number];
}

/** The kernel keeps a pilot's records only until the next `await`. */
export interface PilotRun {
  readonly paths: readonly PilotPath[];
  /** For each channel, what a unit of its noise in one step adds to each feature, at the middle origin. */
  readonly impulses: readonly Float64Array[];
  /** For each origin, the matrix of the sums of products of the features, and of the root of the energy after them. */
  squares(): Float64Array[];
  products(queries: readonly Query[]): Products[];
  /** For forecasts with these weights: the sum of the sizes of their misses, and the slope of a size by the energy's root. */
  misses(queries: readonly Query[], weights: readonly ArrayLike<number>[]): { total: number; slope: number }[];
  /**
   * To be called for each origin from the last back, with the effects on the first target's end of each channel's noise after the
   * next origin. Those are taken out of it. Returns the matrix of the sums of products of the origin's features, its noise, and
   * what is left of the target.
   */
  backward(origin: number, effects: Float64Array): Float64Array[];
}

function pieces(all: Float64Array, size: number): Float64Array[] {
  return tabulate(size && all.length / size, (i) => all.subarray(i * size, (i + 1) * size));
}

export function runPilot(integrator: Integrator, substeps: number, plan: PilotPlan): PilotRun {
  const { seed, stream, firstPath, amplitudes, tilt, targets, observables, spacing, origins } = plan;
  const { steps, channels } = integrator.system.loading;
  const { start = 0, end = steps, means = new Float64Array(origins.length * channels.length) } = plan;
  const kernel = integrator.use<Exports>(substeps);
  const features = observables.features.length;
  const description = concatenate([
    [amplitudes.length, seed, stream, firstPath, ...tilt, ...amplitudes, targets.length],
    targets.flatMap(({ row, from, absolute, bound }) => [...row, from, Number(absolute), bound]),
    encodeObservables(observables),
    [start, end, spacing, origins.length, ...origins],
    means,
  ]);
  const report = kernel.runPilot(description).slice();
  const size = 1 + tilt.length + targets.length;
  return {
    paths: pieces(report.subarray(0, amplitudes.length * size), size).map((path) => ({
      pace: path[0],
      uncertain: path.subarray(1, 1 + tilt.length),
      peaks: path.subarray(1 + tilt.length),
    })),
    impulses: pieces(report.subarray(amplitudes.length * size), features),
    squares: () => pieces(kernel.pilotSquares().slice(), (features + 1) ** 2),
    misses(queries: readonly Query[], weights: readonly ArrayLike<number>[]): { total: number; slope: number }[] {
      const sums = kernel.pilotMisses(concatenate(queries.flatMap((query, q) => [query, weights[q]])));
      return pieces(sums, 3).map(([total, products, squares]) => ({
        total,
        slope: squares > 0 ? products / squares : 0,
      }));
    },
    backward: (origin, effects) =>
      pieces(kernel.pilotBackward(origin, effects).slice(), features + channels.length + 1),
    products: (queries) =>
      pieces(kernel.pilotProducts(Float64Array.from(queries.flat())).slice(), features + 4).map((sums) => ({
        byFeature: sums.subarray(0, features),
        square: sums[features],
        energy: [sums[features + 1], sums[features + 2], sums[features + 3]],
      })),
  };
}

/** A linear forecast of one target; see assembly/sampling/splitting/forecasts.ts. */
export interface LinearForecast {
  /** The steps after which it is used. */
  readonly first: number;
  readonly last: number;
  /** How many steps it looks ahead; 0 if it looks at the last step. */
  readonly lag: number;
  readonly level: number;
  readonly absolute: boolean;
  /** Its weight in the importance, where each rank has 1. */
  readonly share: number;
  readonly error: number;
  readonly spread: number;
  readonly steering: number;
  /** One a channel. */
  readonly pushes: readonly number[];
  /** One a feature. */
  readonly weights: readonly number[];
}

/** A row that a path's record is kept of; see assembly/sampling/splitting/records.ts. */
export interface RecordedTarget {
  readonly row: RowName;
  readonly absolute: boolean;
  readonly level: number;
  /** How far that is from its value at rest. */
  readonly way: number;
}

/** Everything that decides where the paths go. The estimate is unbiased whatever it says. */
export interface Scoring {
  readonly observables: Observables;
  /** In the order of their first steps. */
  readonly forecasts: readonly LinearForecast[];
  readonly tempering: number;
  /** A mean chance below this earns a forecast less than its share. */
  readonly negligible: number;
  readonly targets: readonly RecordedTarget[];
  /** How many times a record of 1 doubles the forecasts' chances, and the weight of the rank by record, where others have 1. */
  readonly recordDoublings: number;
  readonly recordShare: number;
  /** The part of the forecasts' steering that an ordinary path takes, and how much more for each doubling of its importance. */
  readonly leastSteering: number;
  readonly steeringPerDoubling: number;
  /** The most that the noise is shifted by. */
  readonly largestShift: number;
  /** The load's strength in each step. */
  readonly strengths: readonly number[];
  /** The paths are resampled whenever the steps left are a multiple of this. */
  readonly interval: number;
  /** For each such time, from the last step back: the number of paths wanted, and the least rank that is followed. At a floor of 1 the paths are left as they are. */
  readonly paths: readonly number[];
  readonly floors: readonly number[];
  /** Where the uncertain variables are drawn, and the logarithm's slope of the response by each. */
  readonly tilt: readonly number[];
  readonly slopes: readonly number[];
  readonly parameterFloor: number;
}

export interface SplittingQuestion {
  readonly type: "point-in-time" | "first-passage" | "crossing-rate";
  readonly from: number;
  readonly absolute: boolean;
  /** Rising. */
  readonly thresholds: readonly number[];
}

/** One run of an ensemble whose weights add up to 1. */
export interface Repeat {
  /** In whole runs of the structure. */
  readonly runs: number;
  /** The weight that passed each threshold; for a rate, once for each up-crossing. */
  readonly estimates: readonly number[];
  /** The weight of the paths that collapsed or blew up. */
  readonly collapsed: number;
  /** Of the weight that passed the last threshold: the part that had outrun its sub-steps, and the uncertain variables' sums. */
  readonly hasty: number;
  readonly uncertain: readonly number[];
}

/** An ensemble may grow to this many times the paths wanted. */
export const HEADROOM: number = 2;

const EVENTS: readonly SplittingQuestion["type"][] = ["point-in-time", "first-passage", "crossing-rate"];

/** Each list is given the length that the kernel expects, so that a task from a queue cannot lead it astray. */
function encodeScoring(integrator: Integrator, scoring: Scoring, question: SplittingQuestion): Float64Array {
  const { observables, forecasts, targets, interval, paths, floors } = scoring;
  const { steps, channels } = integrator.system.loading;
  const sized = (values: readonly number[], size: number): number[] => tabulate(size, (i) => values[i] ?? 0);
  const [tilt, slopes] = [scoring.tilt, scoring.slopes].map((values) => sized(values, integrator.uncertain));
  const atTilt = slopes.reduce((total, slope, k) => total + slope * tilt[k], 0);
  return concatenate([
    [HEADROOM * paths.reduce((most, count) => Math.max(most, count), 1), interval],
    tabulate(Math.floor(steps / interval) + 1, (k) => [paths[k] ?? 1, floors[k] ?? 1]).flat(),
    [...tilt, scoring.parameterFloor],
    [EVENTS.indexOf(question.type), question.from, Number(question.absolute)],
    [question.thresholds.length, ...question.thresholds],
    encodeObservables(observables),
    [scoring.tempering, scoring.negligible, scoring.recordDoublings, forecasts.length],
    ...forecasts.flatMap(({ first, last, lag, level, absolute, share, error, spread, steering, pushes, weights }) => [
      [first, Math.min(last, steps - lag), lag, level, Number(absolute), share, error, spread, steering],
      sized(pushes, channels.length),
      sized(weights, observables.features.length),
    ]),
    [targets.length, ...targets.flatMap(({ row }) => row)],
    targets.flatMap(({ level, way, absolute }) => [level, Math.min(1e30, 1 / way), absolute ? -1 : 1]),
    [scoring.recordShare, scoring.leastSteering, scoring.steeringPerDoubling, scoring.largestShift],
    sized(scoring.strengths, steps + 1),
    [...slopes.map((slope) => -Math.LOG2E * slope), Math.LOG2E * atTilt],
  ]);
}

const descriptions: WeakMap<Scoring, Float64Array> = new WeakMap();

/** Each "path" of the draw is a whole repeat. One `scoring` object serves one question and model. */
export function runRepeats(
  integrator: Integrator,
  substeps: number,
  scoring: Scoring,
  question: SplittingQuestion,
  { seed, stream, firstPath, paths }: Draw,
): Repeat[] {
  const description = recall(descriptions, scoring, () => encodeScoring(integrator, scoring, question));
  const all = integrator.use<Exports>(substeps).runSplitting(description, seed, stream, firstPath, paths);
  return pieces(all, all.length / paths).map(([work, collapsed, hasty, ...rest]) => ({
    runs: work / integrator.system.loading.steps,
    estimates: rest.slice(0, question.thresholds.length),
    collapsed,
    hasty,
    uncertain: rest.slice(question.thresholds.length),
  }));
}
