import * as z from "zod";
import { LIMITS } from "../limits.js";

/** Past this size, the squares and cubes that the methods take would overflow. */
const LARGEST = 1e100;

export const real: z.ZodNumber = z.number().min(-LARGEST).max(LARGEST);
export const positive: z.ZodNumber = z.number().positive().max(LARGEST);
export const nonNegative: z.ZodNumber = z.number().min(0).max(LARGEST);
export const ordinal: z.ZodInt = z.int().min(1);
export const seed: z.ZodInt = z.int().min(0);
export const vector: z.ZodArray<z.ZodNumber> = z.array(real).min(1).max(LIMITS.storeys);
export const rows: z.ZodArray<z.ZodArray<z.ZodNumber>> = z
  .array(vector)
  .min(1)
  .max(2 * LIMITS.dofs);

/** Records a fault that involves several keys, to be reported at `key`. */
export function complain(
  context: z.RefinementCtx,
  key: PropertyKey | PropertyKey[],
  problem: string,
  fix: string,
): void {
  context.addIssue({ code: "custom", path: [key].flat(), message: problem, params: { fix } });
}

/** Checks that `values` pairs off with `points`, which rise. */
export function checkTable(
  context: z.RefinementCtx,
  table: Record<string, unknown>,
  points: string,
  values: string,
): void {
  const [xs, ys] = [table[points], table[values]] as number[][];
  const fall = xs.findIndex((x, i) => i > 0 && x <= xs[i - 1]);
  if (fall > 0)
    complain(context, [points, fall], `${xs[fall]} does not come after ${xs[fall - 1]}.`, "List them in rising order.");
  if (xs.length !== ys.length) {
    complain(context, values, `There are ${ys.length} entries for ${xs.length} in "${points}".`, "Give one for each.");
  }
}

/** The zod fields of an object of type T. */
export type Shape<T> = {
  [Key in keyof T]-?: undefined extends T[Key] ? z.ZodOptional<z.ZodType<NonNullable<T[Key]>>> : z.ZodType<T[Key]>;
};
