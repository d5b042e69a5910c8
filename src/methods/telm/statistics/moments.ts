// The moments of a linear system's response at any time, under any excitation. The response is a weighted sum of the
// loads, so the transpose of the discretization turns its weights into its coefficients on the standard normal
// variables. That is exact for envelopes, filters that start from rest, drifting filters and correlated supports alike.
import type { Integrator } from "../../../kernel/integrator.js";
import type { Loading } from "../../../model/loading/loading.js";
import type { Source } from "../../../model/loading/source.js";
import { bandwidthOf } from "../../../numerics/crossings.js";
import { nextPowerOfTwo } from "../../../numerics/fft.js";
import { dot, norm } from "../../../numerics/vector.js";
import { fewestSubsteps } from "../../../simulation/substeps.js";
import type { LinearSystem } from "./equivalent-system.js";
import { planOf } from "./frequency-response.js";

export interface Moments {
  readonly deviation: number;
  /** σ_Ẋ/σ_X, in rad/s. */
  readonly frequency: number;
  /** Of X with Ẋ. */
  readonly correlation: number;
}

/** The most panels, over all steps and loads. */
const MOST_PANELS = 2e6;

/** The cubic through the four nearest samples. Zero past the last sample. */
function cubicAt(samples: readonly number[], position: number): number {
  if (position > samples.length - 1 + 1e-9) return 0;
  const first = Math.max(0, Math.min(samples.length - 4, Math.floor(position) - 1));
  const t = position - first;
  const a = samples[first];
  const b = samples[first + 1] ?? a;
  const c = samples[first + 2] ?? b;
  const d = samples[first + 3] ?? c;
  return a + t * (b - a + (t - 1) * ((c - 2 * b + a) / 2 + ((t - 2) * (d - 3 * c + 3 * b - a)) / 6));
}

/** Puts a weight on the load at a fraction of the way back through a panel. Its latest node is at `last`, and nodes lie two apart. */
function spread(weights: Float64Array, last: number, back: number, weight: number): void {
  weights[last] += weight * (1 - back) * (1 - 2 * back);
  weights[last - 2] += weight * 4 * back * (1 - back);
  weights[last - 4] += weight * back * (2 * back - 1);
}

export class ResponseMoments {
  private readonly loading: Loading;
  /** Each step is cut into panels, over which the load is a parabola through three nodes. */
  private readonly panels: number;
  /** The weights of X and of Ẋ at the last step, in pairs. Those of an earlier step are the last part of them. */
  private readonly weights: Float64Array;
  /** How long the impulse responses last, in s. */
  private readonly memory: number;
  private readonly known: Map<number, Moments> = new Map();

  /** `loads` is the integrator of the loads alone. Over a panel they turn by about `angle`, in rad, at the most. */
  constructor(
    private readonly loads: Integrator,
    system: LinearSystem,
    angle: number,
  ) {
    this.loading = loads.system.loading;
    const { channels, sources, steps, dt } = this.loading;
    const forLoads = (dt * Math.max(...sources.map(({ fastest }) => fastest))) / angle;
    const forSystem = system.loads.some(({ direct }) => direct !== 0) ? Infinity : dt / system.dt;
    const wanted = Math.ceil(Math.min(forLoads, forSystem, MOST_PANELS / (steps * channels.length)) - 1e-9);
    this.panels = Math.max(wanted, fewestSubsteps(loads.system));
    this.weights = new Float64Array(2 * steps * channels.length * (2 * this.panels + 1));
    this.memory = system.dt * Math.max(...system.loads.map(({ impulseResponse }) => impulseResponse.length));
    system.loads.forEach((load, c) => {
      this.weigh(load, system.dt, c);
    });
  }

