import { rm, writeFile } from "node:fs/promises";
import { dirname, relative, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Command } from "commander";
import { InputError } from "../../model/errors.js";
import { printable } from "../../report/format.js";
import { Output } from "../files.js";

const STARTER: string = `# How likely is a yielding oscillator to pass each displacement during an earthquake?
# Units are SI, and frequencies are in rad/s.
version: 1
title: My first study

structure:
  type: oscillator # or shear-building, matrices
  mass: 3.0e5 # kg
  dampingRatio: 0.05 # a fraction of critical
  spring:
    type: bouc-wen # or linear, duffing, smooth-bilinear, bilinear; a list acts in parallel
    stiffness: 2.1e7 # N/m, before yield
    alpha: 0.1 # the stiffness after yield, as a fraction of that before
    yieldDisplacement: 0.04 # m
    n: 3 # the larger, the sharper the corner

# The ground acceleration. "randvib fit RECORD" prints a block to paste here.
excitation:
  type: kanai-tajimi # or white-noise, clough-penzien, fitted-record
  intensity: 0.01 # m²/s³: the two-sided spectral density at the bedrock
  omegaG: 15.7 # rad/s: the soil's frequency
  zetaG: 0.6 # the soil's damping
  dt: 0.02 # s
  envelope: { type: amin-ang, riseTime: 2, decayStart: 8, decayRate: 0.5 } # s, s, 1/s

response:
  type: displacement # or drift, velocity, absolute-acceleration, force

event:
  type: first-passage # or point-in-time, crossing-rate
  time: 10 # s: the end of the window
  thresholds: [0.06, 0.08, 0.1] # in the units of the response

methods:
  # Fast, and shows how the threshold is reached, but has no measure of its own error.
  - { type: telm }
  # Samples until the standard error is this fraction of each probability.
  - { type: auto, cov: 0.1, seed: 1 }
`;

/** Where the installed schema is, as seen from the study: a relative path if the project holds both. */
function schemaLink(path: string): string {
  // The build puts every module of the package in one folder, so this path holds from any of them.
  const schema = fileURLToPath(new URL("../study.schema.json", import.meta.url));
  const isInside = (file: string): boolean => file.startsWith(resolve() + sep);
  if (!isInside(schema) || !isInside(resolve(path))) return pathToFileURL(schema).href;
  return relative(dirname(resolve(path)), schema).replaceAll(sep, "/");
}

async function init(path: string): Promise<void> {
  if (/\.json$/i.test(path)) {
    throw new InputError("file", {
      problem: "The starter has comments, which JSON lacks.",
      fix: "Use a name that ends in .yaml.",
    });
  }
  // Claiming the name first is what makes sure that nothing is overwritten. `Output` explains any other failure.
  const isClaimed = await writeFile(path, "", { flag: "wx" }).then(
    () => true,
    ({ code }: NodeJS.ErrnoException) => {
      if (code !== "EEXIST") return false;
      throw new InputError("file", { problem: `"${path}" already exists.`, fix: "Choose another name." });
    },
  );
  try {
    await (await Output.prepare(path, "file")).write(`# yaml-language-server: $schema=${schemaLink(path)}\n${STARTER}`);
  } catch (error) {
    if (isClaimed) await rm(path, { force: true });
    throw error;
  }
  process.stdout.write(printable(`Wrote ${path}. Try: randvib run ${path} --report report.html\n`));
}

/** `randvib init [FILE]`. */
export function initCommand(): Command {
  return new Command("init")
    .description("Write a commented study to start from. It overwrites nothing.")
    .argument("[file]", "where to write it", "study.yaml")
    .action(init);
}
