import { envelopeFunction } from "../model/envelopes.js";
import { InputError } from "../model/errors.js";
import type { CloughPenzien, KanaiTajimi, SaragoniHartEnvelope } from "../model/excitations.js";
import { LIMITS } from "../model/limits.js";
import { interpolate, peakOf, sum, tabulate } from "../numerics/vector.js";
import { filterVariances } from "./filter-variance.js";
import { type EnvelopeFit, fitEnvelope } from "./fit-envelope.js";
import { fitSpectrum, type GroundFilter, gainOf, inBands } from "./fit-spectrum.js";
import { type PowerSpectrum, welchSpectrum } from "./fourier.js";
import { buildUp } from "./measures.js";
import { checkMotion, type Motion } from "./motion.js";

export interface FitOptions {
  /** Defaults to `clough-penzien`. */
  readonly spectrum?: "kanai-tajimi" | "clough-penzien";
}

/** One measure of the record, and the model's expected value of it. */
export interface Compared {
  readonly record: number;
  readonly model: number;
}

export interface FitQuality {
  /** Whether both searches met their tolerance. */
  readonly converged: boolean;
  /** The share, from 0 to 1, of the record's energy that the model puts at the same time. */
  readonly envelopeOverlap: number;
  /** The share, from 0 to 1, of the record's power that the model puts at the same frequency. */
  readonly spectrumOverlap: number;
  /** In m/s. */
  readonly ariasIntensity: Compared;
  /** From 5% to 95% of the Arias intensity, in s. */
  readonly significantDuration: Compared;
}

export interface RecordFit {
  /** As a study takes it. */
  readonly excitation: (KanaiTajimi | CloughPenzien) & { readonly envelope: SaragoniHartEnvelope };
  /** How long to run the excitation, in s: a whole number of steps, until the envelope has fallen to `eta`. */
  readonly duration: number;
  /** The time in the record that is the model's time zero, in s. What comes before is quiet lead-in. */
  readonly onset: number;
  /** The standard deviation of the acceleration where the envelope peaks, in m/s². */
  readonly standardDeviation: number;
  readonly quality: FitQuality;
  /** Those of the reader come first. */
  readonly warnings: string[];
  readonly curves: {
    /** The standard deviation in m/s², against the record's time in s. */
    readonly envelope: { readonly times: number[]; readonly record: number[]; readonly model: number[] };
    /** The two-sided density in m²/s³ where the envelope is 1, against ω in rad/s. */
    readonly spectrum: { readonly omega: number[]; readonly record: number[]; readonly model: number[] };
  };
}

/** The spectrum is estimated where the envelope is above this. */
const STRONG: number = 0.3;

/** The fewest samples, within the significant duration, from which a spectrum can be estimated. */
const FEWEST_SAMPLES: number = 40;

/** Below these overlaps a fit is called poor. Samples of the model itself stay above them. */
const POOR_ENVELOPE: number = 0.65;
const POOR_SPECTRUM: number = 0.6;

/** Four digits are more than a record can fix, and keep the printed excitation equal to the one returned. */
function rounded(value: number): number {
  return Number(value.toPrecision(4));
}

/** Σ min(a, b) after scaling each to a sum of 1. */
function overlap(a: readonly number[], b: readonly number[]): number {
  const [totalA, totalB] = [sum(a), sum(b)];
  return sum(a.map((value, i) => Math.min(value / totalA, b[i] / totalB)));
}

/** The strong part of the record, divided by its envelope. */
function stationaryPart({ dt, values }: Motion, { envelope, onset }: EnvelopeFit): Motion {
  const q = envelopeFunction(envelope);
  const stationary: number[] = [];
  for (let i = 0; i < values.length; i++) {
    const level = q(i * dt - onset);
    if (level >= STRONG) stationary.push(values[i] / level);
  }
  return { dt, values: stationary };
}

/**
 * The longest step of 0.02, 0.01, 0.005, 0.002 s and so on that takes twelve to the soil's period and whose Nyquist
 * frequency is above 99% of the record's power. Every step is a random variable, so a shorter one only costs time.
 */
function chooseStep({ omega, density }: PowerSpectrum, omegaG: number): number {
  let beyond = 0.01 * sum(density);
  let top = density.length - 1;
  for (; top > 0 && density[top] < beyond; top--) beyond -= density[top];
  const longest = Math.min(Math.PI / (6 * omegaG), Math.PI / omega[top]);
  const decade = 10 ** Math.floor(Math.log10(longest));
  const step = rounded(decade * ([5, 2].find((factor) => factor * decade <= longest) ?? 1));
  // A record sampled more coarsely than 0.02 s is no earthquake, and may be hours long.
  return Math.min(step, Math.max(0.02, rounded(Math.PI / omega[omega.length - 1])));
}

