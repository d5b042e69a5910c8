import { InputError } from "../model/errors.js";

/** An acceleration history. An `Accelerogram` is one. */
export interface Motion {
  /** In s. */
  readonly dt: number;
  /** In m/s², with the first sample at time zero. */
  readonly values: ArrayLike<number>;
}

/** The most samples that a motion may have: nearly three hours at 200 Hz. */
export const MOST_SAMPLES: number = 2_000_000;

/** Bounds on the time step, in s. */
export const SHORTEST_STEP: number = 1e-7;
export const LONGEST_STEP: number = 100;

/** A sample beyond this, in m/s², is damage or a marker for missing data. */
export const STRONGEST: number = 1e12;

/** Refuses a motion that would put NaN into a result. */
export function checkMotion(motion: Motion): void {
  const { dt, values } = motion ?? {};
  if (!(typeof dt === "number" && dt >= SHORTEST_STEP && dt <= LONGEST_STEP)) {
    throw new InputError("record.dt", {
      problem: `A time step of ${dt} s is not usable.`,
      fix: `It must be between ${SHORTEST_STEP} and ${LONGEST_STEP} s.`,
    });
  }
  if (!(values?.length >= 2 && values.length <= MOST_SAMPLES)) {
    throw new InputError("record.values", {
      problem: `There are ${values?.length ?? "no"} samples.`,
      fix: `Give between 2 and ${MOST_SAMPLES}.`,
    });
  }
  for (let i = 0; i < values.length; i++) {
    if (typeof values[i] === "number" && Math.abs(values[i]) <= STRONGEST) continue;
    throw new InputError(`record.values[${i}]`, {
      problem: `${values[i]} is no acceleration.`,
      fix: "Give every sample as a finite number, in m/s².",
    });
  }
}
