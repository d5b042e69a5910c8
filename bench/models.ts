import type { Problem } from "../src/model/problem.js";
import type { ShearBuilding } from "../src/model/structures.js";

/** The constants of the reference oscillator, for the baselines that are written for it alone. */
export const REFERENCE = {
  mass: 3e5,
  damping: 1.5e5,
  stiffness: 2.1e7,
  alpha: 0.1,
  beta: 18.593,
  gamma: 18.593,
  dt: 0.02,
  steps: 600,
} as const;

const { mass, damping, stiffness, alpha, beta, gamma, dt, steps } = REFERENCE;

export const OSCILLATOR: Problem = {
  structure: { type: "oscillator", mass, damping, spring: { type: "bouc-wen", stiffness, alpha, n: 3, beta, gamma } },
  excitation: { type: "white-noise", intensity: 1, dt },
  response: { type: "displacement" },
  event: { type: "point-in-time", time: steps * dt, thresholds: [0.3] },
};

/** A Bouc–Wen building whose storeys have these stiffnesses, in MN/m. */
export function building(stiffnesses: readonly number[]): ShearBuilding {
  const spring = (k: number) =>
    ({ type: "bouc-wen", stiffness: 1e6 * k, alpha: 0.1, n: 1, beta: 50, gamma: 50 }) as const;
  return {
    type: "shear-building",
    rayleigh: { ratio: 0.05 },
    storeys: stiffnesses.map((k) => ({ mass: 3e4, spring: spring(k) })),
  };
}

export const SIX_STOREYS: Problem = {
  structure: building([75, 70, 65, 55, 40, 20]),
  excitation: { type: "clough-penzien", intensity: 0.015, dt: 0.01, omegaG: 15, zetaG: 0.6, omegaF: 1.5, zetaF: 0.6 },
  response: { type: "drift", storey: 1 },
  event: { type: "point-in-time", time: 8, thresholds: [0.01] },
};
