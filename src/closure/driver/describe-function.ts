import { dirname, join } from "node:path";
import { callbackify, promisify } from "node:util";
import { type AnyFunction, sourceOf } from "../builders.js";
import type { FunctionNode, Node } from "../graph.js";
import { leftBehind } from "../left-behind.js";
import { describeClass, describeMember, isClass, ownProperties } from "./describe-class.js";
import { describeGlobal, describeGlobalObject } from "./describe-globals.js";
import type { FreeName } from "./free-names.js";
import type { FunctionSource } from "./function-source.js";
import type { Internals } from "./inspection.js";
import { slotForUse } from "./narrowing.js";
import { inspectFunction, originOf, parsedSourceOf } from "./provenance.js";
import { along, refuse, type Trail } from "./refusal.js";
import { indexOwnImports } from "./scripts.js";
import { checkDeclared } from "./undeclared.js";
import type { Walk } from "./walk.js";

/** A function that travels by value. `self` is given for an arrow whose `this` is known. */
export function describeFunction(walk: Walk, fn: AnyFunction, trail: Trail | undefined, self?: object): Node {
  const internals = inspectFunction(fn);
  if (originOf(fn) === "node") return describeBuiltIn(walk, fn, internals, trail);
  const source = parsedSourceOf(fn);
  if (!source) refuse(trail, "a private method", "Make the method public, or call it from one that is.");
  const { script, form, place } = source;
  const variable = (name: string): Trail => ({
    ...along(trail, name),
    usedAt: script.origin === "user" ? place : undefined,
  });
  if (form === "arrow" && source.self && !self) refuseLexicalThis(variable("this"), source.self);
  for (const tie of source.ties) {
    const member = form === "method" ? describeMember(walk, fn, internals.scopes, trail) : undefined;
    if (member) return member;
    refuse(
      variable(tie),
      "a tie to the class or function around this one",
      "Copy what the function needs into a constant first, and use that.",
    );
  }
  if (script.origin === "firesteel") indexOwnImports(script);

  const variables: FunctionNode["variables"] = [];
  for (const [name, use] of source.names) {
    const depth = internals.scopes.findIndex((scope) => Object.hasOwn(scope.object, name));
    if (depth < 0) {
      describeGlobal(walk, name, use, variable(name));
      continue;
    }
    const scopes = internals.scopes.slice(depth);
    const held = scopes[0].object[name];
    const slot = slotForUse(walk, isClass(fn, source) ? leftBehind(held, name, place) : held, use, variable(name));
    const entry: [string, number] = [name, -1];
    const binding = { fn, source, name, use, scopes, slot, isDirect: !passesUserCode(trail) };
    if (held === globalThis) describeGlobalObject(walk, use, variable(name));
    if (held === undefined) checkDeclared(walk, binding, variable(name));
    walk.findings.push({ kind: "binding", binding, entry });
    variables.push(entry);
  }
  if (source.evaluatesUnknownText && script.origin === "user") {
    const message =
      `The function at ${place} calls \`eval\` on text that is made at run time. Only the variables that the function ` +
      'itself names are sent. Pass the others in, as in new Function("rate", text)(rate).';
    walk.findings.push({ kind: "warning", message });
  }
  describeStaticArrows(walk, fn, source, trail);
  const code = source.codeFor(variables.map(([name]) => name));
  walk.findings.push({ kind: "code", code, source });
  const name: unknown = Object.getOwnPropertyDescriptor(fn, "name")?.value;
  return {
    kind: "function",
    code: code.id,
    name: typeof name === "string" ? name : "",
    variables,
    properties: ownProperties(walk, fn, source, true, trail),
    self: walk.slot(self, trail),
    class: isClass(fn, source) ? describeClass(walk, fn, source, internals, trail) : undefined,
  };
}

/** To an arrow in a static field, `this` is the class. */
function describeStaticArrows(
  walk: Walk,
  type: AnyFunction,
  { shape }: FunctionSource,
  trail: Trail | undefined,
): void {
  if (!shape?.arrows.some(({ isStatic }) => isStatic)) return;
  for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(type))) {
    if (typeof value !== "function" || walk.seen(value)) continue;
    if (!shape.arrows.some(({ text, isStatic }) => isStatic && text === sourceOf(value))) continue;
    walk.add(value, () => describeFunction(walk, value, along(trail, key), type));
  }
}

export function refuseLexicalThis(trail: Trail, use?: FreeName): never {
  const [field = "value"] = use?.parts.keys() ?? [];
  const copy = use?.parts.get(field)?.called === false ? `${field} = this.${field}` : "self = this";
  refuse(
    trail,
    "the object around an arrow function, which JavaScript does not reveal",
    `Copy what the function needs first, as in \`const ${copy}\`, and use that.`,
  );
}

function passesUserCode(trail: Trail | undefined): boolean {
  for (; trail; trail = trail.before) if (trail.usedAt) return true;
  return false;
}

/** A function that JavaScript or Node made, and that no module exports. */
function describeBuiltIn(walk: Walk, fn: AnyFunction, { bound, scopes }: Internals, trail: Trail | undefined): Node {
  if (bound) {
    const [target, self, ...rest] = bound;
    const source: FunctionSource | undefined = originOf(target) === "user" ? parsedSourceOf(target) : undefined;
    const isSelfUnused = source && !source.self && source.ties.size === 0;
    // `this` comes first, so that a method finds its class described already.
    const selfSlot = isSelfUnused ? undefined : walk.slot(self, along(trail, "(bound this)"));
    const args = [walk.slot(target, trail), selfSlot, ...rest.map((arg) => walk.slot(arg, along(trail, "(bound)")))];
    const properties = Object.entries(Object.getOwnPropertyDescriptors(fn))
      .filter(([, descriptor]) => descriptor.enumerable)
      .map(([key, descriptor]) => walk.property(key, descriptor, trail));
    return { kind: "object", builder: "bound", args, properties };
  }
  const original = scopes[0]?.object.original;
  const wrapper = [promisify, callbackify].find((made) => sourceOf(made).includes(sourceOf(fn)));
  if (wrapper && original) {
    return { kind: "standIn", revive: walk.slot(wrapper, trail), state: walk.slot(original, trail) };
  }
  if (fn.name === "require" && "resolve" in fn) {
    const module = scopes[0]?.object.mod as { filename?: string } | undefined;
    const [modules] = (fn as unknown as NodeJS.Require).resolve.paths("a-package") ?? [];
    const file = module?.filename ?? join(dirname(modules), "index.js");
    return { kind: "object", builder: "require", args: [file], properties: [] };
  }
  refuse(
    trail,
    `a built-in function${fn.name ? ` (${fn.name})` : ""} that no module exports`,
    "Capture the object that it came from and call it through that, or create it inside the function.",
  );
}
