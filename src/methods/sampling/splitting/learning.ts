// Learns how to forecast each target, and when the paths are needed: from a pilot run under a stronger load, and from pulses.
import {
  type LinearForecast,
  type Observables,
  type Query,
  type RecordedTarget,
  runPilot,
} from "../../../kernel/splitting.js";
import { inner } from "../../../numerics/dense.js";
import { interpolate, peakOf, sum, tabulate } from "../../../numerics/vector.js";
import type { Tick } from "../batches/task.js";
import { observablesOf } from "./observables.js";
import { forecastsAlong } from "./pulses/forecasts.js";
import { isNearlyPlane, type Pulse, PulseSearch } from "./pulses/search.js";
import { type Clues, sketchesOf } from "./pulses/sketch.js";
import { type Fit, Regression } from "./regression.js";
import { type Glimpse, lagsFor, MOST_LAGS, slidingForecasts } from "./sliding.js";
import type { Survey } from "./survey.js";
import type { Aim, Target } from "./targets.js";

export const PILOT_RUNS: number = 128;
/** The most steps that a pilot records. */
const MOST_RECORDS = 8000;
const ORIGINS = 40;
/** The origins that a forecast of the last step is fitted on: the latest ones, and fewer where the load changes. */
const [STEADY_POOL, CHANGING_POOL] = [20, 5];
/** Origins whose load was more than this many times as strong are left out. */
const LIKE_STRENGTH = 1.5;
/** Each lag is this many times the one before. */
const LAG_RATIO = 1.4;
/** The lags end where the correlation falls below this. */
const FAINTEST = 0.2;
/** The most that the squares of a failing path's shifts of noise may add up to, between two resamplings. */
const GAIN_PER_INTERVAL = 1.5;
/** The forecasts' weight in the importance, where each rank has 1. */
const FORECASTS_SHARE = 3;
/** How far the noise is steered: toward an instant that is not known, and toward the last. */
const SLIDING_STEERING = 0.75;
const FIXED_STEERING = 1;
/** A swing to the level may leave a set that lasts to the end. It gets this share, once the end is this well foretold. */
const SWING_SHARE = 0.5;
const SETTLED = 0.3;
/** Where only the last instant counts: the factor on its forecasts' share, and the steering toward an earlier swing. */
const INSTANT_FACTOR = 3;
const SWING_STEERING = 0.2;
/** A step is nearly as bad as the worst if its exposure is this part of that one's. */
const NEARLY_WORST = 0.85;

/** A correlation below this is of no use. */
export const FORGOTTEN: number = 0.15;

/** What a pilot run has taught. Lists by time have an entry for each `interval`, from the last step back. */
export interface Lesson {
  readonly observables: Observables;
  readonly forecasts: readonly LinearForecast[];
  readonly targets: readonly RecordedTarget[];
  readonly interval: number;
  /** Whether every target's pulse is nearly plane. */
  readonly isPlane: boolean;
  /** Whether only the record tells a path that has been left with a set from one that merely swings. */
  readonly restsOnRecord: boolean;
  /** The largest number in the noise of the likeliest failure, if the structure were linear. */
  readonly shift: number;
  /** How much the paths are needed, up to 1. */
  readonly needs: readonly number[];
  /** How well the state foretells the failure, as a correlation. */
  readonly correlations: readonly number[];
  /** A rough reliability index of the load's part in the failure, at one instant. */
  readonly index: number;
  /** Those that learning took, without the survey's. */
  readonly runs: number;
}

type Use = "first" | "last" | "lag" | "share" | "steering";

type Outlook = Pick<Lesson, "forecasts" | "needs" | "correlations">;

/** Steps that divide the run into parts of equal load, or nearly. */
function originsOf({ strengths, timeline: { steps } }: Aim, spacing: number): number[] {
  const weights = strengths.map((strength) => strength + 0.1);
  const part = sum(weights) / ORIGINS;
  const origins = new Set<number>();
  for (let step = 1, total = part / 2; step <= steps; step++) {
    total += weights[step - 1];
    if (total < part) continue;
    total %= part;
    origins.add(step + ((steps - step) % spacing));
  }
  return [...origins];
}

class Learner {
  private readonly steps: number;
  private readonly spacing: number;
  private readonly origins: readonly number[];
  private readonly observables: Observables;
  private readonly regression: Regression;
  private readonly impulses: readonly (readonly number[])[];
  private readonly lags: readonly number[];
  /** For each target, a fit for each lag. */
  private readonly probes: readonly (readonly Fit[])[];
  private readonly interval: number;

