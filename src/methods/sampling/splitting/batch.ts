import * as z from "zod";
import { type Repeat, runRepeats, type Scoring } from "../../../kernel/splitting.js";
import { LIMITS } from "../../../model/limits.js";
import { nonNegative, ordinal, positive } from "../../../model/schema/parts.js";
import type { TaskKind } from "../batches/task.js";
import { count, type SamplingTask, samplingTask } from "../task.js";
import { MOST_PATHS } from "./scoring.js";

export const MOST_REPEATS: number = 16;

/** Its thresholds rise. */
export interface SplittingTask extends SamplingTask {
  readonly kind: "splitting";
  readonly scoring: Scoring;
  readonly stream: number;
  readonly firstRepeat: number;
  readonly repeats: number;
}

const numbers = z.array(z.number());
const row = z.tuple([count, count]);

const scoring: z.ZodType<Scoring> = z.strictObject({
  observables: z.strictObject({
    features: z.array(row).min(1),
    energy: z.array(z.tuple([z.number(), count, count])),
  }),
  forecasts: z.array(
    z.strictObject({
      first: count,
      last: count,
      lag: count,
      level: z.number(),
      absolute: z.boolean(),
      share: z.number().min(0),
      error: z.number().positive(),
      spread: z.number().min(0),
      steering: nonNegative,
      pushes: numbers,
      weights: numbers,
    }),
  ),
  tempering: positive.max(1),
  negligible: z.number().positive(),
  targets: z.array(z.strictObject({ row, absolute: z.boolean(), level: z.number(), way: z.number().positive() })),
  recordDoublings: nonNegative,
  recordShare: nonNegative,
  leastSteering: nonNegative,
  steeringPerDoubling: nonNegative,
  largestShift: nonNegative,
  strengths: numbers,
  interval: ordinal.max(LIMITS.steps),
  paths: z.array(ordinal.max(MOST_PATHS)),
  floors: z.array(z.number().positive()),
  tilt: numbers,
  slopes: numbers,
  parameterFloor: z.number().positive(),
});

export const splittingTask: TaskKind<SplittingTask, readonly Repeat[]> = samplingTask<SplittingTask, readonly Repeat[]>(
  {
    name: "splitting",
    shape: { scoring, stream: count, firstRepeat: count, repeats: ordinal.max(MOST_REPEATS) },
    result({ thresholds, repeats, scoring }: SplittingTask): z.ZodType<Repeat[]> {
      const weight = z.number().min(0);
      const estimates = z.array(weight).length(thresholds.length);
      const uncertain = numbers.length(scoring.tilt.length);
      return z
        .array(z.object({ runs: weight, estimates, collapsed: weight, hasty: weight, uncertain }))
        .length(repeats);
    },
    perform: ({ integrator, setup }, { scoring, timeline, thresholds, seed, stream, firstRepeat, repeats }) =>
      runRepeats(
        integrator,
        setup.substeps,
        scoring,
        { ...timeline, thresholds },
        { seed, stream, firstPath: firstRepeat, paths: repeats },
      ),
  },
);
