import { escaped } from "../plot/dom.js";

/** Text that is already HTML. Any other text is escaped on its way into a page. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

function written(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(written).join("");
  return content === false || content === undefined ? "" : escaped(String(content));
}

/** A template whose values are shown as text, unless they are `Markup`. */
export function html(parts: TemplateStringsArray, ...values: readonly Content[]): Markup {
  return new Markup(parts.map((part, i) => part + written(values[i])).join(""));
}
