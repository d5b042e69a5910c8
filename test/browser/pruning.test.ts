// The browser bundle has lost the methods of zod and yaml that look unused. Bad input takes their rarest paths.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import * as whole from "randvib";
import { expect, test } from "vitest";
import * as pruned from "../../dist/browser/randvib.js";

const PIECES = [
  ...[
    "",
    "-1",
    "0",
    "1e400",
    ".nan",
    "0x1F",
    "1.5",
    "null",
    "true",
    "text",
    "'a''b'",
    '"\\u00e9\\q"',
    "[]",
    "[1, x]",
    "{}",
  ],
  ...[
    "{ type: table }",
    "&a 1",
    "*a",
    "<<: { n: 2 }",
    "!!binary 'aGk='",
    "!!set { a }",
    "!!omap [a: 1]",
    "!x 1",
    "2001-01-01",
  ],
  ...["|\n  a\n", ">-\n   a\n", "\n", "\t", ":", "- ", "#", "\n---\n", "%YAML 1.1\n---\n", "stationary"],
];

function outcome({ parseStudy }, text) {
  try {
    return parseStudy(text);
  } catch ({ name, message }) {
    // A list used as a key is quoted as YAML in Node and as JSON in the bundle.
    return { name, message: message.replace(/[ "\\]/g, "") };
  }
}

test.for(["oscillator", "containment"])("a damaged %s study is read, or refused, as in Node", (name) => {
  const words = readFileSync(`examples/${name}.yaml`, "utf8")
    .replace(/#.*/g, "")
    .split(/([\s,]+)/);
  const property = fc.property(fc.nat(words.length - 1), fc.constantFrom(...PIECES), (place, piece) => {
    const text = words.with(place, piece).join("");
    expect(outcome(pruned, text)).toEqual(outcome(whole, text));
  });
  fc.assert(property, { numRuns: name === "oscillator" ? 800 : 150, seed: 1 });
});
