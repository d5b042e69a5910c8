// TELM must say so when it is off by more than ten times, and must not when it is about right.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseStudy, runStudy, telm } from "../../../src/index.js";
import { at, boucWen, DISPLACEMENT, expectClose, oscillator, whiteNoise, within } from "../../models.js";
import { needShared, sharedJson, sharedPath } from "../../shared.js";

async function sharedCase(name, options = {}) {
  const study = parseStudy(readFileSync(sharedPath(`cases/wrong/${name}.yaml`)));
  return (await runStudy({ ...study, methods: [{ type: "telm", details: false, ...options }] })).results[0];
}
const doubts = ({ warnings }) => warnings.filter((text) => /TELM|design point/.test(text));

/** The check's estimate has a c.o.v. of 0.35, so it is within a factor 3 at three standard errors. */
const expectRoughly = (actual, expected) => expect(Math.abs(Math.log(actual / expected))).toBeLessThan(Math.log(3));

test("a stiff structure in waves has Rice's rate, and a linear one needs no check", async (context) => {
  needShared(context);
  const result = await sharedCase("telm-rate-stiff-in-waves");
  expectClose(result.rows[0].rate, 5.41e-5, 0.005);
  expect(result).not.toHaveProperty("checkEvaluations");
});

test("after a short pulse the design point is found where the yielding structure peaks", async (context) => {
  needShared(context);
  const result = await sharedCase("telm-short-pulse");
  expectClose(result.rows[0].probability, 1.8e-5, 0.3); // The truth is good to about 20%.
  expect(result.criticalTime).toBeGreaterThan(1.5);
  expect(doubts(result)).toEqual([]);
});

test.for([
  ["telm-residual-drift", 0.065],
  ["p-delta-auto-stalls", 3.2e-3],
])("%s is far off, and TELM says so, with about the right answer", async ([name, truth], context) => {
  needShared(context);
  const result = await sharedCase(name);
  expect(doubts(result)[0]).toMatch(/^TELM is far off at the threshold [\d.]+: it gives .* Use the auto method\.$/);
  expectRoughly(result.rows[0].sampled, truth);
});

test.for(["hysteretic-oscillator", "six-storey"])("%s passes on a few paths alone", async (name, context) => {
  needShared(context);
  const { study, pointInTime, firstPassage } = sharedJson(`reference/${name}.json`);
  const eventOf = (kind, { time, rows }) => kind(time, ...rows.map(({ threshold }) => threshold));
  for (const event of [eventOf(at, pointInTime), eventOf(within, firstPassage)]) {
    const result = await telm({ ...study, event, details: false });
    expect(doubts(result)).toEqual([]);
    expect(result.checkEvaluations).toBeLessThanOrEqual(3 * 160);
  }
});

test("the check changes no answer, and `check: false` skips it", async () => {
  const problem = {
    structure: oscillator(boucWen()),
    excitation: whiteNoise(),
    response: DISPLACEMENT,
    event: at(2, 0.2),
  };
  const [checked, unchecked] = [await telm(problem), await telm({ ...problem, check: false })];
  expect(checked.checkEvaluations).toBeGreaterThan(0);
  expect(unchecked).not.toHaveProperty("checkEvaluations");
  expect([checked.rows[0].beta, checked.evaluations]).toEqual([unchecked.rows[0].beta, unchecked.evaluations]);
});

test("a set that only rare paths keep does not pass in silence, in a fragility study too", async () => {
  const envelope = { type: "table", times: [0, 2, 2.2, 8], values: [1, 1, 0.004, 0.004] };
  const result = await telm({
    structure: oscillator({ type: "bilinear", stiffness: 40, alpha: 0.02, yieldDisplacement: 0.16 }, 2),
    excitation: whiteNoise({ envelope }),
    response: DISPLACEMENT,
    event: { ...at(8, 0.004), scales: [1, 2] },
    details: false,
  });
  // Plain paths give 9.1e-4, and the check's c.o.v. of 0.35 allows a factor of 3.
  expect(Math.abs(Math.log(result.rows[0].sampled / 9.1e-4))).toBeLessThan(Math.log(3));
  expect(doubts(result)[0]).toMatch(/far off/);
});

test("storeys that pass together are not counted many times over in silence", async () => {
  const storeys = Array.from({ length: 24 }, (_, i) => ({
    mass: 1,
    spring: { type: "linear", stiffness: i ? 2e4 : 200 },
  }));
  const result = await telm({
    structure: { type: "shear-building", rayleigh: { ratio: 0.2 }, storeys },
    excitation: whiteNoise({ dt: 0.04 }),
    response: { type: "displacement", storey: "any" },
    event: within(3, 0.6),
    details: false,
  });
  // The floors above a soft storey move as one.
  expect(result.rows[0].probability / result.rows[0].sampled).toBeGreaterThan(6);
  expect(doubts(result)[0]).toMatch(/far off/);
});
