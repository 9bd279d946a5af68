import type { AnyNode } from "acorn";
import { packageNameOf, shortPath } from "../installation.js";
import { boundBy } from "./free-names.js";
import type { Script } from "./scripts.js";
import { descendantsOf, programOf } from "./syntax.js";

/** A statement of the program that changes a package, such as `dayjs.extend(utc)` or `import "dayjs/locale/de"`. */
export interface SetUpStatement {
  script: Script;
  node: AnyNode;
  packageName: string;
  /** What it calls or assigns, as written. */
  target: string;
  /** `file:line`. */
  place: string;
  /** Whether, by its name, it changes only the package, so that running it again elsewhere does no harm. */
  isRepeatable: boolean;
}

export const SET_UP_METHOD =
  "(?:extend|use|set|config|register|locale|mixin|add|plugin|init|parse|option|update|enable|disable|seed|load)\\w*";
const SETS_UP = new RegExp(`^${SET_UP_METHOD}$`);
const REPEATABLE = /^(extend|use|mixin|plugin|config|configure|locale|updateLocale|(register|set|enable)[A-Z]\w*)$/;
const MAY_SET_UP = new RegExp(`\\b${SET_UP_METHOD}\\)?\\(|\\.[\\w$]+\\s*=[^=>]|import\\s*["']|\\brequire\\(`, "m");
const found = new WeakMap<Script, SetUpStatement[]>();

export function setUpStatementsOf(script: Script): SetUpStatement[] {
  if (!found.has(script)) found.set(script, MAY_SET_UP.test(script.source) ? findStatements(script) : []);
  return found.get(script) as SetUpStatement[];
}

function findStatements(script: Script): SetUpStatement[] {
  const program = programOf(script);
  const nodes = program ? [...descendantsOf(program)] : [];
  const specifiers = new Map<string, string>();
  const statements: SetUpStatement[] = [];
  for (const node of nodes) {
    if (node.type === "ImportDeclaration") {
      for (const { local } of node.specifiers) specifiers.set(local.name, String(node.source.value));
    } else if (node.type === "VariableDeclarator" && node.init) {
      const specifier = chainOf(node.init, specifiers, false)?.specifier;
      if (specifier) for (const name of boundBy(node)) specifiers.set(name, specifier);
    }
  }
  for (const node of nodes) {
    const change = changeBy(node, specifiers) ?? compiledBareImport(node, script);
    const packageName = change && packageNameOf(change.specifier);
    if (!change || !packageName) continue;
    const { file, line } = script.placeOf(node.start);
    const target = script.source.slice(change.target.start, change.target.end);
    const place = `${shortPath(file)}:${line + 1}`;
    statements.push({ script, node, packageName, target, place, isRepeatable: change.isRepeatable });
  }
  return statements;
}

interface Change {
  specifier: string;
  target: AnyNode;
  isRepeatable: boolean;
}

function changeBy(node: AnyNode, specifiers: Map<string, string>): Change | undefined {
  if (node.type === "ImportDeclaration" && node.specifiers.length === 0) {
    return { specifier: String(node.source.value), target: node, isRepeatable: true };
  }
  if (node.type !== "ExpressionStatement") return undefined;
  const isAwaited = node.expression.type === "AwaitExpression";
  const expression = node.expression.type === "AwaitExpression" ? node.expression.argument : node.expression;
  const loaded = specifierLoadedBy(expression);
  if (loaded) return { specifier: loaded, target: expression, isRepeatable: true };
  if (expression.type === "AssignmentExpression" && expression.left.type === "MemberExpression") {
    const chain = chainOf(expression.left, specifiers, true);
    return chain && { specifier: chain.specifier, target: expression.left, isRepeatable: true };
  }
  if (expression.type !== "CallExpression") return undefined;
  const { callee: target, arguments: args } = expression;
  const chain = chainOf(target, specifiers, true);
  if (!chain) return undefined;
  // A plugin may be handed the package that it changes.
  const given = args[0] && chainOf(args[0], specifiers, false);
  const [own, other] = [packageNameOf(chain.specifier), given && packageNameOf(given.specifier)];
  if (given && own && other && own !== other && own.includes(other)) return { ...given, target, isRepeatable: true };
  if (!SETS_UP.test(chain.last)) return undefined;
  // `set({ ... })` gives options, where `set(key, value)` may well write to a store.
  const isRepeatable = REPEATABLE.test(chain.last) || (chain.last === "set" && args.length === 1);
  return { specifier: chain.specifier, target, isRepeatable: isRepeatable && !isAwaited };
}

/** esbuild turns `import "a"` into a variable that nothing uses. */
function compiledBareImport(node: AnyNode, { source }: Script): Change | undefined {
  if (node.type !== "VariableDeclaration") return undefined;
  const [{ id, init }] = node.declarations;
  const specifier = init && specifierLoadedBy(init);
  if (!specifier || id.type !== "Identifier" || !id.name.startsWith("import_")) return undefined;
  const isUnused = source.match(new RegExp(`\\b${id.name}\\b`, "g"))?.length === 1;
  return isUnused ? { specifier, target: init, isRepeatable: true } : undefined;
}

/** The module at the root of an expression such as `a.b.c`, and the last name in it. */
function chainOf(
  node: AnyNode,
  specifiers: Map<string, string>,
  passesCalls: boolean,
): { specifier: string; last: string } | undefined {
  const inner = (part: AnyNode): ReturnType<typeof chainOf> => chainOf(part, specifiers, passesCalls);
  const specifier = node.type === "Identifier" ? specifiers.get(node.name) : specifierLoadedBy(node);
  if (specifier) return { specifier, last: node.type === "Identifier" ? node.name : "" };
  if (node.type === "AwaitExpression") return inner(node.argument);
  if (node.type === "SequenceExpression") return inner(node.expressions[node.expressions.length - 1]);
  if (node.type === "MemberExpression") {
    const chain = inner(node.object);
    return chain && { ...chain, last: node.property.type === "Identifier" ? node.property.name : "" };
  }
  if (node.type !== "CallExpression") return undefined;
  if (isCompilerHelper(node.callee) && node.arguments[0]) return inner(node.arguments[0]);
  // Set-up methods often return their package. Any other call gives a value of its own.
  const chain = passesCalls ? inner(node.callee) : undefined;
  return chain && SETS_UP.test(chain.last) ? chain : undefined;
}

export function isCompilerHelper(node: AnyNode): boolean {
  return node.type === "Identifier" && node.name.startsWith("__");
}

export function specifierLoadedBy(node: AnyNode): string | undefined {
  const isLoad =
    node.type === "CallExpression" &&
    node.callee.type === "Identifier" &&
    /^(require|__vite_ssr_(dynamic_)?import__)$/.test(node.callee.name);
  const specifier = isLoad ? node.arguments[0] : node.type === "ImportExpression" ? node.source : undefined;
  return specifier?.type === "Literal" ? String(specifier.value) : undefined;
}
