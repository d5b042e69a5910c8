// Problems whose answers are known.
import { OSCILLATOR } from "../bench/models.js";
import type { Event, Problem } from "../src/model/problem.js";
import { normalTail } from "../src/numerics/normal.js";
import { bisect } from "../src/numerics/roots.js";
import { sum, tabulate } from "../src/numerics/vector.js";

export interface Case {
  readonly name: string;
  readonly problem: Problem;
  readonly truth: number;
}

export const at = (time: number, threshold: number): Event => ({
  type: "point-in-time",
  time,
  thresholds: [threshold],
});
export const within = (time: number, threshold: number): Event => ({
  type: "first-passage",
  time,
  thresholds: [threshold],
});

/** It yields early, and its top drift owes much to the higher modes. TELM's limit state has many ridges. */
export const THREE_STOREYS: Omit<Problem, "event"> = {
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

export const ELASTOPLASTIC: Omit<Problem, "event"> = {
  structure: {
    type: "oscillator",
    mass: 1,
    dampingRatio: 0.05,
    spring: { type: "bilinear", stiffness: 39.5, alpha: 0, yieldDisplacement: 0.08 },
  },
  excitation: { type: "white-noise", intensity: 0.02, dt: 0.02 },
  response: { type: "displacement" },
};

/** A lightly damped Duffing oscillator, whose phase is so sensitive to the load that a design point says little. */
const STIFFENING: Omit<Problem, "event"> = {
  structure: {
    type: "oscillator",
    mass: 1,
    dampingRatio: 0.02,
    spring: { type: "duffing", stiffness: 10, cubic: 400 },
  },
  excitation: { type: "white-noise", intensity: 0.1, dt: 0.04 },
  response: { type: "displacement" },
};

/** Its load drops after 2 s. At 8 s a last swing passes 0.03 m in one path of 300,000, and a set in a hundred times as many. */
export const AFTER_THE_LOAD: Omit<Problem, "event"> = {
  structure: {
    type: "oscillator",
    mass: 1,
    damping: 2,
    spring: { type: "bilinear", stiffness: 40, alpha: 0.02, yieldDisplacement: 0.15 },
  },
  excitation: {
    type: "white-noise",
    intensity: 0.05,
    dt: 0.02,
    envelope: { type: "table", times: [0, 2, 2.2, 8], values: [1, 1, 0.15, 0.15] },
  },
  response: { type: "displacement" },
};

/** A linear oscillator at 1e-6. A step's noise is constant, so its weight is the rise of the step response. */
function linearCase(): Case {
  const [omega, zeta, dt, steps] = [2 * Math.PI, 0.05, 0.02, 500];
  const damped = omega * Math.sqrt(1 - zeta * zeta);
  const stepResponse = (t: number): number =>
    (1 - Math.exp(-zeta * omega * t) * (Math.cos(damped * t) + ((zeta * omega) / damped) * Math.sin(damped * t))) /
    omega ** 2;
  const sigma = Math.sqrt(
    ((2 * Math.PI) / dt) * sum(tabulate(steps, (k) => (stepResponse((k + 1) * dt) - stepResponse(k * dt)) ** 2)),
  );
  const problem: Problem = {
    structure: { type: "oscillator", mass: 1, dampingRatio: zeta, spring: { type: "linear", stiffness: omega ** 2 } },
    excitation: { type: "white-noise", intensity: 1, dt },
    response: { type: "displacement" },
    event: { type: "point-in-time", time: steps * dt, thresholds: [4.75 * sigma] },
  };
  return { name: "Linear oscillator at 1e-6", problem, truth: normalTail(4.75) };
}

/**
 * ẍ + 0.5ẋ + x + x³ = w with 2πS₀ = 1, whose stationary density is proportional to exp(−x²/2 − x⁴/4).
 * At this dt the noise is 0.1% weaker at the tail's own frequency than white noise, which lowers the answer by 1%.
 */
function duffingCase(): Case {
  const above = (x: number): number =>
    sum(tabulate(8000, (k) => x + (k + 0.5) / 1000).map((y) => Math.exp(-(y * y) / 2 - y ** 4 / 4)));
  const total = 2 * above(0);
  const problem: Problem = {
    structure: { type: "oscillator", mass: 1, damping: 0.5, spring: { type: "duffing", stiffness: 1, cubic: 1 } },
    excitation: { type: "white-noise", intensity: 1 / (2 * Math.PI), dt: 0.05 },
    response: { type: "displacement" },
    event: { type: "point-in-time", time: 25, thresholds: [bisect((x) => 1e-6 - above(x) / total, 0, 4)] },
  };
  return { name: "Stationary Duffing at 1e-6", problem, truth: 1e-6 };
}

/**
 * The first two are exact. The next five come from independent C++ solvers: the reference oscillator's with a c.o.v. of 3.3% and
 * 0.7%, and the others from 30,000,000 plain paths each, with a c.o.v. of 1.6% or less. The last is from 40,000,000 paths of
 * `monte-carlo`, with one of 0.9%.
 */
export const CASES: readonly Case[] = [
  linearCase(),
  duffingCase(),
  {
    name: "Reference oscillator at 1.5 m",
    problem: { ...OSCILLATOR, event: { type: "point-in-time", time: 12, thresholds: [1.5] } },
    truth: 1.152e-8,
  },
  {
    name: "Reference oscillator, first passage at 0.9 m",
    problem: { ...OSCILLATOR, event: { type: "first-passage", time: 10, thresholds: [0.9] } },
    truth: 9.456e-3,
  },
  { name: "Stiffening oscillator", problem: { ...STIFFENING, event: at(10, 0.567) }, truth: 8.485e-5 },
  { name: "Elastoplastic oscillator", problem: { ...ELASTOPLASTIC, event: within(8, 0.28) }, truth: 1.348e-4 },
  { name: "Three early-yielding storeys", problem: { ...THREE_STOREYS, event: within(6, 0.09) }, truth: 3.791e-4 },
  { name: "A set after the load has dropped", problem: { ...AFTER_THE_LOAD, event: at(8, 0.03) }, truth: 2.796e-4 },
];

/**
 * These are too rare for plain paths. Their answers are means over more than 20,000,000 runs of splitting, in repeats whose number
 * was fixed beforehand, and are good to 1%. So they test its rule for stopping, which is the only thing that can bias it.
 */
export const SLOW_CASES: readonly Case[] = [
  { name: "Three storeys at 0.118 m", problem: { ...THREE_STOREYS, event: within(6, 0.118) }, truth: 8.92e-7 },
  { name: "Three storeys at 0.1 m, point in time", problem: { ...THREE_STOREYS, event: at(6, 0.1) }, truth: 6.02e-7 },
];
