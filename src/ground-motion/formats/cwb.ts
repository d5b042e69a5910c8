// Taiwan's CWB (now CWA): "#Key: value" lines, then rows of time and three components, the vertical one first.
import {
  type Channel,
  type Contents,
  capture,
  quoted,
  refuse,
  refuseHeader,
  type Source,
  statedUnit,
} from "./format.js";
import { numbersOn, positive } from "./numbers.js";
import { evenStep } from "./time-column.js";

const AXES: Readonly<Record<string, string>> = { U: "U (vertical)", N: "N (north)", E: "E (east)" };

export function readCwb(source: Source): Contents | undefined {
  const { lines, head } = source;
  const rate = capture(head, /^\s*#\s*SampleRate\(Hz\):(.*)/i);
  const unitsAt = head.findIndex((line) => /^\s*#\s*AmplitudeUnit:/i.test(line));
  if (rate === undefined || unitsAt < 0) return undefined;
  const units = statedUnit(/:\s*([^\s.]*)/.exec(head[unitsAt])?.[1], unitsAt);
  const dt = 1 / positive(rate, "the sample rate");
  const sequence = capture(head, /^\s*#\s*DataSequence:\s*Time(.*)/i) ?? refuseHeader("the order of its columns");
  const names = sequence.replace(/\(.\)/g, " ").match(/\w+/g) ?? refuseHeader("the order of its columns");

  const rows: number[][] = [];
  const indices: number[] = [];
  for (let i = unitsAt; i < lines.length; i++) {
    if (/^\s*(#|$)/.test(lines[i])) continue;
    const row = numbersOn(lines[i], 10);
    if (row?.length === names.length + 1) {
      rows.push(row);
      indices.push(i);
    } else if (row !== undefined || /^\s*[\d.-]/.test(lines[i])) {
      refuse(`The row ${quoted(lines[i])} is damaged or truncated.`, "Fetch the file again.", i);
    }
  }
  const length = positive(capture(head, /^\s*#\s*RecordLength\(sec\):(.*)/i), "the record's length");
  // The length is rounded to its last digit, usually a whole second.
  const slack = Number.isInteger(length) ? Math.min(0.5, length / 100) : dt;
  if (rows.length < 2 || rows.length * dt < length - slack) {
    refuse(
      `The data are truncated: the header promises ${length} s, and they stop after ${rows.length} rows.`,
      "Fetch the file again.",
      indices.at(-1),
    );
  }
  const times = rows.map((row) => row[0]);
  const step = evenStep(times, (row) => indices[row]);
  if (Math.abs(step - dt) > 0.01 * dt) {
    refuse(`The header gives ${rate} Hz, but the times advance by ${step} s.`, "Fetch the file again.", indices[1]);
  }
  const channels = names.map(
    (name, i): Channel => ({
      label: Object.hasOwn(AXES, name) ? AXES[name] : name,
      dt,
      units,
      values: rows.map((row) => row[i + 1]),
    }),
  );
  return { format: "cwb-text", channels };
}
