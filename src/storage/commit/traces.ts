/** The files that a write keeps in its output folder while it lasts. One listing of the folder shows them all. */
import type { Entry } from "../contract.js";
import { basename, join } from "../paths.js";

export const SUCCESS_NAME = "_SUCCESS";

export interface Write {
  /** The output folder. */
  path: string;
  /** Tells this write from all others. */
  writeId: string;
}

/**
 * - `open` stands from before the first byte until the write is complete or given up.
 * - `alive-N` is its heartbeat.
 * - `turn` asks to be the one write that commits. Later it is the writer's proof that the manifest counted.
 * - `manifest` is created once and decides: by the writer to commit, or by anyone to give the write up.
 */
export type Trace = "open" | `alive-${number}` | "turn" | "manifest";

export interface SeenWrite extends Write {
  entries: Entry[];
}

/** With a dot in front, it is a storage's draft of such a file. */
const TRACE_NAME = /^(?:\.?_write|_temporary|\.?UNFINISHED-COMMIT)-([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})(?:\.|$)/;

export function tracePath({ path, writeId }: Write, trace: Trace): string {
  return join(path, `_write-${writeId}.${trace}`);
}

export function stagingFolder({ path, writeId }: Write): string {
  return join(path, `_temporary-${writeId}`);
}

/** The one trace that is not hidden: other engines are meant to stumble over it. */
export function stopSign({ path, writeId }: Write): string {
  return join(path, `UNFINISHED-COMMIT-${writeId}.gz`);
}

export function isTrace({ path }: Pick<Entry, "path">): boolean {
  return TRACE_NAME.test(basename(path));
}

export function writesAmong(folder: string, entries: readonly Entry[]): SeenWrite[] {
  const writes = new Map<string, SeenWrite>();
  for (const entry of entries) {
    const writeId = TRACE_NAME.exec(basename(entry.path))?.[1];
    if (writeId === undefined) continue;
    const write = writes.get(writeId) ?? { path: folder, writeId, entries: [] };
    write.entries.push(entry);
    writes.set(writeId, write);
  }
  return [...writes.values()];
}

export function has(write: SeenWrite, trace: Trace): boolean {
  return write.entries.some(({ path }) => path === tracePath(write, trace));
}
