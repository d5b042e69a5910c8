import * as z from "zod";
import { InputError } from "../errors.js";
import { type Excitation, variesWithTime } from "../excitations.js";
import { LIMITS } from "../limits.js";
import type { Event, Response } from "../problem.js";
import { influenceVectors, type Structure } from "../structures.js";
import { complain, nonNegative, ordinal, positive, real, vector } from "./parts.js";

export const response: z.ZodType<Response> = z.strictObject({
  type: z.enum(["displacement", "drift", "velocity", "absolute-acceleration", "force", "state"]),
  storey: z.union([ordinal, z.literal("any")]).optional(),
  dof: ordinal.optional(),
  combination: vector.optional(),
  element: ordinal.optional(),
  state: ordinal.optional(),
});

const thresholds = z.array(real).min(1).max(LIMITS.thresholds);
const scales = z.array(positive).min(1).max(LIMITS.thresholds).optional();
const instant = z.union([positive, z.literal("stationary")]);

export const event: z.ZodType<Event> = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("point-in-time"), time: instant, thresholds, scales }),
  z
    .strictObject({
      type: z.literal("first-passage"),
      time: positive,
      from: nonNegative.optional(),
      sides: z.literal([1, 2]).optional(),
      thresholds,
      scales,
    })
    .superRefine(({ from = 0, time }, context) => {
      if (from > time) complain(context, "from", `${from} s comes after the window's end.`, `Use ${time} s or less.`);
    }),
  z.strictObject({ type: z.literal("crossing-rate"), time: instant, thresholds }),
]);

/** The parts of a study, each valid on its own. */
interface Parts {
  readonly structure: Structure;
  readonly excitation: Excitation;
  readonly response?: Response;
  readonly event?: Event;
}

function fail(field: string, problem: string, fix: string): never {
  throw new InputError(field, { problem, fix });
}

type Place = "storey" | "dof" | "element" | "state";

/** The key that says where in this structure the response is taken, and how many places there are. */
function placesOf(structure: Structure, { type }: Response): [Place, number] {
  if (structure.type === "first-order") return ["state", influenceVectors(structure.influence)[0].length];
  if (structure.type !== "matrices") return ["storey", structure.type === "oscillator" ? 1 : structure.storeys.length];
  return type === "drift" || type === "force"
    ? ["element", structure.elements?.length ?? 0]
    : ["dof", structure.mass.length];
}

function checkResponse(structure: Structure, response: Response, event: Event | undefined): void {
  if ((response.type === "state") !== (structure.type === "first-order")) {
    const fix = response.type === "state" ? 'Use "displacement", "drift" or another type.' : 'Use "state".';
    fail("response.type", `"${response.type}" does not apply to a structure of type "${structure.type}".`, fix);
  }
  const [key, count] = placesOf(structure, response);
  if (count === 0)
    fail(
      "response.type",
      `"${response.type}" is taken in an element, and there are none.`,
      'Use a "displacement" with a "combination".',
    );
  for (const other of ["storey", "dof", "element", "state", "combination"] as const) {
    if (response[other] === undefined || other === key || (other === "combination" && key === "dof" && !response.dof))
      continue;
    fail(
      `response.${other}`,
      `It does not apply to this ${response.type} of a structure of type "${structure.type}".`,
      `Use "${key}" alone.`,
    );
  }
  if (response.combination && structure.type === "matrices") {
    const all = count + (structure.supports ?? 0);
    const allowed = response.type === "absolute-acceleration" ? [count] : [...new Set([count, all])];
    if (allowed.includes(response.combination.length)) return;
    fail("response.combination", `There are ${response.combination.length} weights.`, `Give ${allowed.join(" or ")}.`);
  }
  const place = response[key];
  if (place === undefined && count > 1)
    fail(`response.${key}`, "This key is missing.", `Say which, from 1 to ${count}.`);
  if (typeof place === "number" && place > count)
    fail(`response.${key}`, `There is no ${key} ${place}.`, `Choose one from 1 to ${count}.`);
  if (place === "any" && event && event.type !== "first-passage") {
    fail(
      "response.storey",
      `"any" does not apply to a ${event.type} event.`,
      "Name one storey, or ask for first passage.",
    );
  }
}

function checkLoads(structure: Structure, excitation: Excitation): void {
  const components = excitation.type === "components" ? excitation.components.length : 1;
  const vectors = "influence" in structure && structure.influence ? influenceVectors(structure.influence).length : 1;
  if (vectors > 1 && vectors !== components) {
    fail(
      "structure.influence",
      `There are ${vectors} vectors for ${components} component(s) of excitation.`,
      "Give one for each, or one for all.",
    );
  }
  const moved = excitation.type === "clough-penzien" ? excitation.supports?.length : undefined;
  const supports = structure.type === "matrices" ? (structure.supports ?? 0) : 0;
  if (moved !== undefined && moved !== supports) {
    fail(
      "excitation.supports",
      `There are ${moved}, and the structure has ${supports}.`,
      `Use a "matrices" structure with "supports: ${moved}".`,
    );
  }
}

/** Checks that the parts fit one another. */
export function checkTogether({ structure, excitation, response, event }: Parts): void {
  checkLoads(structure, excitation);
  if (response) checkResponse(structure, response, event);
  if (excitation.type === "history" || excitation.type === "record") return;
  const varies = excitation.type === "fitted-record" || variesWithTime(excitation);
  if (event?.time === "stationary" && varies) {
    fail(
      "event.time",
      'The excitation changes with time, so the response is never "stationary".',
      "Give a time in seconds.",
    );
  }
}
