// K-NET and KiK-net ASCII: 17 header lines, then integer counts with a scale factor and an offset.
import { sum } from "../../numerics/vector.js";
import { type Contents, capture, refuseHeader, type Source, statedUnit } from "./format.js";
import { parseNumber, positive, readSeries } from "./numbers.js";

/** KiK-net numbers its directions from 1. */
const KIK_DIRECTIONS: readonly string[] = ["borehole", "surface"].flatMap((place) =>
  ["N-S", "E-W", "U-D"].map((axis) => `${axis} (${place})`),
);

const FIELD_WIDTH: number = 9;

export function readKnet(source: Source): Contents | undefined {
  const { head } = source;
  const rate = capture(head, /^\s*Sampling Freq\(Hz\)\s*([\d.]*)/i);
  if (rate === undefined || !head.some((line) => /^\s*(Origin Time|Scale Factor)/i.test(line))) return undefined;

  const at = head.findIndex((line) => /^\s*Scale Factor/i.test(line));
  const scale = /Factor\s*(\S+?)\s*\((.+)\)\s*\/\s*(\S+)/i.exec(head[at] ?? "") ?? refuseHeader("the scale factor");
  const factor = positive(scale[1], "the scale factor", at) / positive(scale[3], "the scale factor", at);
  const memo = head.findIndex((line) => /^\s*Memo/i.test(line));
  if (memo < 0) refuseHeader('its last line, "Memo."');
  const dt = 1 / positive(rate, "the sampling frequency");
  const duration = positive(capture(head, /^\s*Duration Time\(s\)\s*(\S*)/i), "the duration");
  const counts = readSeries(source, memo + 1, Math.round(duration / dt), FIELD_WIDTH);
  // The counts carry the sensor's offset. The network's own peak is taken after removing the mean.
  const offset = sum(counts) / counts.length;
  const direction = capture(head, /^\s*Dir\.(.*)/i) ?? "";
  const channel = {
    label: `${capture(head, /^\s*Station Code(.*)/i) ?? ""} ${KIK_DIRECTIONS[Number(direction) - 1] ?? direction}`,
    dt,
    units: statedUnit(scale[2], at),
    peak: parseNumber(capture(head, /^\s*Max\. Acc\. \(gal\)(.*)/i)),
    values: counts.map((count) => (count - offset) * factor),
  };
  return { format: "knet", channels: [channel] };
}
