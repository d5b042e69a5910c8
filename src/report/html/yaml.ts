import { Document, isCollection, isScalar, visit } from "yaml";

/** YAML as a study is usually written, with each innermost list or set of keys on one line. */
export function compactYaml(
  data: unknown,
  replacer: (key: unknown, value: unknown) => unknown = (_, value) => value,
): string {
  const document = new Document(data, replacer, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, node): void {
      node.flow = node.items.every(isScalar);
    },
    Map(_, node): void {
      node.flow = node !== document.contents && !node.items.some(({ value }) => isCollection(value));
    },
  });
  return document.toString({ lineWidth: 120 });
}
