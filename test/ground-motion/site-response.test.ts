import { expect, test } from "vitest";
import { describeRecord } from "../../src/ground-motion/describe.js";
import { applySite } from "../../src/ground-motion/site-response.js";
import { siteTransfer } from "../../src/model/site.js";
import { modulus } from "../../src/numerics/complex.js";
import { needShared, sharedJson } from "../shared.js";
import { G, realRecord, relativeError } from "./real-records.js";

function deepsoil() {
  const reference = sharedJson("reference/records.json").deepsoilLinear;
  const soil = (row) => ({ shearVelocity: row.vs_mps, density: row.unitWeight_kNm3, dampingRatio: row.damping });
  const layers = reference.layers.map((row) => ({ ...soil(row), thickness: row.thickness_m }));
  return { ...reference, site: { layers, rock: soil(reference.halfspace) } };
}

test("the transfer function is DEEPSOIL's within 0.1%", (context) => {
  needShared(context);
  const { site, freqHz, surfaceOverOutcrop } = deepsoil();
  freqHz.forEach((hertz, i) => {
    expect(relativeError(modulus(siteTransfer(site, 2 * Math.PI * hertz)), surfaceOverOutcrop[i])).toBeLessThan(1e-3);
  });
});

test("the surface motion has DEEPSOIL's peak within 0.1% and its spectrum within 1%", async (context) => {
  needShared(context);
  const { site, record, surfacePga_g, surfaceSpectrum } = deepsoil();
  const rock = realRecord(record);
  const surface = await describeRecord(
    { dt: rock.dt, values: applySite(rock, site) },
    { periods: surfaceSpectrum.periods },
  );
  expect(relativeError(surface.pga / G, surfacePga_g)).toBeLessThan(1e-3);
  for (const [i, psa] of surface.spectrum.psa.entries())
    expect(relativeError(psa / G, surfaceSpectrum.psa[i])).toBeLessThan(0.01);
});

const layer = { thickness: 20, shearVelocity: 200, density: 2000 };
const rock = { shearVelocity: 4000, density: 2000 };
const pulse = { dt: 0.01, values: Array.from({ length: 64 }, (_, i) => (i === 5 ? 1 : 0)) };

test("a pulse reaches the surface as echoes, and those after the record's end do not wrap round", () => {
  const contrast = 200 / 4000;
  const reflection = -(1 - contrast) / (1 + contrast);
  applySite(pulse, { layers: [layer], rock }).forEach((value, i) => {
    const echo = (i - 15) / 20; // The wave takes 10 steps to cross the layer.
    const exact = Number.isInteger(echo) && echo >= 0 ? (2 / (1 + contrast)) * reflection ** echo : 0;
    expect(Math.abs(value - exact)).toBeLessThan(2e-5); // Padding stops at 1e-5 of the peak.
  });
});

test("soil that never stops ringing, or that cannot exist, is refused", () => {
  expect(() => applySite(pulse, { layers: [{ ...layer, thickness: 21.3 }], rock, input: "within" })).toThrow(
    /still ringing/,
  );
  expect(() => applySite(pulse, { layers: [{ ...layer, shearVelocity: 0 }], rock })).toThrow(
    /layers\[0\]\.shearVelocity/,
  );
});
