import { InputError } from "../model/errors.js";
import { peakOf } from "../numerics/vector.js";
import { type FourierSpectrum, fourierSpectrum, type PowerSpectrum, welchSpectrum } from "./fourier.js";
import { buildUp, integrate } from "./measures.js";
import { checkMotion, type Motion } from "./motion.js";
import type { Accelerogram } from "./read.js";
import { pseudoAccelerations } from "./response-spectrum.js";

export interface DescribeOptions {
  /** The periods of the response spectrum, in s. Zero gives the peak acceleration. Defaults to 21 from 0.01 to 10 s. */
  readonly periods?: readonly number[];
  /** The oscillators' damping, as a fraction of critical. Defaults to 0.05. */
  readonly dampingRatio?: number;
}

export interface ResponseSpectrum {
  readonly dampingRatio: number;
  /** In s. */
  readonly periods: number[];
  /** Pseudo-spectral acceleration ω² sd, in m/s². */
  readonly psa: number[];
  /** Pseudo-spectral velocity ω sd, in m/s. */
  readonly psv: number[];
  /** The peak displacement relative to the ground, in m. */
  readonly sd: number[];
}

/** Where a record came from. A bare `{ dt, values }` has none of these. */
type Origin = Partial<Pick<Accelerogram, "format" | "units" | "channel" | "channels">>;

export interface RecordDescription extends Origin {
  /** In s. */
  readonly dt: number;
  readonly count: number;
  /** From the first sample to the last, in s. */
  readonly duration: number;
  /** Peak acceleration, in m/s². */
  readonly pga: number;
  /** Peak velocity, in m/s, integrated from rest with no baseline correction. */
  readonly pgv: number;
  /** Peak displacement, in m, integrated likewise. */
  readonly pgd: number;
  /** π/(2g) ∫a² dt, in m/s. */
  readonly ariasIntensity: number;
  /** Cumulative absolute velocity ∫|a| dt, in m/s. */
  readonly cav: number;
  /** The time from 5% to 95% of the Arias intensity, in s. */
  readonly significantDuration: number;
  /** The times of 5% and 95%, in s. */
  readonly significantInterval: [number, number];
  readonly spectrum: ResponseSpectrum;
  /** Of the whole record. */
  readonly fourier: FourierSpectrum;
  /** Of the significant interval. */
  readonly power: PowerSpectrum;
  /** Those of the reader come first. */
  readonly warnings: string[];
}

const DEFAULT_PERIODS: readonly number[] = [
  0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 7.5, 10,
];

const MOST_PERIODS: number = 10_000;
const LONGEST_PERIOD: number = 1e6;

function checkOptions(periods: readonly number[], dampingRatio: number): void {
  if (!Array.isArray(periods) || periods.length > MOST_PERIODS) {
    throw new InputError("periods", {
      problem: "This is not a usable list.",
      fix: `Give up to ${MOST_PERIODS} periods, in s.`,
    });
  }
  const bad = periods.findIndex((period) => !(typeof period === "number" && period >= 0 && period <= LONGEST_PERIOD));
  if (bad >= 0) {
    throw new InputError(`periods[${bad}]`, {
      problem: `${periods[bad]} is not a usable period.`,
      fix: `Give a number of seconds from 0 to ${LONGEST_PERIOD}.`,
    });
  }
  if (!(typeof dampingRatio === "number" && dampingRatio >= 0 && dampingRatio < 1)) {
    throw new InputError("dampingRatio", {
      problem: `${dampingRatio} is not from 0 to below 1.`,
      fix: "Give a fraction of critical, such as 0.05 for 5%.",
    });
  }
}

/** A displacement that ends at its peak is drift, or a permanent offset: integration cannot tell which. */
function driftWarnings(displacement: Float64Array): string[] {
  const last = displacement[displacement.length - 1];
  if (!(Math.abs(last) > 0.8 * peakOf(displacement))) return [];
  return [
    `The integrated displacement drifts to ${last.toPrecision(3)} m. Unless the ground really moved so, pgd is meaningless, and pgv and long periods may be off: the record needs a baseline correction.`,
  ];
}

/** Peak values, intensity measures, and the Fourier, power and response spectra of a record. */
export async function describeRecord(
  record: Motion & Partial<Omit<Accelerogram, keyof Motion>>,
  { periods = DEFAULT_PERIODS, dampingRatio = 0.05 }: DescribeOptions = {},
): Promise<RecordDescription> {
  checkMotion(record);
  checkOptions(periods, dampingRatio);
  const { dt, format, units, channel, channels, warnings = [] } = record;
  const values = Float64Array.from(record.values);
  const velocity = integrate(values, dt);
  const displacement = integrate(velocity, dt);
  const { ariasIntensity, timeOf } = buildUp(record);
  const [from, to] = [timeOf(0.05), timeOf(0.95)];
  const psa = await pseudoAccelerations(record, periods, dampingRatio);
  const psv = psa.map((value, i) => (value * periods[i]) / (2 * Math.PI));
  const sd = psv.map((value, i) => (value * periods[i]) / (2 * Math.PI));
  return {
    ...(format === undefined ? {} : { format, units, channel, channels }),
    dt,
    count: values.length,
    duration: Number(((values.length - 1) * dt).toPrecision(12)),
    pga: peakOf(values),
    pgv: peakOf(velocity),
    pgd: peakOf(displacement),
    ariasIntensity,
    cav: integrate(values.map(Math.abs), dt)[values.length - 1],
    significantDuration: to - from,
    significantInterval: [from, to],
    warnings: [...warnings, ...driftWarnings(displacement)],
    spectrum: { dampingRatio, periods: [...periods], psa, psv, sd },
    fourier: fourierSpectrum(record),
    power: welchSpectrum({ dt, values: values.subarray(Math.floor(from / dt), Math.ceil(to / dt) + 1) }),
  };
}
