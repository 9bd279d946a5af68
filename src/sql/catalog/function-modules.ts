import { pathToFileURL } from "node:url";
import { messageOf } from "../../config/errors.js";
import { originOf } from "../../storage/paths.js";
import { SqlError, unsupported } from "../errors.js";
import type { ModuleBody } from "./records.js";

/** What CREATE FUNCTION … AS 'export' USING FILE names. The driver loads it, and it travels as any UDF does. */
export async function importExport({ location, export: name }: ModuleBody): Promise<object> {
  if (originOf(location))
    throw unsupported("a function's module at a URL", "Put it on the driver's disk, or in its image.");
  let exports: Record<string, unknown>;
  try {
    exports = (await import(pathToFileURL(location).href)) as Record<string, unknown>;
  } catch (error) {
    throw new SqlError("CANNOT_LOAD_FUNCTION_CLASS", `The module ${location} cannot be loaded. ${messageOf(error)}`);
  }
  // Node finds only some of a CommonJS module's exports by name.
  const found = exports[name] ?? (exports.default as Record<string, unknown> | undefined)?.[name];
  if (Object(found) === found) return found as object;
  const message = `${location} exports no function ${name}. It exports: ${Object.keys(exports).join(", ") || "nothing"}.`;
  throw new SqlError("CANNOT_LOAD_FUNCTION_CLASS", message);
}