function warningsOf(quality: FitQuality, bounded: readonly string[], endsStrong: boolean): string[] {
  const percent = (share: number): string => `${Math.round(100 * share)}%`;
  const warnings: string[] = [];
  if (!quality.converged) warnings.push("The search for the parameters did not converge: they may not be the best.");
  if (quality.envelopeOverlap < POOR_ENVELOPE) {
    warnings.push(
      `The envelope fits poorly: it shares ${percent(quality.envelopeOverlap)} of the record's energy. One rise and decay cannot follow separate bursts or a single pulse, so samples may peak lower than the record.`,
    );
  }
  if (quality.spectrumOverlap < POOR_SPECTRUM) {
    warnings.push(
      `The spectrum fits poorly: it shares ${percent(quality.spectrumOverlap)} of the record's power. Compare the two at your structure's frequencies before relying on it.`,
    );
  }
  for (const name of bounded) warnings.push(`${name} ended on a bound of its search, so the record does not fix it.`);
  if (endsStrong)
    warnings.push("The record ends while the motion is still strong, so the envelope's decay is a guess.");
  return warnings;
}

/**
 * Fits a filtered white noise under a Saragoni–Hart envelope to a record. The model's expected Arias intensity and
 * significant duration are the record's; `quality` says how well it follows the record in time and in frequency.
 */
export function fitRecord(
  record: Motion & { readonly warnings?: readonly string[] },
  { spectrum = "clough-penzien" }: FitOptions = {},
): RecordFit {
  checkMotion(record);
  if (spectrum !== "clough-penzien" && spectrum !== "kanai-tajimi") {
    throw new InputError("spectrum", {
      problem: `"${spectrum}" cannot be fitted.`,
      fix: "Use clough-penzien or kanai-tajimi.",
    });
  }
  const measured = buildUp(record);
  const significantDuration = measured.timeOf(0.95) - measured.timeOf(0.05);
  if (!(measured.ariasIntensity > 1e-200 && significantDuration >= FEWEST_SAMPLES * record.dt)) {
    throw new InputError("record", {
      problem: `The strong motion lasts ${Math.round(significantDuration / record.dt)} samples, too few to fit a random model to.`,
      fix: `Use a record with at least ${FEWEST_SAMPLES} samples between 5% and 95% of its Arias intensity.`,
    });
  }
  const shape = fitEnvelope(record, measured);
  const stationary = stationaryPart(record, shape);
  const estimate = welchSpectrum(stationary);
  const bands = inBands(estimate);
  // Short windows give a curve to look at, but they widen its peak, which a fit would take for damping.
  const colour = fitSpectrum(inBands(welchSpectrum(stationary, 1)), spectrum === "clough-penzien");

  const envelope = {
    ...shape.envelope,
    duration: rounded(shape.envelope.duration),
    epsilon: rounded(shape.envelope.epsilon),
  };
  const soil = { omegaG: rounded(colour.filter.omegaG), zetaG: rounded(colour.filter.zetaG) };
  const highPass = colour.filter.highPass && {
    ...colour.filter.highPass,
    omegaF: rounded(colour.filter.highPass.omegaF),
  };
  const filter: GroundFilter = { ...soil, highPass };
  const dt = chooseStep(estimate, soil.omegaG);
  const steps = Math.ceil(envelope.duration / dt);
  if (steps > LIMITS.steps) {
    throw new InputError("record", {
      problem: `The model would last ${steps} steps of ${dt} s, past the limit of ${LIMITS.steps}.`,
      fix: "Cut the record down to one event.",
    });
  }
  const q = envelopeFunction(envelope);
  const unit: RecordFit["excitation"] =
    highPass === undefined
      ? { type: "kanai-tajimi", intensity: 1, dt, ...soil, envelope }
      : { type: "clough-penzien", intensity: 1, dt, ...soil, ...highPass, envelope };
  const variances = filterVariances(unit, steps + 1);
  const expected = buildUp({ dt, values: variances.map((variance, i) => Math.sqrt(variance) * q(i * dt)) });
  const intensity = rounded(measured.ariasIntensity / expected.ariasIntensity);
  const standardDeviation = Math.sqrt(intensity * variances[steps]);

  const grid = tabulate(steps + 1, (i) => shape.onset + i * dt);
  const modelEnvelope = shape.times.map(
    (time) => Math.sqrt(intensity * interpolate(grid, variances, time, variances[steps])) * q(time - shape.onset),
  );
  const modelSpectrum = bands.omega.map((omega) => intensity * gainOf(filter, omega));
  const squared = (curve: readonly number[]): number[] => curve.map((value) => value * value);
  const power = (curve: readonly number[]): number[] => curve.map((value, k) => value * bands.width[k]);
  const quality: FitQuality = {
    converged: shape.converged && colour.converged,
    envelopeOverlap: overlap(squared(shape.smoothed), squared(modelEnvelope)),
    spectrumOverlap: overlap(power(bands.density), power(modelSpectrum)),
    ariasIntensity: { record: measured.ariasIntensity, model: intensity * expected.ariasIntensity },
    significantDuration: { record: significantDuration, model: expected.timeOf(0.95) - expected.timeOf(0.05) },
  };
  const endsStrong = shape.smoothed[shape.smoothed.length - 1] > STRONG * peakOf(shape.smoothed);
  return {
    excitation: { ...unit, intensity },
    duration: Number((steps * dt).toPrecision(12)),
    onset: shape.onset,
    standardDeviation,
    quality,
    warnings: [...(record.warnings ?? []), ...warningsOf(quality, colour.bounded, endsStrong)],
    curves: {
      envelope: { times: shape.times, record: shape.smoothed, model: modelEnvelope },
      spectrum: { omega: bands.omega, record: bands.density, model: modelSpectrum },
    },
  };
}
