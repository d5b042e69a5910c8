import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** The path of a file in the reference material that lies beside the checkout. */
export const sharedPath = (name) => fileURLToPath(new URL(`../../shared/${name}`, import.meta.url));

export const sharedJson = (name) => JSON.parse(readFileSync(sharedPath(name), "utf8"));

/** Skips the running test with a message when something it needs is missing. In CI that is a failure instead. */
export function need(context, present, what) {
  if (present) return;
  if (process.env.CI) throw new Error(`${what} is missing, and CI must run every test.`);
  context.skip(`${what} is missing.`);
}

export const needShared = (context) => need(context, existsSync(sharedPath("reference")), "../shared");
