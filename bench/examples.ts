import { readdirSync, readFileSync } from "node:fs";
import { parseStudy } from "../src/study/parse.js";
import { methodsOf } from "../src/study/schema.js";
import type { Finding } from "./harness.js";
import { measureNode, measureStudy, type Usage } from "./process.js";

const text = ({ ms, megabytes }: Usage): string => `${(ms / 1000).toFixed(2)} s, ${megabytes.toFixed(0)} MB`;

function quickest(measure: () => Usage): Usage {
  return Array.from({ length: 5 }, measure).sort((a, b) => a.ms - b.ms)[0];
}

/** Prints the time to answer and the peak memory of the command, on every core, for each example and method. */
export async function exampleTimes(): Promise<Finding[]> {
  console.log("| Example | Method: time, peak memory |\n| --- | --- |");
  for (const name of readdirSync("examples").filter((file) => file.endsWith(".yaml"))) {
    const study = parseStudy(readFileSync(`examples/${name}`));
    const excitation =
      "file" in study.excitation
        ? { ...study.excitation, file: `../examples/${study.excitation.file}` }
        : study.excitation;
    const cells = methodsOf(study).map(
      (method) => `${method.type}: ${text(measureStudy({ ...study, excitation, methods: [method] }))}`,
    );
    console.log(`| ${name.replace(".yaml", "")} | ${cells.join("; ")} |`);
  }
  const [bare, started] = [
    quickest(() => measureNode("--eval", "0")),
    quickest(() => measureNode("dist/node/cli.js", "--version")),
  ];
  return [
    {
      what: "Start-up: time over Node's own",
      ratio: started.ms / bare.ms,
      detail: `${text(started)} against ${text(bare)}`,
    },
  ];
}
