// Problems whose answers are known from outside the samplers.
import { OSCILLATOR } from "../bench/models.js";
import type { Problem } from "../src/model/problem.js";
import { normalTail } from "../src/numerics/normal.js";
import { bisect } from "../src/numerics/roots.js";
import { sum, tabulate } from "../src/numerics/vector.js";

export interface Case {
  readonly name: string;
  readonly problem: Problem;
  readonly truth: number;
}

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

/** The last two come from an independent C++ solver, with a c.o.v. of 3.3% and 0.7%. */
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
];
