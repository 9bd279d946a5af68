/** Carries out what a write's manifest decided. Anyone may, again and at the same time as others. */
import { PermanentError } from "../../config/errors.js";
import { inParallel } from "../in-parallel.js";
import { basename, join } from "../paths.js";
import { storageFor } from "../storage.js";
import { createTrace, readManifest, type Changes } from "./trace-content.js";
import { stagingFolder, stopSign, SUCCESS_NAME, tracePath, writesAmong, type Write } from "./traces.js";

const STOP_SIGN_TEXT =
  "A Firesteel job is committing this folder, or was killed while it did. This file is not valid in any format, so " +
  "that other engines fail instead of reading a part of the data. Read the folder with Firesteel to finish the commit.\n";

/** Finishes the write's commit, if it has one that is unfinished. */
export async function finishCommit(write: Write): Promise<void> {
  const manifest = await readManifest(write);
  // In this order: a writer that was given up long ago can still create a manifest, but never `open`.
  if (manifest?.decision === "commit" && (await isOpen(write))) await applyChanges(write, manifest);
}

export async function isOpen(write: Write): Promise<boolean> {
  return (await storageFor(write.path).read(tracePath(write, "open"), 0, 1)) !== undefined;
}

/** Nothing old is removed until all that is new is in place. */
export async function applyChanges(write: Write, { add, remove, prune }: Changes): Promise<void> {
  const storage = storageFor(write.path);
  const at = (name: string): string => join(write.path, name);
  const files = add.map(({ name, staged }) => ({ name, staged: { ...staged, path: at(staged.path) } }));

  const isOneStep = add.length + remove.length <= 1;
  // Spark ignores a file beside partition folders, but refuses a folder that is not one of them.
  const isPartitioned = [...add.map(({ name }) => name), ...remove].some((name) => name.includes("/"));
  if (!isOneStep) {
    const sign = stopSign(write);
    await storage.createIfAbsent(isPartitioned ? join(sign, basename(sign)) : sign, STOP_SIGN_TEXT);
    await storage.deleteFiles([at(SUCCESS_NAME)]);
  }

  const published = await inParallel(files, ({ name, staged }) => storage.publish(staged, at(name)));
  const lost = files[published.indexOf(false)]?.name;
  // If it is closed, another has finished it, and a later write has replaced the file.
  if (lost !== undefined && (await isOpen(write))) throw lostFile(write, lost);
  if (lost === undefined) {
    await storage.deleteFiles(remove.map(at));
    for (const level of deepestFirst(prune)) await inParallel(level, (name) => storage.deleteIfEmpty(at(name)));
  }

  await storage.createIfAbsent(at(SUCCESS_NAME), "");
  if (!isOneStep) await storage.delete(stopSign(write));
  await storage.discard(
    stagingFolder(write),
    files.map(({ staged }) => staged),
  );
  await storage.deleteFiles([tracePath(write, "open")]);
}

function deepestFirst(folders: readonly string[]): string[][] {
  const levels: string[][] = [];
  for (const folder of folders) (levels[folder.split("/").length] ??= []).push(folder);
  return levels.filter(Boolean).reverse();
}

function lostFile(write: Write, name: string): PermanentError {
  return new PermanentError(
    "UNFINISHED_OUTPUT",
    `The commit to ${write.path} cannot be finished, because the data staged for ${name} has been deleted. ` +
      `To undo the write, delete all there whose name holds ${write.writeId}, or else the whole folder.`,
  );
}

/** Gives a write up, or finishes it if it has committed. Says whether it had. */
export async function closeWrite(write: Write): Promise<boolean> {
  const storage = storageFor(write.path);
  const wasUndecided = (await isOpen(write)) && (await createTrace(write, "manifest", { decision: "abort" }));
  const manifest = wasUndecided ? undefined : await readManifest(write);
  const hasCommitted = manifest?.decision === "commit" && (await hasTurn(write));
  if (hasCommitted && (await isOpen(write))) await applyChanges(write, manifest);
  await storage.deleteFiles([tracePath(write, "open")]);
  return hasCommitted;
}

export async function hasTurn(write: Write): Promise<boolean> {
  return (await storageFor(write.path).read(tracePath(write, "turn"), 0, 1)) !== undefined;
}

/** Of a write that is no longer open. The manifest goes last, since it keeps a stalled writer from committing. */
export async function removeTraces(write: Write): Promise<void> {
  const storage = storageFor(write.path);
  const seen = writesAmong(write.path, await storage.list(write.path)).find((it) => it.writeId === write.writeId);
  const [turn, manifest] = [tracePath(write, "turn"), tracePath(write, "manifest")];
  const files = [turn];
  for (const { path, kind } of seen?.entries ?? []) {
    if (path === stagingFolder(write)) await storage.discard(path, []);
    else if (kind === "folder") await storage.delete(path);
    else if (path !== turn && path !== manifest) files.push(path);
  }
  await storage.deleteFiles(files);
  await storage.deleteFiles([manifest]);
}
