import { expect, test } from "vitest";
import { monteCarlo, runStudy, splitting, telm } from "../../src/index.js";
import { loadNormals } from "../../src/kernel/random.js";
import { rowOf, runRepeats } from "../../src/kernel/splitting.js";
import { splittingTask } from "../../src/methods/sampling/splitting/batch.js";
import { Repeats } from "../../src/methods/sampling/splitting/repeats.js";
import { Monitor } from "../../src/model/monitor.js";
import { normalDensity, normalTail } from "../../src/numerics/normal.js";
import { sum, tabulate } from "../../src/numerics/vector.js";
import { prepare } from "../../src/simulation/prepared.js";
import { CASES, SLOW_CASES, THREE_STOREYS } from "../../validation/cases.js";
import {
  AMIN_ANG,
  at,
  boucWen,
  DISPLACEMENT,
  expectSameWithinError,
  integrate,
  kanaiTajimi,
  linearOscillator,
  oscillator,
  rateAt,
  refusal,
  whiteNoise,
  within,
} from "../models.js";

const ONE = { workers: 1 };
const LINEAR = { structure: linearOscillator(6, 0.2), excitation: whiteNoise({ dt: 0.04 }), response: DISPLACEMENT };
const sigma = async () => (await telm({ ...LINEAR, event: at(3, 0) })).linearStandardDeviation;

test.each(["single", "double"])(
  "scores that make no sense leave the estimate unbiased, in %s precision",
  async (precision) => {
    const threshold = await sigma();
    const problem = prepare({ ...LINEAR, event: at(3, threshold) });
    const { integrator, setup } = await problem.simulator(new Monitor("test", {}), { precision });
    const forecast = { first: 1, last: 70, lag: 3, level: 1, absolute: true, share: 2, error: 0.7, spread: 0.1 };
    const scoring = {
      observables: { features: [rowOf.column(3), rowOf.column(1)], energy: [[1, 0, 0]] },
      forecasts: [{ ...forecast, steering: 1, pushes: [-0.2], weights: [0.1, 1] }],
      targets: [{ row: rowOf.column(1), absolute: false, level: 0.1, way: 0.3 }],
      ...{ recordDoublings: 3, recordShare: 2 },
      ...{ tempering: 1, negligible: 1e-9, strengths: tabulate(76, () => 1), interval: 2, tilt: [], slopes: [] },
      // The ensemble grows and shrinks across its blocks, and some resamplings are skipped.
      paths: tabulate(38, (k) => 20 + 60 * (k % 4)),
      floors: tabulate(38, (k) => (k % 5 === 0 ? 1 : 1e-3)),
      ...{ parameterFloor: 1, leastSteering: 0.4, steeringPerDoubling: 0.1, largestShift: 1 },
    };
    const question = { type: "point-in-time", from: 75, absolute: false, thresholds: [-1e9, threshold] };
    const repeats = runRepeats(integrator, setup.substeps, scoring, question, {
      seed: 1,
      stream: 0,
      firstPath: 0,
      paths: 1500,
    });
    [1, normalTail(1)].forEach((truth, j) => {
      const estimates = repeats.map((each) => each.estimates[j]);
      const mean = sum(estimates) / estimates.length;
      const error = Math.sqrt(sum(estimates.map((each) => (each - mean) ** 2))) / estimates.length;
      expect(error / truth).toBeLessThan(0.02);
      expect(Math.abs(mean - truth)).toBeLessThan(3.5 * error);
    });
  },
);

test("repeats of different sizes count by their sizes, and state the scatter that their mean has", async () => {
  const sizes = tabulate(40, (i) => (i < 20 ? 1 : 6));
  const normals = await loadNormals();
  const found = tabulate(2000, (firstPath) => {
    const noise = normals({ seed: 3, stream: 0, firstPath, paths: 1 }, sizes.length);
    const repeats = new Repeats([1], 1);
    sizes.forEach((size, i) => {
      const estimates = [1e-6 * (1 + (0.3 * noise[i]) / Math.sqrt(size))];
      repeats.add({ runs: size, estimates, collapsed: 0, hasty: 0, uncertain: [] }, size);
    });
    return repeats.estimate(0);
  });
  const variance = 0.3 ** 2 / sum(sizes);
  // Over 2,000 trials a variance is known to 3%, and the mean of the stated ones to under 1%.
  expect(sum(found.map(({ mean }) => (mean / 1e-6 - 1) ** 2)) / found.length / variance).toBeCloseTo(1, 0.7);
  // They are as good as 26.5 of one size, for which the allowance is 1 + 6/26.5. Unequal weights add under 2% to that.
  expect(sum(found.map(({ cov }) => cov ** 2)) / found.length / variance).toBeCloseTo(1 + 6 / 26.5, 1);
});

