// The legend is part of the SVG, above the frame, so that it goes wherever the plot goes and hides no data.
import { sum } from "../../numerics/vector.js";
import type { Series } from "./chart.js";
import { add } from "./dom.js";
import { pathOf, type Shape } from "./markers.js";
import { INK, type Pen } from "./pens.js";

/** In px. */
const ROW: number = 19;
const SWATCH: number = 28;

/** About how wide a label is, in px, since Node cannot measure text. */
export function widthOf(label: string): number {
  return sum([...label].map((letter) => (/[ .,:()filjrt-]/.test(letter) ? 3.9 : /[A-Zmw]/.test(letter) ? 9.4 : 7)));
}

interface Entry {
  readonly label: string;
  readonly pen: Pen;
  readonly line?: boolean;
  readonly shape?: Shape;
}

function entriesOf(series: readonly Series[]): Entry[] {
  const entries: Entry[] = series.flatMap(({ label, pen, line, markers }) =>
    label ? { label, pen, line, shape: markers ? pen.marker : undefined } : [],
  );
  for (const shape of ["upper", "lower"] as const) {
    const bounded = series.filter(({ points }) => points.some(({ bound }) => bound === shape));
    const colour = bounded.length === 1 ? bounded[0].pen.colour : INK;
    if (bounded.length > 0)
      entries.push({ label: `${shape === "upper" ? "Upper" : "Lower"} bound: no path passed`, pen: { colour }, shape });
  }
  return entries;
}

export class Legend {
  readonly height: number;
  private readonly placed: (Entry & { x: number; y: number })[] = [];

  constructor(series: readonly Series[], width: number) {
    let [x, y] = [0, 0];
    for (const entry of entriesOf(series)) {
      const length = SWATCH + 6 + widthOf(entry.label);
      if (x > 0 && x + length > width) [x, y] = [0, y + ROW];
      this.placed.push({ ...entry, x, y });
      x += length + 14;
    }
    this.height = this.placed.length > 0 ? y + ROW : 0;
  }

  draw(svg: Element, left: number, top: number): void {
    const legend = add(svg, "g", { "aria-label": "legend", "text-anchor": "start", "font-size": 12.5 });
    for (const { label, pen, line, shape, x, y } of this.placed) {
      const entry = add(legend, "g", { transform: `translate(${Math.round(left + x)},${top + y + ROW / 2})` });
      const stroke = { stroke: pen.colour, "stroke-width": pen.width ?? 1.5 };
      if (line) add(entry, "line", { x2: SWATCH, ...stroke, "stroke-dasharray": pen.dash });
      if (shape) {
        const transform = `translate(${SWATCH / 2},${shape === "upper" ? -7 : shape === "lower" ? 7 : 0})`;
        const fill = pen.isFilled ? pen.colour : "none";
        add(entry, "path", { d: pathOf(shape), transform, ...stroke, "stroke-width": 1.3, fill });
      }
      add(entry, "text", { x: SWATCH + 6, y: 4 }, label);
    }
  }
}
