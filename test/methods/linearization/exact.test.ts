// Non-Gaussian linearization against densities that are known in closed form. The limits are the promised accuracy.
import { expect, test } from "vitest";
import { gaussianLinearization, nonGaussianLinearization } from "../../../src/index.js";
import { chain, cubic, duffing, force, gibbs, quartic, stationary } from "./models.js";

const error = (found, exact) => Math.abs(found / exact - 1);

/** The relative errors of σ and of the 3σ and 4σ tails. */
async function errors(problem, exact, options = {}, metre = 1) {
  const levels = [3, 4].map((c) => exact.mean + c * exact.deviation);
  const result = await nonGaussianLinearization({
    ...problem,
    ...options,
    event: stationary(levels.map((x) => x * metre)),
  });
  const tails = result.rows.map((row, i) => error(row.probability, exact.tail(levels[i])));
  return { result, sigma: error(result.standardDeviation, metre * exact.deviation), three: tails[0], four: tails[1] };
}

function expectPromised({ sigma, three, four, result }) {
  expect(sigma).toBeLessThan(0.001);
  expect(three).toBeLessThan(0.03);
  expect(four).toBeLessThan(0.1);
  expect(result.warnings).toEqual([]);
}

const drift = (element: number) => ({ response: { type: "drift", element } });
const building = {
  structure: {
    type: "shear-building",
    storeys: [1, 2].map((cubic) => ({ mass: 1, damping: 0.1, spring: { type: "duffing", stiffness: 1, cubic } })),
    // Each noise acts across a dashpot, which keeps the density that of Gibbs.
    influence: [
      [1, 0],
      [-1, 1],
    ],
  },
  excitation: { type: "components", components: [force(0.2), force(0.2)] },
  response: { type: "drift", storey: 2 },
};
const asFunction = {
  structure: { type: "first-order", drift: ([x, v]) => [v, -0.1 * v - x - x ** 3], influence: [0, 1] },
  excitation: force(0.2),
  response: { type: "state", state: 1 },
};

test.each([
  ["the one-state cubic", cubic(-1, 2), quartic(1)],
  ["Duffing with ε = 0.1", duffing(0.1), quartic(0.1)],
  ["Duffing with ε = 1", duffing(1), quartic(1)],
  ["Duffing with ε = 10", duffing(10), quartic(10)],
  ["Duffing under a constant load", duffing(1, 1), quartic(1, 1)],
  ["Duffing as a function", asFunction, quartic(1)],
  ["the chain's first drift", { ...chain(), ...drift(1) }, quartic(1)],
  ["the chain's second drift", { ...chain(), ...drift(2) }, quartic(2)],
  ["a shear building's drift", building, quartic(2)],
])("%s has its exact σ and tails", async (_, problem, exact) => {
  expectPromised(await errors(problem, exact));
});

test.each([
  [1e3, 1e-3, 1],
  [1e-6, 3e8, 1e3],
  [1e9, 1e-9, 1e-4],
])("the chain is the same where a metre reads %d, a kilogram %d and a second %d", async (metre, kilogram, second) => {
  const plain = await errors({ ...chain(), ...drift(2) }, quartic(2));
  const scaled = await errors({ ...chain(metre, kilogram, second), ...drift(2) }, quartic(2), {}, metre);
  expectPromised(scaled);
  expect(scaled.sigma).toBeCloseTo(plain.sigma, 7); // The moments are settled to 1e-8.
});

test.each([
  [1, 0.005],
  [0.25, 0.005],
])("the double well with I = %d has its σ", async (noise, limit) => {
  const exact = gibbs((y) => (y ** 4 / 2 - y * y) / noise);
  expect((await errors(cubic(1, noise), exact)).sigma).toBeLessThan(limit);
});

test.each([
  ["Duffing", duffing(1)],
  ["the one-state cubic", cubic(-1, 2)],
])("the published solver gets σ and the 3σ tail of %s, and warns of the 4σ one", async (_, problem) => {
  const { sigma, three, result } = await errors(problem, quartic(1), { solver: "published" });
  expect(sigma).toBeLessThan(0.001);
  expect(three).toBeLessThan(0.03);
  expect(result.warnings.join()).toMatch(/extrapolated/);
});

