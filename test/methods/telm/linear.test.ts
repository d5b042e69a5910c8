// A linear system is its own tail-equivalent system, so every answer has a closed form or a spectral integral.
import { describe, expect, test } from "vitest";
import { telm } from "../../../src/index.js";
import { envelopeFunction } from "../../../src/model/envelopes.js";
import {
  AMIN_ANG,
  at,
  cloughPenzien,
  DISPLACEMENT,
  expectClose,
  gain,
  impulse,
  integrate,
  kanaiTajimi,
  linearOscillator,
  rateAt,
  refusal,
  spectrum,
  whiteNoise,
  within,
} from "../../models.js";

const [OMEGA, ZETA] = [6, 0.08];
const structure = linearOscillator(OMEGA, ZETA);
const h = impulse(OMEGA, ZETA);
const moment = (m, excitation, cutoff = 400) =>
  2 * integrate((w) => w ** m * gain(OMEGA, ZETA)(w) * spectrum(excitation)(w), 0, cutoff, 40_000);

test("β = x/σ, near and very far", async () => {
  // Each step's noise is constant, so its weight is the integral of h over the step.
  const weights = Array.from({ length: 200 }, (_, k) => integrate(h, 0.02 * k, 0.02 * (k + 1), 8));
  const sigma = Math.sqrt((2 * Math.PI * 0.05) / 0.02) * Math.hypot(...weights);
  const { rows } = await telm({
    structure,
    excitation: whiteNoise(),
    response: DISPLACEMENT,
    event: at(4, 1e-7 * sigma, -sigma, 4 * sigma, 30 * sigma),
  });
  for (const { threshold, beta } of rows) expectClose(beta, threshold / sigma, 1e-5); // Runge–Kutta's error at ωh = 0.06.
});

describe.each([
  ["white noise", whiteNoise()],
  ["a filter", kanaiTajimi()],
  ["a filter and an envelope", cloughPenzien({ envelope: AMIN_ANG })],
  ["sines and cosines under an envelope", kanaiTajimi({ discretization: "frequency", envelope: AMIN_ANG })],
])("under %s", (_, excitation) => {
  const identify = async (type) =>
    (await telm({ structure, excitation, response: { type }, event: at(6, 0.2) })).rows[0].system;

  test("the impulse response is the analytic one", async () => {
    const { dt, loads } = await identify("displacement");
    // A ground acceleration pushes the other way. The sub-step is chosen for an error of 1e-3 of the peak.
    loads[0].impulseResponse.forEach((value, k) => {
      expect(Math.abs(value + h(k * dt))).toBeLessThan(1e-3 / OMEGA);
    });
    expect(loads[0].impulseResponse.length * dt).toBeGreaterThan(Math.log(1e3) / (ZETA * OMEGA));
  });

  test.each([
    ["displacement", () => [-1, 0]],
    ["velocity", (w) => [0, -w]],
    ["absolute-acceleration", (w) => [OMEGA ** 2, 2 * ZETA * OMEGA * w]],
  ])("the %s's frequency response is the analytic one", async (type, numerator) => {
    const { omega, magnitude, phase } = (await identify(type)).loads[0].frequencyResponse;
    const inBand = [...omega.keys()].filter((k) => omega[k] > 0.5 && omega[k] < 25);
    expect(inBand.length).toBeGreaterThan(50);
    for (const k of inBand) {
      const [re, im] = numerator(omega[k]);
      const angle = Math.atan2(im, re) - Math.atan2(2 * ZETA * OMEGA * omega[k], OMEGA ** 2 - omega[k] ** 2);
      // The impulse response is cut off at 1e-3 of its peak.
      expectClose(magnitude[k], Math.hypot(re, im) * Math.sqrt(gain(OMEGA, ZETA)(omega[k])), 3e-3);
      expect(Math.abs(Math.sin((phase[k] - angle) / 2))).toBeLessThan(2e-3);
    }
  });
});

test("sines and cosines give the frequency response directly, at their own frequencies", async () => {
  const excitation = kanaiTajimi({ discretization: "frequency", cutoff: 30, frequencies: 200 });
  const { omega, magnitude, phase } = (
    await telm({ structure, excitation, response: DISPLACEMENT, event: at(20, 0.2) })
  ).rows[0].system.loads[0].frequencyResponse;
  expect(omega).toHaveLength(201);
  omega.slice(0, 100).forEach((w, k) => {
    expect(w).toBeCloseTo(0.15 * k, 12);
    expectClose(magnitude[k], Math.sqrt(gain(OMEGA, ZETA)(w)), 1e-3);
    expect(
      Math.abs(Math.sin((phase[k] - Math.PI + Math.atan2(2 * ZETA * OMEGA * w, OMEGA ** 2 - w * w)) / 2)),
    ).toBeLessThan(1e-3);
  });
});

