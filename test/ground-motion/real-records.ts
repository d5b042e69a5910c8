import { readFileSync } from "node:fs";
import { readRecord } from "../../src/ground-motion/read.js";
import { sharedJson, sharedPath } from "../shared.js";

export const G = 9.80665;

export const manifest = () => sharedJson("records/manifest.json");

/** A file of the manifest, read with the options it is listed as needing. */
export function realRecord(file) {
  const { needs } = manifest().find((entry) => entry.file === file);
  return readRecord(readFileSync(sharedPath(`records/${file}`)), { ...needs, file });
}

export const relativeError = (value, right) => Math.abs(value / right - 1);