test.each([
  ["a simulated structure", duffing(1)],
  ["a simulated first-order system", cubic(-1, 2)],
])("maps from %s start nearer, and end at the same answer", async (_, problem) => {
  const simulated = await errors(problem, quartic(1), { start: "simulation", seed: 3 });
  expectPromised(simulated);
  expect(simulated.result.iterations).toBeLessThan((await nonGaussianLinearization(problem)).iterations);
});

test("a result's own maps restart it in a few passes", async () => {
  const { marginals, iterations } = await nonGaussianLinearization(duffing(10));
  const again = await errors(duffing(10), quartic(10), { start: marginals });
  expectPromised(again);
  expect(again.result.iterations).toBeLessThan(0.7 * iterations);
});

test("each state's map, density and tail are those of the exact distribution", async () => {
  const exact = quartic(1, 1);
  const { marginals, mean, C, h } = await nonGaussianLinearization(duffing(1, 1));
  const [{ state, values, density, tail }] = marginals;
  expect(state).toBe("displacement");
  for (const i of [40, 64, 80, 96]) {
    expect(error(density[i], exact.density(values[i]))).toBeLessThan(0.01);
    expect(error(tail[i], exact.tail(values[i]))).toBeLessThan(0.01);
  }
  // The true linearization has the exact moments: k σ² = I/2c, and C μ + h = 0.
  expect(error(mean[0], exact.mean)).toBeLessThan(0.001);
  expect(error(-C[1][0] * exact.deviation ** 2, 1)).toBeLessThan(0.001);
  expect(error(-h[1] / C[1][0], exact.mean)).toBeLessThan(0.001);
});

test("a force, a nonlinear function of the state, has its exact σ and tail", async () => {
  const exact = quartic(1);
  const result = await nonGaussianLinearization({
    ...duffing(1),
    response: { type: "force" },
    event: stationary([10, -2]),
  });
  expect(error(result.standardDeviation, Math.sqrt(exact.expected((x) => (x + x ** 3) ** 2)))).toBeLessThan(0.001);
  expect(error(result.rows[0].probability, exact.tail(2))).toBeLessThan(0.03);
  expect(error(result.rows[1].probability, exact.tail(-1))).toBeLessThan(0.001);
});

test("the chain's top displacement, a sum of two states, has the tail of their convolution", async () => {
  const [first, second] = [quartic(1), quartic(2)];
  let exact = 0;
  for (let x = -0.95; x < 4; x += 0.1) exact += 0.1 * first.density(x) * second.tail(3 - x);
  const response = { type: "displacement", dof: 2 };
  const { rows } = await nonGaussianLinearization({ ...chain(), response, event: stationary([3]) });
  expect(error(rows[0].probability, exact)).toBeLessThan(0.05); // 256 lines, at β = 3.8.
});

test.each([
  ["displacement", 2],
  ["force", 10],
])("Duffing's %s crosses at Rice's exact rate", async (type, threshold) => {
  const event = { type: "crossing-rate", time: "stationary", thresholds: [threshold] };
  const { rows } = await nonGaussianLinearization({ ...duffing(1), response: { type }, event });
  expect(error(rows[0].rate, quartic(1).density(2) / Math.sqrt(2 * Math.PI))).toBeLessThan(0.03);
});

test("a model with no Gaussian copula is flagged by its misfit", async () => {
  const drift = ([x, v]) => [v, -0.1 * (1 + x * x + v * v) * v - x];
  const divergence = ([x, v]) => -0.1 * (1 + x * x + 3 * v * v);
  const problem = { ...asFunction, structure: { ...asFunction.structure, drift, divergence } };
  const { misfit, warnings, standardDeviation } = await nonGaussianLinearization(problem);
  expect(misfit).toBeGreaterThan(0.5);
  expect(warnings.join()).toMatch(/tails are not dependable/);
  const gaussian = await gaussianLinearization(problem);
  expect(error(standardDeviation, 0.64525)).toBeLessThan(error(gaussian.standardDeviation, 0.64525));
});
