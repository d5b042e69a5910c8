// What a free-text header says about the numbers under it. Only explicit statements count.
import { accelerationUnit, type OtherQuantity, quantityOfName, quantityOfUnit } from "../units.js";
import { HEADER_WIDTH, refuse, refuseQuantity } from "./format.js";
import { parseNumber, UNSIGNED } from "./numbers.js";

export interface Statements {
  /** In s. */
  readonly dt?: number;
  readonly count?: number;
  readonly units?: string;
  /** A peak acceleration with its own unit, which need not be that of the data. */
  readonly peak?: { readonly value: number; readonly units: string };
}

const GAP: string = String.raw`(?:[\s"':=,;]|\bof\b|\bis\b){0,60}`;
const SECONDS: string = String.raw`(ms|msec|millisec[a-z]*|s|secs?|seconds?)\b`;
const STEP_NAME: string = String.raw`\bdt|Δt|delta[ _]?t|time[ _-]?(?:step|increment|interval)|sampl(?:e|ing)[ _](?:interval|period)|spacing|spaced at|intervals? of`;
const STEP: RegExp = new RegExp(
  String.raw`(?:${STEP_NAME})(?:[\s_]{0,3}[([]?${SECONDS}[)\]]?)?${GAP}(${UNSIGNED})(?![\d/]|\.\d)(?:\s{0,3}\(?${SECONDS})?`,
  "i",
);
const RATE: RegExp = new RegExp(
  String.raw`sampl(?:e|ing)[ _]?(?:rate|freq[a-z]*)(?:[\s_]{0,3}[([]?hz[)\]]?${GAP}(${UNSIGNED})|${GAP}(${UNSIGNED})\s{0,3}(?:hz|sps)\b)`,
  "i",
);
const COUNT: RegExp = new RegExp(
  String.raw`(?:\bnpts|(?:\bno\.?|number)(?: of)? (?:data )?(?:points|values|samples|data))${GAP}(\d+)(?![\d.]|,\d{3})|^\W{0,9}(\d+) (?:points|samples|values)\b`,
  "i",
);
/** One word that may be a unit. It takes in any factor attached to it, so that `g/10` is not read as `g`. */
const UNIT: string = String.raw`([%a-z][\w/^*²'-]{0,15}(?: ?[/*x×] ?\d+)?)`;
const UNIT_STATEMENTS: readonly RegExp[] = [
  new RegExp(String.raw`units?\b(?:[\s"':=,;([]|\b(?:of|is|are|in(?!\/)|acceleration)\b){1,60}${UNIT}`, "gi"),
  new RegExp(String.raw`\b(?:acc[a-z.]*|series|history|data|values)\s{0,3}(?:[([]|in\s[([]?)${UNIT}`, "gi"),
];
const PEAK_NAME: RegExp = /\b(?:peak|max[a-z]*|pg[avd])(?![a-z])/i;
const PEAK: RegExp = new RegExp(
  String.raw`(?:pga|(?:peak|max[a-z.]*) (?:ground )?acc[a-z.]*)\s{0,3}(?:[([]${UNIT}[)\]])?${GAP}-?(${UNSIGNED})\s{0,3}${UNIT}?`,
  "i",
);
const OTHER_SERIES: RegExp =
  /\b(velocity|displacement)[ -](?:time[ -]?(?:series|histor)|history|data|record)|\b(raw (?:acceleration )?counts)/i;

function numberOf(text: string): number {
  return parseNumber(text.replace(",", "."));
}

function stepOn(line: string): number | undefined {
  const step = STEP.exec(line);
  if (step !== null) return numberOf(step[2]) / (/^m/i.test(step[1] ?? step[3] ?? "") ? 1000 : 1);
  const rate = RATE.exec(line);
  return rate === null ? undefined : 1 / numberOf(rate[1] ?? rate[2]);
}

/** Reads lines `from` to `to` (exclusive). A header that describes something other than acceleration is refused. */
export function readProse(lines: readonly string[], from: number, to: number): Statements {
  const units = new Set<string>();
  let dt: number | undefined;
  let count: number | undefined;
  let peak: Statements["peak"];
  let other: [OtherQuantity, number] | undefined;
  let declared: [OtherQuantity, number] | undefined;
  for (let i = from; i < to; i++) {
    const line = lines[i].slice(0, HEADER_WIDTH);
    const step = stepOn(line);
    if (step !== undefined && dt !== undefined && Math.abs(step - dt) > 1e-3 * dt) {
      refuse(`The header gives two time steps, ${dt} s and ${step} s.`, "Remove the one that does not apply.", i);
    }
    dt ??= step;
    const counted = COUNT.exec(line);
    if (counted !== null) count ??= Number(counted[1] ?? counted[2]);
    const largest = PEAK.exec(line);
    const peakUnits = accelerationUnit(largest?.[1] ?? largest?.[3] ?? "");
    if (largest !== null && peakUnits !== undefined) peak ??= { value: numberOf(largest[2]), units: peakUnits };

    const series = OTHER_SERIES.exec(line);
    if (series !== null && (series[2] !== undefined || !/accel/i.test(line))) {
      declared ??= [quantityOfName(series[0]) ?? "counts", i];
    }
    for (const pattern of PEAK_NAME.test(line) ? UNIT_STATEMENTS.slice(0, 1) : UNIT_STATEMENTS) {
      for (const [, word] of line.matchAll(pattern)) {
        const unit = accelerationUnit(word);
        const quantity = word.toLowerCase() === "in" ? undefined : quantityOfUnit(word);
        if (unit !== undefined) units.add(unit);
        else if (quantity !== undefined) other ??= [quantity, i];
      }
    }
  }
  const wrong = declared ?? (units.size === 0 ? other : undefined);
  if (wrong !== undefined) refuseQuantity(...wrong);
  return { dt, count, peak, units: units.size === 1 ? [...units][0] : undefined };
}