  constructor(
    private readonly aim: Aim,
    private readonly survey: Survey,
  ) {
    const { simulator, substeps, seed, stream, strengths } = aim;
    const { targets, tilt, amplitude } = survey;
    this.steps = aim.timeline.steps;
    this.spacing = Math.ceil(this.steps / MOST_RECORDS);
    this.origins = originsOf(aim, this.spacing);
    const { steps, spacing, origins } = this;
    const all = observablesOf(
      simulator.integrator.system,
      targets.map(({ row }) => row),
    );
    const pilot = runPilot(simulator.integrator, substeps, {
      ...{ seed, stream, firstPath: survey.runs, tilt, targets, observables: all, spacing, origins },
      amplitudes: tabulate(PILOT_RUNS, () => amplitude),
    });
    this.regression = new Regression(pilot);

    const lags: number[] = [];
    for (let lag = 1; spacing * lag <= (steps - origins[0]) * 0.6; lag = Math.max(lag + 1, lag * LAG_RATIO))
      lags.push(spacing * Math.floor(lag));
    this.lags = lags.length > 0 ? lags : [0];
    const queries = targets.map((_, j) => this.lags.map((lag): Query => [j, lag, 0, this.originsUpTo(steps - lag)]));
    this.regression.select(queries.flatMap((each) => each.filter((_, k) => k % 2 === 0)));
    this.probes = queries.map((each) => this.regression.fits(each));

    const { kept } = this.regression;
    const strength = Math.max(0.1, strengths[origins[origins.length >> 1] - 1]);
    this.observables = { features: kept.map((f) => all.features[f]), energy: all.energy };
    this.impulses = pilot.impulses.map((impulse) => kept.map((f) => impulse[f] / strength || 0));
    this.interval =
      spacing * Math.max(1, Math.floor(Math.min(...targets.map((_, j) => this.longestInterval(j))) / spacing));
  }

  private originsUpTo(step: number): number {
    return this.origins.filter((origin) => origin <= step).length;
  }

  private pushesOf({ weights }: Fit): number[] {
    return this.impulses.map((impulse) => inner(weights, impulse));
  }

  /** The target's scatter under the real load, where that is strongest. */
  private unitOf(j: number): number {
    return peakOf(this.deviationsOf(j)) / this.survey.amplitude || 1;
  }

  /** At each origin, smoothed over its neighbours. */
  private deviationsOf(j: number): number[] {
    const { length } = this.origins;
    return tabulate(length, (o) => this.regression.deviationOf(1 + j, Math.max(0, o - 3), Math.min(length, o + 4)));
  }

  private indexOf(j: number): number {
    const { level, from, absolute } = this.survey.targets[j];
    const { length } = this.origins;
    const watched = this.deviationsOf(j).slice(Math.min(length - 1, this.originsUpTo(from)));

    const { mean } = this.probes[j][0];
    return (this.survey.amplitude * (level - (absolute ? Math.abs(mean) : mean))) / peakOf(watched);
  }

  private shiftOf(j: number): number {
    const strongest = peakOf(this.probes[j].map((fit) => Math.hypot(...this.pushesOf(fit))));
    return (Math.max(3, this.indexOf(j) || 0) * strongest) / this.unitOf(j) || 0;
  }

  /** Between two resamplings a failing path gains little, and the best direction of the noise hardly turns. */
  private longestInterval(j: number): number {
    const pushes = this.probes[j].map((fit) => Math.hypot(...this.pushesOf(fit)));
    const strongest = peakOf(pushes);

    return (
      Math.min(
        GAIN_PER_INTERVAL / this.shiftOf(j) ** 2,
        this.lags[pushes.findIndex((push) => push >= 0.7 * strongest)] / 2.5,
      ) || 1
    );
  }

  /** The steps over which the state's hold on the future falls by e. */
  private memoryOf(j: number): number {
    const correlations = this.probes[j].map((fit) => Math.max(fit.correlation, fit.energyCorrelation));
    const faded = correlations.findIndex((correlation) => correlation < 0.4);
    const k = faded < 0 ? correlations.length - 1 : faded;
    return Math.max(1, this.lags[k] / -Math.log(Math.min(0.99, Math.max(0.1, correlations[k]))));
  }

  /** In units of the target's scatter, so that all targets' reaches can be compared. */
  private forecastOf(j: number, fit: Fit, pushes: readonly number[], strength: number = 1): Omit<LinearForecast, Use> {
    const { level, absolute } = this.survey.targets[j];
    const unit = this.unitOf(j);
    const error = Math.max(fit.noiseError / this.survey.amplitude / strength, 1e-3 * unit);
    // The noise of one interval cannot account for more than the whole error.
    const pushScale =
      Math.min(1, fit.error / this.survey.amplitude / (Math.sqrt(this.interval) * Math.hypot(...pushes))) / unit;
    return {
      level: level / unit,
      absolute,
      error: error / unit,
      spread: fit.spread / unit,
      pushes: pushes.map((push) => push * pushScale),
      weights: fit.weights.map((weight) => weight / unit),
    };
  }

