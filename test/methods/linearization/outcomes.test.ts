import { describe, expect, test } from "vitest";
import { gaussianLinearization, InputError, nonGaussianLinearization } from "../../../src/index.js";
import { boucWen, chain, cubic, duffing, force, stationary } from "./models.js";

const withStructure = (problem, changes) => ({ ...problem, structure: { ...problem.structure, ...changes } });
const soil = { type: "kanai-tajimi", intensity: 1, dt: 0.02, omegaG: 15, zetaG: 0.6 };
const site = { layers: [{ thickness: 10, shearVelocity: 200, density: 2 }], rock: { shearVelocity: 900, density: 2 } };
const storey = { mass: 1, damping: 1, spring: duffing(1).structure.spring };
const passage = { type: "first-passage", time: 2, thresholds: [1] };

describe.each([
  ["gaussianLinearization", gaussianLinearization],
  ["nonGaussianLinearization", nonGaussianLinearization],
])("%s", (_, method) => {
  test.each([
    ["undamped", withStructure(duffing(1), { damping: 0 })],
    ["undamped and linear", withStructure(duffing(0), { damping: 0 })],
    ["undamped under a filtered input", { ...withStructure(duffing(0), { damping: 0 }), excitation: soil }],
    ["an undamped chain", { ...withStructure(chain(), { damping: undefined }) }],
    ["free to drift", boucWen(1, { alpha: 0 })],
    ["softening past its peak", duffing(-1)],
    ["a random walk", withStructure(cubic(0, 1), { drift: [[]] })],
    ["explosive", withStructure(cubic(0, 1), { drift: ([y]) => [y ** 3] })],
  ])("a system that is %s is told that it has no stationary state", async (_, problem) => {
    await expect(method(problem)).rejects.toThrow(/no stationary state/);
  });

  test("such a system can still be followed from rest", async () => {
    const event = { type: "point-in-time", time: 5, thresholds: [1] };
    const { covariance } = await method({ ...withStructure(duffing(0), { damping: 0 }), event });
    expect(covariance[0][0] + covariance[1][1]).toBeCloseTo(0.2 * 5, 9); // The energy grows at I/2.
  });

  test("a softening spring that rarely lets go is answered, with a warning", async () => {
    expect((await method(duffing(-0.005))).warnings.join()).toMatch(/escape/);
  });

  test.each([
    [
      "structure.spring.type",
      withStructure(boucWen(1), { spring: { type: "bilinear", stiffness: 1, alpha: 0.1, yieldDisplacement: 1 } }),
    ],
    ["structure.spring.deltaNu", boucWen(1, { deltaNu: 1e-6 })],
    [
      "excitation.type",
      { ...duffing(1), excitation: { type: "jonswap", significantHeight: 1, peakPeriod: 8, dt: 0.1 } },
    ],
    ["excitation.site", { ...duffing(1), excitation: { ...soil, site } }],
    ["event.scales", { ...duffing(1), event: { ...passage, scales: [1, 2] } }],
    ["response.type", { ...duffing(1), response: { type: "absolute-acceleration" } }],
    [
      "response.storey",
      {
        structure: { type: "shear-building", storeys: [storey, storey] },
        excitation: soil,
        response: { type: "drift", storey: "any" },
        event: passage,
      },
    ],
  ])("what it cannot do is refused at %s, with an alternative", async (field, problem) => {
    const refusal = await method(problem).catch((error) => error);
    expect(refusal).toBeInstanceOf(InputError);
    expect(refusal.field).toBe(field);
    expect(refusal.fix).toMatch(/telm|monte-carlo/);
  });

  test("without convergence there is a reason and no number", async () => {
    const result = await method({ ...duffing(10), event: stationary([1]), maxIterations: 2 });
    expect(result).toMatchObject({ converged: false, covariance: [], reason: expect.stringMatching(/after 2/) });
    expect(result.rows).toEqual([{ threshold: 1, probability: null, converged: false, reason: result.reason }]);
    expect(result).not.toHaveProperty("standardDeviation");
  });

  test("a motion that explodes in time does not converge", async () => {
    const event = { type: "point-in-time", time: 50, thresholds: [1] };
    expect(await method({ ...duffing(-1), event })).toMatchObject({ converged: false, rows: [{ probability: null }] });
  });

  test.each([
    ["no question", { structure: duffing(1).structure, excitation: force(0.2) }],
    ["extreme thresholds", { ...duffing(1), event: stationary([-1e9, 0, 1e9]) }],
    ["first passage", { ...duffing(1, 1), event: { ...passage, thresholds: [1e-9, 1, 1e9] } }],
    ["a crossing rate", { ...duffing(1), event: { type: "crossing-rate", time: 1, thresholds: [0, 1e9] } }],
    [
      "no shaking",
      {
        ...withStructure(chain(), {
          influence: [
            [1, 0],
            [1, 0],
          ],
          elements: [chain().structure.elements[0], { deformation: [0, 1], spring: boucWen(1).structure.spring }],
        }),
        response: { type: "force", element: 2 },
        event: stationary([1]),
      },
    ],
    [
      "an envelope that starts late",
      {
        ...boucWen(1),
        excitation: { ...soil, envelope: { type: "table", times: [1, 1.5], values: [1, 1] } },
        event: passage,
      },
    ],
  ])("with %s the result is plain data", async (_, problem) => {
    const result = await method(problem);
    expect(result.converged).toBe(true);
    expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
  });

  test("a step too long for ideal white noise is pointed out", async () => {
    expect((await method({ ...duffing(0), excitation: force(0.2, 1) })).warnings.join()).toMatch(/shorten dt/);
  });

  test("a long call reports progress and can be stopped", async () => {
    const controller = new AbortController();
    const event = { type: "point-in-time", time: 20_000, thresholds: [1] };
    const call = method({ ...duffing(1), event, signal: controller.signal, onProgress: () => controller.abort() });
    await expect(call).rejects.toMatchObject({ name: "AbortError" });
  });
});

