import fc from "fast-check";
import { expect, test } from "vitest";
import { AbortError, auto, monteCarlo, runStudy, subsetSimulation, telm } from "../../src/index.js";
import { kernelMemory } from "../../src/kernel/instance.js";
import {
  at,
  boucWen,
  DISPLACEMENT,
  expectClose,
  kanaiTajimi,
  linearOscillator,
  oscillator,
  REFERENCE,
  whiteNoise,
  within,
} from "../models.js";

const between = (min, max) => fc.integer({ min: 0, max: 1000 }).map((k) => min * (max / min) ** (k / 1000));

const models = fc.record({
  storeys: fc.integer({ min: 1, max: 3 }),
  law: fc.constantFrom("linear", "duffing", "bouc-wen", "smooth-bilinear", "damper", "soil"),
  stiffness: between(30, 300),
  ratio: between(0.03, 0.3),
  yielding: between(0.04, 0.3),
  n: between(1, 4),
  filter: fc.constantFrom("white-noise", "kanai-tajimi", "clough-penzien"),
  discretization: fc.constantFrom("time", "frequency"),
  hasEnvelope: fc.boolean(),
  response: fc.constantFrom("displacement", "drift", "velocity"),
  event: fc.constantFrom("point-in-time", "first-passage"),
});

/** A model in units of which one kilogram, metre and second are `kg`, `m` and `s`. */
function problemOf(model, { kg, m, s } = { kg: 1, m: 1, s: 1 }) {
  const [stiffness, yieldDisplacement] = [(model.stiffness * kg) / s ** 2, model.yielding * m];
  const hysteretic = {
    type: "bouc-wen",
    stiffness,
    alpha: 0.3,
    n: model.n,
    beta: 0.7 / yieldDisplacement ** model.n,
    gamma: 0.3 / yieldDisplacement ** model.n,
  };
  const spring = {
    linear: { type: "linear", stiffness },
    duffing: { type: "duffing", stiffness, cubic: (0.02 * stiffness) / yieldDisplacement ** 2 },
    "bouc-wen": hysteretic,
    "smooth-bilinear": { type: "smooth-bilinear", stiffness, alpha: 0.3, yieldDisplacement, sharpness: model.n },
    damper: [
      hysteretic,
      { type: "viscous-damper", coefficient: (0.2 * kg * m) / s ** 2 / (m / s) ** 0.7, exponent: 0.7 },
    ],
    soil: [
      { type: "linear", stiffness },
      {
        type: "soil-hysteresis",
        stiffness,
        referenceForce: stiffness * yieldDisplacement,
        loading: 0.5,
        unloading: 1.2,
      },
    ],
  }[model.law];
  const excitation = {
    type: model.filter,
    intensity: (0.03 * m ** 2) / s ** 3,
    dt: 0.04 * s,
    discretization: model.discretization,
    ...(model.filter !== "white-noise" && { omegaG: 14 / s, zetaG: 0.6 }),
    ...(model.filter === "clough-penzien" && { omegaF: 1.5 / s, zetaF: 0.6 }),
    ...(model.hasEnvelope && {
      envelope: { type: "amin-ang", riseTime: 0.5 * s, decayStart: 2 * s, decayRate: 0.3 / s },
    }),
  };
  const unit = model.response === "velocity" ? (8 * m) / s : m;
  return {
    structure: {
      type: "shear-building",
      rayleigh: { ratio: model.ratio },
      storeys: Array(model.storeys).fill({ mass: kg / model.storeys, spring }),
    },
    excitation,
    response: { type: model.response, storey: 1 },
    event: { type: model.event, time: 2.4 * s, thresholds: [-0.01, 0.003, 0.02, 0.05].map((x) => x * unit) },
  };
}

function numbersIn(value) {
  return typeof value === "number"
    ? [value]
    : value && typeof value === "object"
      ? Object.values(value).flatMap(numbersIn)
      : [];
}

test("over valid models, probabilities lie in [0, 1] and fall as the threshold rises, and every number is finite", async () => {
  await fc.assert(
    fc.asyncProperty(models, async (model) => {
      const methods = [
        { type: "telm" },
        { type: "monte-carlo", samples: 300 },
        { type: "auto", cov: 0.4, maxSamples: 30_000 },
      ];
      const result = await runStudy({ ...problemOf(model), methods });
      expect(numbersIn(result).every(Number.isFinite)).toBe(true);
      for (const { rows, method } of result.results) {
        const probabilities = rows.filter((row) => row.converged).map((row) => row.probability);
        expect(probabilities.length).toBeGreaterThanOrEqual(method === "auto" ? 2 : 4);
        expect([1, ...probabilities, 0]).toEqual([1, ...probabilities, 0].sort((a, b) => b - a));
      }
    }),
    { seed: 5, numRuns: 30 },
  );
});

