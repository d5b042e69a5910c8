import { expect, test } from "vitest";
import { learn, PILOT_RUNS } from "../../src/methods/sampling/splitting/learning.js";
import { observablesOf } from "../../src/methods/sampling/splitting/observables.js";
import { forecastsAlong } from "../../src/methods/sampling/splitting/pulses/forecasts.js";
import { isNearlyPlane, PulseSearch } from "../../src/methods/sampling/splitting/pulses/search.js";
import { survey } from "../../src/methods/sampling/splitting/survey.js";
import { Monitor } from "../../src/model/monitor.js";
import { dot, norm, tabulate } from "../../src/numerics/vector.js";
import { prepare } from "../../src/simulation/prepared.js";
import { SLOW_CASES } from "../../validation/cases.js";
import { at, DISPLACEMENT, linearOscillator, whiteNoise } from "../models.js";

const tick = async () => {};

async function aimOf(input) {
  const [problem, monitor] = [prepare(input), new Monitor("test", {})];
  const simulator = await problem.simulator(monitor, { precision: "single" });
  const timeline = await problem.timeline(monitor);
  const strengths = tabulate(timeline.steps + 1, () => 1);
  const [level] = input.event.thresholds;
  return { simulator, timeline, substeps: simulator.setup.substeps, level, lower: [], strengths, seed: 1, stream: 0 };
}

const [OMEGA, ZETA, DT, STEPS, STRETCHES] = [6, 0.2, 0.04, 150, 80];
const DAMPED = OMEGA * Math.sqrt(1 - ZETA ** 2);
const stepResponse = (t) =>
  (1 - Math.exp(-ZETA * OMEGA * t) * (Math.cos(DAMPED * t) + ((ZETA * OMEGA) / DAMPED) * Math.sin(DAMPED * t))) /
  OMEGA ** 2;
/** The effect of each step's noise on the last displacement, from the last step back. It acts as a ground acceleration. */
const EFFECTS = Float64Array.from(
  tabulate(
    STRETCHES,
    (k) => -Math.sqrt((2 * Math.PI * 0.05) / DT) * (stepResponse((k + 1) * DT) - stepResponse(k * DT)),
  ),
);
const SIGMA = norm(EFFECTS);

test.each([1, -1])("a linear oscillator's pulse is its design point, on side %d, from a poor start", async (side) => {
  const linear = {
    structure: linearOscillator(OMEGA, ZETA),
    excitation: whiteNoise({ dt: DT }),
    response: DISPLACEMENT,
  };
  const aim = await aimOf({ ...linear, event: at(STEPS * DT, 5 * SIGMA) });
  const target = { ...survey(aim).targets[0], bound: 100 * SIGMA };
  const [pulse, ...others] = await new PulseSearch(aim, [], Infinity, tick).find({
    ...{
      target,
      side,
      isMirrored: false,
      isInstant: true,
      end: STEPS,
      stretches: STRETCHES,
      stretch: 1,
      index: 4,
      unit: SIGMA,
    },
    observables: observablesOf(aim.simulator.integrator.system, [target.row]),
    direction: new Float64Array(STRETCHES).fill(1),
  });
  expect(others).toEqual([]);
  expect(isNearlyPlane(pulse)).toBe(true);
  // Three turns of 0.6 leave about a tenth of the start, which was nearly at right angles.
  expect((side * dot(pulse.means, EFFECTS)) / norm(pulse.means) / SIGMA).toBeGreaterThan(0.98);
  // The fits are exact but for their ridge, and single precision.
  pulse.fits.forEach(({ effects }, k) => {
    expect(Math.abs(effects[0] - EFFECTS[k])).toBeLessThan(0.005 * SIGMA);
  });
  // With the pulse taken out again, a path at rest is the whole level short, and the noise to come is all that is unknown.
  for (const k of [4, 20, 79]) {
    const { level, error } = forecastsAlong(aim, pulse, 1)[k];
    expect(level).toBeCloseTo(5, 1);
    expect(error).toBeCloseTo(norm(EFFECTS.subarray(0, k + 1)) / SIGMA, 1);
  }
});

test("a building that fails in several ways gets several pulses, within their allowance", async () => {
  const aim = await aimOf(SLOW_CASES[1].problem);
  const found = survey(aim);
  const [none, some, all] = [
    await learn(aim, found, 0, tick),
    await learn(aim, found, 450, tick),
    await learn(aim, found, Infinity, tick),
  ];
  expect(none.runs).toBe(PILOT_RUNS);
  expect(some.runs).toBeLessThanOrEqual(PILOT_RUNS + 450);
  expect(some.forecasts.length).toBeGreaterThan(none.forecasts.length);
  expect(all.forecasts.length).toBeGreaterThan(some.forecasts.length);
  expect(all.isPlane).toBe(false);
});
