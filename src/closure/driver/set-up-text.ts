import type { AnyNode, ImportDeclaration } from "acorn";
import { isStandardGlobal } from "../export-index.js";
import { RUNTIME } from "../graph.js";
import { packageNameOf } from "../installation.js";
import { boundBy, type FreeName, surroundingsOf } from "./free-names.js";
import { isPackageLoaded, type Script } from "./scripts.js";
import { isCompilerHelper, type SetUpStatement, specifierLoadedBy } from "./set-up-statements.js";
import { descendantsOf, nodesAround, programOf, statementsOf } from "./syntax.js";

/** They would give a worker other values than they gave the driver. */
const UNSTEADY = new Set(["process", "globalThis", "global", "Date", "performance", "crypto", "fetch", "eval"]);

/**
 * A statement with the declarations that it needs, as the body of an async function that has `require`, and `import()`
 * under the runtime's name. Undefined unless it rests on packages, constants and functions of its own file alone.
 */
export function standaloneTextOf({ script, node }: SetUpStatement): string | undefined {
  const program = programOf(script) as AnyNode;
  const declarations = statementsOf(program).flatMap((statement): AnyNode[] =>
    statement.type === "VariableDeclaration" ? statement.declarations : [statement],
  );
  if (usesLocals(node, program)) return undefined;
  const needed = new Set([node]);
  for (const part of needed) {
    if (!loadsOnlyPackages(part)) return undefined;
    for (const [name, use] of namesUsedBy(part)) {
      if (name === "require") continue;
      const declaration = declarations.find((candidate) => namesDeclaredBy(candidate).includes(name));
      if (declaration ? !isSteady(declaration, name, declarations) : !isSteadyGlobal(name, use)) return undefined;
      if (declaration) needed.add(declaration);
    }
  }
  needed.delete(node);
  const rank = (part: AnyNode): number => (part.type === "ImportDeclaration" ? 0 : 1);
  const ordered = [...needed].sort((a, b) => rank(a) - rank(b) || a.start - b.start);
  return [...ordered, node].map((part) => textOf(part, script)).join(";\n");
}

function usesLocals(node: AnyNode, program: AnyNode): boolean {
  const outermost = nodesAround(program, node.start).find((around) => "params" in around);
  if (!outermost) return false;
  const locals = [...descendantsOf(outermost)].flatMap((part) =>
    "params" in part ? [...part.params.flatMap(boundBy), ...namesDeclaredBy(part)] : namesDeclaredBy(part),
  );
  return locals.some((name) => namesUsedBy(node).has(name));
}

function loadsOnlyPackages(node: AnyNode): boolean {
  return [...descendantsOf(node)].every((part) => {
    if (part.type === "MetaProperty" || part.type === "ImportExpression") return false;
    const specifier = part.type === "ImportDeclaration" ? String(part.source.value) : specifierLoadedBy(part);
    return specifier === undefined || isPackageLoaded(packageNameOf(specifier) ?? "");
  });
}

function namesDeclaredBy(node: AnyNode): string[] {
  if (node.type === "ImportDeclaration") return node.specifiers.map(({ local }) => local.name);
  return /^(VariableDeclarator|FunctionDeclaration|ClassDeclaration)$/.test(node.type) ? boundBy(node) : [];
}

function namesUsedBy(node: AnyNode): Map<string, FreeName> {
  const code = node.type === "VariableDeclarator" ? node.init : node.type === "ImportDeclaration" ? undefined : node;
  return code ? surroundingsOf(code, new Set(), false).names : new Map();
}

function isSteadyGlobal(name: string, use: FreeName): boolean {
  return isStandardGlobal(name) && !UNSTEADY.has(name) && !use.parts.has("random");
}

/** Whether running the declaration again gives what the variable held on the driver. */
function isSteady(declaration: AnyNode, name: string, all: AnyNode[]): boolean {
  if (declaration.type === "ImportDeclaration") return true;
  const uses = all.flatMap((other) => namesUsedBy(other).get(name) ?? []);
  if (declaration.type === "ClassDeclaration" || uses.some(({ assigned }) => assigned)) return false;
  if (declaration.type !== "VariableDeclarator" || name.startsWith("__")) return true;
  return [...descendantsOf(declaration.init ?? declaration, (part) => !("params" in part))].every((part) => {
    if (part.type === "CallExpression") return isCompilerHelper(part.callee) || specifierLoadedBy(part) !== undefined;
    // Any other code that sees an object may have changed it.
    if (part.type === "ObjectExpression" || part.type === "ArrayExpression") return uses.length === 1;
    return !/^(New|Await|Assignment|Update|TaggedTemplate)Expression$/.test(part.type);
  });
}

function textOf(node: AnyNode, { source }: Script): string {
  if (node.type === "ImportDeclaration") return importText(node);
  return (node.type === "VariableDeclarator" ? "var " : "") + source.slice(node.start, node.end);
}

function importText({ source, specifiers }: ImportDeclaration): string {
  const module = `(await ${RUNTIME}(${JSON.stringify(source.value)}))`;
  const declarations = specifiers.map((specifier) => {
    if (specifier.type === "ImportNamespaceSpecifier") return `var ${specifier.local.name} = ${module}`;
    const imported = specifier.type === "ImportSpecifier" ? specifier.imported : undefined;
    const key = imported?.type === "Identifier" ? imported.name : (imported?.value ?? "default");
    return `var ${specifier.local.name} = ${module}[${JSON.stringify(key)}]`;
  });
  return [module, ...declarations].join(";\n");
}
