import * as z from "zod";
import { LIMITS } from "../model/limits.js";
import type { Output } from "../model/outputs.js";
import type { Parametrization } from "../model/parameters/parametrization.js";
import { parametrization } from "../model/parameters/schema.js";
import type { Problem } from "../model/problem.js";
import { randomExcitation } from "../model/schema/excitations.js";
import { ordinal, positive } from "../model/schema/parts.js";
import { responseKeys } from "../model/schema/problem.js";
import { structure } from "../model/schema/structures.js";
import { checkTogether } from "../model/schema/together.js";

/** What to simulate, as plain data that can be sent to a worker. */
export interface Setup extends Omit<Problem, "event"> {
  /** What is watched, in place of `response`. */
  readonly outputs?: readonly Output[];
  /** The first step at which each output counts, where that is not left to the watch. */
  readonly firstSteps?: readonly number[];
  readonly steps: number;
  /** The load stops after this step. */
  readonly until?: number;
  /** A factor on the excitation's amplitude. */
  readonly scale: number;
  readonly substeps: number;
  /** That of sampled paths. Defaults to double. */
  readonly precision?: "single" | "double";
  /** Present if some parameters are uncertain. Their variables follow those of the loads. */
  readonly parametrization?: Parametrization;
}

export const outputSchema = z.strictObject({
  ...responseKeys,
  storey: ordinal.optional(),
  limit: positive.optional(),
  name: z.string().optional(),
});

export const setupSchema: z.ZodType<Setup> = z.strictObject({
  structure,
  excitation: randomExcitation,
  response: outputSchema.extend({ storey: responseKeys.storey }),
  outputs: z.array(outputSchema).min(1).optional(),
  firstSteps: z.array(z.int().min(0).max(LIMITS.steps)).optional(),
  steps: ordinal.max(LIMITS.steps),
  until: ordinal.optional(),
  scale: positive,
  substeps: ordinal.max(LIMITS.substeps),
  precision: z.enum(["single", "double"]).optional(),
  parametrization: parametrization.optional(),
});

/** Checks that the parts of a setup that passed `setupSchema` fit one another. */
export function checkSetup({ structure, excitation, response, outputs = [] }: Setup): void {
  for (const each of [response, ...outputs]) checkTogether({ structure, excitation, response: each });
}
