import { types } from "node:util";
import { isObject } from "../builders.js";
import { exportPathOf } from "../export-index.js";
import { shortPath } from "../installation.js";
import { travelsAs } from "../travel.js";
import type { Use } from "./free-names.js";
import { isImportAlias } from "./narrowing.js";
import { userScripts } from "./scripts.js";
import { SET_UP_METHOD, setUpStatementsOf } from "./set-up-statements.js";
import type { Binding } from "./walk.js";

export const CHANGING_METHODS: ReadonlySet<string> = new Set([
  "push",
  "unshift",
  "pop",
  "shift",
  "splice",
  "set",
  "add",
  "delete",
  "clear",
]);
const OWN_COPY = "Each task has its own copy, so the driver and other tasks never see the change.";

/** What will run, but not as it would in one process. */
export function warningsFor(bindings: Binding[]): string[] {
  const own = bindings.filter(({ source, name }) => source.script.origin === "user" && !isImportAlias({ step: name }));
  return [...new Set(own.flatMap((binding) => changeWarning(binding) ?? setUpWarning(binding, own) ?? []))];
}

function changeWarning({ name, use, scopes, source, isDirect }: Binding): string | undefined {
  const remedy = "Use an accumulator to gather a result, or perWorker(() => ...) for a cache.";
  if (use.assigned || (name === "exports" && use.changed))
    return `The function at ${source.place} assigns to the captured variable \`${name}\`. ${OWN_COPY} ${remedy}`;
  const value = scopes[0].object[name];
  // A helper that changes its own module's objects is most often filling a cache.
  if (!isDirect || !isObject(value) || types.isProxy(value) || exportPathOf(value) || travelsAs in value)
    return undefined;
  if (!use.changed && !callsChangingMethod(value, use)) return undefined;
  return `The function at ${source.place} changes the captured object \`${name}\`. ${OWN_COPY} ${remedy}`;
}

function callsChangingMethod(value: unknown, use: Use): boolean {
  if (!isObject(value) || types.isProxy(value)) return false;
  const isCollection = Array.isArray(value) || types.isMap(value) || types.isSet(value);
  return [...use.parts].some(
    ([key, part]) =>
      (isCollection && part.called && CHANGING_METHODS.has(key)) ||
      callsChangingMethod(Object.getOwnPropertyDescriptor(value, key)?.value, part),
  );
}

/** A set-up of a package that came through a module of the program, which no search for its imports finds. */
function setUpWarning({ name, scopes, source }: Binding, shipped: Binding[]): string | undefined {
  const value = scopes[0].object[name];
  const [module = ""] = exportPathOf(value) ?? [];
  if (!/^(import|require):/.test(module)) return undefined;
  const start = `^[ \\t]*${name.replaceAll("$", "\\$")}(?=\\s*\\.([\\w$]+))`;
  const statement = new RegExp(`${start}(?:\\s*\\.[\\w$]+)*?\\s*\\.(?:${SET_UP_METHOD}\\(|[\\w$]+\\s*=[^=])`, "gm");
  const isShipped = (member: string): boolean =>
    shipped.some((other) => other.scopes[0].object[other.name] === value && other.use.parts.has(member));
  for (const script of userScripts()) {
    for (const { 0: text, 1: member, index } of script.source.matchAll(statement)) {
      const offset = index + text.length - 1;
      const isKnown = setUpStatementsOf(script).some(({ node }) => node.start <= offset && offset < node.end);
      if (isKnown || isShipped(member)) continue;
      const { file, line } = script.placeOf(offset);
      return (
        `${shortPath(file)}:${line + 1} sets up \`${name}\` on the driver only, and the function at ${source.place} uses it. ` +
        `Executors load each package afresh. Set it up there too: perWorker(() => { ...; return ${name}; }).`
      );
    }
  }
  return undefined;
}