  /** The step of each time in a list by time. */
  private get times(): number[] {
    return tabulate(Math.floor(this.steps / this.interval) + 1, (k) => this.steps - k * this.interval);
  }

  /** For a target that may fail at any step of a window: forecasts at several lags. */
  private sliding(j: number, from: number, share: number): Outlook {
    const { steps, origins, lags, interval, times } = this;
    const { strengths } = this.aim;
    const fits = this.probes[j];
    const faded = fits.findIndex(({ correlation }) => correlation < FAINTEST);
    const shortest = Math.max(
      0,
      lags.findIndex((lag) => lag >= interval),
    );
    const span = Math.max(0, Math.min(MOST_LAGS, (faded < 0 ? fits.length : faded + 1) - shortest) - 1);
    const count = Math.min(span + 1, lagsFor(share));
    const chosen = tabulate(count, (k) => shortest + Math.round((k * span) / (count - 1 || 1)));
    const glimpses = chosen.map((k): Glimpse => {
      const lag = lags[k];
      const met = origins.slice(0, this.originsUpTo(steps - lag)).map((origin) => strengths[origin + (lag >> 1)] ?? 0);
      const strength = Math.max(0.3, Math.sqrt(inner(met, met) / met.length));
      return { ...this.forecastOf(j, fits[k], this.pushesOf(fits[k]), strength), lag, steering: SLIDING_STEERING };
    });
    const forecasts = slidingForecasts(glimpses, from, steps, FORECASTS_SHARE * share);

    const deviations = this.deviationsOf(j);
    // How likely a failure is at a step, very roughly.
    const exposure = (step: number): number =>
      step < from
        ? 0
        : interpolate(origins, deviations, Math.max(origins[0], Math.min(step, origins[origins.length - 1]))) *
          strengths[step] ** 2;
    const memory = this.memoryOf(j);
    let ahead = 0;
    const needs = times.map((step) => {
      ahead = Math.max(exposure(step), ahead * Math.exp(-interval / memory));
      return ahead * Math.sqrt(strengths[step]);
    });
    return { forecasts, needs, correlations: times.map((step) => Math.exp(Math.min(0, step - from) / memory)) };
  }

  /** For a target that is looked at only at the end: a forecast of that end from each time. */
  private fixed(j: number, share: number): Outlook {
    const { steps, interval, times } = this;
    const { strengths } = this.aim;

    const isSteady = strengths.every((strength, step) => step === steps || strength === 1);
    const horizon = isSteady ? 3 * this.memoryOf(j) : steps;
    const near = times.filter((step) => step < steps && step >= Math.max(this.origins[0], steps - horizon));
    const fits = this.regression.fits(
      near.map((step): Query => {
        const end = this.originsUpTo(step);
        const isStronger = (o: number): boolean => strengths[this.origins[o]] > LIKE_STRENGTH * strengths[step] + 0.05;
        let first = Math.max(0, end - (isSteady ? STEADY_POOL : CHANGING_POOL));
        while (first < end - 1 && isStronger(first)) first++;
        return [j, steps - step, first, end];
      }),
    );
    const forecasts = fits.flatMap((fit, k): LinearForecast[] => {
      if (fit.correlation < FORGOTTEN) return [];
      // The next step's noise acts on a forecast that is one step shorter.
      const pushes = this.pushesOf(interval === 1 && k > 0 ? fits[k - 1] : fit);
      const when = { first: near[k], last: near[k], lag: 0 };
      return [
        { ...this.forecastOf(j, fit, pushes), ...when, share: FORECASTS_SHARE * share, steering: FIXED_STEERING },
      ];
    });

    // Once the load has died down, the energy at the end says nothing.
    const energyCounts = Number(strengths[steps - 1] > 0.3);
    const curves = [(fit: Fit) => fit.correlation, (fit: Fit) => energyCounts * fit.energyCorrelation].map((of) => {
      let least = 1;
      return times.map((_, k) => {
        if (k > 0)
          least = Math.min(least, k <= fits.length ? of(fits[k - 1]) : least * Math.exp((-4 * interval) / horizon));
        return least;
      });
    });
    // The paths are needed as fast as the end becomes known.
    const needs = times.map((step, k) => {
      const [a, b] = [Math.floor(0.7 * k), Math.min(times.length - 1, Math.ceil(1.3 * k + 8))];
      const gain = Math.max(...curves.map((curve) => (curve[a] ** 2 - curve[b] ** 2) / (b - a || 1)));
      return Math.sqrt(gain) * Math.min(1, 2 * strengths[Math.min(step, steps - 1)]);
    });
    return { forecasts, needs, correlations: times.map((_, k) => Math.max(curves[0][k], curves[1][k])) };
  }

