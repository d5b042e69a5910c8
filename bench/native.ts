import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { monteCarlo } from "../src/study/api.js";
import { type Finding, race } from "./harness.js";
import { OSCILLATOR } from "./models.js";
import { compared, wasmDeviation } from "./monte-carlo.js";

const PROGRAM = "build/native";

/** The distance to the same loop in C++. Nothing, where there is no compiler. */
export async function nativeFindings(): Promise<Finding[]> {
  if (spawnSync("g++", ["--version"]).status !== 0) {
    console.log("There is no g++ here, so the comparison with C++ is left out.");
    return [];
  }
  mkdirSync("build", { recursive: true });
  execFileSync("g++", ["-O3", "-march=native", "-std=c++17", "-o", PROGRAM, "bench/baselines/native.cpp"]);
  const samples = 32_000;
  const { substeps } = await monteCarlo({ ...OSCILLATOR, samples: 2 });
  let ms = Infinity;
  const native = (): number => {
    const [deviation, taken] = execFileSync(PROGRAM, [String(samples), String(substeps)], { encoding: "utf8" })
      .split(" ")
      .map(Number);
    ms = Math.min(ms, taken); // Its own clock, which leaves out starting the process.
    return deviation;
  };
  const timings = await race({ wasm: () => wasmDeviation(OSCILLATOR, samples), native }, 5);
  const finding = compared(
    "Oscillator: time over C++ (g++ -O3 -march=native)",
    timings.wasm,
    { ...timings.native, ms },
    samples,
  );
  return [{ ...finding, ratio: 1 / finding.ratio, atMost: 3 }];
}
