import { readFileSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { messageOf, PermanentError } from "../config/errors.js";
import { isOwnModule, OWN_FOLDER, pathOf } from "./installation.js";

/**
 * A module, then the properties that lead from its exports to a value. A module is `global`, `node:NAME`,
 * `firesteel:FILE` (within the installation), `import:PATH` or `require:PATH`.
 */
export type ExportPath = [module: string, ...steps: string[]];

/** The step to the function that `util.promisify` returns in another's place. */
export const PROMISIFIED = "@@promisify";

const require = createRequire(import.meta.url);
const loaded = new Map<string, unknown>([["global", globalThis]]);
const originals = new Map<unknown, Map<PropertyKey, unknown>>();

export function nameOfEsModule(file: string): string {
  return isOwnModule(file) ? `firesteel:${file.slice(OWN_FOLDER.length)}` : `import:${file}`;
}

/** The modules that this thread has been asked for. */
export function knownModules(): string[] {
  return [...loaded.keys()];
}

export function requireModule(module: string): unknown {
  if (!loaded.has(module)) {
    const isRequired = /^(node|require):/.test(module) || (module.startsWith("firesteel:") && runsAsCommonJs());
    loaded.set(module, isRequired ? require(targetOf(module)) : requireEsModule(targetOf(module)));
  }
  return loaded.get(module);
}

/** Not through `require`, whose hooks a runner such as tsx uses to run a second, CommonJS copy of an ES module. */
function requireEsModule(file: string): unknown {
  const module = new Module(file) as Module & { _compile(source: string, file: string, format: string): void };
  module._compile(readFileSync(file, "utf8"), file, "module");
  return module.exports;
}

/** It does when a CommonJS program requires Firesteel under tsx. */
function runsAsCommonJs(): boolean {
  return pathOf(import.meta.url) in require.cache;
}

export async function importModule(module: string): Promise<void> {
  if (loaded.has(module)) return;
  try {
    if (/^(node|require):/.test(module) || runsAsCommonJs()) requireModule(module);
    else loaded.set(module, await import(pathToFileURL(targetOf(module)).href));
  } catch (error) {
    throw new PermanentError(
      "PACKAGE_NOT_LOADED",
      `An executor cannot load ${targetOf(module)}, which a function uses: ${messageOf(error)}\n` +
        "  Install the package on the executors at the same path as on the driver.",
      { cause: error },
    );
  }
}

/** Call it before a built-in's member is replaced. A wrapper may hold the original, and its path must still lead there. */
export function keepOriginal(holder: object, key: PropertyKey): void {
  const members = originals.get(holder) ?? new Map<PropertyKey, unknown>();
  if (!members.has(key)) members.set(key, Object.getOwnPropertyDescriptor(holder, key)?.value);
  originals.set(holder, members);
}

export function resolveExport([module, ...steps]: ExportPath): unknown {
  let value = requireModule(module);
  for (const step of steps) {
    const key = step === PROMISIFIED ? promisify.custom : step;
    value = originals.get(value)?.get(key) ?? (value as Record<PropertyKey, unknown>)[key];
    if (value !== undefined) continue;
    throw new PermanentError(
      "PACKAGE_EXPORT_MISSING",
      `On an executor, ${targetOf(module)} has no \`${steps.join(".")}\`, though it has on the driver.\n` +
        "  Executors load each package afresh. Set it up there too, inside perWorker(() => ...).",
    );
  }
  return value;
}

function targetOf(module: string): string {
  return module.startsWith("firesteel:")
    ? OWN_FOLDER + module.slice("firesteel:".length)
    : module.replace(/^(import|require):/, "");
}
