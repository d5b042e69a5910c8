// Problems with probabilities near 1e-6, to count what the default method spends on them.
import { OSCILLATOR, SIX_STOREYS } from "../bench/models.js";
import type { Event, Problem } from "../src/model/problem.js";
import { CASES } from "./cases.js";

const at = (time: number, threshold: number): Event => ({ type: "point-in-time", time, thresholds: [threshold] });
const within = (time: number, threshold: number): Event => ({ type: "first-passage", time, thresholds: [threshold] });

/** It yields early, and its top drift owes much to the higher modes. TELM's limit state has many ridges. */
const THREE_STOREYS: Omit<Problem, "event"> = {
  structure: {
    type: "shear-building",
    rayleigh: { ratio: 0.03 },
    storeys: [300, 250, 150].map((stiffness) => ({
      mass: 1,
      spring: { type: "bouc-wen", stiffness, alpha: 0.1, n: 2, yieldDisplacement: 0.015 },
    })),
  },
  excitation: { type: "kanai-tajimi", intensity: 0.02, omegaG: 15, zetaG: 0.6, dt: 0.02 },
  response: { type: "drift", storey: 3 },
};

const ELASTOPLASTIC: Omit<Problem, "event"> = {
  structure: {
    type: "oscillator",
    mass: 1,
    dampingRatio: 0.05,
    spring: { type: "bilinear", stiffness: 39.5, alpha: 0, yieldDisplacement: 0.08 },
  },
  excitation: { type: "white-noise", intensity: 0.02, dt: 0.02 },
  response: { type: "displacement" },
};

export const RARE_CASES: Readonly<Record<string, Problem>> = {
  "Linear oscillator, point in time": CASES[0].problem,
  "Duffing, point in time": CASES[1].problem,
  "Reference oscillator, point in time": { ...OSCILLATOR, event: at(12, 1.2) },
  "Reference oscillator, first passage": { ...OSCILLATOR, event: within(10, 1.5) },
  "Six storeys, point in time": { ...SIX_STOREYS, event: at(8, 0.025) },
  "Six storeys, first passage": { ...SIX_STOREYS, event: within(10, 0.034) },
  "Six storeys, first passage of any storey": {
    ...SIX_STOREYS,
    response: { type: "drift", storey: "any" },
    event: within(10, 0.034),
  },
  "Three early-yielding storeys, point in time": { ...THREE_STOREYS, event: at(6, 0.1) },
  "Three early-yielding storeys, first passage": { ...THREE_STOREYS, event: within(6, 0.118) },
  "Elastoplastic oscillator, first passage": { ...ELASTOPLASTIC, event: within(8, 0.37) },
};
