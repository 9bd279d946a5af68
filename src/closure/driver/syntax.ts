import { type AnyNode, parse, type Program } from "acorn";
import { childrenOf } from "./free-names.js";
import type { Script } from "./scripts.js";

const programs = new WeakMap<Script, Program | undefined>();

/** A whole script's tree. It costs far more than one function's, so ordinary closures never ask for it. */
export function programOf(script: Script): Program | undefined {
  if (!programs.has(script)) programs.set(script, tryToParse(script));
  return programs.get(script);
}

function tryToParse({ source, isEsModule }: Script): Program | undefined {
  try {
    const sourceType = isEsModule ? "module" : "script";
    return unwrapped(parse(source, { ecmaVersion: "latest", sourceType, allowReturnOutsideFunction: !isEsModule }));
  } catch {
    return undefined;
  }
}

/** tsx puts a CommonJS module inside an arrow function, which it calls at once. */
function unwrapped(program: Program): Program {
  const last = program.body.at(-1);
  const call = program.body.length <= 2 && last?.type === "ExpressionStatement" ? last.expression : undefined;
  const arrow =
    call?.type === "CallExpression" && call.callee.type === "ArrowFunctionExpression" ? call.callee : undefined;
  const isWrapper = arrow && !arrow.async && arrow.params.length === 0;
  return isWrapper && arrow.body.type === "BlockStatement" ? { ...program, body: arrow.body.body } : program;
}

/** The nodes that hold an offset, from the outermost in. */
export function nodesAround(root: AnyNode, offset: number): AnyNode[] {
  const inner = childrenOf(root).find(({ start, end }) => start <= offset && offset < end);
  return inner ? [root, ...nodesAround(inner, offset)] : [root];
}

export function* descendantsOf(node: AnyNode, enters: (node: AnyNode) => boolean = () => true): Generator<AnyNode> {
  yield node;
  if (enters(node)) for (const child of childrenOf(node)) yield* descendantsOf(child, enters);
}

/** A block's statements, with each declaration taken out of its `export`. */
export function statementsOf(node: AnyNode): AnyNode[] {
  if (node.type === "SwitchStatement") return node.cases.flatMap((branch) => branch.consequent);
  if (node.type !== "Program" && node.type !== "BlockStatement" && node.type !== "StaticBlock") return [];
  return node.body.map((statement) => ("declaration" in statement && statement.declaration) || statement) as AnyNode[];
}
