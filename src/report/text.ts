import type { Study, StudyResult } from "../study/study.js";
import { columns, printable } from "./format.js";
import { questionText } from "./question.js";
import { sectionOf } from "./summary.js";

/** A study's results as tables for a terminal. Warnings are left to the caller. */
export function formatText({ response, event }: Study, { title, record, results }: StudyResult): string {
  const lines = [
    ...(title ? [title] : []),
    ...(response ? [questionText(response, event)] : []),
    ...(record
      ? [
          `${record.fitted ? "Fitted to" : "Record"}: ${record.file}, channel ${record.channel} of ${record.channels.length} (${record.channels[record.channel - 1]}).`,
        ]
      : []),
  ];
  for (const { heading, facts, tables, notes } of results.map(sectionOf)) {
    lines.push("", facts.length ? `${heading}: ${facts.join(", ")}` : heading);
    tables.forEach(({ caption, cells }, i) => {
      if (i > 0) lines.push("");
      lines.push(...[...(caption ? [caption] : []), ...columns(cells)].map((line) => `  ${line}`));
    });
    lines.push(...notes.map((note) => `  ${note}`));
  }
  return `${printable(lines.join("\n")).trimStart()}\n`;
}