test("a storey that ratchets over several swings is followed from one to the next", async () => {
  const storeys = [300, 250, 150].map((k) => ({
    mass: 1,
    spring: {
      type: "peak-oriented",
      backbone: [
        [0.015, 0.015 * k],
        [0.15, 0.0225 * k],
      ],
      pinchX: 0.6,
      pinchY: 0.4,
    },
  }));
  const structure = { ...THREE_STOREYS.structure, storeys };
  const { rows, evaluations } = await splitting({ ...THREE_STOREYS, structure, event: within(6, 0.14), cov: 0.15 });
  // From 4,000,000 plain paths.
  expectSameWithinError(rows[0], 1.3e-4, 0.044);
  expect(evaluations).toBeLessThan(60_000);
});

test.each([...CASES, ...SLOW_CASES])("gives the known answer in few runs: $name", async ({ problem, truth }) => {
  const { rows, evaluations } = await splitting({ ...problem, ...ONE });
  expectSameWithinError(rows[0], truth, 0.033);
  expect(evaluations).toBeLessThan(30_000);
});

const SHAKEN = { excitation: kanaiTajimi({ intensity: 0.04, dt: 0.04, envelope: AMIN_ANG }), response: DISPLACEMENT };
const IMK = {
  ...{ type: "imk-peak-oriented", stiffness: 40, yieldForce: 2, preCapping: 0.1, postCapping: 0.3, ultimate: 0.5 },
  ...{ cappingRatio: 1.1, residualRatio: 0.2, deterioration: { strength: { lambda: 2, exponent: 1 } } },
};
const PLAN = {
  type: "matrices",
  mass: [1, 1],
  rayleigh: { ratio: 0.05 },
  influence: [
    [1, 0],
    [0, 1],
  ],
  elements: [
    [1, 0],
    [0.6, 0.8],
    [0, 1],
  ].map((deformation) => ({ deformation, spring: boucWen() })),
};

test.each([
  ["a law with memory", { ...SHAKEN, structure: oscillator(IMK), event: within(6, 0.36) }],
  ["collapse before the instant asked about", { ...SHAKEN, structure: oscillator(IMK), event: at(6, 0.6) }],
  [
    "a formula",
    {
      ...SHAKEN,
      structure: oscillator({ type: "formula", force: "4 * x + 36 * z", rates: { z: "v - 20 * abs(v) * z" } }),
      event: within(6, 0.24),
    },
  ],
  [
    "a residual drift",
    { ...SHAKEN, structure: oscillator(boucWen()), response: { type: "residual-drift" }, event: within(6, 0.11) },
  ],
  [
    "the force across a gap, which is zero until it closes",
    {
      ...SHAKEN,
      structure: {
        ...{ type: "matrices", mass: [1], influence: [1], stiffness: [[40]], damping: [[1.5]] },
        elements: [{ deformation: [1], spring: { type: "gap", stiffness: 400, gap: 0.16 } }],
      },
      response: { type: "force", element: 1 },
      event: within(6, 10),
    },
  ],
  [
    "two components",
    {
      structure: PLAN,
      excitation: { type: "components", components: [SHAKEN.excitation, whiteNoise({ intensity: 0.02, dt: 0.04 })] },
      response: { type: "drift", element: 2 },
      event: within(5, 0.135),
    },
  ],
  ["a run of three steps", { ...LINEAR, event: within(0.12, 0.03) }],
  ["a run of one step", { ...LINEAR, event: at(0.04, 0.005) }],
])("agrees with plain simulation for %s", async (_, problem) => {
  const [plain] = (await monteCarlo({ ...problem, ...ONE, samples: 40_000, seed: 9 })).rows;
  expect(plain.probability).toBeLessThan(0.03);
  expect(plain.cov).toBeLessThan(0.15);
  const { rows, evaluations } = await splitting({ ...problem, ...ONE });
  expectSameWithinError(rows[0], plain.probability, plain.cov);
  expect(evaluations).toBeLessThan(30_000);
});

