// Turns the first fault that zod finds into an error that names the field, the value and the fix.
import type * as z from "zod";
import { InputError } from "../errors.js";

type Issue = z.core.$ZodIssue;
type Path = readonly PropertyKey[];

export function fieldName(path: Path): string {
  return path.map((key, i) => (typeof key === "number" ? `[${key}]` : `${i ? "." : ""}${String(key)}`)).join("");
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(a[i] !== b[j])));
    row = next;
  }
  return row[b.length];
}

/** Suggests the choice nearest to `word`, and lists them all. */
function suggest(word: unknown, choices: readonly unknown[], lead: string): string {
  if (choices.some((choice) => typeof choice === "number" && String(choice) === word)) return "Remove the quotes.";
  const plain = (text: unknown): string => String(text).slice(0, 60).toLowerCase().replace(/[-_ ]/g, "");
  const distances = choices.map((choice) => editDistance(plain(word), plain(choice)));
  const least = Math.min(...distances);
  const isClose = typeof word === "string" && least <= Math.max(2, plain(word).length / 2);
  return `${isClose ? `Did you mean "${choices[distances.indexOf(least)]}"? ` : ""}${lead} ${choices.join(", ")}.`;
}

function describe(value: unknown): string {
  if (typeof value === "string")
    return `the text ${JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value)}`;
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (value === null) return "nothing";
  if (ArrayBuffer.isView(value)) return "a typed array";
  return typeof value === "object" ? "a set of keys" : typeof value === "function" ? "a function" : String(value);
}

const KINDS: Record<string, string> = {
  number: "a finite number",
  int: "a whole number",
  string: "text",
  boolean: "true or false",
  array: "a list",
  tuple: "a list",
  object: "a set of keys",
};

/** What a branch of a union wanted, if it turned the value down outright; otherwise the value was meant for it. */
function wanted(issue: Issue): string | undefined {
  if (issue.path.length > 0) return undefined;
  if (issue.code === "invalid_type") return KINDS[issue.expected] ?? issue.expected;
  if (issue.code === "invalid_value") return issue.values.map((value) => JSON.stringify(value)).join(" or ");
  return issue.code === "custom" ? issue.params?.expected : undefined;
}

function valueAt(root: unknown, path: Path): unknown {
  return path.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], root);
}

/** The keys that the schema allows at `path`, following `root`'s own choices of type. */
function allowedKeys(schema: z.core.$ZodType, root: unknown, path: Path): string[] {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if (def.type === "optional") return allowedKeys(def.innerType, root, path);
  if (def.type === "array") return path.length ? allowedKeys(def.element, valueAt(root, [path[0]]), path.slice(1)) : [];
  if (def.type === "union") {
    const type = valueAt(root, ["type"]) as string;
    const options = def.options.filter(
      (option) => !("discriminator" in def) || option._zod.propValues?.type?.has(type),
    );
    return options.flatMap((option) => allowedKeys(option, root, path));
  }
  if (def.type !== "object") return [];
  if (path.length === 0) return Object.keys(def.shape);
  const inner = def.shape[path[0] as string];
  return inner ? allowedKeys(inner, valueAt(root, [path[0]]), path.slice(1)) : [];
}

function outOfRange(issue: z.core.$ZodIssueTooSmall | z.core.$ZodIssueTooBig, value: unknown): [string, string] {
  const isSmall = issue.code === "too_small";
  const bound = isSmall ? issue.minimum : issue.maximum;
  if (Array.isArray(value)) {
    return isSmall
      ? [`The list has ${value.length} entries.`, `Give at least ${bound}.`]
      : [`The list has ${value.length} entries, past the limit of ${bound}.`, "Give fewer."];
  }
  if (typeof value === "string") return ["The text is empty.", "Fill it in."];
  const relation = isSmall
    ? issue.inclusive
      ? "of at least"
      : "above"
    : issue.inclusive
      ? "up to the limit of"
      : "below";
  return [`${value} is too ${isSmall ? "small" : "large"}.`, `Use a value ${relation} ${bound}.`];
}

function wrongKind(value: unknown, kinds: string): [string, string] {
  if (value === undefined) return ["This key is missing.", `Add it, with ${kinds}.`];
  const looksNumeric = typeof value === "string" && /^[-+−\s]*[\d.]/.test(value) && kinds.includes("number");
  const hint = looksNumeric ? " Write it like 0.02 or 3.0e5, with no quotes, units or commas." : "";
  return [`Found ${describe(value)}.`, `Give ${kinds}.${hint}`];
}

/** A misspelt key also leaves a key missing, and the misspelling is the one to report. */
function firstOf(issues: readonly Issue[]): Issue {
  const parent = fieldName(issues[0].path.slice(0, -1));
  return issues.find((issue) => issue.code === "unrecognized_keys" && fieldName(issue.path) === parent) ?? issues[0];
}

function explain(issue: Issue, base: Path, schema: z.ZodType, root: unknown): InputError {
  const path = [...base, ...issue.path];
  const value = valueAt(root, path);
  const error = ([problem, fix]: [string, string], at: Path = path): InputError =>
    new InputError(fieldName(at), { problem, fix });
  const choose = (choices: readonly unknown[]): InputError =>
    error([
      value === undefined ? "This key is missing." : `Found ${describe(value)}.`,
      suggest(value, choices, "Use one of"),
    ]);
  switch (issue.code) {
    case "unrecognized_keys": {
      const [key] = issue.keys;
      return error(
        [`"${key}" is not a key here.`, suggest(key, allowedKeys(schema, root, path), "The keys are")],
        [...path, key],
      );
    }
    case "invalid_union": {
      if (issue.errors.length === 0) return choose((issue as { options?: unknown[] }).options ?? []);
      const branches = issue.errors.map(firstOf);
      const meant = branches.filter((branch) => !wanted(branch)).sort((a, b) => b.path.length - a.path.length)[0];
      return meant
        ? explain(meant, path, schema, root)
        : error(wrongKind(value, [...new Set(branches.map(wanted))].join(", or ")));
    }
    case "invalid_value":
      return choose(issue.values);
    case "too_small":
    case "too_big":
      return error(outOfRange(issue, value));
    default: {
      const fix = issue.code === "custom" ? issue.params?.fix : undefined;
      return error(fix ? [issue.message, fix] : wrongKind(value, wanted({ ...issue, path: [] }) ?? "another value"));
    }
  }
}

/** A checked copy of `input`, or an `InputError`. */
export function validate<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input, { jitless: true });
  if (result.success) return result.data;
  throw explain(firstOf(result.error.issues), [], schema, input);
}