test.each([
  ["white noise", whiteNoise({ dt: 0.004 }), 4000],
  ["Clough–Penzien pulses", cloughPenzien({ dt: 0.004 }), 400],
  ["sines and cosines", kanaiTajimi({ discretization: "frequency", cutoff: 60 }), 60],
])("the stationary crossing rate under %s is Rice's within half a percent", async (_, excitation, cutoff) => {
  const [zeroth, second] = [0, 2].map((m) => moment(m, excitation, cutoff));
  const levels = [-1, 0, 2, 3.5];
  const { rows, time } = await telm({
    structure,
    excitation,
    response: DISPLACEMENT,
    event: rateAt("stationary", ...levels.map((r) => r * Math.sqrt(zeroth))),
  });
  levels.forEach((r, i) => {
    expectClose(rows[i].rate, (Math.sqrt(second / zeroth) / (2 * Math.PI)) * Math.exp((-r * r) / 2), 0.005);
  });
  expect(Math.exp(-2 * ZETA * OMEGA * time)).toBeLessThan(3e-4); // What the variance still lacks.
});

test.each([1, 2])("stationary first passage with %i side(s) is Vanmarcke's", async (sides) => {
  const excitation = kanaiTajimi({ discretization: "frequency", cutoff: 60 });
  const [zeroth, first, second] = [0, 1, 2].map((m) => moment(m, excitation, 60));
  const [r, delta] = [3.5, Math.sqrt(1 - first ** 2 / (zeroth * second))];
  const [rare, factor] = [Math.exp((-r * r) / 2), Math.sqrt(sides === 2 ? Math.PI / 2 : 2 * Math.PI)];
  const hazard =
    (sides * (Math.sqrt(second / zeroth) / (2 * Math.PI)) * rare * (1 - Math.exp(-factor * delta ** 1.2 * r))) /
    (1 - rare);
  const event = { ...within(35, r * Math.sqrt(zeroth)), from: 15, sides };
  expectClose(
    (await telm({ structure, excitation, response: DISPLACEMENT, event })).rows[0].probability,
    1 - (1 - rare) * Math.exp(-20 * hazard),
    0.005,
  );
});

test("evolutionary variances and rates from one critical time match the convolution integrals within 0.5%", async () => {
  const excitation = whiteNoise({ dt: 0.004, envelope: AMIN_ANG });
  const q = envelopeFunction(AMIN_ANG);
  const slope = (t) => (h(t + 1e-6) - h(t - 1e-6)) / 2e-6;
  const covariance = (f, g, t) => 2 * Math.PI * 0.05 * integrate((s) => q(s) ** 2 * f(t - s) * g(t - s), 0, t);
  const { rows, criticalTime } = await telm({ structure, excitation, response: DISPLACEMENT, event: within(16, 0.15) });
  const { times, standardDeviation, rate } = rows[0].evolution;
  expect(Math.abs(criticalTime - 4.4)).toBeLessThan(0.5); // Just after the strong phase ends.
  for (const k of [15, 30, 45, 70, 150]) {
    const [xx, xv, vv] = [
      [h, h],
      [h, slope],
      [slope, slope],
    ].map(([f, g]) => covariance(f, g, times[k]));
    expectClose(standardDeviation[k] ** 2, xx, 0.005);
    if (k < 30 || k > 70) continue;
    // Rice's formula, by quadrature over the joint normal density.
    const det = xx * vv - xv * xv;
    const density = (v) =>
      Math.exp(-(vv * 0.15 ** 2 - 2 * xv * 0.15 * v + xx * v * v) / (2 * det)) / (2 * Math.PI * Math.sqrt(det));
    expectClose(
      rate[k],
      integrate((v) => v * density(v), 0, 10 * Math.sqrt(vv)),
      0.005,
    );
  }
});

test("after one step the response is a multiple of one variable, and its rate that of a ray", async () => {
  const excitation = whiteNoise({ dt: 0.01 });
  const sigma = Math.sqrt((2 * Math.PI * 0.05) / 0.01) * integrate(h, 0, 0.01, 8);
  const [{ rate }] = (await telm({ structure, excitation, response: DISPLACEMENT, event: rateAt(0.01, 2 * sigma) }))
    .rows;
  expectClose(rate, (2 * Math.exp(-2) * h(0.01)) / (Math.sqrt(2 * Math.PI) * integrate(h, 0, 0.01, 8)), 0.005);
});

test("a system at each chosen time gives that time's own answer", async () => {
  const problem = { structure, excitation: kanaiTajimi({ envelope: AMIN_ANG }), response: DISPLACEMENT };
  const { snapshots, rows } = await telm({ ...problem, event: within(10, 0.3), times: [2, 7] });
  for (const { time, rows } of snapshots)
    expect(rows[0].beta).toBe((await telm({ ...problem, event: at(time, 0.3) })).rows[0].beta);
  expect(snapshots.map(({ rows }) => rows[0].system.time)).toEqual([2, 7]);
  // Every one of a linear structure's systems is the same, so using them changes nothing.
  expectClose(rows[0].probability, (await telm({ ...problem, event: within(10, 0.3) })).rows[0].probability, 0.005);
});

