import { type ComplexArray, nextPowerOfTwo, RealFft } from "../../numerics/fft.js";
import { envelopeFunction } from "../envelopes.js";
import { InputError } from "../errors.js";
import type { SpectralExcitation } from "../excitations.js";
import { LIMITS } from "../limits.js";
import { type StationaryProcess, stationaryProcess, varianceOn } from "../process.js";
import { type Role, type Series, type Source, seriesSize } from "./source.js";

/** Samples to the shortest period. Quintic interpolation then errs by 0.6% at the cutoff, and by 0.01% at half of it. */
const SAMPLES_PER_PERIOD = 6;

/** Enough frequencies for the motion to repeat only after twice the duration, and to resolve the spectrum's peaks. */
function defaultCount({ density, cutoff }: StationaryProcess, duration: number): number {
  let count = Math.max(32, Math.ceil((cutoff * duration) / Math.PI));
  // The rule on half the frequencies errs by the covariance at half the period, which should have died out.
  const exact = varianceOn(density, cutoff, Math.max(8 * count, 16_384) + 1);
  const isResolved = (): boolean => Math.abs(varianceOn(density, cutoff, Math.ceil(count / 2)) - exact) <= 2e-3 * exact;
  while (count < 8192 && !isResolved()) count *= 2;
  return count;
}

/** The frequencies 0, Δω, …, cutoff, and sums over them at evenly spaced times. */
export class HarmonicGrid {
  /** How many frequencies there are, counting zero. */
  readonly count: number;
  readonly spacing: number;
  readonly series: Series;
  readonly samples: number;
  private readonly fft: RealFft;
  private readonly wrapped: Float64Array;

  constructor(excitation: SpectralExcitation, process: StationaryProcess, steps: number, field: string) {
    const duration = steps * excitation.dt;
    const intervals = excitation.frequencies ?? defaultCount(process, duration);
    const needed = Math.ceil((process.cutoff * duration) / (2 * Math.PI) - 1e-9);
    if (intervals < needed) {
      const period = ((2 * Math.PI * intervals) / process.cutoff).toPrecision(3);
      throw new InputError(`${field}.frequencies`, {
        problem: `With ${intervals} frequencies the motion repeats after ${period} s, within the ${+duration.toPrecision(6)} s analysed.`,
        fix: `Use at least ${needed}, or leave the key out.`,
      });
    }
    if (intervals > LIMITS.frequencies) {
      throw new InputError(`${field}.cutoff`, {
        problem: `This duration needs ${intervals} frequencies, past the limit of ${LIMITS.frequencies}.`,
        fix: "Lower the cutoff, or shorten the time.",
      });
    }
    this.count = intervals + 1;
    this.spacing = process.cutoff / intervals;
    this.fft = new RealFft(nextPowerOfTwo(SAMPLES_PER_PERIOD * intervals));
    this.wrapped = new Float64Array(this.fft.size);
    this.series = { ratio: (excitation.dt * this.spacing * this.fft.size) / (2 * Math.PI), stencil: 6 };
    this.samples = seriesSize(this.series, steps);
  }

  /** √(2 S Δω) at frequency k, with the trapezoidal rule's half weights at the two ends. */
  amplitude(density: number, k: number): number {
    return Math.sqrt((k === 0 || k === this.count - 1 ? 1 : 2) * density * this.spacing);
  }

  /** The time of a sample, in steps. */
  stepOf(sample: number): number {
    return (sample - 2) / this.series.ratio;
  }

  /** Writes Re Σ cₖ e^(iωₖt) at every sample time. It overwrites the coefficients. */
  sum({ re, im }: ComplexArray, out: Float64Array): void {
    const { size } = this.fft;
    for (let k = 0; k < this.count; k++) {
      re[k] *= k ? size / 2 : size;
      im[k] *= size / 2;
    }
    const period = this.fft.inverse({ re, im });
    for (let j = 0; j < this.samples; j++) out[j] = period[(j - 2) & (size - 1)];
  }

  /** The transpose of `sum`: the gradient with respect to the coefficients' real and imaginary parts. */
  project(bySamples: Float64Array): ComplexArray {
    this.wrapped.fill(0);
    for (let j = 0; j < this.samples; j++) this.wrapped[(j - 2) & (this.fft.size - 1)] += bySamples[j];
    return this.fft.forward(this.wrapped);
  }
}

/** The frequency-domain discretization: Σ σₖ (uₖ sin ωₖt + ūₖ cos ωₖt). */
export function harmonicSource(excitation: SpectralExcitation, role: Role, steps: number, field: string): Source {
  const process = stationaryProcess(excitation);
  const grid = new HarmonicGrid(excitation, process, steps, field);
  const { count, spacing } = grid;
  const amplitudes = Float64Array.from({ length: count }, (_, k) => grid.amplitude(process.density(k * spacing), k));
  const coefficients = { re: new Float64Array(count), im: new Float64Array(count) };
  const envelope = excitation.envelope && envelopeFunction(excitation.envelope);
  return {
    dimension: 2 * count,
    fastest: process.cutoff / 2,
    channels: [{ role, shape: grid.series, size: grid.samples, gain: 1, envelope }],
    harmonics: { spacing, count, amplitudes },
    map: {
      synthesize(variables: Float64Array, inputs: Float64Array): void {
        for (let k = 0; k < count; k++) {
          coefficients.re[k] = amplitudes[k] * variables[count + k];
          coefficients.im[k] = -amplitudes[k] * variables[k];
        }
        grid.sum(coefficients, inputs);
      },
      pullBack(byInputs: Float64Array, byVariables: Float64Array): void {
        const { re, im } = grid.project(byInputs);
        for (let k = 0; k < count; k++) {
          byVariables[count + k] = amplitudes[k] * re[k];
          byVariables[k] = -amplitudes[k] * im[k];
        }
      },
    },
  };
}