test("a stationary crossing rate is Rice's, far into the tail", async () => {
  const [omega, zeta, dt] = [6, 0.2, 0.01];
  const deviation = Math.sqrt((Math.PI * 0.05) / (2 * zeta * omega ** 3));
  const event = rateAt("stationary", 2 * deviation, 5 * deviation);
  const { rows } = await splitting({ ...LINEAR, excitation: whiteNoise({ dt }), event, ...ONE });
  // Looking only every dt misses (β ω dt)²/24 of the crossings, which is 0.4%.
  [2, 5].forEach((level, i) => {
    expectSameWithinError(rows[i], (omega / (2 * Math.PI)) * Math.exp(-(level ** 2) / 2));
  });
});

test("every threshold of a wide curve is right, in about the runs that one takes", async () => {
  const [deviation, levels] = [await sigma(), [1.5, 2.5, 3.5, 4.5, 5.5]];
  const { rows, evaluations } = await splitting({
    ...LINEAR,
    event: at(3, ...levels.map((x) => x * deviation)),
    ...ONE,
  });
  levels.forEach((level, i) => {
    expectSameWithinError(rows[i], normalTail(level));
  });
  expect(evaluations).toBeLessThan(5000);
});

test("an uncertain scale gives the mean of the fixed answers, at 1e-3 and 1e-7", async () => {
  const [deviation, dispersion, levels] = [await sigma(), 0.3, [4.2, 12]];
  const study = {
    ...LINEAR,
    parameters: { load: { distribution: "lognormal", median: 1, dispersion } },
    excitation: { ...LINEAR.excitation, scale: "$load" },
    event: at(3, ...levels.map((level) => level * deviation)),
    methods: [{ type: "splitting" }],
  };
  const [{ rows, evaluations }] = (await runStudy(study, ONE)).results;
  levels.forEach((level, i) => {
    const truth = integrate((u) => normalDensity(u) * normalTail(level * Math.exp(-dispersion * u)), -8, 8);
    expectSameWithinError(rows[i], truth);
  });
  expect(evaluations).toBeLessThan(30_000);
});

test.each([1e-9, 1e9])("the same problem in lengths %d times as large gives the same answer", async (unit) => {
  const { problem, truth } = CASES.find(({ name }) => name.startsWith("Elastoplastic"));
  const { structure, excitation, event } = problem;
  const { rows, evaluations } = await splitting({
    ...problem,
    structure: { ...structure, spring: { ...structure.spring, yieldDisplacement: 0.08 * unit } },
    excitation: { ...excitation, intensity: excitation.intensity * unit ** 2 },
    event: { ...event, thresholds: [event.thresholds[0] * unit] },
    ...ONE,
  });
  expectSameWithinError(rows[0], truth, 0.016);
  expect(evaluations).toBeLessThan(15_000);
});

test("thresholds out of reach say so quickly, and do not spoil those below", async () => {
  const structure = oscillator({ type: "bilinear", stiffness: 40, alpha: 0, yieldDisplacement: 0.15 }, 2);
  const problem = { ...LINEAR, structure, response: { type: "force" }, event: within(2, 9, 5.9, 7, 8), ...ONE };
  const [, plain] = (await monteCarlo({ ...problem, samples: 30_000 })).rows;
  const { rows, evaluations } = await splitting(problem);
  expectSameWithinError(rows[1], plain.probability, plain.cov);
  for (const i of [0, 2, 3])
    expect(rows[i]).toMatchObject({ converged: false, probability: null, reason: expect.stringContaining("No path") });
  expect(evaluations).toBeLessThan(15_000);
});

test("sines and cosines are refused, with what to use", async () => {
  const excitation = whiteNoise({ discretization: "frequency" });
  const { field, message } = await refusal(() => splitting({ ...LINEAR, excitation, event: at(3, 0.3) }));
  expect(field).toBe("excitation");
  expect(message).toContain("importance-sampling");
});

test("a task and its result pass through JSON and their schemas unchanged", async () => {
  const seen = [];
  const { perform } = splittingTask;
  splittingTask.perform = async (task, tick) => {
    const result = await perform(task, tick);
    seen.push([task, result]);
    return result;
  };
  try {
    const response = { type: "residual-drift" };
    await splitting({ ...SHAKEN, structure: oscillator(boucWen()), response, event: within(6, 0.1), cov: 0.3, ...ONE });
  } finally {
    splittingTask.perform = perform;
  }
  const [task, result] = seen.at(-1);
  const sent = splittingTask.validateTask(JSON.parse(JSON.stringify(task)));
  const again = JSON.parse(JSON.stringify(await perform(sent, async () => {})));
  expect(splittingTask.validateResult(sent, again)).toEqual(result);
});
