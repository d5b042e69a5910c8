import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { auto, importanceSampling, monteCarlo, parseStudy, runStudy, telm } from "../../src/index.js";
import { runAuto } from "../../src/methods/sampling/auto/run.js";
import { SamplingMemory } from "../../src/methods/sampling/memory.js";
import { splittingTask } from "../../src/methods/sampling/splitting/batch.js";
import { prepare } from "../../src/simulation/prepared.js";
import { AFTER_THE_LOAD } from "../../validation/cases.js";
import {
  at,
  boucWen,
  DISPLACEMENT,
  expectClose,
  expectSameWithinError,
  oscillator,
  REFERENCE,
  whiteNoise,
  within,
} from "../models.js";
import { needShared, sharedPath } from "../shared.js";

const ONE = { workers: 1 };

// Each file gives its right answer. The c.o.v. is that answer's own, with its rounding.
test.for([
  ["slow/linear", 9.5e-6, 0.015, 500],
  ["slow/stiffening", 8.53e-5, 0.04, 60_000],
  ["slow/no-hardening", 1.61e-4, 0.04, 60_000],
  ["slow/any-storey", 5.7e-10, 0.1, 60_000],
  ["slow/six-yielding-storeys", 1.4e-3, 0.06, 60_000],
  ["slow/tall-building", 0.87, 0.012, 200],
  ["wrong/p-delta-auto-stalls", 3.2e-3, 0.15, 15_000],
  ["wrong/p-delta-collapse-refused", 0.76, 0.007, 1000],
])("%s is right, in few runs", async ([name, truth, cov, mostRuns], context) => {
  needShared(context);
  const study = parseStudy(readFileSync(sharedPath(`cases/${name}.yaml`)));
  const [{ rows, evaluations }] = (await runStudy({ ...study, methods: [{ type: "auto" }] }, ONE)).results;
  expectSameWithinError(rows[0], truth, cov);
  expect(evaluations).toBeLessThanOrEqual(mostRuns);
});

test("it reports TELM's value, their ratio, σ, and which method ran and why", async () => {
  const problem = { ...REFERENCE, event: at(12, 0.1, 1.2), ...ONE };
  const [{ rows, standardDeviation, linearStandardDeviation }, linear] = [await auto(problem), await telm(problem)];
  expect(rows.map((row) => row.method)).toEqual(["monte-carlo", "splitting"]);
  rows.forEach((row, i) => {
    // Its own search is a rough one, with β to 0.3%, which is 7% of a probability of 1e-6.
    expectClose(row.telm, linear.rows[i].probability, 0.07);
    expect(row).toMatchObject({ ratio: row.telm / row.probability, why: expect.stringContaining("plain simulation") });
  });
  expectClose(linearStandardDeviation, linear.linearStandardDeviation, 0.01);
  expectClose(standardDeviation, (await monteCarlo({ ...problem, samples: 20_000 })).standardDeviation, 0.11); // 3.5/√1024.
});

test("a common event stops at the c.o.v. asked, with no more paths than that takes", async () => {
  const { rows, evaluations } = await auto({ ...REFERENCE, event: at(12, 0.3), cov: 0.05, ...ONE });
  expect(rows[0].method).toBe("monte-carlo");
  expect(rows[0].cov).toBeLessThanOrEqual(0.05);
  expect(evaluations).toBeLessThan(1.25 * (1 / rows[0].probability - 1) * 400);
});

test("a degrading structure gets no value from TELM", async () => {
  const structure = oscillator(boucWen({ deltaA: 0.05, deltaNu: 0.3, deltaEta: 0.3 }));
  const problem = {
    structure,
    excitation: whiteNoise({ dt: 0.04 }),
    response: DISPLACEMENT,
    event: within(3, 0.47),
    ...ONE,
  };
  const [plain] = (await monteCarlo({ ...problem, samples: 600_000, seed: 9 })).rows;
  const [row] = (await auto(problem)).rows;
  expect(Math.abs(Math.log10(plain.probability) + 4)).toBeLessThan(0.4);
  expectSameWithinError(row, plain.probability, plain.cov);
  expect(row.method).toBe("splitting");
  expect(row).not.toHaveProperty("telm");
});

test("it counts the escapes that a design point would miss", async () => {
  const structure = oscillator({ type: "duffing", stiffness: 40, cubic: -210 });
  const problem = {
    structure,
    excitation: whiteNoise({ dt: 0.04 }),
    response: DISPLACEMENT,
    event: at(6, 0.41),
    ...ONE,
  };
  const [plain] = (await monteCarlo({ ...problem, samples: 200_000, seed: 9 })).rows;
  const [row] = (await auto(problem)).rows;
  expectSameWithinError(row, plain.probability, plain.cov);
  expect(row.ratio).toBeLessThan(0.2);
  expect((await importanceSampling({ ...problem, cov: 0.4 })).warnings[0]).toContain("escapes");
});

