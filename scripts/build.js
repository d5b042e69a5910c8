// Builds dist/: the kernel, the modules for Node and for bundlers, and the type declarations.
import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";
import "./build-kernel.js";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));

rmSync("dist", { recursive: true, force: true });
// Whatever is not a dependency of the package, such as as-bind, is bundled into it.
await build({
  entryPoints: {
    default: "src/node/default.ts",
    node: "src/node/index.ts",
    cli: "src/node/cli.ts",
    thread: "src/node/thread.ts",
  },
  outdir: "dist/node",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
  logLevel: "warning",
});
const compiler = createRequire(import.meta.url).resolve("typescript/lib/tsc.js");
execFileSync(process.execPath, [compiler, "--project", "tsconfig.build.json"], { stdio: ["ignore", 2, 2] });
