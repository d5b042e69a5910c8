import { readdirSync, readFileSync } from "node:fs";

/** The licence of every package that gave one of `files` to a bundle. Packages with the same text share it. */
export function licencesOf(files) {
  const folders = new Set(files.flatMap((file) => file.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  const namesByText = new Map();
  for (const folder of [...folders].sort()) {
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const notices = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    const text =
      notices.map((file) => readFileSync(`${folder}/${file}`, "utf8").trim()).join("\n\n") ||
      (readFileSync(`${folder}/README.md`, "utf8").match(/^#+ licen[cs]e\b[\s\S]*/im)?.[0] ?? `Licence: ${license}`);
    namesByText.set(text, [...(namesByText.get(text) ?? []), name]);
  }
  const entries = [...namesByText].map(([text, names]) => `${names.join(", ")}\n\n${text}`);
  return `${[`randvib\n\n${readFileSync("LICENSE", "utf8").trim()}`, ...entries].join(`\n\n${"=".repeat(80)}\n`)}\n`;
}