test("the cubic oscillator has its published first-passage probabilities", async () => {
  // ẍ + ẋ + x³ = f, from the examples of the GM-ELM method. They rest on simulation too, good to about 5%.
  const frequency = { discretization: "frequency", cutoff: 5 * Math.PI, frequencies: 128 };
  const { rows } = await auto({
    structure: oscillator({ type: "duffing", stiffness: 0, cubic: 1 }, 1),
    excitation: { type: "white-noise", appliesAs: "force", intensity: 1 / Math.PI, dt: 0.05, ...frequency },
    response: DISPLACEMENT,
    event: { ...within(45, 1.8, 2.1, 2.4), from: 10, sides: 1 },
    ...ONE,
  });
  [0.323, 0.0372, 0.00124].forEach((published, i) => {
    expectSameWithinError(rows[i], published, 0.05);
  });
});

test.each(["time", "frequency"])(
  "a threshold far out of reach soon gets a bound, in the %s domain",
  async (discretization) => {
    const structure = oscillator(boucWen({ deltaNu: 0.01 }));
    const excitation = whiteNoise({ dt: 0.04, discretization });
    const { rows, warnings, evaluations } = await auto({
      structure,
      excitation,
      response: DISPLACEMENT,
      event: within(2, 0.2, 5),
      ...ONE,
    });
    expect(rows[0].cov).toBeLessThanOrEqual(0.1);
    expect(rows[1]).toMatchObject({ converged: true, probability: 0, interval: [0, 1e-12] });
    expect(warnings.join()).toContain("upper bound");
    expect(evaluations).toBeLessThan(60_000);
  },
);

test("a neighbour's memory saves runs, and leaves the answer right", async () => {
  const memory = new SamplingMemory();
  const run = (threshold) =>
    runAuto(prepare({ ...REFERENCE, event: within(10, threshold) }), {}, ONE, undefined, memory);
  const first = await run(1.45);
  const second = await run(1.5);
  expectSameWithinError(second.rows[0], 1.5e-6, 0.05);
  expect(second.evaluations).toBeLessThan(0.8 * first.evaluations);
});

test("where splitting was dropped for a design point, the next problem goes straight there", async (context) => {
  // Splitting is slower than importance sampling on this one, and is dropped at nearly every seed.
  const envelope = { type: "table", times: [0, 2, 2.2, 8], values: [1, 1, 0.2, 0.2] };
  const problem = { ...AFTER_THE_LOAD, excitation: whiteNoise({ intensity: 0.03, envelope }) };
  const memory = new SamplingMemory();
  const run = (threshold) => runAuto(prepare({ ...problem, event: at(8, threshold) }), {}, ONE, undefined, memory);
  const split = vi.spyOn(splittingTask, "perform");
  context.onTestFinished(() => split.mockRestore());
  const first = await run(0.0301);
  expect(split).toHaveBeenCalled();
  split.mockClear();
  const second = await run(0.03);
  expect(split).not.toHaveBeenCalled();
  expect([first, second].map(({ rows }) => rows[0].method)).toEqual(["importance-sampling", "importance-sampling"]);
  // Long runs of both samplers give this.
  expectSameWithinError(second.rows[0], 7.4e-6, 0.025);
});

test("a load in two bursts is not left to a design point, and importance sampling says why", async () => {
  const structure = oscillator({ type: "duffing", stiffness: 40, cubic: 100 });
  const under = (values) => ({
    structure,
    excitation: whiteNoise({ envelope: { type: "table", times: [0, 1, 1.5, 4, 4.5, 6], values } }),
    response: DISPLACEMENT,
    event: within(6, 0.25),
    ...ONE,
  });
  const [twice, once] = [under([1, 1, 0.1, 0.1, 0.8, 0.8]), under([1, 1, 0.8, 0.8, 0.4, 0.4])];
  expect((await auto(twice)).rows[0]).toMatchObject({ method: "splitting", converged: true });
  expect((await importanceSampling(twice)).warnings.join()).toMatch(/several bursts/);
  expect((await importanceSampling(once)).warnings.join()).not.toMatch(/several bursts/);
});

test("every budget, however small, ends the run and is kept to", async () => {
  for (const maxSamples of [100, 200, 300, 450, 600, 700, 800, 1000, 1500, 2500]) {
    const { rows, evaluations } = await auto({ ...REFERENCE, event: within(4, 1.3), maxSamples, ...ONE });
    expect(rows[0]).toMatchObject({ converged: false, probability: null });
    expect(evaluations).toBeLessThanOrEqual(maxSamples);
  }
});