  private outlooksOf({ from, share, hasSwing }: Target, j: number): Outlook[] {
    if (hasSwing) return [this.fixed(j, share)];
    const window = this.steps - from;
    if (window > 0.3 * this.memoryOf(j)) return [this.sliding(j, from, share)];
    // A short window could slip between two lags.
    if (window > 1) return [this.sliding(j, from, share / 2), this.fixed(j, share / 2)];

    const fixed = this.fixed(j, INSTANT_FACTOR * share * (1 - SWING_SHARE));
    const k = fixed.correlations.findIndex((correlation) => correlation < SETTLED);
    const { forecasts } = this.sliding(j, k < 0 ? 0 : this.times[k], share * SWING_SHARE);
    const swings = forecasts.map((forecast) => ({ ...forecast, steering: SWING_STEERING }));
    return [{ ...fixed, forecasts: [...fixed.forecasts, ...swings] }];
  }

  /** The step at which a target is likeliest to fail, or a later one that is nearly as bad. */
  private worstStepOf(j: number): number {
    const { origins, steps } = this;
    const { from } = this.survey.targets[j];
    const exposures = this.deviationsOf(j).map((each, o) =>
      origins[o] < from ? 0 : each * this.aim.strengths[origins[o]] ** 2,
    );
    const worst = peakOf(exposures);
    const o = exposures.map((exposure) => exposure >= NEARLY_WORST * worst).lastIndexOf(true);
    return o < origins.length - 1 ? origins[o] : steps;
  }

  private cluesOf(target: Target, j: number): Clues {
    const { observables, interval, lags } = this;
    return {
      ...{ target, observables, interval, lags, pushes: this.probes[j].map((fit) => this.pushesOf(fit)) },
      ...{ end: this.worstStepOf(j), memory: this.memoryOf(j), index: this.indexOf(j), unit: this.unitOf(j) },
    };
  }

  async lesson(allowance: number, tick: Tick): Promise<Lesson> {
    const { aim } = this;
    const { targets, tilt } = this.survey;
    // The pilot's records last only until the pulses are run.
    const byTarget = targets.map((target, j) => this.outlooksOf(target, j));
    const search = new PulseSearch(aim, tilt, allowance, tick);
    const forecasts: LinearForecast[] = [];
    let arePlane = true;
    for (const [j, target] of targets.entries()) {
      const sides: Pulse[][] = [];
      for (const sketch of sketchesOf(aim, this.cluesOf(target, j))) sides.push(await search.find(sketch));
      for (const pulses of sides)
        forecasts.push(
          ...pulses.flatMap((each) => forecastsAlong(aim, each, target.share / sides.length / pulses.length)),
        );
      // The pilot's forecasts are there for the ways to fail that the pulses miss. Those of the last step cost little.
      const isPlane = sides.length > 0 && sides.every(([long]) => long && isNearlyPlane(long));
      forecasts.push(...byTarget[j].flatMap((each) => each.forecasts).filter(({ lag }) => !isPlane || lag === 0));
      arePlane &&= isPlane;
    }
    const outlooks = byTarget.flat();
    const peaks = outlooks.map(({ needs }) => peakOf(needs));
    return {
      observables: this.observables,
      forecasts: forecasts
        .filter(({ level, error, spread, pushes, weights }) =>
          Number.isFinite(level + error + spread + sum(pushes) + sum(weights)),
        )
        .sort((a, b) => a.first - b.first),
      targets: targets
        .filter(({ isRecorded }) => isRecorded)
        .map(({ row, absolute, level, way }) => ({ row, absolute, level, way })),
      interval: this.interval,
      isPlane: arePlane,
      restsOnRecord: targets.some(({ isLate, hasSwing }) => isLate && hasSwing),
      shift: Math.min(1e3, Math.max(...targets.map((_, j) => this.shiftOf(j)))),
      needs: this.times.map((_, k) =>
        Math.max(...outlooks.map(({ needs }, o) => (peaks[o] > 0 ? needs[k] / peaks[o] : 1))),
      ),
      correlations: this.times.map((_, k) => Math.max(...outlooks.map(({ correlations }) => correlations[k]))),
      index: Math.min(
        8,
        Math.max(0, Math.min(...targets.map(({ hasSwing }, j) => (hasSwing ? Infinity : this.indexOf(j)))) || 0),
      ),
      runs: PILOT_RUNS + search.runs,
    };
  }
}

/** The pulses may take `allowance` runs. */
export function learn(aim: Aim, survey: Survey, allowance: number, tick: Tick): Promise<Lesson> {
  return new Learner(aim, survey).lesson(allowance, tick);
}
