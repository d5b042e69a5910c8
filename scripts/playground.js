// Builds the playground into build/playground/, and serves it to this machine alone unless given --build-only.
import { parseArgs } from "node:util";
import { preview } from "vite";
import { buildPlayground } from "./steps/playground.js";

const { values } = parseArgs({
  options: {
    port: { type: "string", default: "4173" },
    out: { type: "string", default: "build/playground" },
    "build-only": { type: "boolean" },
  },
});

await buildPlayground(values.out);
console.log(`The playground is in ${values.out}. Any static host can serve that folder.`);
if (!values["build-only"]) {
  const server = await preview({
    configFile: false,
    appType: "mpa",
    build: { outDir: values.out },
    preview: { host: "127.0.0.1", port: Number(values.port) },
  });
  console.log(`Open ${server.resolvedUrls.local[0]} in a browser. Ctrl-C stops the server.`);
}
