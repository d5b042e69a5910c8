import { InputError } from "../model/errors.js";
import type { Site } from "../model/excitations.js";
import { siteTransfer } from "../model/site.js";
import { complex, times } from "../numerics/complex.js";
import { nextPowerOfTwo, RealFft } from "../numerics/fft.js";
import { peakOf, sum } from "../numerics/vector.js";
import { checkMotion, type Motion } from "./motion.js";

/** Padding is doubled until that changes no sample by more than this fraction of the peak. */
const TOLERANCE: number = 1e-5;

/** The longest transform that is tried, unless the record itself needs more. */
const LONGEST_TRANSFORM: number = 2 ** 20;

function filtered({ dt, values }: Motion, site: Site, size: number): Float64Array {
  const fft = new RealFft(size);
  const { re, im } = fft.forward(values);
  for (let k = 0; k < re.length; k++) {
    const product = times(complex(re[k], im[k]), siteTransfer(site, (2 * Math.PI * k) / (size * dt)));
    re[k] = product.re;
    im[k] = product.im;
  }
  return fft.inverse({ re, im }).subarray(0, values.length);
}

function checkSite({ layers, rock }: Site): void {
  const check = (field: string, value: number | undefined, zeroAllowed: boolean = false): void => {
    if (value !== undefined && Number.isFinite(value) && (value > 0 || (zeroAllowed && value === 0))) return;
    throw new InputError(`site.${field}`, {
      problem: `${value} is not usable.`,
      fix: `Give a number ${zeroAllowed ? "of at least" : "above"} zero.`,
    });
  };
  [...layers, rock].forEach((soil, i) => {
    const name = i < layers.length ? `layers[${i}]` : "rock";
    if (i < layers.length) check(`${name}.thickness`, layers[i].thickness);
    check(`${name}.shearVelocity`, soil?.shearVelocity);
    check(`${name}.density`, soil.density);
    check(`${name}.dampingRatio`, soil.dampingRatio ?? 0, true);
  });
}

/**
 * The acceleration at the surface of linear soil, in m/s², when the rock moves as the record does. It has the
 * record's step and length. The record is padded with zeros until the soil's ringing no longer wraps round onto it.
 * @throws InputError if the soil rings for ever, as undamped soil does under a motion given within the profile.
 */
export function applySite(record: Motion, site: Site): number[] {
  checkMotion(record);
  checkSite(site);
  // A pad shorter than a few echoes could pass the test below before the first of them has arrived.
  const travel = sum(site.layers.map((layer) => layer.thickness / layer.shearVelocity));
  const first = nextPowerOfTwo(record.values.length + (8 * travel) / record.dt);
  const longest = Math.max(LONGEST_TRANSFORM, 4 * nextPowerOfTwo(record.values.length));
  let previous: Float64Array | undefined;
  for (let size = first; size <= longest; size *= 2) {
    const surface = filtered(record, site, size);
    const change = previous?.map((value, i) => value - surface[i]);
    if (change !== undefined && peakOf(change) <= TOLERANCE * peakOf(surface)) return Array.from(surface);
    previous = surface;
  }
  throw new InputError("site", {
    problem: `The soil is still ringing after ${(longest * record.dt).toPrecision(3)} s, so its response cannot be computed.`,
    fix: "Give the layers a dampingRatio, or give the motion at a rock outcrop.",
  });
}