test("a starting map for a state that does not exist lists those that do", async () => {
  const start = [{ state: "x", normal: [-1, 0, 1], values: [-1, 0, 1] }];
  await expect(nonGaussianLinearization({ ...duffing(1), start })).rejects.toThrow(
    /start\[0\].state.*displacement, velocity/,
  );
});

test("the published solver says so when it fails", async () => {
  const result = await nonGaussianLinearization({
    ...boucWen(1, { yieldDisplacement: 0.003 }),
    solver: "published",
    maxIterations: 20,
  });
  expect(result).toMatchObject({ converged: false, marginals: [], warnings: [result.reason] });
});

test("twin oscillators, whose states are tied together, are each fitted alone", async () => {
  const { spring } = duffing(1).structure;
  const elements = [
    [1, 0],
    [0, 1],
  ].map((deformation) => ({ deformation, spring }));
  const twins = { ...withStructure(chain(), { elements, influence: [1, 1] }), excitation: force(0.2) };
  const result = await nonGaussianLinearization({ ...twins, response: { type: "drift", element: 2 } });
  expect(result.groups).toHaveLength(2);
  expect(result.standardDeviation).toBeCloseTo(0.68405, 4);
});

test("a linear drift given as a function is found to be Gaussian", async () => {
  const result = await nonGaussianLinearization(withStructure(cubic(0, 1), { drift: ([y]) => [3 - 2 * y] }));
  expect(result).toMatchObject({ misfit: 0, warnings: [], mean: [expect.closeTo(1.5, 9)] });
  expect(result.standardDeviation).toBeCloseTo(0.5, 9);
});

test("a mean a thousand deviations from the origin changes nothing", async () => {
  const shifted = withStructure(cubic(0, 2), { drift: ([y]) => [700 - y - (y - 700) ** 3] });
  expect((await nonGaussianLinearization(shifted)).standardDeviation).toBeCloseTo(0.68405, 4);
});

test("dry friction is linearized, and its poor maps are flagged", async () => {
  const friction = withStructure(cubic(0, 1), { drift: ([y]) => [-Math.sign(y)] });
  // σ² = I/2k with k = √(2/π)/σ. The rule's error at the jump is spacing²/24 = 1e-5.
  expect((await gaussianLinearization(friction)).standardDeviation).toBeCloseTo(Math.sqrt(Math.PI / 8), 4);
  expect((await nonGaussianLinearization(friction)).warnings.join()).toMatch(/not dependable/);
});
