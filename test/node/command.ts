// Runs the built command, in folders that are removed afterwards.
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const CLI = fileURLToPath(new URL("../../dist/node/cli.js", import.meta.url));

/** A folder that holds the given files. Objects are written as JSON. */
export function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), "randvib-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files))
    writeFileSync(join(folder, name), typeof contents === "string" ? contents : JSON.stringify(contents));
  return folder;
}

/** Starts a program, which is killed when the test ends. `done` gives its exit code and output. */
export function start(program, args, cwd) {
  const child = spawn(program, args, { cwd });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  onTestFinished(() => child.kill("SIGKILL"));
  return { child, output, done: new Promise((resolve) => child.on("close", (code) => resolve({ code, ...output }))) };
}

export const startCommand = (cwd, ...args) => start(process.execPath, [CLI, ...args], cwd);

export const command = (cwd, ...args) => startCommand(cwd, ...args).done;
