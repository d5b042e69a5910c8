import { loadKernel } from "./instance.js";

interface SpectrumExports {
  oscillatorPeaks(values: Float64Array, coefficients: Float64Array, substeps: number): Float64Array;
}

/** One oscillator's largest |x| during the motion, and its state when the motion ends. */
export interface OscillatorRun {
  readonly peak: number;
  readonly x: number;
  readonly v: number;
}

/**
 * Steps linear oscillators from rest through `values`, with `substeps` steps between samples.
 * Each oscillator is given by the eight coefficients of its step, in the order of `assembly/spectrum.ts`.
 */
export async function runOscillators(
  values: Float64Array,
  oscillators: readonly (readonly number[])[],
  substeps: number,
): Promise<OscillatorRun[]> {
  const kernel = await loadKernel<SpectrumExports>();
  const packed = new Float64Array(16 * Math.ceil(oscillators.length / 2));
  oscillators.forEach((coefficients, i) => {
    for (let j = 0; j < 8; j++) packed[16 * (i >> 1) + 2 * j + (i & 1)] = coefficients[j];
  });
  const out = kernel.oscillatorPeaks(values, packed, substeps);
  return oscillators.map((_, i) => {
    const at = 6 * (i >> 1) + (i & 1);
    return { peak: out[at], x: out[at + 2], v: out[at + 4] };
  });
}
