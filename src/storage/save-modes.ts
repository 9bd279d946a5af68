/** What a write does about a path that exists. */
import { PermanentError } from "../config/errors.js";
import { settledEntries } from "./commit/committed.js";
import { readWriter } from "./commit/trace-content.js";
import { isTrace, writesAmong } from "./commit/traces.js";
import { isWebAddress, readOnly } from "./http/address.js";
import { absolutePath, storageFor } from "./storage.js";

export type SaveMode = "error" | "append" | "overwrite" | "ignore";

export interface SaveIntent {
  mode: SaveMode;
  /** Narrows an overwrite to the subfolders that get files, or to these subfolders, such as `year=2020`. */
  replaces?: "written" | readonly string[];
}

/** A check before any work is done. The commit checks again. */
export async function mayWrite(path: string, mode: SaveMode): Promise<boolean> {
  const folder = absolutePath(path);
  return isAllowed(folder, await whatIsAt(folder), mode);
}

export function isAllowed(path: string, existing: "file" | "folder" | undefined, mode: SaveMode): boolean {
  if (existing === undefined) return true;
  if (mode === "ignore") return false;
  if (mode === "error") {
    throw new PermanentError(
      "PATH_ALREADY_EXISTS",
      `Path ${path} already exists. Delete it, or write to another path.`,
    );
  }
  if (existing === "folder") return true;
  const remedy = mode === "append" ? "To add to its rows, move it into a folder and use that." : "Delete it first.";
  throw new PermanentError("PATH_ALREADY_EXISTS", `${path} is a file, and a write makes a folder. ${remedy}`);
}

/** A folder that only unfinished writes have made does not count, so a killed job can be run again at once. */
export async function whatIsAt(path: string): Promise<"file" | "folder" | undefined> {
  if (isWebAddress(path)) throw readOnly(path);
  const entry = await storageFor(path).stat(path);
  if (entry?.kind !== "folder") return entry && "file";
  const entries = await settledEntries(path);
  if (entries.length === 0 || !entries.every(isTrace)) return "folder";
  const writers = await Promise.all(writesAmong(path, entries).map(readWriter));
  return writers.some((writer) => writer?.isFirst === false) ? "folder" : undefined;
}
