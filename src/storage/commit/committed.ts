/** A folder as readers see it: with each write either whole or not at all. */
import { messageOf, PermanentError } from "../../config/errors.js";
import type { Entry } from "../contract.js";
import { storageFor } from "../storage.js";
import { finishCommit } from "./settle.js";
import { readWriter } from "./trace-content.js";
import { has, isTrace, writesAmong, type SeenWrite } from "./traces.js";

/** Lists a folder after finishing the commits that are under way or were cut off there. Traces are included. */
export async function settledEntries(folder: string): Promise<Entry[]> {
  const settled = new Set<string>();
  for (;;) {
    const entries = await storageFor(folder).list(folder);
    const decided = writesAmong(folder, entries).filter((write) => isDecided(write) && !settled.has(write.writeId));
    if (decided.length === 0) return entries;
    for (const write of decided) {
      await finishCommit(write).catch((cause: unknown) => Promise.reject(cannotFinish(folder, cause)));
      settled.add(write.writeId);
    }
  }
}

export function isDecided(write: SeenWrite): boolean {
  return has(write, "open") && has(write, "manifest");
}

/** A folder whose first write has not committed is refused, since it would pass for an empty result. */
export async function committedEntries(folder: string): Promise<Entry[]> {
  const entries = await settledEntries(folder);
  const data = entries.filter((entry) => !isTrace(entry));
  for (const write of data.length === 0 ? writesAmong(folder, entries) : []) {
    const writer = await readWriter(write);
    if (writer?.isFirst === false) continue;
    const origin = writer ? ` (started at ${writer.startedAt} by process ${writer.pid} on ${writer.host})` : "";
    throw new PermanentError(
      "UNFINISHED_OUTPUT",
      `Cannot read ${folder}: it is the unfinished output of a Firesteel job${origin}. ` +
        "If that job is still running, wait for it. If it was killed, run it again.",
    );
  }
  return data;
}

function cannotFinish(folder: string, cause: unknown): unknown {
  if (cause instanceof PermanentError && cause.errorClass === "UNFINISHED_OUTPUT") return cause;
  return new PermanentError(
    "UNFINISHED_OUTPUT",
    `A commit to ${folder} is under way or was cut off, and this application could not finish it. ` +
      `Try again, or read the folder once with the right to write there. ${messageOf(cause)}`,
    { cause },
  );
}
