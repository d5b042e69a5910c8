import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import * as z from "zod";

function project() {
  const cwd = mkdtempSync(join(tmpdir(), "randvib-init-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const randvib = (...given) =>
    spawnSync(process.execPath, [resolve("dist/node/cli.js"), ...given], { cwd, encoding: "utf8" });
  return { cwd, randvib };
}

test("the starter runs as it stands, and fits the schema that it points at", () => {
  const { cwd, randvib } = project();
  expect(randvib("init").stdout).toContain("randvib run study.yaml");
  const text = readFileSync(join(cwd, "study.yaml"), "utf8");
  const [, link] = text.match(/^# yaml-language-server: \$schema=(.*)/);
  expect(
    z.fromJSONSchema(JSON.parse(readFileSync(new URL(link), "utf8"))).safeParse(parse(text)).error,
  ).toBeUndefined();
  const { status, stdout } = randvib("run", "study.yaml", "--json");
  expect(status).toBe(0);
  for (const { rows } of JSON.parse(stdout).results) for (const row of rows) expect(row.probability).toBeGreaterThan(0);
});

test("it overwrites nothing, and does not write through a link", () => {
  const { cwd, randvib } = project();
  writeFileSync(join(cwd, "mine.yaml"), "mine");
  symlinkSync("elsewhere.yaml", join(cwd, "link.yaml"));
  for (const name of ["mine.yaml", "link.yaml", "."]) {
    expect(randvib("init", name)).toMatchObject({ status: 2, stderr: expect.stringContaining("already exists") });
  }
  expect(readFileSync(join(cwd, "mine.yaml"), "utf8")).toBe("mine");
  expect(readdirSync(cwd).sort()).toEqual(["link.yaml", "mine.yaml"]);
});

test.for([
  ["missing/study.yaml", "no such file or folder"],
  ["study.json", "ends in .yaml"],
])("%s is refused in a sentence", ([name, reason]) => {
  const { cwd, randvib } = project();
  expect(randvib("init", name)).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) });
  expect(readdirSync(cwd)).toEqual([]);
});