test("a change of units changes no β", async () => {
  const units = fc.record({ kg: between(1e-6, 1e6), m: between(1e-3, 1e3), s: between(1e-2, 1e3) });
  await fc.assert(
    fc.asyncProperty(models, units, async (model, other) => {
      const [si, changed] = [await telm(problemOf(model)), await telm(problemOf(model, other))];
      si.rows.forEach((row, i) => {
        const beta = ({ designBeta, beta }) => designBeta ?? beta;
        // Rounding can send the two searches along different routes, and each stops within 5e-4 of β.
        if (beta(row) !== undefined) expectClose(beta(changed.rows[i]), beta(row), 1e-3);
      });
    }),
    { seed: 6, numRuns: 40 },
  );
});

test("WASM memory stays flat over 10,000 analyses", async () => {
  const analyse = (k) => {
    const problem = {
      structure: oscillator(boucWen({ n: 1 + (k % 3) })),
      excitation: kanaiTajimi(),
      response: DISPLACEMENT,
      event: at(0.02 * (5 + (k % 7)), 0.002),
    };
    return k % 2 ? telm({ ...problem, details: false }) : monteCarlo({ ...problem, samples: 40 });
  };
  for (let k = 0; k < 500; k++) await analyse(k);
  const before = await kernelMemory();
  for (let k = 0; k < 10_000; k++) await analyse(k);
  expect(await kernelMemory()).toBe(before);
});

const CALLS = [
  () => telm({ ...REFERENCE, event: within(6, 0.6, 0.9) }),
  () => monteCarlo({ ...REFERENCE, event: at(12, 0.3), samples: 20_000 }),
  () =>
    auto({ structure: oscillator(boucWen()), excitation: kanaiTajimi(), response: DISPLACEMENT, event: at(3, 0.3) }),
  () =>
    subsetSimulation({
      structure: linearOscillator(5, 0.1),
      excitation: whiteNoise(),
      response: DISPLACEMENT,
      event: at(2, 0.25),
      cov: 0.2,
    }),
];

test("concurrent calls do not disturb each other, and a result never changes later", async () => {
  const alone = [];
  for (const call of CALLS) alone.push(await call());
  const copies = structuredClone(alone);
  expect(await Promise.all(CALLS.map((call) => call()))).toEqual(copies);
  expect(alone).toEqual(copies);
});

test("changing the input after a call has started changes nothing", async () => {
  const problem = structuredClone({ ...REFERENCE, event: at(4, 0.5) });
  const pending = telm(problem);
  problem.structure.mass = 1;
  problem.event.thresholds[0] = 9;
  expect(await pending).toEqual(await telm({ ...REFERENCE, event: at(4, 0.5) }));
});

test("an abort rejects with what had been found, and after it or an error the next call works", async () => {
  const expected = await CALLS[0]();
  const controller = new AbortController();
  const seen = [];
  const onProgress = (progress) => {
    seen.push(progress);
    if (progress.method === "monte-carlo" && progress.fraction > 0) controller.abort("enough");
  };
  const study = {
    ...REFERENCE,
    event: at(12, 0.3),
    methods: [{ type: "monte-carlo", samples: 1e10 }, { type: "telm" }],
  };
  const error = await runStudy(study, { signal: controller.signal, onProgress }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(AbortError);
  expect(error.cause).toBe("enough");
  expect(error.partial.results.map(({ method }) => method)).toEqual(["monte-carlo", "telm"]);
  expect(error.partial.results[0]).toMatchObject({
    warnings: [expect.stringContaining("stopped early")],
    rows: [{ probability: expect.closeTo(0.098, 1) }],
  });
  expect(seen.at(-1).secondsLeft).toBeGreaterThan(0);
  expect(await CALLS[0]()).toEqual(expected);

  await expect(telm({ ...REFERENCE, event: at(1, 0.1), signal: controller.signal })).rejects.toBeInstanceOf(AbortError);
  await expect(telm({ ...REFERENCE, structure: linearOscillator(1e9, 0.1), event: at(1, 0.1) })).rejects.toThrow(
    "sub-steps",
  );
  expect(await CALLS[0]()).toEqual(expected);
});

test("200 storeys, and 100,000 steps, are within the limits", async () => {
  const storeys = Array(200).fill({ mass: 1, spring: boucWen({ stiffness: 2500, n: 1 }) });
  const tall = {
    structure: { type: "shear-building", rayleigh: { ratio: 0.02 }, storeys },
    excitation: kanaiTajimi({ intensity: 1e-4 }),
    response: { type: "drift", storey: 1 },
  };
  const high = await telm({ ...tall, event: at(4, 1e-5), details: false });
  expectClose(high.rows[0].beta, 1e-5 / high.linearStandardDeviation, 1e-3); // So low a threshold is nearly linear.

  const long = await telm({
    structure: linearOscillator(6, 0.05),
    excitation: whiteNoise({ dt: 0.005 }),
    response: DISPLACEMENT,
    event: at(500, 0.3),
    details: false,
  });
  expectClose(long.rows[0].beta, 0.3 / Math.sqrt((Math.PI * 0.05) / (2 * 0.05 * 6 ** 3)), 1e-4); // Holding the noise costs (ω dt)²/24.
});
