import { expect, test } from "vitest";
import { RealFft } from "../../src/numerics/fft.js";

const signal = [0.3, -1.2, 2.5, 0.7, -0.4, 1.9, 0.1, -2.2, 0.6, 1.1, -0.8];

test("the forward transform of a short signal is its zero-padded Fourier sum", () => {
  const { re, im } = new RealFft(16).forward(signal);
  for (let k = 0; k <= 8; k++) {
    const sum = (f) => signal.reduce((total, x, j) => total + x * f((-2 * Math.PI * j * k) / 16), 0);
    expect(re[k]).toBeCloseTo(sum(Math.cos), 12); // Rounding only.
    expect(im[k]).toBeCloseTo(sum(Math.sin), 12);
  }
});

test.each([16, 32, 64])("the inverse of size %i undoes the forward transform", (size) => {
  const fft = new RealFft(size);
  fft.inverse(fft.forward(signal)).forEach((x, j) => {
    expect(x).toBeCloseTo(signal[j] ?? 0, 12);
  });
});
