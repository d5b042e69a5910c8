import { describe, expect, test } from "vitest";
import { auto, importanceSampling, splitting, subsetSimulation, telm } from "../../src/index.js";
import { Monitor } from "../../src/model/monitor.js";
import { prepare } from "../../src/simulation/prepared.js";
import { lateOutputs, setOutputs } from "../../src/simulation/sets.js";
import { AFTER_THE_LOAD } from "../../validation/cases.js";
import {
  at,
  DISPLACEMENT,
  expectSameWithinError,
  linearOscillator,
  oscillator,
  whiteNoise,
  within,
} from "../models.js";

const ONE = { workers: 1 };
const HARMONICS = { discretization: "frequency", cutoff: 60 };
const RESIDUAL = { type: "residual-drift" };
const dropTo = (weak) => ({ type: "table", times: [0, 2, 2.2, 8], values: [1, 1, weak, weak] });
const yielding = (yieldDisplacement) =>
  oscillator({ type: "bilinear", stiffness: 40, alpha: 0.02, yieldDisplacement }, 2);
const noise = (more) => whiteNoise({ intensity: 0.05, ...more });
const problemOf = (structure, excitation, response, event) => ({ structure, excitation, response, event });

const LATE_PASSAGE = problemOf(yielding(0.15), noise({ envelope: dropTo(0.14) }), DISPLACEMENT, {
  ...within(8, 0.03),
  from: 6.5,
});

// Each truth is from 6,000,000 plain paths or more, with the c.o.v. beside it.
describe.each([
  [
    "only a set passes",
    problemOf(yielding(0.16), noise({ envelope: dropTo(0.004) }), DISPLACEMENT, at(8, 0.004)),
    9.1e-4,
    0.012,
  ],
  ["a set is far likelier than a last swing", { ...AFTER_THE_LOAD, event: at(8, 0.03) }, 2.796e-4, 0.009],
  [
    "both matter",
    problemOf(yielding(0.15), noise({ envelope: dropTo(0.2) }), DISPLACEMENT, at(8, 0.03)),
    6.4e-4,
    0.017,
  ],
  ["the window of a first passage opens late", LATE_PASSAGE, 1.1e-3, 0.02],
  [
    "a residual drift needs a rare yielding",
    problemOf(yielding(0.19), noise(), RESIDUAL, within(6, 0.005)),
    5.45e-4,
    0.015,
  ],
])("where %s", (_, problem, truth, cov) => {
  test.each(Object.entries({ auto, splitting, importanceSampling, subsetSimulation }))(
    "%s is right",
    async (_name, sampler) => {
      const { rows } = await sampler({ ...problem, maxSamples: 200_000, ...ONE });
      expectSameWithinError(rows[0], truth, cov);
    },
  );
});

test("a small set and a last swing may pass together, after a slight fall of the load", async () => {
  const envelope = { type: "table", times: [0, 5, 5.2, 8], values: [1, 1, 0.62, 0.62] };
  const structure = oscillator({ type: "bilinear", stiffness: 40, alpha: 0, yieldDisplacement: 0.13 }, 2);
  const problem = problemOf(structure, noise({ envelope }), DISPLACEMENT, at(8, 0.102));
  for (const sampler of [splitting, importanceSampling]) {
    const { rows, evaluations } = await sampler({ ...problem, ...ONE });
    // 6,000,000 plain paths. The last swing alone gives a third of this.
    expectSameWithinError(rows[0], 3.2e-4, 0.023);
    expect(evaluations).toBeLessThan(30_000);
  }
});

test("importance sampling finds a set at every instant where a larger swing would yield back", async () => {
  const spring = { type: "bilinear", stiffness: 54.76, alpha: 0.2, yieldDisplacement: 0.122 };
  const structure = { type: "oscillator", mass: 1, dampingRatio: 0.0697, spring };
  const excitation = { type: "kanai-tajimi", intensity: 0.012, omegaG: 9.19, zetaG: 0.176, dt: 0.02 };
  const { rows } = await importanceSampling({
    ...problemOf(structure, excitation, RESIDUAL, within(10, 0.05266)),
    ...ONE,
  });
  // 750,000 plain paths. The swings that the end of the load cuts short give 40% of this.
  expectSameWithinError(rows[0], 4.8e-4, 0.055);
});

test("a set is found under sines and cosines too", async () => {
  const excitation = { ...AFTER_THE_LOAD.excitation, ...HARMONICS };
  const { rows } = await auto({ ...AFTER_THE_LOAD, excitation, event: at(8, 0.03), ...ONE });
  // 8,000,000 plain paths.
  expectSameWithinError(rows[0], 2.73e-4, 0.021);
});

test("a residual drift that no ordinary path has is not taken for impossible, and each sampler gives the same curve", async () => {
  const problem = problemOf(yielding(0.19), noise({ intensity: 0.03 }), RESIDUAL, within(6, 0.005, 0.03));
  const { rows: guided } = await importanceSampling({ ...problem, cov: 0.05, ...ONE });
  for (const sampler of [splitting, subsetSimulation]) {
    const { rows } = await sampler({ ...problem, ...ONE });
    for (const [i, row] of rows.entries()) expectSameWithinError(row, guided[i].probability, guided[i].cov);
  }
  expect(guided[0].probability).toBeLessThan(2e-6);
});

test("splitting follows a structure that swings far past the threshold before its load dies down", async () => {
  const problem = problemOf(linearOscillator(6, 0.2), noise({ envelope: dropTo(0.02) }), DISPLACEMENT, at(8, 0.004));
  const [{ probability }] = (await telm(problem)).rows;
  expectSameWithinError((await splitting({ ...problem, ...ONE })).rows[0], probability);
});

test("TELM, which finds only the last swing, says that it is far off", async () => {
  const { warnings } = await telm({ ...AFTER_THE_LOAD, event: at(8, 0.03), details: false });
  expect(warnings.join()).toMatch(/TELM is far off/);
});

test.each([
  ["an instant after the drop", AFTER_THE_LOAD, at(8, 0.03), [0], [0]],
  ["an instant before it, where yielding is rare", AFTER_THE_LOAD, at(2, 0.03), [], [0]],
  ["the same, where it is common", { ...AFTER_THE_LOAD, structure: yielding(0.03) }, at(2, 0.03), [], []],
  ["the same, where it is out of reach", { ...AFTER_THE_LOAD, structure: yielding(1) }, at(2, 0.03), [], []],
  ["a velocity", { ...AFTER_THE_LOAD, response: { type: "velocity" } }, at(8, 0.03), [0], []],
  ["a whole first passage", AFTER_THE_LOAD, within(8, 0.03), [], []],
  ["a linear structure", { ...AFTER_THE_LOAD, structure: linearOscillator(6, 0.2) }, at(8, 0.03), [0], []],
  ["a residual drift", { ...AFTER_THE_LOAD, excitation: noise(), response: RESIDUAL }, within(4, 0.03), [0], [0]],
])("which outputs count only after the load, and may pass by a set: %s", async (_, problem, event, late, bySet) => {
  const [prepared, monitor] = [prepare({ ...problem, event }), new Monitor("test", {})];
  const subject = [await prepared.simulator(monitor), await prepared.timeline(monitor)];
  expect([lateOutputs(...subject), setOutputs(...subject)]).toEqual([late, bySet]);
});
