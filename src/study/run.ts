import { sharingWorkers } from "../methods/sampling/batches/workers.js";
import { AbortError, reworded } from "../model/errors.js";
import type { Parametric, Values } from "../model/parameters/arithmetic.js";
import type { Control } from "../model/problem.js";
import { prepare } from "../simulation/prepared.js";
import { analyse } from "./analysis.js";
import { type CheckedStudy, checkStudy, type Overrides } from "./check.js";
import { controlOf } from "./control.js";
import type { DesignResult } from "./design/results.js";
import { runDesign } from "./design/run.js";
import { StudyDocument } from "./document.js";
import { Memory } from "./methods.js";
import { atValues, Variants } from "./parameters/variants.js";
import type { ParseOptions } from "./parse.js";
import { type FileAccess, Sources } from "./sources.js";
import type { Result, Study, StudyResult } from "./study.js";
import { combinationsOf, runSweep } from "./sweep.js";

export interface StudyOptions extends Control, ParseOptions, FileAccess, Overrides {}

async function answer(checked: CheckedStudy, sources: Sources, control: Control): Promise<StudyResult> {
  const { title, sweep, design } = checked.study;
  const nominal = await sources.load(checked);
  const prepared = prepare(nominal.question);
  const variants = new Variants(checked, sources);
  const cases = sweep && (await variants.all(combinationsOf(sweep)));

  const memory = new Memory();
  let designed: DesignResult | undefined;
  let [described, { origin }] = [prepared, nominal];
  const assemble = (results: readonly Result[]): StudyResult => ({
    version: 1,
    ...(title !== undefined && { title }),
    ...origin,
    ...(described.parametrization && { parameters: described.parametrization.values }),
    model: described.echo(),
    ...(designed && { design: designed }),
    results,
  });
  try {
    if (design) designed = await runDesign(design, variants, nominal, memory, control);
    if (cases) return assemble(await runSweep(cases, nominal.question, control));
    if (typeof designed?.value !== "number") return assemble(await analyse(nominal, prepared, control));
    const parameters: Values = { [designed.parameter]: designed.value };
    const chosen = await variants.at(parameters);
    [described, origin] = [prepare(chosen.question), chosen.origin];
    const memories = chosen.methods.map(({ method }) => (method.type === "auto" ? memory : new Memory()));
    const results = await atValues(parameters, () => analyse(chosen, described, control, memories));
    return assemble(results.map((result) => ({ ...result, parameters })));
  } catch (error) {
    throw error instanceof AbortError ? new AbortError(error.cause, assemble(error.partial ?? [])) : error;
  }
}

export function runChecked(checked: CheckedStudy, sources: Sources, control: Control): Promise<StudyResult> {
  return sharingWorkers(controlOf(control), (shared) => answer(checked, sources, shared));
}

/** Runs every method of a study, given as an object or as the YAML or JSON of a study file. */
export async function runStudy(
  study: Parametric<Study> | string | Uint8Array,
  options: StudyOptions = {},
): Promise<StudyResult> {
  const run = (checked: CheckedStudy): Promise<StudyResult> => runChecked(checked, new Sources(options), options);
  if (typeof study !== "string" && !ArrayBuffer.isView(study)) return run(checkStudy(study, options));
  const document = new StudyDocument(study, options.file);
  const checked = document.read((data) => checkStudy(data, options));
  try {
    return await run(checked);
  } catch (error) {
    throw reworded(error, (mistake) => document.locate(mistake));
  }
}
