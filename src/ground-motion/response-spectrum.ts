import { type OscillatorRun, runOscillators } from "../kernel/spectrum.js";
import { peakOf } from "../numerics/vector.js";
import type { Motion } from "./motion.js";

/** The response is looked at no fewer times a period than this, which is the practice behind published spectra. */
const POINTS_PER_PERIOD: number = 10;

/** An oscillator that would need more sub-steps than this follows the ground. */
const MOST_SUBSTEPS: number = 200;

/**
 * The state after a step h of ẍ + 2ζωẋ + ω²x = −(a + ȧt), by its Taylor series. The closed form loses its digits
 * at long periods; with ωh ≤ 2π/10, thirty terms of the series are exact to rounding.
 */
function advance(omega: number, zeta: number, h: number, start: readonly number[]): [number, number] {
  let [x, v, a, slope] = start;
  const state: [number, number] = [x, v];
  for (let n = 1; n <= 30; n++) {
    const f = h / n;
    [x, v, a, slope] = [f * v, -f * (a + 2 * zeta * omega * v + omega * omega * x), f * slope, 0];
    state[0] += x;
    state[1] += v;
  }
  return state;
}

function stepCoefficients(omega: number, zeta: number, h: number): number[] {
  const responses = [
    [1, 0, 0, 0],
    [0, 1, 0, 0],
    [0, 0, 1, -1 / h],
    [0, 0, 0, 1 / h],
  ].map((start) => advance(omega, zeta, h, start));
  return [...responses.map(([x]) => x), ...responses.map(([, v]) => v)];
}

/** |x| at the first turning point of the free vibration after the motion ends. Later ones are smaller. */
function freePeak({ x, v }: OscillatorRun, omega: number, zeta: number): number {
  const damped = omega * Math.sqrt(1 - zeta * zeta);
  const angle = (Math.atan2(v * damped, omega * (omega * x + zeta * v)) + Math.PI) % Math.PI;
  const swing = x * Math.cos(angle) + ((v + zeta * omega * x) / damped) * Math.sin(angle);
  return Math.abs(swing) * Math.exp((-zeta * omega * angle) / damped);
}

/** Pseudo-spectral acceleration ω² max|x|, in m/s², at periods in s and a damping ratio below 1. */
export async function pseudoAccelerations(motion: Motion, periods: readonly number[], zeta: number): Promise<number[]> {
  const values = Float64Array.from(motion.values);
  const psa = new Array<number>(periods.length).fill(peakOf(values));
  const groups = new Map<number, number[]>();
  periods.forEach((period, i) => {
    const substeps = Math.max(1, Math.ceil((POINTS_PER_PERIOD * motion.dt) / period - 1e-9));
    if (substeps <= MOST_SUBSTEPS) groups.set(substeps, [...(groups.get(substeps) ?? []), i]);
  });
  for (const [substeps, members] of groups) {
    const omegas = members.map((i) => (2 * Math.PI) / periods[i]);
    const steps = omegas.map((omega) => stepCoefficients(omega, zeta, motion.dt / substeps));
    (await runOscillators(values, steps, substeps)).forEach((run, j) => {
      psa[members[j]] = omegas[j] ** 2 * Math.max(run.peak, freePeak(run, omegas[j], zeta));
    });
  }
  return psa;
}
