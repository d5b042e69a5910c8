import { expect, test } from "vitest";
import { Anderson } from "../../src/numerics/anderson.js";
import { denseOf, identity, invert, product, transposed } from "../../src/numerics/dense.js";
import { propagate, stationaryMoments } from "../../src/numerics/lyapunov.js";

const oscillator = (k: number, c: number) => ({
  matrix: [
    [0, 1],
    [-k, -c],
  ],
  constant: [0, 3],
  noise: [
    [0, 0],
    [0, 2],
  ],
});

test.each([
  [4, 0.2],
  [1, 2],
  [1, 0.1],
  [1e12, 1],
  [1e-6, 1],
])("an oscillator with k = %d and c = %d has the textbook moments", (k, c) => {
  const { mean, covariance } = stationaryMoments(oscillator(k, c));
  // The stability margin of 1e-13 times the fastest rate, over a slowest rate of 5e-7 times it, allows 2e-7.
  expect((mean[0] * k) / 3).toBeCloseTo(1, 6);
  expect(covariance[0][0] * c * k).toBeCloseTo(1, 6);
  expect(covariance[1][1] * c).toBeCloseTo(1, 6);
});

test("60 states whose units span 24 orders of magnitude satisfy the Lyapunov equation", () => {
  const unit = (i: number) => 10 ** (12 * Math.sin(i));
  const matrix = denseOf(60, 60, (i, j) => ((Math.sin(i * j + i) - (i === j ? 9 : 0)) * unit(i)) / unit(j));
  const noise = denseOf(60, 60, (i, j) => unit(i) * unit(j));
  const { covariance } = stationaryMoments({ matrix, noise, constant: matrix.map(() => 0) });
  const half = product(matrix, covariance);
  const residual = denseOf(60, 60, (i, j) => Math.abs((half[i][j] + half[j][i]) / noise[i][j] + 1));
  expect(Math.max(...residual.flat())).toBeLessThan(1e-10); // Rounding, and the stability margin.
});

test.each([
  ["undamped", 1, 0],
  ["unrestrained", 0, 1],
  ["buckled", -1, 1],
  ["self-excited", 1, -0.1],
])("an %s oscillator has no stationary moments", (_, k, c) => {
  expect(stationaryMoments(oscillator(k, c))).toBeUndefined();
});

test("one long step of an undamped oscillator is exact", () => {
  const rest = { mean: [0, 0], covariance: denseOf(2, 2, () => 0) };
  const { mean, covariance } = propagate(oscillator(4, 0), rest, 10);
  expect(mean[0]).toBeCloseTo(0.75 * (1 - Math.cos(20)), 9);
  expect(covariance[0][0]).toBeCloseTo(0.5 * (5 - Math.sin(40) / 8), 9);
});

test("a matrix that needs pivoting is inverted", () => {
  const matrix = transposed([
    [0, 1, 2],
    [3, 0, 1],
    [1, 5, 0],
  ]);
  const { inverse, logDeterminant } = invert(matrix);
  expect(Math.exp(logDeterminant)).toBeCloseTo(31, 12);
  expect(product(inverse, matrix).flat()).toEqual(identity(3).flatMap((row) => row.map((x) => expect.closeTo(x, 14))));
});

test("Anderson mixing finds a fixed point that plain iteration runs away from", () => {
  const mixer = new Anderson(6, 0.5);
  let x = [0, 0];
  for (let i = 0; i < 8; i++) {
    const step = mixer.step(x, [6 - 6 * x[0], 2 * x[1] + x[0] - 5], (r) => [...r]);
    x = x.map((value, k) => value + step[k]);
  }
  expect(x).toEqual([expect.closeTo(1, 8), expect.closeTo(2, 8)]);
});
