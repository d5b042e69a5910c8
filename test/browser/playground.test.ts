import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { formatAt2, parseStudy, runStudy, synthesize } from "randvib";
import { afterAll, beforeAll, expect, test } from "vitest";
import { openPage, serve } from "./chromium.js";

const folder = mkdtempSync(join(tmpdir(), "randvib-playground-"));
let server: ChildProcess;
let url: string;

beforeAll(async () => {
  server = spawn(process.execPath, ["scripts/playground.js", "--out", folder, "--port", "0"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  for await (const chunk of server.stdout.iterator({ destroyOnReturn: false })) {
    url = String(chunk).match(/http:\S+/)?.[0];
    if (url) break;
  }
});

afterAll(async () => {
  if (server.kill()) await once(server, "exit");
  rmSync(folder, { recursive: true });
});

/** The playground with TELM alone, which is quick. */
async function open(context, options?, address = url) {
  const { page, errors } = await openPage(context, options);
  const field = (label) => page.getByLabel(label, { exact: true });
  const settled = (text = /^Done\.$/) => page.locator("#status").filter({ hasText: text }).waitFor();
  const text = () => page.locator("#text").inputValue();
  await page.goto(address);
  await field("Checked estimate (auto)").uncheck();
  await settled();
  return { page, errors, field, settled, text };
}

async function saved(page, button) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: button }).click(),
  ]);
  return readFileSync(await download.path(), "utf8");
}

async function expectNodesBetas(page, source) {
  const [{ rows }] = (await runStudy(source)).results;
  const shown = await page.locator("#tables table").first().textContent();
  for (const { beta } of rows) expect(shown).toContain(beta.toFixed(3));
}

test("the plots and tables follow the controls, and the downloads hold what is shown", async (context) => {
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  const { page, errors, field, settled, text } = await open(context);
  const plots = () =>
    page.locator("#figures figure").evaluateAll((all) => all.map((each) => [each.dataset.name, each.innerHTML]));
  await expectNodesBetas(page, await text());

  for (const change of [
    () =>
      field("Mass (kg)")
        .fill("4e5")
        .then(() => page.keyboard.press("Enter")),
    () => field("Law").selectOption("smooth-bilinear"),
    () => field("Spectrum").selectOption("kanai-tajimi"),
    () => field("Type").selectOption("shear-building"),
  ]) {
    const before = await plots();
    await change();
    await settled();
    const after = await plots();
    expect(after.map(([name]) => name)).toEqual(["exceedance", "design-hysteresis", "design-excitation"]);
    for (const [i, plot] of after.entries()) expect(plot).not.toEqual(before[i]);
  }
  await field("Gaussian linearization").check();
  await settled();
  expect(await page.locator('[data-name="exceedance"] [aria-label="legend"]').textContent()).toMatch(/TELM.*Gaussian/);
  await page.getByText("More plots").click();
  await page.locator('[data-name="frequency-response"] svg').waitFor();

  const study = await saved(page, "Download study");
  expect(parseStudy(study)).toMatchObject({
    structure: { storeys: Array(3).fill({ mass: 4e5, spring: { type: "smooth-bilinear" } }) },
    excitation: { type: "kanai-tajimi" },
  });
  await expectNodesBetas(page, study);
  expect(await saved(page, "Download report")).toMatch(
    /<h1>Bouc–Wen oscillator.*Gaussian linearization.*<svg.*smooth-bilinear/s,
  );
  expect(errors).toEqual([]);
});

test("every example loads, with controls that all have labels", async (context) => {
  const { page, errors, field } = await open(context);
  const count = await field("Example").locator("option").count();
  expect(count).toBeGreaterThan(1);
  for (let index = count - 1; index >= 0; index--) {
    await field("Example").selectOption({ index });
    expect(await page.locator("#text-error").textContent()).toBe("");
    const unlabelled = await page
      .locator("input, select, textarea")
      .evaluateAll((all) =>
        all.filter((each) => !each.labels.length && !each.ariaLabel && !each.hasAttribute("aria-labelledby")),
      );
    expect(unlabelled).toEqual([]);
  }
  expect(errors).toEqual([]);
});

