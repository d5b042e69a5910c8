import { nextPowerOfTwo, RealFft } from "../numerics/fft.js";
import { dot, tabulate } from "../numerics/vector.js";
import type { Motion } from "./motion.js";

export interface FourierSpectrum {
  /** In rad/s, from zero to π/dt. */
  readonly omega: number[];
  /** |∫a(t) e^(−iωt) dt|, in m/s. */
  readonly amplitude: number[];
}

export interface PowerSpectrum {
  /** In rad/s, from zero to π/dt. */
  readonly omega: number[];
  /** Two-sided, per rad/s, in m²/s³: the mean square is twice the area under it. */
  readonly density: number[];
}

function frequencies(size: number, dt: number): number[] {
  return tabulate(size / 2 + 1, (k) => (2 * Math.PI * k) / (size * dt));
}

export function fourierSpectrum({ dt, values }: Motion): FourierSpectrum {
  const size = nextPowerOfTwo(values.length);
  const { re, im } = new RealFft(size).forward(values);
  return { omega: frequencies(size, dt), amplitude: Array.from(re, (real, k) => dt * Math.hypot(real, im[k])) };
}

/**
 * Welch's estimate, with Hann windows that span `fraction` of the motion. They overlap by three quarters and run off both
 * ends, so that their squares add up to a constant: every sample has one weight, and the mean square is kept exactly.
 */
export function welchSpectrum({ dt, values }: Motion, fraction: number = 1 / 3): PowerSpectrum {
  const hop = Math.ceil((fraction * values.length) / 4);
  const length = 4 * hop;
  const fft = new RealFft(nextPowerOfTwo(length));
  const window = Float64Array.from({ length }, (_, j) => Math.sin((Math.PI * j) / length) ** 2);
  const scale = (dt * hop) / (2 * Math.PI * dot(window, window) * values.length);
  const density = new Array<number>(fft.size / 2 + 1).fill(0);
  for (let start = hop - length; start < values.length; start += hop) {
    const { re, im } = fft.forward(window.map((weight, j) => weight * (values[start + j] ?? 0)));
    for (let k = 0; k < re.length; k++) density[k] += scale * (re[k] ** 2 + im[k] ** 2);
  }
  return { omega: frequencies(fft.size, dt), density };
}

/**
 * The modulus of the analytic signal, smoothed without phase shift by a Gaussian of standard deviation `width` (s).
 * It is scaled so that, for a Gaussian process, it estimates the standard deviation at each time.
 */
export function smoothEnvelope({ dt, values }: Motion, width: number): Float64Array {
  const fft = new RealFft(nextPowerOfTwo(values.length + (8 * width) / dt));
  const spectrum = fft.forward(values);
  const quadrature = fft.inverse({ re: spectrum.im, im: spectrum.re.map((real, k) => (k === 0 ? 0 : -real)) });
  const modulus = Float64Array.from(values, (value, i) => Math.hypot(value, quadrature[i]));
  const gain = frequencies(fft.size, dt).map((omega) => Math.exp(-0.5 * (omega * width) ** 2));
  const lowPass = (signal: Float64Array): Float64Array => {
    const { re, im } = fft.forward(signal);
    return fft.inverse({ re: re.map((real, k) => real * gain[k]), im: im.map((imaginary, k) => imaginary * gain[k]) });
  };
  // Near the ends, part of the Gaussian lies outside the record: dividing by the part inside removes the droop.
  const inside = lowPass(new Float64Array(values.length).fill(1));
  const rayleighMean = Math.sqrt(Math.PI / 2);
  return lowPass(modulus)
    .subarray(0, values.length)
    .map((value, i) => Math.max(0, value / (inside[i] * rayleighMean)));
}
