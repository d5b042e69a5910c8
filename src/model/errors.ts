/** What is wrong with an input, and what to do about it. */
export interface Complaint {
  /** One sentence that gives the value found. */
  readonly problem: string;
  /** One sentence that says how to put it right. */
  readonly fix: string;
  /** The file the input came from, when it came from one. */
  readonly file?: string;
  /** The line in that file, counted from 1. */
  readonly line?: number;
}

/** Bad input. The message reads `file:line: field: problem fix`; the parts are also properties. */
export class InputError extends Error implements Complaint {
  override readonly name: string = "InputError";
  /** The path of the offending key, such as `structure.storeys[2].mass`, or the name of an option. */
  readonly field: string;
  readonly problem: string;
  readonly fix: string;
  readonly file?: string;
  readonly line?: number;

  constructor(field: string, complaint: Complaint) {
    const { problem, fix, file, line } = complaint;
    const place =
      file === undefined ? (line === undefined ? "" : `line ${line}`) : [file, line].filter(Boolean).join(":");
    super([place, field, `${problem} ${fix}`].filter(Boolean).join(": "));
    this.field = field;
    this.problem = problem;
    this.fix = fix;
    this.file = file;
    this.line = line;
  }
}

/** A call was stopped by its `signal`. `cause` is the signal's reason. */
export class AbortError<Partial = unknown> extends Error {
  override readonly name: string = "AbortError";

  constructor(
    cause: unknown,
    /** What had been found by then, in the shape of the call's result, if anything had. */
    readonly partial?: Partial,
  ) {
    super("The analysis was stopped.", { cause });
  }
}
