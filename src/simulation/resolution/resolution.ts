// How far a time step moves a probability: by what it takes out of the load, and by the peaks that fall between looks.
import { componentsOf, type RandomExcitation } from "../../model/excitations.js";
import type { Mechanics } from "../../model/mechanics.js";
import { isResidual, type Output } from "../../model/outputs.js";
import type { Event } from "../../model/problem.js";
import { recall } from "../../numerics/memo.js";
import { evenlySpread, sum, tabulate } from "../../numerics/vector.js";
import { LinearResponse } from "./linear-response.js";
import { loadSpectrumOf } from "./load-spectrum.js";

/** The answer at some step over the answer without one, by cause. */
export interface Losses {
  /** From holding the noise over a step, or from dropping the frequencies past π/dt. */
  readonly load: number;
  /** From a cutoff that the study states. */
  readonly cutoff: number;
  /** From looking only at the ends of steps. */
  readonly looks: number;
}

/** A variance, and the root-mean-square frequency in rad/s. */
interface Moments {
  readonly variance: number;
  readonly frequency: number;
}

/** Of a limit on every storey, this many are compared to find the one that governs. */
const MOST_COMPARED = 12;

/** The share of up-crossings of a level, in standard deviations, that are seen by looks `phase` radians apart. */
function seenShare(level: number, phase: number): number {
  // Owen's T function, with its variable taken as the tangent of an angle.
  const reach = Math.min(phase, Math.PI) / 2;
  const seen = tabulate(32, (i) => Math.exp(-0.5 * (level * Math.tan(((i + 0.5) * reach) / 32)) ** 2));
  return phase > 0 ? (sum(seen) / 32) * (reach / (phase / 2)) : 1;
}

/** One output's sensitivity to the time step. */
export class Resolution {
  /** Whether white noise reaches the output so directly that the answer has no limit as the step shrinks. */
  readonly isRough: boolean;
  /** The output's moments with no step and no cutoff; if it is rough, with the cutoff. */
  readonly whole: Moments;
  private readonly stated: Moments;
  private readonly stepped: Map<number, Moments> = new Map();

  constructor(
    readonly response: LinearResponse,
    readonly output: Output,
    private readonly spectra: readonly Float64Array[],
    readonly kind: Event["type"],
    private readonly sharpness: number,
  ) {
    const { omegas } = response.grid;
    const highest = omegas[omegas.length - 1];
    const diverges = (isCut: boolean): boolean => {
      const [all, most] = [highest, highest / 4].map((top) => this.moments((omega) => Number(omega <= top), isCut));
      return most.variance < 0.8 * all.variance || (kind === "crossing-rate" && most.frequency < 0.9 * all.frequency);
    };
    this.isRough = diverges(true);
    this.stated = this.moments(() => 1);
    this.whole = diverges(false) ? this.stated : this.moments(() => 1, false);
  }

  private moments(gain: (omega: number, load: number) => number, isCut: boolean = true): Moments {
    const { grid, loads } = this.response;
    let [variance, second] = [0, 0];
    this.spectra.forEach((spectrum, c) => {
      const top = (isCut && loads[c].cutoff) || Infinity;
      for (let k = 0; k < spectrum.length && grid.omegas[k] <= top; k++) {
        const part = spectrum[k] * gain(grid.omegas[k], c);
        variance += part;
        second += part * grid.omegas[k] ** 2;
      }
    });
    return { variance, frequency: variance > 0 ? Math.sqrt(second / variance) : 0 };
  }

  /** The output's moments as they are simulated. */
  at(dt: number): Moments {
    return recall(this.stepped, dt, () => this.moments((omega, c) => this.response.loads[c].kept(omega, dt)));
  }

  /** The chance or rate of passing a level, in standard deviations of `less`, over that under `more`. */
  private loss(less: Moments, more: Moments, level: number): number {
    if (!(more.variance > 0)) return 1;
    const pace = this.kind === "crossing-rate" ? less.frequency / more.frequency : 1;
    return less.variance > 0 ? pace * Math.exp(-0.5 * level ** 2 * (1 - less.variance / more.variance)) : 0;
  }

  /** `level` is the threshold in standard deviations. */
  losses(dt: number, level: number): Losses {
    const stepped = this.at(dt);
    const phase = stepped.frequency * dt * Math.sqrt(this.sharpness);
    return {
      load: this.loss(stepped, this.stated, level),
      cutoff: this.loss(this.stated, this.whole, level),
      looks: this.kind === "point-in-time" ? 1 : seenShare(level, phase),
    };
  }

  /** The frequency below which half of the output's variance lies, in rad/s. */
  get medianFrequency(): number {
    const { omegas } = this.response.grid;
    let below = 0;
    const half = omegas.findIndex((_, k) => {
      for (const spectrum of this.spectra) below += spectrum[k];
      return 2 * below >= this.whole.variance;
    });
    return omegas[Math.max(0, half)];
  }

  /** The lowest cutoff, in rad/s, that leaves at least `share` of the answer. */
  cutoffKeeping(share: number, level: number): number {
    const { omegas } = this.response.grid;
    let top = this.stated.frequency || omegas[0];
    const below = (omega: number): number => Number(omega <= top);
    while (top < omegas[omegas.length - 1] && this.loss(this.moments(below, false), this.whole, level) < share)
      top *= 1.2;
    return top;
  }
}

/** One for each limit, or for the response: that of the output which varies most. `time` is how long the load acts. */
export function resolutionsOf(
  mechanics: Mechanics,
  excitation: RandomExcitation,
  outputs: readonly Output[],
  kind: Event["type"],
  time: number,
): Resolution[] {
  const response = new LinearResponse(
    mechanics,
    componentsOf(excitation).map((each) => loadSpectrumOf(each, time)),
  );
  return [...new Set(outputs.map(({ name }) => name))].map((name) => {
    const all = outputs.filter((output) => output.name === name);
    const compared = evenlySpread(all, MOST_COMPARED);
    const spectra = compared.map((output) => response.spectra(output));
    const variances = spectra.map((each) => sum(each.map(sum)));
    const worst = Math.max(0, variances.indexOf(Math.max(...variances)));
    const output = compared[worst];
    const isImpact = output.type === "force" || output.type === "absolute-acceleration";
    const isSwing = mechanics.dofs === 1 && output.type !== "velocity";
    const sharpness = isImpact ? response.impactSharpness : isSwing ? response.sharpness : 1;
    return new Resolution(response, output, spectra[worst], isResidual(output) ? "point-in-time" : kind, sharpness);
  });
}
