// Draws docs/tail-curve.svg: the reference oscillator by TELM, by sampling and by Gaussian linearization.
import { readFileSync, writeFileSync } from "node:fs";
import { parseStudy, runStudy } from "randvib";
import { plotStudy } from "randvib/plot";

const study = {
  ...parseStudy(readFileSync("examples/oscillator.yaml")),
  methods: [{ type: "telm" }, { type: "auto" }, { type: "gaussian-linearization" }],
};
const [exceedance] = plotStudy(study, await runStudy(study), { width: 700 });
writeFileSync("docs/tail-curve.svg", `${exceedance.svg}\n`);
