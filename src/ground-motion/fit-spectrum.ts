import { highPassGain, kanaiTajimiGain } from "../model/spectra.js";
import { sum } from "../numerics/vector.js";
import type { PowerSpectrum } from "./fourier.js";
import { type Bounds, minimize } from "./minimize.js";

/** Frequencies are in rad/s. Without `highPass`, the filter is Kanai and Tajimi's. */
export interface GroundFilter {
  readonly omegaG: number;
  readonly zetaG: number;
  readonly highPass?: { readonly omegaF: number; readonly zetaF: number };
}

export interface SpectrumFit {
  readonly filter: GroundFilter;
  /** The names of the soil parameters that ended on a bound. */
  readonly bounded: string[];
  readonly converged: boolean;
}

/** One record cannot fix the high-pass filter's damping apart from its frequency, so it takes the customary value. */
const ZETA_F: number = 0.6;

const ZETA_G: Bounds = [0.02, 1];

/** Bounds on ω_f/ω_g. The lower one keeps the ground displacement finite where the record is too short to say. */
const HIGH_PASS_RATIO: Bounds = [0.02, 0.8];

export function gainOf({ omegaG, zetaG, highPass }: GroundFilter, omega: number): number {
  const low = highPass === undefined ? 1 : highPassGain(omega, highPass.omegaF, highPass.zetaF);
  return low * kanaiTajimiGain(omega, omegaG, zetaG);
}

/** Averages neighbouring bins, more of them as frequency rises, so that the cost of a fit does not grow with the record. */
export function inBands({ omega, density }: PowerSpectrum): PowerSpectrum & { readonly width: number[] } {
  const bands = { omega: [] as number[], density: [] as number[], width: [] as number[] };
  for (let from = 1; from < omega.length; ) {
    const to = Math.min(omega.length, Math.max(from + 1, Math.floor(1.02 * from)));
    bands.omega.push((omega[from] + omega[to - 1]) / 2);
    bands.density.push(sum(density.slice(from, to)) / (to - from));
    bands.width.push((to - from) * omega[1]);
    from = to;
  }
  return bands;
}

/**
 * Least squares on the square root of the density, with both spectra scaled to one area. A fit of the logarithm would
 * be ruled by the high frequencies, where records fall off faster than the model can and hold no power; a fit of the
 * density itself, by the tallest peak. The weight 1/√ω lies between even weights, which neglect the long periods,
 * and weights by octave, which lean on the few bins that lie there.
 */
export function fitSpectrum({ omega, density, width }: ReturnType<typeof inBands>, withHighPass: boolean): SpectrumFit {
  const filterAt = (point: readonly number[]): GroundFilter => {
    const [omegaG, zetaG, ratio] = point.map(Math.exp);
    return { omegaG, zetaG, highPass: withHighPass ? { omegaF: ratio * omegaG, zetaF: ZETA_F } : undefined };
  };
  const misfit = (point: readonly number[]): number => {
    const filter = filterAt(point);
    let cross = 0;
    let area = 0;
    for (let k = 0; k < omega.length; k++) {
      const gain = gainOf(filter, omega[k]);
      const weight = width[k] / Math.sqrt(omega[k]);
      cross += weight * Math.sqrt(gain * density[k]);
      area += weight * gain;
    }
    return -cross / Math.sqrt(area);
  };
  const ranges: Bounds[] = [[omega[0], omega[omega.length - 1]], ZETA_G, ...(withHighPass ? [HIGH_PASS_RATIO] : [])];
  const bounds = ranges.map(([low, high]): Bounds => [Math.log(low), Math.log(high)]);
  const { point, converged } = minimize(misfit, bounds);
  const bounded = ["omegaG", "zetaG"].filter((_, j) => bounds[j].some((bound) => Math.abs(point[j] - bound) < 1e-3));
  return { filter: filterAt(point), bounded, converged };
}