test("the variances of independent components add, each with its own system and share", async () => {
  const components = [
    kanaiTajimi({ dt: 0.004 }),
    cloughPenzien({ dt: 0.004, intensity: 0.02, omegaG: 8, discretization: "frequency", cutoff: 80 }),
  ];
  const matrices = {
    type: "matrices",
    mass: [1],
    stiffness: [[OMEGA ** 2]],
    damping: [[2 * ZETA * OMEGA]],
    influence: [[1], [0.5]],
  };
  const parts = [moment(0, components[0]), 0.25 * moment(0, components[1], 80)];
  const [{ beta, system }] = (
    await telm({
      structure: matrices,
      excitation: { type: "components", components },
      response: DISPLACEMENT,
      event: at(12, 0.2),
    })
  ).rows;
  expectClose((0.2 / beta) ** 2, parts[0] + parts[1], 0.005);
  system.loads.forEach(({ varianceShare, impulseResponse }, c) => {
    expectClose(varianceShare, parts[c] / (parts[0] + parts[1]), 0.005);
    expectClose(impulseResponse[Math.round(0.2 / system.dt)], -[1, 0.5][c] * h(0.2), 1e-3);
  });
});

describe("a mass between two supports", () => {
  const element = (deformation, stiffness, coefficient) => ({
    deformation,
    spring: [
      { type: "linear", stiffness },
      { type: "viscous-damper", coefficient, exponent: 1 },
    ],
  });
  const bridge = {
    type: "matrices",
    mass: [1],
    supports: 2,
    elements: [element([1, -1, 0], 24, 0.9), element([1, 0, -1], 12, 0.3)],
  };
  const problem = { structure: bridge, response: { type: "drift", element: 1 } };
  const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
  const over = (a, [c, d]) => times(a, [c, -d]).map((part) => part / (c * c + d * d));

  test.each([
    ["uniform", {}, {}],
    ["totally incoherent", { incoherence: "total" }, {}],
    ["wave passage with partial incoherence", { incoherence: 8e-4, apparentVelocity: 400 }, {}],
    [
      "the same from the other side, on varying soil",
      { incoherence: 8e-4, apparentVelocity: -400 },
      { omegaG: 8, zetaG: 0.4 },
    ],
  ])("has the variance of the spectral integral within half a percent: %s", async (_, coherency, soil) => {
    const supports = [{ position: 0 }, { position: 100, ...soil }];
    const excitation = cloughPenzien({ cutoff: 60, supports, coherency });
    const density = (w) => {
      const dynamic = [36 - w * w, 1.2 * w];
      const drifts = [over([24 - dynamic[0], 0.9 * w - dynamic[1]], dynamic), over([12, 0.3 * w], dynamic)];
      // Each support's displacement per unit of bedrock noise, with its soil's phase and the waves' delay.
      const [a, b] = supports.map(({ position, omegaG = 15, zetaG = 0.6 }, s) => {
        const site = over([omegaG ** 2, 2 * zetaG * omegaG * w], [omegaG ** 2 - w * w, 2 * zetaG * omegaG * w]);
        const delay = (-w * position) / (coherency.apparentVelocity ?? Infinity);
        return times(times(drifts[s], site), [Math.cos(delay), Math.sin(delay)]);
      });
      const coherence =
        coherency.incoherence === "total" ? 0 : Math.exp(-(((coherency.incoherence ?? 0) * w * 100) ** 2));
      return (
        0.05 *
        gain(1.5, 0.6)(w) *
        (a[0] ** 2 + a[1] ** 2 + b[0] ** 2 + b[1] ** 2 + 2 * coherence * (a[0] * b[0] + a[1] * b[1]))
      );
    };
    const [{ beta }] = (await telm({ ...problem, excitation, event: at("stationary", 0.2) })).rows;
    expectClose((0.2 / beta) ** 2, 2 * integrate(density, 0, 60), 0.005);
  });

  test("fully coherent supports give the single-input answer, under yielding and an envelope too", async () => {
    const spring = { type: "bouc-wen", stiffness: 24, alpha: 0.1, n: 2, yieldDisplacement: 0.08 };
    const yielding = {
      ...problem,
      structure: { ...bridge, elements: [{ deformation: [1, -1, 0], spring }, bridge.elements[1]] },
      event: at(4, 0.3),
    };
    const single = cloughPenzien({ discretization: "frequency", cutoff: 60, envelope: AMIN_ANG });
    const several = await telm({
      ...yielding,
      excitation: { ...single, supports: [{ position: 0 }, { position: 100 }] },
    });
    expectClose(several.rows[0].beta, (await telm({ ...yielding, excitation: single })).rows[0].beta, 3e-4); // The search's own accuracy.
  });
});

test.each([
  ["no damping", linearOscillator(6, 0)],
  ["a free mass", { type: "oscillator", mass: 1, damping: 1, spring: { type: "linear", stiffness: 0 } }],
])("%s has no stationary time, and the message says so", async (_, structure) => {
  const error = await refusal(() =>
    telm({ structure, excitation: whiteNoise(), response: DISPLACEMENT, event: at("stationary", 0.1) }),
  );
  expect(error).toMatchObject({ field: "event.time", problem: expect.stringContaining("no stationary state") });
});
