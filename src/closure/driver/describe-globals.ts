import { types } from "node:util";
import { isObject, sourceOf } from "../builders.js";
import { isStandardGlobal } from "../export-index.js";
import { packageNameOf } from "../installation.js";
import type { ExportPath } from "../modules.js";
import { type FreeName, newUse } from "./free-names.js";
import { slotForUse } from "./narrowing.js";
import { locationOf, originOf, parsedSourceOf } from "./provenance.js";
import { Obstacle, type Trail } from "./refusal.js";
import { scriptOf } from "./scripts.js";
import type { Walk } from "./walk.js";

const TYPES = "Object Function Array String Number Boolean BigInt Date RegExp Map Set Promise".split(" ");
const BUILT_INS: { path: ExportPath; holder: object; untouched: Map<PropertyKey, unknown> }[] = [
  ...[...TYPES, "Math", "JSON", "Reflect"].map((name): ExportPath => ["global", name]),
  ...[...TYPES, "Error", "Uint8Array"].map((name): ExportPath => ["global", name, "prototype"]),
].map((path) => ({ path, holder: path.slice(1).reduce<object>(Reflect.get, globalThis), untouched: new Map() }));

/** A worker has the standard globals. What the program put there, and its arguments, must be sent. */
export function describeGlobal(walk: Walk, name: string, use: FreeName, trail: Trail): void {
  if (name === "process") walk.findings.push({ kind: "process", use });
  if (name === "globalThis" || name === "global") return describeGlobalObject(walk, use, trail);
  // A package sets up its own globals when a worker loads it.
  if (!trail.usedAt || !Object.hasOwn(globalThis, name)) return;
  const { value, enumerable } = Object.getOwnPropertyDescriptor(globalThis, name) as PropertyDescriptor;
  if (isStandardGlobal(name) && isUsers(value) && (enumerable || /^[A-Z]/.test(name))) {
    const message =
      `The program replaced the global \`${name}\` with its own at ${parsedSourceOf(value)?.place}, but the function ` +
      `at ${trail.usedAt} gets the standard one on executors. Keep yours in a variable, and use that.`;
    return void walk.findings.push({ kind: "warning", message });
  }
  if (isStandardGlobal(name) && !isHiddenAddition(name, value)) return;
  const slot = slotForUse(walk, Reflect.get(globalThis, name), { ...use, whole: true }, trail);
  walk.findings.push({ kind: "global", name, slot });
}

/** Code that holds `globalThis` itself, or computes a key, may read any global that the program added. */
export function describeGlobalObject(walk: Walk, use: FreeName, trail: Trail): void {
  for (const [key, part] of use.parts) {
    if (key !== "globalThis" && key !== "global")
      describeGlobal(walk, key, { ...use, ...part }, { ...trail, step: key });
  }
  if (!use.whole || !trail.usedAt) return;
  for (const name of Object.keys(globalThis).filter((key) => !isStandardGlobal(key) && !key.startsWith("__"))) {
    const outcome = walk.attempt(
      () => void describeGlobal(walk, name, { ...use, ...newUse() }, { ...trail, step: name }),
    );
    if (outcome instanceof Obstacle) warnOfAbsence(walk, `the global \`${name}\``, trail.usedAt, outcome);
  }
}

/** Sends what the program added to built-in objects, or replaced in them. Any code may call `BigInt.prototype.toJSON`. */
export function describePatches(walk: Walk): void {
  for (const { path, holder, untouched } of BUILT_INS) {
    for (const key of Reflect.ownKeys(holder)) {
      const descriptor = Object.getOwnPropertyDescriptor(holder, key) as PropertyDescriptor;
      const held: unknown = descriptor.get ?? descriptor.value;
      if (untouched.has(key) && Object.is(untouched.get(key), held)) continue;
      const origin = isWritten(held) ? originOf(held) : descriptor.enumerable ? "user" : "node";
      if (origin === "user") describePatch(walk, path, key, descriptor);
      else if (origin === "package") notePolyfill(walk, key, held as object);
      else untouched.set(key, held);
    }
  }
}

function describePatch(walk: Walk, path: ExportPath, key: string | symbol, descriptor: PropertyDescriptor): void {
  const name = [...path.slice(1), String(key)].join(".");
  const outcome = walk.attempt(() => {
    const trail: Trail = { before: undefined, step: name };
    const property = walk.property(key, descriptor, trail);
    walk.findings.push({ kind: "patch", path, property });
    return undefined;
  });
  const held: unknown = descriptor.get ?? descriptor.value;
  const place = (isWritten(held) && parsedSourceOf(held)?.place) || "set on the driver";
  if (outcome instanceof Obstacle) warnOfAbsence(walk, `the program's own \`${name}\``, place, outcome);
}

/** A package that adds to a built-in counts as used once the user's code names the addition. */
function notePolyfill(walk: Walk, key: string | symbol, fn: object): void {
  const location = locationOf(fn);
  const name = location && packageNameOf(scriptOf(location).file);
  const isNamed = walk.findings.some((found) => found.kind === "code" && found.code.text.includes(`.${String(key)}`));
  if (name && isNamed) walk.findings.push({ kind: "package", name });
}

function warnOfAbsence(walk: Walk, subject: string, place: string, { refusal }: Obstacle): void {
  const message =
    `Tasks do not get ${subject} (${place}): it holds ${refusal.what}. ` +
    "If they need it, set it inside perWorker(() => ...).";
  walk.findings.push({ kind: "warning", message });
}

/** Added with `Object.defineProperty`, which hides it as the standard globals are hidden. */
function isHiddenAddition(name: string, value: unknown): boolean {
  if (!isObject(value)) return value !== undefined && name !== "NaN" && name !== "Infinity";
  if (typeof value === "function") return isUsers(value);
  return name !== "console" && !(Symbol.toStringTag in value);
}

function isUsers(value: unknown): boolean {
  return isWritten(value) && originOf(value) === "user";
}

function isWritten(value: unknown): value is object {
  return typeof value === "function" && !types.isProxy(value) && !sourceOf(value).endsWith("{ [native code] }");
}
