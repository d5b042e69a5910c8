import * as z from "zod";

export interface GaussianLinearizationOptions {
  /** The most iterations that the stationary solution may take. Defaults to 200. */
  readonly maxIterations?: number;
}

/** A first guess at one state's distribution. An entry of a result's `marginals` will do. */
export interface StartingMap {
  /** One of the result's `states`. */
  readonly state: string;
  /** Rising values ξ of a standard normal variable; at least three. */
  readonly normal: readonly number[];
  /** The state's quantile at each ξ. Only the shape counts, so any origin and unit will do. */
  readonly values: readonly number[];
}

export interface NonGaussianLinearizationOptions {
  /**
   * How each map is fitted. `spline`, the default, is monotone by construction. `published` is Pradlwarter's
   * finite-difference scheme, which is less accurate in the far tail.
   */
  readonly solver?: "spline" | "published";
  /** The maps that a stationary solution starts from. Defaults to `gaussian`, as does any state left out of a list. */
  readonly start?: "gaussian" | "simulation" | readonly StartingMap[];
  /** Seeds the short simulation of `start: simulation`; nothing else is random. Defaults to 1. */
  readonly seed?: number;
  /** The most passes over the maps that the stationary solution may take. Defaults to 200. */
  readonly maxIterations?: number;
}

const maxIterations = z.number().int().min(1).max(100_000).optional();

const rising = z
  .array(z.number())
  .min(3)
  .max(10_000)
  .refine((list) => list.every((value, i) => i === 0 || value > list[i - 1]), "The values must rise.");

const startingMap = z
  .strictObject({
    state: z.string(),
    normal: rising,
    values: rising,
    density: z.array(z.number()).optional(),
    tail: z.array(z.number()).optional(),
  })
  .refine((map) => map.normal.length === map.values.length, "`normal` and `values` must be equally long.");

/** The fields of `GaussianLinearizationOptions`. */
export const gaussianOptions = { maxIterations };

/** The fields of `NonGaussianLinearizationOptions`. */
export const nonGaussianOptions = {
  solver: z.enum(["spline", "published"]).optional(),
  start: z.union([z.enum(["gaussian", "simulation"]), z.array(startingMap)]).optional(),
  seed: z.number().int().min(0).max(Number.MAX_SAFE_INTEGER).optional(),
  maxIterations,
};
