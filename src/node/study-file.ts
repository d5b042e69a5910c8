import { dirname, resolve } from "node:path";
import { checkRecordSize } from "../ground-motion/read.js";
import type { Control } from "../model/problem.js";
import { checkStudySize } from "../study/document.js";
import { parseStudy } from "../study/parse.js";
import { runStudy } from "../study/run.js";
import type { Study, StudyResult } from "../study/study.js";
import { readInput } from "./files.js";

/** A study on disk. The files that it names lie relative to it. */
export class StudyFile {
  readonly study: Study;

  private constructor(
    private readonly path: string,
    private readonly source: Uint8Array,
  ) {
    this.study = parseStudy(source, { file: path });
  }

  static async open(path: string): Promise<StudyFile> {
    return new StudyFile(path, await readInput(path, "study", checkStudySize));
  }

  /** Every file that running it reads. */
  get inputs(): string[] {
    const { excitation, methods = [] } = this.study;
    const names = methods.flatMap((method) =>
      method.type === "telm" && typeof method.systems === "string" ? [method.systems] : [],
    );
    if ("file" in excitation) names.push(excitation.file);
    return [this.path, ...names.map((name) => resolve(dirname(this.path), name))];
  }

  read(name: string): Promise<Uint8Array> {
    return readInput(resolve(dirname(this.path), name), "file", checkRecordSize);
  }

  run(control: Control): Promise<StudyResult> {
    return runStudy(this.source, { ...control, file: this.path, readFile: (name) => this.read(name) });
  }
}

/** Reads a study file, and any record that it names, and runs it. */
export async function runStudyFile(path: string, control: Control = {}): Promise<StudyResult> {
  return (await StudyFile.open(path)).run(control);
}
