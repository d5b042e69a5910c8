import * as z from "zod";
import type { Control } from "../model/problem.js";
import type { Shape } from "../model/schema/parts.js";
import { validate } from "../model/schema/validate.js";

export const controlOptions: Shape<Control> = {
  signal: z
    .custom<AbortSignal>((value) => typeof (value as AbortSignal | null)?.aborted === "boolean", {
      params: { expected: "an AbortSignal" },
    })
    .optional(),
  onProgress: z
    .custom<NonNullable<Control["onProgress"]>>((value) => typeof value === "function", {
      params: { expected: "a function" },
    })
    .optional(),
  workers: z.int().min(0).max(256).optional(),
  queue: z.string().min(1).optional(),
};

const schema = z.object(controlOptions);

/** The checked `Control` keys of an options object. */
export function controlOf(options: Control): Control {
  return validate(schema, options);
}
