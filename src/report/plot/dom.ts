/** Where plots get a document to draw in. The entry point for Node puts its own here. */
export const host: { document(): Document } = {
  document(): Document {
    if (typeof document !== "undefined") return document;
    throw new Error("randvib/plot needs a document. Call it from the page, not from a worker.");
  },
};

export const SVG: string = "http://www.w3.org/2000/svg";

export type Attributes = Readonly<Record<string, string | number | undefined>>;

/** Adds an SVG element to `parent`. */
export function add(parent: Element, tag: string, attributes: Attributes = {}, text?: string): Element {
  const child = parent.ownerDocument.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) child.setAttribute(name, String(typeof value === "number" ? +value.toFixed(2) : value));
  }
  if (text !== undefined) child.textContent = text;
  parent.appendChild(child);
  return child;
}

/** Text made safe for HTML and XML, in an element or a quoted attribute. XML allows few control characters. */
export function escaped(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]|[\ufffe\uffff]/gu, " ").replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** Coordinates to a thousandth of a pixel. */
function shortened(value: string): string {
  return value.replace(/\d+\.\d{4,}(e-\d+)?/g, (number) => String(+Number(number).toFixed(3)));
}

/** An element as XML. Browsers and linkedom each write HTML, and not the same HTML. */
export function serialize(node: Node): string {
  if (node.nodeType !== 1) return escaped(node.textContent ?? "");
  const { localName, attributes, childNodes } = node as Element;
  const written = Array.from(attributes, ({ name, value }) => ` ${name}="${escaped(shortened(value))}"`).sort();
  const inside = Array.from(childNodes, serialize).join("");
  return `<${localName}${written.join("")}${inside ? `>${inside}</${localName}>` : "/>"}`;
}
