import {
  type Document,
  isAlias,
  isCollection,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
} from "yaml";
import { decodeText, isLegacyText } from "../ground-motion/decode.js";
import { InputError } from "../model/errors.js";
import { LIMITS } from "../model/limits.js";

/** Refuses a study by its size, so that a caller can do so before loading it. */
export function checkStudySize(bytes: number, file?: string): void {
  if (bytes <= LIMITS.studyBytes) return;
  throw new InputError("study", {
    problem: `The file has ${bytes} bytes, past the limit of ${LIMITS.studyBytes}.`,
    fix: "Move long load histories to a record file.",
    file,
  });
}

/** The keys and indices of a field such as `storeys[2].mass`. */
function pathOf(field: string): (string | number)[] {
  return [...field.matchAll(/\[(\d+)\]|[^.[]+/g)].map(([key, index]) => (index ? Number(index) : key));
}

/** A study's YAML or JSON text, which knows the line of every field. */
export class StudyDocument {
  private readonly text: string;
  private readonly lines: LineCounter = new LineCounter();
  private readonly document: Document;
  private readonly isLegacy: boolean;
  private readonly anchors: Set<string> = new Set();

  constructor(
    source: string | Uint8Array,
    private readonly file?: string,
  ) {
    checkStudySize(source.length, file);
    // Text copied from a web page has no-break spaces, which YAML would take for letters.
    this.text = decodeText(source)
      .replaceAll("\u00a0", " ")
      .replace(/\r+\n?/g, (ends) => (ends.endsWith("\n") ? "\n" : "\n".repeat(ends.length)));
    this.isLegacy = isLegacyText(source);
    const fence = /^```/m.exec(this.text);
    if (fence)
      this.fail(fence.index, "study", "The line is a Markdown fence.", "Remove the lines that start with ```.");
    this.checkBulk();
    // The parser's own check for repeated keys takes quadratic time, so `checkNode` does that.
    this.document = parseDocument(this.text, {
      lineCounter: this.lines,
      merge: true,
      uniqueKeys: false,
      prettyErrors: false,
      logLevel: "error",
    });
    const [fault] = [...this.document.errors, ...this.document.warnings];
    if (fault?.code === "RESOURCE_EXHAUSTION") this.tooDeep(fault.pos[0]);
    if (fault?.code === "MULTIPLE_DOCS")
      this.fail(fault.pos[0], "study", "The file holds several documents.", "Keep one study a file.");
    if (fault) {
      this.fail(
        fault.pos[0],
        "study",
        `${fault.message.replace(/\.$/, "")}.`,
        "Check the indentation (spaces, not tabs), brackets, quotes and colons around this line.",
      );
    }
    if (!isMap(this.document.contents)) {
      this.fail(0, "study", "The file holds no keys.", 'Start from "randvib init", which writes a study to edit.');
    }
    this.checkNode(this.document.contents, "", 0);
  }

  private fail(offset: number, field: string, problem: string, fix: string): never {
    const line = this.text.slice(0, offset).split("\n").length;
    throw new InputError(field, { problem, fix, file: this.file, line });
  }

  private tooDeep(offset: number): never {
    this.fail(
      offset,
      "study",
      `It is nested more deeply than the limit of ${LIMITS.nesting} levels.`,
      "Check the brackets and indentation.",
    );
  }

  /** Refuses, before the parser spends time and memory on it, a text with too many entries or levels. */
  private checkBulk(): void {
    const dashes = new RegExp(`^ *(?:[-?] +){${LIMITS.nesting + 1}}`, "m").exec(this.text);
    if (dashes) this.tooDeep(dashes.index);
    let [entries, depth] = [0, 0];
    for (const { 0: token, index } of this.text.matchAll(/[,\n[\]{}]|"(?:[^"\\\n]|\\.){0,200}"|(?<!\S)#.*/g)) {
      if (token === "[" || token === "{") depth++;
      else if (token === "]" || token === "}") depth = Math.max(0, depth - 1);
      else if (token.length === 1) entries++;
      if (depth > LIMITS.nesting) this.tooDeep(index);
      if (entries > LIMITS.studyEntries) {
        this.fail(
          index,
          "study",
          `It has more entries than the limit of ${LIMITS.studyEntries}.`,
          "Move long load histories to a record file.",
        );
      }
    }
  }

  private checkNode(node: unknown, field: string, depth: number): void {
    const { anchor } = (node ?? {}) as Node;
    if (anchor) this.anchors.add(anchor);
    if (isAlias(node) && !this.anchors.has(node.source)) {
      this.fail(
        node.range?.[0] ?? 0,
        field,
        `*${node.source} refers to nothing above it.`,
        `Mark the part to repeat with &${node.source}.`,
      );
    }
    if (this.isLegacy && isScalar(node) && /\P{ASCII}/u.test(node.source ?? "")) {
      this.fail(
        node.range?.[0] ?? 0,
        field,
        "The file is not Unicode, so the letters of this text are uncertain.",
        "Save it as UTF-8.",
      );
    }
    if (!isCollection(node)) return;
    const [start, end] = node.range ?? [0, 0];
    if (depth > LIMITS.nesting) this.tooDeep(start);
    if (isSeq(node)) {
      // [0,3, 0,6] is four numbers to YAML, but two to someone who writes decimal commas.
      const source = node.flow && node.items.every(isScalar) ? this.text.slice(start, end) : "";
      const comma =
        !source.includes(".") &&
        /, |^\[ *-?0,\d+ *\]$/.test(source) &&
        field.endsWith("thresholds") &&
        /\d,\d+/.exec(source);
      if (comma)
        this.fail(
          start,
          field,
          `${comma[0]} could be one number or two.`,
          "Use a decimal point, and a space after every comma.",
        );
      node.items.forEach((item, i) => {
        this.checkNode(item, `${field}[${i}]`, depth + 1);
      });
      return;
    }
    const seen = new Set<string>();
    for (const { key, value } of node.items) {
      const name = String(isScalar(key) ? key.source : key);
      const inner = field ? `${field}.${name}` : name;
      const offset = (key as Node | null)?.range?.[0] ?? start;
      if (seen.has(name)) this.fail(offset, inner, "This key is given twice.", "Keep one.");
      if (/^\d+(e[-+]?\d+)?$/i.test(name) && this.text[offset - 1] === ",") {
        this.fail(
          offset,
          field,
          `",${name}" looks like a decimal comma or a thousands separator.`,
          "Write numbers like 0.02 or 3.0e5.",
        );
      }
      seen.add(name);
      this.checkNode(value, inner, depth + 1);
    }
  }

  data(): unknown {
    try {
      return this.document.toJS({ maxAliasCount: 10 * LIMITS.storeys });
    } catch (error) {
      return this.fail(
        0,
        "study",
        `${(error as Error).message}.`,
        "Check the anchors (&), aliases (*) and merges (<<).",
      );
    }
  }

  /** The same error with this file, and the line of its field or of the nearest part above that exists. */
  locate(error: InputError): InputError {
    if (error.file !== undefined || error.line !== undefined) return error;
    let node: unknown = this.document.contents;
    let offset = (node as Node).range?.[0] ?? 0;
    for (const step of pathOf(error.field)) {
      if (isAlias(node)) node = node.resolve(this.document);
      const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.source === String(step)) : undefined;
      node = isSeq(node) ? node.items[Number(step)] : pair?.value;
      offset = ((pair?.key ?? node) as Node | undefined)?.range?.[0] ?? offset;
    }
    return new InputError(error.field, {
      problem: error.problem,
      fix: error.fix,
      file: this.file,
      line: this.lines.linePos(offset).line,
    });
  }
}
