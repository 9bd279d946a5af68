/** Folders as readers see them: with each write either whole or not at all. */
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, PermanentError } from "../../config/errors.js";
import { warn } from "../../config/log.js";
import type { Entry } from "../contract.js";
import { inParallel } from "../in-parallel.js";
import { basename, dirname, join } from "../paths.js";
import { storageFor } from "../storage.js";
import { finishCommit, isOpen } from "./settle.js";
import { readWriter } from "./trace-content.js";
import { has, isTrace, SUCCESS_NAME, writesAmong, type SeenWrite } from "./traces.js";

/** What each folder holds. */
export type Tree = Map<string, Entry[]>;

const MOST_LISTINGS = 8;

const PAUSES_FOR_WRITER_MS = [50, 200, 750, 1500];

/** Lists a folder after finishing the commits that are under way or were cut off there. Traces are included. */
export async function settledEntries(folder: string): Promise<Entry[]> {
  const settled = new Set<string>();
  for (;;) {
    const entries = await storageFor(folder).list(folder);
    const decided = writesAmong(folder, entries).filter((write) => isDecided(write) && !settled.has(write.writeId));
    if (decided.length === 0) return entries;
    for (const write of decided) {
      await finishOrAwait(write);
      settled.add(write.writeId);
    }
  }
}

/** One who may not write can still wait a little for a writer that is alive. */
async function finishOrAwait(write: SeenWrite): Promise<void> {
  try {
    await finishCommit(write);
  } catch (cause) {
    for (const pause of PAUSES_FOR_WRITER_MS) {
      await sleep(pause);
      if (!(await isOpen(write))) return;
    }
    throw cannotFinish(write.path, cause);
  }
}

function isDecided(write: SeenWrite): boolean {
  return has(write, "open") && has(write, "manifest");
}

/** Lists folders, and those below them that `isEntered` picks. If a commit comes in between, it lists them again. */
export async function committedTree(roots: readonly string[], isEntered: (folder: Entry) => boolean): Promise<Tree> {
  const tables = [...new Set(roots.flatMap(tablesAbove))];
  for (let listings = 1; ; listings++) {
    const stamps = await inParallel(tables, settleTable);
    const tree = await listTree(roots, (entry) => !isTrace(entry) && isEntered(entry));
    const changes = [
      ...(await inParallel(roots, (root) => hasChanged(root, tree.get(root) ?? []))),
      ...(await inParallel(tables, successAt)).map((stamp, index) => stamp !== stamps[index]),
    ];
    if (changes.includes(true)) {
      if (listings < MOST_LISTINGS) continue;
      warn(`${roots[0]} is written faster than it can be listed, so this read may see a part of the latest write.`);
    }
    for (const root of roots) await refuseFirstWrite(root, tree.get(root) ?? []);
    return new Map([...tree].map(([folder, entries]) => [folder, entries.filter((entry) => !isTrace(entry))]));
  }
}

export async function listTree(roots: readonly string[], isEntered: (folder: Entry) => boolean): Promise<Tree> {
  const tree: Tree = new Map();
  const foldersIn = (folder: string): string[] =>
    (tree.get(folder) ?? []).filter((entry) => entry.kind === "folder" && isEntered(entry)).map(({ path }) => path);
  for (let level = roots; level.length > 0; level = level.flatMap(foldersIn)) {
    const unlisted = [...new Set(level)].filter((folder) => !tree.has(folder));
    await inParallel(unlisted, async (folder) => {
      tree.set(folder, await settledEntries(folder));
      if (foldersIn(folder).length > 0)
        for (const [below, entries] of await listAtOnce(folder)) tree.set(below, entries);
    });
  }
  return tree;
}

/** The folders below this one, if the storage can list them in one go and none has a commit to finish. */
async function listAtOnce(root: string): Promise<Tree> {
  const tree: Tree = new Map();
  for (const entry of (await storageFor(root).listBelow?.(root)) ?? []) {
    const folder = dirname(entry.path);
    if (!tree.has(folder)) tree.set(folder, []);
    tree.get(folder)?.push(entry);
  }
  tree.delete(root);
  if ([...tree].some(([folder, entries]) => writesAmong(folder, entries).some(isDecided))) tree.clear();
  return tree;
}

/** A partition's files are committed in the folder of its table. */
function tablesAbove(folder: string): string[] {
  return basename(folder).includes("=") ? [dirname(folder), ...tablesAbove(dirname(folder))] : [];
}

/** A commit of several steps removes `_SUCCESS` first and writes it last, so a table that has it needs no listing. */
async function settleTable(folder: string): Promise<number | undefined> {
  const stamp = await successAt(folder);
  if (stamp !== undefined) return stamp;
  await settledEntries(folder).catch(unlessDenied);
  return successAt(folder);
}

async function successAt(folder: string): Promise<number | undefined> {
  return (await storageFor(folder).stat(join(folder, SUCCESS_NAME)).catch(unlessDenied))?.modifiedAt;
}

/** A reader may be allowed one partition and not its table. */
function unlessDenied(error: unknown): undefined {
  if (error instanceof PermanentError && error.errorClass === "PERMISSION_DENIED") return undefined;
  throw error;
}

async function hasChanged(folder: string, before: readonly Entry[]): Promise<boolean> {
  const stampOf = (entries: readonly Entry[]): number | undefined =>
    entries.find(({ path }) => basename(path) === SUCCESS_NAME)?.modifiedAt;
  const earlier = writesAmong(folder, before).filter((write) => has(write, "open"));
  const isFlat = before.every(({ kind }) => kind !== "folder");
  if (earlier.length === 0 && isFlat) return (await successAt(folder)) !== stampOf(before);

  const after = await storageFor(folder).list(folder);
  const later = writesAmong(folder, after).filter((write) => has(write, "open"));
  const lacks = (writes: SeenWrite[], { writeId }: SeenWrite): boolean => writes.every((it) => it.writeId !== writeId);
  return (
    stampOf(after) !== stampOf(before) ||
    earlier.some((write) => lacks(later, write)) ||
    later.some((write) => isDecided(write) && lacks(earlier.filter(isDecided), write))
  );
}

/** A folder whose first write has not committed would pass for an empty result. */
async function refuseFirstWrite(folder: string, entries: readonly Entry[]): Promise<void> {
  for (const write of entries.every(isTrace) ? writesAmong(folder, entries) : []) {
    const writer = await readWriter(write);
    if (writer?.isFirst === false) continue;
    const origin = writer ? ` (started at ${writer.startedAt} by process ${writer.pid} on ${writer.host})` : "";
    throw new PermanentError(
      "UNFINISHED_OUTPUT",
      `Cannot read ${folder}: it is the unfinished output of a Firesteel job${origin}. ` +
        "If that job is still running, wait for it. If it was killed, run it again.",
    );
  }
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
