// Rezaeian and Der Kiureghian (2008): each pulse rings at the filter frequency of its own time, the sum is brought to
// unit variance, and the envelope and a high-pass filter follow.
import { addScaled, dot, norm, scaled, tabulate } from "../../numerics/vector.js";
import { envelopeFunction } from "../envelopes.js";
import { InputError } from "../errors.js";
import type { DriftingFilter } from "../excitations.js";
import { LIMITS } from "../limits.js";
import { varianceForArias } from "../process.js";
import { type Role, type Series, type Source, seriesSize } from "./source.js";

/** A pulse's ringing is dropped once it has decayed by e^−11.5, or 1e-5. */
const DECAY = 11.5;

/** The filter's frequency at a time, in rad/s. */
export function driftingFrequency({ omegaMid, omegaSlope, midTime, envelope }: DriftingFilter, time: number): number {
  return omegaMid + omegaSlope * (time - (midTime ?? (envelope?.type === "gamma" ? envelope.midTime : 0)));
}

/** The standard deviation where the envelope is 1. */
export function driftingDeviation({ envelope, standardDeviation = 0 }: DriftingFilter): number {
  return Math.sqrt(varianceForArias(envelope) ?? standardDeviation ** 2);
}

/** s²/(s + ω)² by the bilinear transform, in place. Run on reversed samples, it is its own transpose. */
function highPass(samples: Float64Array, omega: number, dt: number): Float64Array {
  const a = 0.5 * omega * dt;
  for (let pass = 0; pass < 2 && a > 0; pass++) {
    for (let i = 0, before = 0, out = 0; i < samples.length; i++) {
      out = (samples[i] - before + (1 - a) * out) / (1 + a);
      before = samples[i];
      samples[i] = out;
    }
  }
  return samples;
}

export function driftingSource(excitation: DriftingFilter, role: Role, steps: number, field: string): Source {
  const { dt, zetaG, omegaF = 0 } = excitation;
  const omegas = tabulate(steps, (i) => driftingFrequency(excitation, i * dt));
  const slowest = Math.min(omegas[0], omegas[steps - 1]);
  const fastest = Math.max(omegas[0], omegas[steps - 1]);
  if (slowest <= 0 || fastest * dt > 1) {
    throw new InputError(`${field}.${slowest <= 0 ? "omegaSlope" : "dt"}`, {
      problem: `Over the ${+(steps * dt).toPrecision(6)} s analysed, the filter's frequency runs from ${omegas[0].toPrecision(3)} to ${omegas[steps - 1].toPrecision(3)} rad/s.`,
      fix:
        slowest <= 0
          ? "Use a gentler slope, so that it stays positive."
          : `Set dt to ${(1 / fastest).toPrecision(2)} s or less.`,
    });
  }
  const memory = Math.min(steps, Math.ceil(DECAY / (zetaG * slowest * dt)));
  if (memory * steps > LIMITS.inputs) {
    throw new InputError(`${field}.dt`, {
      problem: `${steps} pulses that each ring for ${memory} steps need more than the limit of ${LIMITS.inputs} numbers.`,
      fix: "Use a longer step or a shorter time.",
    });
  }

  const q = envelopeFunction(excitation.envelope);
  const root = Math.sqrt(1 - zetaG * zetaG);
  // rows[k] holds the weights on the pulses just before sample k + 1.
  const rows = tabulate(steps, (k) => {
    const row = Float64Array.from({ length: Math.min(memory, k + 1) }, (_, back) => {
      const phase = omegas[k - back] * (back + 1) * dt;
      return omegas[k - back] * Math.exp(-zetaG * phase) * Math.sin(root * phase);
    }).reverse();
    return scaled(q((k + 1) * dt) / norm(row), row);
  });
  const shape: Series = { ratio: 1, stencil: 2 };
  return {
    dimension: steps,
    fastest,
    channels: [{ role, shape, size: seriesSize(shape, steps), gain: driftingDeviation(excitation) }],
    map: {
      synthesize(variables: Float64Array, inputs: Float64Array): void {
        inputs.fill(0);
        rows.forEach((row, k) => {
          inputs[k + 1] = dot(row, variables.subarray(k + 1 - row.length));
        });
        highPass(inputs, omegaF, dt);
      },
      pullBack(byInputs: Float64Array, byVariables: Float64Array): void {
        const bars = highPass(byInputs.toReversed(), omegaF, dt).reverse();
        byVariables.fill(0);
        rows.forEach((row, k) => {
          addScaled(byVariables.subarray(k + 1 - row.length), bars[k + 1], row);
        });
      },
    },
  };
}