test("an error is shown where it is, old results fade, and the user's text stays text", async (context) => {
  const { page, errors, field, settled, text } = await open(context);
  const good = await text();
  await page.locator("#text").fill(good.replace("mass:", "<i>mas</i>:"));
  expect(await page.locator("#mirror .faulty").textContent()).toContain("<i>mas</i>:");
  expect(await page.locator("#text-error").textContent()).toMatch(/^line \d+: structure/);
  expect(await page.locator("main i").count()).toBe(0);
  expect(await page.locator("#output").getAttribute("class")).toBe("stale");
  expect(await page.locator("#save-report").getAttribute("aria-disabled")).toBe("true");
  expect(await field("Law").isDisabled()).toBe(true);

  await page.locator("#text").fill(good);
  await field("Post-yield ratio α").fill("7");
  await page.keyboard.press("Enter");
  expect(await page.locator('#controls [aria-invalid="true"] + .error').textContent()).toContain("7 is too large");
  await field("Post-yield ratio α").fill("0.1");
  await page.keyboard.press("Enter");
  await field("Law").selectOption("bilinear");
  await settled(/Not every method ran/);
  expect(await page.locator("#faults").textContent()).toMatch(/TELM did not run.*line \d+/);
  expect(await page.locator("#output").getAttribute("class")).toBe("stale");
  expect(errors).toEqual([]);
});

test("a dropped record is fitted, and becomes the ground motion", async (context) => {
  const { page, errors, settled, text } = await open(context);
  const envelope = { type: "saragoni-hart", duration: 8, epsilon: 0.3, eta: 0.05 };
  const excitation = { type: "kanai-tajimi", intensity: 2, omegaG: 12, zetaG: 0.5, dt: 0.02, envelope };
  const { dt, motions } = await synthesize({ excitation, duration: 8, count: 1, seed: 1 });
  const drop = async (contents) => {
    const dataTransfer = await page.evaluateHandle((part) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([part], "quake.AT2"));
      return transfer;
    }, contents);
    await page.dispatchEvent("#drop", "drop", { dataTransfer });
  };
  await drop("not a record");
  expect(await page.locator("#fit .error").textContent()).toContain("quake.AT2");
  await drop(formatAt2({ dt, values: motions[0] }, "A sample"));
  await page.locator('#fit-figures [data-name="fitted-spectrum"]').waitFor();
  await page.getByRole("button", { name: "Use as the ground motion" }).click();
  await settled();
  expect(parseStudy(await text())).toMatchObject({
    excitation: { type: "clough-penzien" },
    event: { type: "first-passage" },
  });
  await expectNodesBetas(page, await text());
  expect(errors).toEqual([]);
});

test("the page computes nothing itself, so it answers during an endless run; then the benchmark runs", async (context) => {
  const { page, errors, field, settled } = await open(context);
  await page.evaluate(() => {
    for (const name of ["validate", "compile", "instantiate"])
      WebAssembly[name] = () => console.error("WASM on the page");
  });
  await field("Monte Carlo").check();
  await field("Samples").fill("1e10");
  await page.keyboard.press("Enter");
  await settled(/Running: Monte Carlo/);
  await page.locator("#progress[value]").waitFor();
  await page.getByRole("button", { name: "Stop" }).click();
  await settled(/Stopped/);
  await expect.poll(() => page.workers().length, { timeout: 30_000 }).toBe(0);

  await page.getByRole("button", { name: "Run the benchmark" }).click();
  expect(await page.locator("#finding").filter({ hasText: "paths" }).textContent()).toMatch(/is \d+\.\d times as fast/);
  expect(errors).toEqual([]);
});

test("it works from the keyboard on a narrow screen, opened from a disk", async (context) => {
  const address = pathToFileURL(join(folder, "index.html")).href;
  const { page, errors, field, settled, text } = await open(
    context,
    { viewport: { width: 340, height: 700 } },
    address,
  );
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await field("Example").focus();
  await press("Tab", "Tab", "ArrowRight");
  expect(parseStudy(await text()).structure.mass).toBeGreaterThan(3e5);
  await press("Tab", "Tab", "Tab", "Tab", "ArrowDown", "Tab");
  expect(parseStudy(await text()).structure.spring.type).toBe("smooth-bilinear");
  expect(await page.evaluate(() => document.activeElement.ariaLabel)).toBe("Slider for Stiffness (N/m)");
  await settled();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(340);
  expect(errors).toEqual([]);
});

test("it runs on a host that allows nothing but its own files", async (context) => {
  const host = await serve(
    folder,
    {},
    { "content-security-policy": "default-src 'self' 'wasm-unsafe-eval'; img-src data:" },
  );
  const { page, errors, text } = await open(context, {}, host.url);
  await expectNodesBetas(page, await text());
  expect(errors).toEqual([]);
});
