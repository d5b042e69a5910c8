import { envelopeFunction } from "../model/envelopes.js";
import type { SaragoniHartEnvelope } from "../model/excitations.js";
import { bisectLog } from "../numerics/roots.js";
import { gammaQuantile } from "../numerics/special.js";
import { tabulate } from "../numerics/vector.js";
import { smoothEnvelope } from "./fourier.js";
import type { BuildUp } from "./measures.js";
import { type Bounds, minimize } from "./minimize.js";
import type { Motion } from "./motion.js";

export interface EnvelopeFit {
  readonly envelope: SaragoniHartEnvelope;
  /** The record's time at which the envelope starts, in s. */
  readonly onset: number;
  /** Times in the record, in s, and its smoothed envelope at them, in m/s². */
  readonly times: number[];
  readonly smoothed: number[];
  readonly converged: boolean;
}

/** The envelope is reported with the duration at which it has fallen to this. */
const ETA: number = 0.05;

/** Bounds on ln b in q = tᵇ e^(−ct): from an almost instant rise to an almost symmetric bell. */
const LOG_EXPONENT: Bounds = [Math.log(0.05), Math.log(20)];

/** The smoothing's standard deviation, as a fraction of the significant duration. */
const SMOOTHING: number = 1 / 25;

const CURVE_POINTS: number = 500;

/** The envelope of exponent b whose square, a gamma density, takes `significantDuration` from 5% to 95%. */
function envelopeWith(b: number, significantDuration: number): SaragoniHartEnvelope {
  const peak = (2 * b * significantDuration) / (gammaQuantile(2 * b + 1, 0.95) - gammaQuantile(2 * b + 1, 0.05));
  const stretch = bisectLog((r) => Math.log(ETA) - b * (Math.log(r) + 1 - r), 1, 1e3);
  return { type: "saragoni-hart", duration: stretch * peak, epsilon: 1 / stretch, eta: ETA };
}

/**
 * Least squares on the smoothed envelope, over the shape and the time of onset. The envelope is held to the record's
 * significant duration: left free, it hugs the strongest burst and comes out far too short.
 */
export function fitEnvelope(motion: Motion, { timeOf }: BuildUp): EnvelopeFit {
  const { dt, values } = motion;
  const [from, to] = [timeOf(0.05), timeOf(0.95)];
  const span = to - from;
  // A quiet lead-in or tail is left out, so that its length has no say in the fit.
  const first = Math.max(0, Math.floor((from - 2 * span) / dt));
  const last = Math.min(values.length - 1, Math.ceil((to + 2 * span) / dt));
  const strong = tabulate(last - first + 1, (i) => values[first + i]);
  const curve = smoothEnvelope({ dt, values: strong }, SMOOTHING * span);
  const stride = Math.ceil(curve.length / CURVE_POINTS);
  const smoothed = tabulate(Math.ceil(curve.length / stride), (i) => curve[i * stride]);
  const times = smoothed.map((_, i) => (first + i * stride) * dt);

  // The amplitude is eliminated: at its best, the squared error is a constant less (Σ q·e)²/Σ q².
  const misfit = ([logExponent, onset]: readonly number[]): number => {
    const q = envelopeFunction(envelopeWith(Math.exp(logExponent), span));
    let cross = 0;
    let square = 0;
    times.forEach((time, i) => {
      const value = q(time - onset);
      cross += value * smoothed[i];
      square += value * value;
    });
    return -(cross * cross) / square;
  };
  const { point, converged } = minimize(misfit, [LOG_EXPONENT, [first * dt, timeOf(0.5)]]);
  return {
    envelope: envelopeWith(Math.exp(point[0]), span),
    onset: Math.round(point[1] / dt) * dt,
    times,
    smoothed,
    converged,
  };
}
