// What a plot shows, as plain data. The files in charts/ decide that; draw.ts decides how it looks.
import type { Pen } from "./pens.js";

export interface Point {
  readonly x: number;
  /** NaN where there is no answer, which breaks the line. */
  readonly y: number;
  readonly interval?: readonly [number, number];
  /** Says that `y` is no estimate: the truth lies below it, or above it. */
  readonly bound?: "upper" | "lower";
}

export interface Series {
  /** A series without one is left out of the legend. */
  readonly label?: string;
  readonly pen: Pen;
  readonly points: readonly Point[];
  readonly line?: boolean;
  readonly markers?: boolean;
  /** It is there for comparison, and may run off the plot rather than squeeze the others. */
  readonly isMinor?: boolean;
}

export interface Axis {
  readonly label: string;
  readonly unit?: string;
  readonly log?: boolean;
  /** The most decades that a log axis shows, counted from its top. */
  readonly decades?: number;
  /** Values that the axis must reach. */
  readonly include?: readonly number[];
  /** Ticks only at whole numbers. */
  readonly isWhole?: boolean;
  /** Makes it an axis of named things, which lie at 0, 1, 2, … */
  readonly names?: readonly string[];
}

export interface Chart {
  /** Fit for a file name. */
  readonly name: string;
  readonly title: string;
  readonly caption: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  /** Height over width, of the frame. Defaults to 0.6. */
  readonly aspect?: number;
}

export function pairs(xs: ArrayLike<number>, ys: ArrayLike<number>): Point[] {
  return Array.from(ys, (y, i) => ({ x: xs[i], y }));
}

/** Values that are `dt` apart, from time zero. */
export function history(dt: number, values: ArrayLike<number>, start: number = 0): Point[] {
  return Array.from(values, (y, i) => ({ x: start + i * dt, y }));
}

/** `f` at 200 even steps from `from` to `to`. */
export function curve(from: number, to: number, f: (x: number) => number): Point[] {
  return Array.from({ length: 201 }, (_, i) => from + ((to - from) * i) / 200).map((x) => ({ x, y: f(x) }));
}

export function fits(value: number, { log }: Axis): boolean {
  return Number.isFinite(value) && (!log || value > 0);
}

export function isEmpty({ series, x, y }: Chart): boolean {
  return !series.some(({ points }) => points.some((point) => fits(point.x, x) && fits(point.y, y)));
}

/** Joins the sentences that apply. */
export function sentences(...list: readonly (string | false | undefined)[]): string {
  return list.filter(Boolean).join(" ");
}
