// A bundler drops unused functions but keeps every method of a class. This drops the methods of three large
// dependencies whose names no live code mentions. None of the three builds a method's name at run time.
import ts from "typescript";

const PRUNABLE = /node_modules\/(ml-matrix\/|yaml\/|zod\/v4\/(classic\/schemas|core\/))/;
/** The engine calls these without naming them. */
const IMPLICIT = ["toString", "toJSON", "valueOf", "then", "next", "get", "set"];
/** These look used, but the library exports no JSON Schema, checks no dates and writes no YAML. */
const UNUSED = [
  [/\/zod\//, ["processJSONSchema", "toJSONSchema", "jsonSchema", "time", "duration"]],
  [/\/yaml\/(?!.*Scalar\.js)/, ["stringify", "toString"]],
];
/** The last two uses of large parts, and what each package itself does in their place elsewhere. */
const SWAPS = [
  ["$ZodObjectJIT.init", "$ZodObject.init"],
  ["key.toString(strCtx)", "JSON.stringify(jsKey)"],
];

function swap(code, [from, to]) {
  if (!code.includes(from)) throw new Error(`A dependency no longer has "${from}". Update SWAPS.`);
  return code.replace(from, () => to);
}

const isUnused = (file, name) => UNUSED.some(([pattern, names]) => pattern.test(file) && names.includes(name));

/** The name that `node` gives to a method, if that is all it does. */
function methodName(node, file) {
  // In zod's core, an object's methods may be a proxy's traps or be looked up by a variable.
  if (/\/zod\/v4\/core\//.test(file) && !ts.isPropertyAssignment(node)) return undefined;
  if (ts.isMethodDeclaration(node) && ts.isIdentifier(node.name)) return node.name.text;
  if (ts.isPropertyAssignment(node)) {
    const isExport = node.parent.parent.expression?.text === "__export";
    return isExport || isUnused(file, node.name.text) ? node.name.text : undefined;
  }
  if (!ts.isExpressionStatement(node) || !ts.isBinaryExpression(node.expression)) return undefined;
  const { left, operatorToken, right } = node.expression;
  if (operatorToken.kind !== ts.SyntaxKind.EqualsToken || !ts.isPropertyAccessExpression(left)) return undefined;
  return ts.isFunctionLike(right) || left.getText().includes(".prototype.") ? left.name.text : undefined;
}

/** The variable that a top-level statement declares, if it runs nothing until that variable is used. */
function declaredName(node) {
  if (!ts.isSourceFile(node.parent)) return undefined;
  if (ts.isFunctionDeclaration(node)) return node.name.text;
  const isInert = ts.isVariableStatement(node) && /^var \S+ = (\/\* @__PURE__|class |\(.*\) =>)/.test(node.getText());
  return isInert && node.declarationList.declarations.length === 1
    ? node.declarationList.declarations[0].name.text
    : undefined;
}

/** The property that `node` may read, or the variable, which is marked with a leading space. */
function nameRead(node) {
  if (ts.isPropertyAccessExpression(node)) return node.expression.text === "Math" ? undefined : node.name.text;
  if (ts.isBindingElement(node)) return (node.propertyName ?? node.name).text;
  if (ts.isIdentifier(node))
    return node.parent.name === node && !ts.isShorthandPropertyAssignment(node.parent) ? undefined : ` ${node.text}`;
  const isKey = node.parent?.argumentExpression === node || node.parent?.left === node;
  return isKey && ts.isStringLiteralLike(node) ? node.text : undefined;
}

/** `bundled` is an ES module straight from esbuild, which heads the part from each of `files` with its path. */
export function prune(bundled, files) {
  const code = SWAPS.reduce(swap, bundled);
  const starts = [...code.matchAll(/^\/\/ (\S+)$/gm)].filter(([, file]) => files.includes(file));
  const used = new Set(IMPLICIT);
  const parts = [];
  const visit = (node, file, reads) => {
    const variable = declaredName(node);
    const name = PRUNABLE.test(file) && (variable ? ` ${variable}` : methodName(node, file));
    const part = name && { name, node, reads: new Set(), isWanted: !isUnused(file, name) };
    if (part) parts.push(part);
    reads.add(nameRead(node));
    ts.forEachChild(node, (child) => void visit(child, file, part ? part.reads : reads));
  };
  for (const node of ts.createSourceFile("bundle.js", code, ts.ScriptTarget.Latest, true).statements) {
    const start = node.getStart();
    visit(node, starts.findLast(({ index }) => index < start)?.[1] ?? "", used);
  }

  const isLive = ({ name, isWanted }) => isWanted && used.has(name);
  for (let size = 0; size < used.size; ) {
    size = used.size;
    for (const { reads } of parts.filter(isLive)) for (const name of reads) used.add(name);
  }
  let [kept, from] = ["", 0];
  for (const { node } of parts.filter((part) => !isLive(part))) {
    if (node.getStart() < from) continue;
    kept += code.slice(from, node.getFullStart()) + (ts.isStatement(node) ? ";" : "");
    from = node.end + Number(code[node.end] === ",");
  }
  return kept + code.slice(from);
}