  /**
   * X = direct · F + ∫h F dτ and Ẋ = direct · Ḟ + h(0) F + ∫h′ F dτ, by Simpson's rule. h′ is the slope of the parabola
   * through the same three values of h, so that the weights of Ẋ add up to exactly zero. Otherwise their error would
   * swamp the small velocity of a stiff structure that follows a slow load.
   */
  private weigh({ impulseResponse, direct }: LinearSystem["loads"][number], spacing: number, channel: number): void {
    const { weights: value, panels } = this;
    const rate = value.subarray(1);
    const { channels, steps, dt } = this.loading;
    const { gain } = channels[channel];
    const width = dt / panels;
    const parts = Math.ceil(width / spacing - 1e-9);
    const half = width / (2 * parts);
    const lastNode = (panel: number): number =>
      2 * ((steps - 1 - Math.floor(panel / panels)) * channels.length + channel + 1) * (2 * panels + 1) -
      2 -
      4 * (panel % panels);
    const count = Math.min(steps * panels, Math.ceil((impulseResponse.length * spacing) / width));
    let a = gain * impulseResponse[0];
    spread(value, lastNode(0), 0, gain * direct);
    spread(rate, lastNode(0), 0, a + (3 * gain * direct) / width);
    spread(rate, lastNode(0), 0.5, (-4 * gain * direct) / width);
    spread(rate, lastNode(0), 1, (gain * direct) / width);
    for (let panel = 0; panel < count; panel++) {
      const last = lastNode(panel);
      for (let part = 0; part < parts; part++) {
        const start = 2 * (panel * parts + part);
        const m = gain * cubicAt(impulseResponse, ((start + 1) * half) / spacing);
        const b = gain * cubicAt(impulseResponse, ((start + 2) * half) / spacing);
        spread(value, last, part / parts, (half * a) / 3);
        spread(value, last, (part + 0.5) / parts, (4 * half * m) / 3);
        spread(value, last, (part + 1) / parts, (half * b) / 3);
        spread(rate, last, part / parts, (4 * m - 3 * a - b) / 6);
        spread(rate, last, (part + 0.5) / parts, (2 * (b - a)) / 3);
        spread(rate, last, (part + 1) / parts, (a - 4 * m + 3 * b) / 6);
        a = b;
      }
    }
  }

  /** X and Ẋ at a step, as coefficients on the kernel's inputs. */
  private byInputs(step: number): [value: Float64Array, rate: Float64Array] {
    const { weights } = this;
    const perStep = weights.length / this.loading.steps;
    return this.loads.pullBackLoads(this.panels, weights.subarray(weights.length - step * perStep));
  }

  /** X at a step, as coefficients on the loads' standard normal variables. */
  coefficients(step: number): Float64Array {
    return this.loading.pullBack(this.byInputs(step)[0]);
  }

  /**
   * The same for Ẋ. Once a response to steady sines and cosines has forgotten its start, it is differentiated term by
   * term. That is free of the ringing that the loads' interpolation starts in a stiff structure.
   */
  private rateCoefficients(step: number, value: Float64Array, byInputs: Float64Array): Float64Array {
    const { loading } = this;
    const isSteady = ({ harmonics, channels }: Source): boolean =>
      step * loading.dt >= this.memory && Boolean(harmonics?.amplitudes) && !channels[0].envelope;
    const rate = loading.sources.every(isSteady) ? new Float64Array(value.length) : loading.pullBack(byInputs);
    const [from, to] = [loading.split(value), loading.split(rate)];
    loading.sources.forEach((source, i) => {
      const { count = 0, spacing = 0 } = (isSteady(source) && source.harmonics) || {};
      for (let k = 0; k < count; k++) {
        to[i][k] = k * spacing * from[i][count + k];
        to[i][count + k] = -k * spacing * from[i][k];
      }
    });
    return rate;
  }

  /** Vanmarcke's δ, from the spectrum of the coefficients: by frequency as they stand, or by the transform of a train of pulses. */
  bandwidth(step: number): number {
    let [zeroth, first, second] = [0, 0, 0];
    const add = (omega: number, power: number): void => {
      zeroth += power;
      first += power * omega;
      second += power * omega * omega;
    };
    this.loading.split(this.coefficients(step)).forEach((part, i) => {
      const { harmonics } = this.loading.sources[i];
      if (harmonics) {
        for (let k = 0; k < part.length; k++) add((k % harmonics.count) * harmonics.spacing, part[k] ** 2);
        return;
      }
      const size = nextPowerOfTwo(2 * part.length);
      const { re, im } = planOf(size).forward(part);
      for (let k = 0; k < re.length; k++) {
        const power = ((k === 0 || 2 * k === size ? 1 : 2) * (re[k] * re[k] + im[k] * im[k])) / size;
        add((2 * Math.PI * k) / (size * this.loading.dt), power);
      }
    });
    return bandwidthOf(zeroth, first, second);
  }

  at(step: number): Moments {
    const known = this.known.get(step);
    if (known) return known;
    const byInputs = this.byInputs(step);
    const value = this.loading.pullBack(byInputs[0]);
    const rate = this.rateCoefficients(step, value, byInputs[1]);
    const [deviation, rateDeviation] = [norm(value), norm(rate)];
    const moments = {
      deviation,
      frequency: rateDeviation / deviation || 0,
      correlation: dot(value, rate) / (deviation * rateDeviation) || 0,
    };
    this.known.set(step, moments);
    return moments;
  }
}
