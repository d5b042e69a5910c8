// Models and small tools that many tests share.
import { expect } from "vitest";

export const boucWen = (more = {}) => ({
  type: "bouc-wen",
  stiffness: 40,
  alpha: 0.1,
  n: 2,
  yieldDisplacement: 0.05,
  ...more,
});

/** Unit mass, so that ω is √stiffness. */
export const oscillator = (spring, damping = 0.6) => ({ type: "oscillator", mass: 1, damping, spring });

export const linearOscillator = (omega, zeta) =>
  oscillator({ type: "linear", stiffness: omega ** 2 }, 2 * zeta * omega);

export const whiteNoise = (more = {}) => ({ type: "white-noise", intensity: 0.05, dt: 0.02, ...more });
export const kanaiTajimi = (more = {}) => ({ ...whiteNoise(), type: "kanai-tajimi", omegaG: 15, zetaG: 0.6, ...more });
export const cloughPenzien = (more = {}) => ({
  ...kanaiTajimi(),
  type: "clough-penzien",
  omegaF: 1.5,
  zetaF: 0.6,
  ...more,
});
export const AMIN_ANG = { type: "amin-ang", riseTime: 1.5, decayStart: 4, decayRate: 0.4 };

export const DISPLACEMENT = { type: "displacement" };
export const at = (time, ...thresholds) => ({ type: "point-in-time", time, thresholds });
export const within = (time, ...thresholds) => ({ type: "first-passage", time, thresholds });
export const rateAt = (time, ...thresholds) => ({ type: "crossing-rate", time, thresholds });

/** The oscillator of the TELM literature. */
export const REFERENCE = {
  structure: {
    type: "oscillator",
    mass: 3e5,
    damping: 1.5e5,
    spring: { type: "bouc-wen", stiffness: 2.1e7, alpha: 0.1, n: 3, beta: 18.593, gamma: 18.593 },
  },
  excitation: { type: "white-noise", intensity: 1, dt: 0.02 },
  response: DISPLACEMENT,
};

export function expectClose(actual, expected, tolerance) {
  expect(Math.abs(actual / expected - 1), `${actual} against ${expected}`).toBeLessThanOrEqual(tolerance);
}

/** Two estimates agree within 3.5 of their joint standard errors, which chance would break once in 2,000 seeds. */
export function expectSameWithinError(row, truth, truthCov = 0) {
  expect(row.converged).toBe(true);
  expect(Math.abs(Math.log((row.rate ?? row.probability) / truth))).toBeLessThan(3.5 * Math.hypot(row.cov, truthCov));
}

/** Simpson's rule. */
export function integrate(f, from, to, intervals = 4000) {
  const h = (to - from) / intervals;
  let total = f(from) + f(to);
  for (let i = 1; i < intervals; i++) total += (i % 2 ? 4 : 2) * f(from + i * h);
  return (total * h) / 3;
}

/** The displacement of a unit mass after a unit impulse. */
export const impulse = (omega, zeta) => (t) => {
  const damped = omega * Math.sqrt(1 - zeta ** 2);
  return (Math.exp(-zeta * omega * t) * Math.sin(damped * t)) / damped;
};

/** |H|² of a unit mass. */
export const gain = (omega, zeta) => (w) => 1 / ((omega ** 2 - w ** 2) ** 2 + (2 * zeta * omega * w) ** 2);

/** Spectra written out afresh, so that the tests do not lean on the product's. */
export function spectrum({ type, intensity, omegaG, zetaG, omegaF, zetaF }) {
  const soil = (w) => (omegaG ** 4 + (2 * zetaG * omegaG * w) ** 2) * gain(omegaG, zetaG)(w);
  if (type === "white-noise") return () => intensity;
  return (w) => intensity * soil(w) * (type === "clough-penzien" ? w ** 4 * gain(omegaF, zetaF)(w) : 1);
}

/** The error that a call is refused with. */
export async function refusal(call) {
  const error = await Promise.resolve()
    .then(call)
    .then(
      () => undefined,
      (thrown) => thrown,
    );
  expect(error?.name, String(error?.stack)).toBe("InputError");
  return error;
}
