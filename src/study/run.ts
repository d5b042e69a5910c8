import { AbortError, InputError } from "../model/errors.js";
import type { Control } from "../model/problem.js";
import { controlOf } from "./control.js";
import { StudyDocument } from "./document.js";
import { runMethod } from "./methods.js";
import { type ParseOptions, parseSystems } from "./parse.js";
import { excitationFromRecord, type ReadExcitation } from "./records.js";
import { methodsOf, validateStudy } from "./schema.js";
import type { Method, Result, Study, StudyResult } from "./study.js";

export interface StudyOptions extends Control, ParseOptions {
  /** Gives the contents of a file that the study names. Only a study that names one needs it. */
  readonly readFile?: (name: string) => string | Uint8Array | Promise<string | Uint8Array>;
}

/** These can run for long, so they go last: a refusal by a quick method then costs no finished work. */
const SAMPLERS: readonly Method["type"][] = ["monte-carlo", "importance-sampling", "subset-simulation", "auto"];

async function contentsOf(name: string, field: string, { readFile }: StudyOptions): Promise<string | Uint8Array> {
  if (!readFile)
    throw new InputError(field, {
      problem: `There is no way to read "${name}" here.`,
      fix: 'Pass the "readFile" option.',
    });
  try {
    return await readFile(name);
  } catch (error) {
    throw error instanceof InputError ? new InputError(field, { problem: error.problem, fix: error.fix }) : error;
  }
}

/** A method names its own options as they are in the API; in a study they lie under `methods`. */
function underMethod(error: InputError, index: number): InputError {
  const isShared = /^(structure|excitation|response|event|workers|queue)\b/.test(error.field);
  return isShared ? error : new InputError(`methods[${index}].${error.field}`, error);
}

async function runChecked(study: Study, options: StudyOptions): Promise<StudyResult> {
  const control = controlOf(options);
  const { excitation, title } = study;
  let read: ReadExcitation | undefined;
  if (excitation.type === "record" || excitation.type === "fitted-record") {
    read = await excitationFromRecord(excitation, await contentsOf(excitation.file, "excitation.file", options));
  }
  const methods: Method[] = [];
  for (const [i, method] of methodsOf(study).entries()) {
    if (method.type !== "telm" || typeof method.systems !== "string") methods.push(method);
    else
      methods.push({
        ...method,
        systems: parseSystems(await contentsOf(method.systems, `methods[${i}].systems`, options), method.systems),
      });
  }

  const results: (Result | undefined)[] = [];
  const assemble = (): StudyResult => ({
    version: 1,
    ...(title !== undefined && { title }),
    ...(read && { record: read.record }),
    results: results.flatMap((result) =>
      result ? [{ ...result, warnings: [...(read?.warnings ?? []), ...result.warnings] }] : [],
    ),
  });
  const rank = (i: number): number => Number(SAMPLERS.includes(methods[i].type));
  for (const i of [...methods.keys()].sort((a, b) => rank(a) - rank(b))) {
    try {
      results[i] = await runMethod({ ...study, excitation: read?.excitation ?? excitation }, methods[i], control);
    } catch (error) {
      if (!(error instanceof AbortError)) throw error instanceof InputError ? underMethod(error, i) : error;
      results[i] = error.partial as Result | undefined;
      throw new AbortError(error.cause, assemble());
    }
  }
  return assemble();
}

/** Runs every method of a study, given as an object or as the YAML or JSON of a study file. */
export async function runStudy(study: Study | string | Uint8Array, options: StudyOptions = {}): Promise<StudyResult> {
  if (typeof study !== "string" && !ArrayBuffer.isView(study)) return runChecked(validateStudy(study), options);
  const document = new StudyDocument(study, options.file);
  try {
    return await runChecked(validateStudy(document.data()), options);
  } catch (error) {
    const isOption = error instanceof InputError && /^(workers|queue|signal|onProgress)$/.test(error.field);
    throw error instanceof InputError && !isOption ? document.locate(error) : error;
  }
}
