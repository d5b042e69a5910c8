import { InputError } from "../model/errors.js";
import { GRAVITY } from "../model/spectra.js";
import { checkMotion, type Motion } from "./motion.js";

/** Eight significant digits in 15 columns, with a two-digit exponent as Fortran writes it. */
function fortranField(value: number): string {
  const text = (Math.abs(value) < 1e-99 ? 0 : value).toExponential(7).toUpperCase();
  return text.replace(/E([+-])(\d)$/, "E$10$2").padStart(15);
}

/** A motion as a PEER AT2 file, in g. The title goes on the second line. */
export function formatAt2(motion: Motion, title: string = ""): string {
  checkMotion(motion);
  const { dt, values } = motion;
  const lines = [
    "RANDVIB ACCELEROGRAM IN PEER FORMAT",
    title.replace(/[\s\p{Cc}]+/gu, " ").trim() || "Untitled",
    "ACCELERATION TIME SERIES IN UNITS OF G",
    `NPTS= ${String(values.length).padStart(6)}, DT= ${String(dt).padStart(8)} SEC`,
  ];
  const fields = Array.from(values, (value) => fortranField(value / GRAVITY));
  for (let i = 0; i < fields.length; i += 5) lines.push(fields.slice(i, i + 5).join(""));
  return `${lines.join("\n")}\n`;
}

/** Motions of one length, in m/s², as CSV with a time column (s) and one column each. No digit is lost. */
export function formatRecordCsv(dt: number, motions: readonly ArrayLike<number>[]): string {
  if (motions.length === 0 || motions.some((values) => values.length !== motions[0].length)) {
    throw new InputError("motions", {
      problem: motions.length === 0 ? "There are none." : "They differ in length.",
      fix: "Give one or more motions with the same number of samples.",
    });
  }
  for (const values of motions) checkMotion({ dt, values });
  const names = motions.map((_, i) => `acceleration${motions.length > 1 ? ` ${i + 1}` : ""} (m/s2)`);
  const lines = [["time (s)", ...names].join(",")];
  for (let i = 0; i < motions[0].length; i++) {
    lines.push([Number((i * dt).toPrecision(14)), ...motions.map((values) => values[i])].join(","));
  }
  return `${lines.join("\n")}\n`;
}
