import { expect, test } from "vitest";
import { normalDensity, normalTail } from "../../src/numerics/normal.js";
import { hermiteRule, midpointRule, productRule, scatteredRule, splitRule } from "../../src/numerics/quadrature.js";

const mean = ({ nodes, weights }, f) => nodes.reduce((total, x, i) => total + weights[i] * f(x), 0);

test("Gauss–Hermite with five points is exact up to the ninth power", () => {
  expect(mean(hermiteRule(5), (x) => x ** 8 + x ** 9)).toBeCloseTo(105, 10);
});

test("the midpoint rule is exact to rounding for a smooth integrand", () => {
  expect(mean(midpointRule(0.25, 9), Math.cos)).toBeCloseTo(Math.exp(-0.5), 14);
});

test("a rule split at a kink integrates across it", () => {
  const exact = normalDensity(0.7) - 0.7 * normalTail(0.7);
  // The rule ends at ±7, which leaves out 1e-11.
  expect(mean(splitRule(24, 0.7), (x) => Math.max(0, x - 0.7))).toBeCloseTo(exact, 9);
});

test.each([
  ["product", productRule(hermiteRule(4), 3)],
  ["scattered", scatteredRule(64, 3)],
])("a %s rule is mirrored and has the exact covariance", (_, { axes, weights }) => {
  for (const a of axes) {
    expect(a.toReversed()).toEqual(a.map((x) => expect.closeTo(-x, 14)));
    for (const b of axes) {
      expect(weights.reduce((total, w, j) => total + w * a[j] * b[j], 0)).toBeCloseTo(a === b ? 1 : 0, 12);
    }
  }
});
