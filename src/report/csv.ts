import type { TimeHistoryResult } from "../methods/time-history/run.js";
import type { Result, StudyResult } from "../study/study.js";
import type { AnyRow } from "./summary.js";

type Cell = string | number | boolean | null | undefined;

/** Text that a spreadsheet would take for a formula gets an apostrophe in front. */
function cellText(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const text = /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const HEADINGS = [
  "method",
  "threshold",
  "probability",
  "beta",
  "rate",
  "density",
  "cov",
  "lower",
  "upper",
  "converged",
  "time",
  "scale",
  "sampler",
  "telm",
  "note",
];

function linesOf(result: Exclude<Result, TimeHistoryResult>): Cell[][] {
  const line = (row: AnyRow, time: Cell, scale: number): Cell[] => [
    ...[
      result.method,
      row.threshold,
      row.probability,
      row.beta,
      row.rate,
      row.density,
      row.cov,
      row.interval?.[0],
      row.interval?.[1],
    ],
    ...[row.converged, time, scale, row.method, row.telm, row.reason],
  ];
  const time = "time" in result ? result.time : undefined;
  const snapshots = result.method === "telm" ? (result.snapshots ?? []) : [];
  const curves = "fragility" in result ? (result.fragility ?? []) : [];
  return [
    ...result.rows.map((row) => line(row, time, 1)),
    ...snapshots.flatMap((snapshot) =>
      snapshot.rows.map((row) => line({ ...row, reason: row.reason ?? "At this instant alone." }, snapshot.time, 1)),
    ),
    ...curves.flatMap(({ threshold, scales, probabilities, intervals }) =>
      probabilities.map((probability, i) =>
        line(
          { threshold, probability, converged: probability !== null, interval: intervals?.[i] ?? undefined },
          time,
          scales[i],
        ),
      ),
    ),
  ];
}

function historyLines(results: readonly TimeHistoryResult[]): Cell[][] {
  const length = Math.max(...results.map(({ response }) => response?.length ?? 0));
  return [
    ["time", ...results.map(({ integrator }) => integrator)],
    ...Array.from({ length }, (_, k) => [
      +(k * results[0].dt).toPrecision(14),
      ...results.map(({ response }) => response?.[k]),
    ]),
  ];
}

/** One line for each method, threshold and scale; or, for time histories, one for each time. */
export function formatCsv({ results }: StudyResult): string {
  const histories = results.filter((result) => result.method === "time-history");
  const lines = histories.length
    ? historyLines(histories)
    : [HEADINGS, ...results.flatMap((result) => (result.method === "time-history" ? [] : linesOf(result)))];
  return lines.map((cells) => `${cells.map(cellText).join(",")}\n`).join("");
}
