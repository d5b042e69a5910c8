import { bisectLog } from "../numerics/roots.js";
import { gammaQuantile } from "../numerics/special.js";
import { interpolate } from "../numerics/vector.js";
import type { Envelope, GammaEnvelope } from "./excitations.js";

/** q(t) = exp(b (ln(t/peak) + 1 − t/peak)): the shape behind both the Saragoni–Hart and the gamma envelope. */
interface Bell {
  readonly b: number;
  readonly peak: number;
}

/** The ratio significantDuration/midTime of a gamma envelope whose square has the given shape parameter. */
export function gammaDurationRatio(shape: number): number {
  return (gammaQuantile(shape, 0.95) - gammaQuantile(shape, 0.05)) / gammaQuantile(shape, 0.45);
}

/** The shape parameters that a gamma envelope may have. At 1 it no longer starts from zero. */
export const GAMMA_SHAPES: readonly [number, number] = [1, 1e4];

function gammaBell({ significantDuration, midTime }: GammaEnvelope): Bell {
  const shape = bisectLog((s) => significantDuration / midTime - gammaDurationRatio(s), ...GAMMA_SHAPES);
  const rate = gammaQuantile(shape, 0.45) / midTime;
  return { b: (shape - 1) / 2, peak: (shape - 1) / rate };
}

function bellOf(envelope: Envelope & { type: "gamma" | "saragoni-hart" }): Bell {
  if (envelope.type === "gamma") return gammaBell(envelope);
  const { duration, epsilon, eta } = envelope;
  return { b: (-epsilon * Math.log(eta)) / (1 + epsilon * (Math.log(epsilon) - 1)), peak: epsilon * duration };
}

/** q(t). A gamma envelope peaks at 1 here; its `ariasIntensity` is applied with the spectrum. */
export function envelopeFunction(envelope: Envelope | undefined): (time: number) => number {
  if (envelope === undefined) return () => 1;
  if (envelope.type === "table") {
    const { times, values } = envelope;
    const end = times[times.length - 1];
    // A grid time that is meant to be the table's last must not fall off it by rounding.
    return (t) => interpolate(times, values, t > end && t < end * (1 + 1e-12) ? end : t);
  }
  if (envelope.type === "amin-ang") {
    const { riseTime, decayStart, decayRate } = envelope;
    return (t) =>
      t < riseTime ? (Math.max(t, 0) / riseTime) ** 2 : Math.exp(-decayRate * Math.max(t - decayStart, 0));
  }
  const { b, peak } = bellOf(envelope);
  return (t) => (t > 0 ? Math.exp(b * (Math.log(t / peak) + 1 - t / peak)) : 0);
}

/** The time after which q² has a negligible integral, in s. Infinite for an envelope that never decays. */
export function envelopeEnd(envelope: Envelope): number {
  if (envelope.type === "table") return envelope.times[envelope.times.length - 1];
  if (envelope.type === "amin-ang") return envelope.decayStart + 5 / envelope.decayRate;
  const { b, peak } = bellOf(envelope);
  return (gammaQuantile(2 * b + 1, 0.9999) * peak) / (2 * b);
}

/** ∫q² dt over the whole envelope, in s. */
export function envelopeEnergy(envelope: Envelope): number {
  const q = envelopeFunction(envelope);
  const cells = 4000;
  const width = envelopeEnd(envelope) / cells;
  let total = 0;
  for (let i = 0; i < cells; i++) total += q((i + 0.5) * width) ** 2;
  return total * width;
}
