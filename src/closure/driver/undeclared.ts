import type { AnyNode } from "acorn";
import { shortPath } from "../installation.js";
import { boundBy } from "./free-names.js";
import { probeHeap } from "./heap-probe.js";
import { refuse, type Trail } from "./refusal.js";
import { type Script, userScripts } from "./scripts.js";
import { importedName } from "./shared-variables.js";
import { descendantsOf, nodesAround, programOf, statementsOf } from "./syntax.js";
import type { Binding, Walk } from "./walk.js";

/** A class, or one declarator of a `const` or `let`. */
interface Declaration {
  script: Script;
  node: AnyNode;
  /** The statements of its block. */
  block: AnyNode[];
  isNeverUndefined: boolean;
}

const GIVES_A_VALUE = /Literal|^(Object|Array|Function|ArrowFunction|Class|New|Binary)Expression$/;
/** Statements by which compilers name and export a function, without running it. */
const BOOKKEEPING = /^(__name\(|__export\(|__vite_ssr_export|Object\.defineProperty\(__vite|exports\.[\w$]+ = [\w$]+;)/;
const declared = new WeakMap<object, Set<string>>();

/**
 * Refuses a variable whose declaration has not run. Node 20's inspector shows one as `undefined`, so the source decides
 * between the two where it can, and a heap snapshot where it cannot.
 */
export function checkDeclared(walk: Walk, binding: Binding, trail: Trail): void {
  const { fn, name, scopes, source } = binding;
  if (source.script.origin !== "user" || declared.get(fn)?.has(name)) return;
  const { unavailable } = scopes[0];
  if (unavailable && !unavailable.has(name)) return;
  const declaration = localDeclarationOf(binding) ?? importedDeclarationOf(binding);
  if (!declaration && !unavailable) return;
  const isEarly = unavailable || !declaration || isPending(binding, declaration);
  if (isEarly === false) return void declared.set(fn, (declared.get(fn) ?? new Set<string>()).add(name));
  const place = declaration?.script.placeOf(declaration.node.start);
  const its = place ? `its declaration at ${shortPath(place.file)}:${place.line + 1}` : "its declaration";
  const remedy = "Move the declaration above the action, since a function is copied when the action is called.";
  if (isEarly) refuse(trail, `no value yet, because ${its} has not run`, remedy);
  const message = `The function at ${source.place} gets \`${name}\` as undefined, and ${its} may not have run. ${remedy}`;
  walk.findings.push({ kind: "warning", message });
}

/** Undefined if there is no telling. */
function isPending({ fn, name, scopes, source }: Binding, declaration: Declaration): boolean | undefined {
  const { script, node, block, isNeverUndefined } = declaration;
  if (isNeverUndefined) return true;
  if (script !== source.script || !isReachedBefore(declaration, source.offset)) return false;
  const later = block.flatMap(lexicalsOf).filter(({ start }) => start > node.start);
  if (later.flatMap(boundBy).some((other) => scopes[0].object[other] !== undefined)) return false;
  const variable = probeHeap([fn])?.variableOf(fn, name);
  return variable && !variable.isUndefined;
}

/** Whether the code at `offset` could be in anyone's hands before the declaration has run. */
function isReachedBefore({ script, node, block }: Declaration, offset: number): boolean {
  const holds = ({ start, end }: AnyNode): boolean => start <= offset && offset < end;
  if (block.find(holds)?.type !== "FunctionDeclaration") return offset < node.end;
  const hoisted = block.filter(({ type }) => type === "FunctionDeclaration");
  const reached = new Set(
    block.filter(
      (statement) =>
        statement.start < node.end &&
        !hoisted.includes(statement) &&
        !BOOKKEEPING.test(script.source.slice(statement.start, statement.end)),
    ),
  );
  for (const statement of reached) {
    const names = new Set(Array.from(descendantsOf(statement), (part) => part.type === "Identifier" && part.name));
    for (const other of hoisted) if (names.has(boundBy(other)[0])) reached.add(other);
  }
  return [...reached].some(holds);
}

function localDeclarationOf({ name, source: { script, offset } }: Binding): Declaration | undefined {
  const program = offset >= 0 ? programOf(script) : undefined;
  for (const node of program ? nodesAround(program, offset).reverse() : []) {
    const found = declarationIn(script, node, name);
    if (found || hidesOuter(node, name)) return found;
  }
  return undefined;
}

/** Whether a parameter, a `var`, or the head of a loop or a `catch` has this name. */
function hidesOuter(node: AnyNode, name: string): boolean {
  const heads: (AnyNode | null | undefined)[] = [];
  if (node.type === "CatchClause") heads.push(node.param);
  if (node.type === "ForStatement" && node.init?.type === "VariableDeclaration") heads.push(node.init);
  if (/^For(In|Of)/.test(node.type) && "left" in node && node.left.type === "VariableDeclaration")
    heads.push(node.left);
  if ("params" in node) {
    const inside = [...descendantsOf(node.body, (part) => !("params" in part))];
    heads.push(...node.params, ...inside.filter((part) => part.type === "VariableDeclaration" && part.kind === "var"));
  }
  return heads.flatMap(boundBy).includes(name);
}

/** In a cycle of imports, a module runs before the one that it imports from. */
function importedDeclarationOf(binding: Binding): Declaration | undefined {
  const name = importedName(binding);
  if (name === undefined) return undefined;
  const found = userScripts().flatMap((script) => {
    const program = script.isEsModule && script.source.includes(name) ? programOf(script) : undefined;
    return (program && declarationIn(script, program, name)) ?? [];
  });
  return found.length === 1 ? found[0] : undefined;
}

function declarationIn(script: Script, holder: AnyNode, name: string): Declaration | undefined {
  const block = statementsOf(holder);
  for (const statement of block) {
    const node = lexicalsOf(statement).find((lexical) => boundBy(lexical).includes(name));
    if (!node) continue;
    const isConstant = statement.type === "VariableDeclaration" && statement.kind === "const";
    const isNeverUndefined =
      node.type !== "VariableDeclarator" ||
      (isConstant && node.id.type === "Identifier" && GIVES_A_VALUE.test(node.init?.type ?? ""));
    return { script, node, block, isNeverUndefined };
  }
  return undefined;
}

function lexicalsOf(statement: AnyNode): AnyNode[] {
  if (statement.type === "ClassDeclaration") return [statement];
  return statement.type === "VariableDeclaration" && statement.kind !== "var" ? statement.declarations : [];
}
