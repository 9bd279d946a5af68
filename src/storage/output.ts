/**
 * The commit protocol. The driver claims a folder with a marker, every task attempt stages a file of its own, and the
 * driver publishes the attempts that won. Tasks never write outside the staging area and cannot create it, so an
 * attempt that outlives its job changes nothing.
 */
import { randomUUID } from "node:crypto";
import { basename, join } from "./paths.js";
import { FiresteelError, PermanentError } from "../config/errors.js";
import { describeUnfinishedWrite, MARKER_NAME, placeMarker, readMarker, SUCCESS_NAME } from "./output-marker.js";
import { absolutePath, type Chunks, type StagedFile, storageFor } from "./storage.js";

export interface OutputTarget {
  path: string;
  /** Tells this write from earlier and later ones to the same path. */
  writeId: string;
}

export interface StagedPart {
  partition: number;
  /** The name that it gets if it wins, such as `part-00000.gz`. */
  name: string;
  file: StagedFile;
}

const PUBLISHED_AT_ONCE = 32;

const PART_NAME = /^part-\d{5,}(\.|$)/;

/** On the driver, before any task runs. */
export async function beginOutput(path: string): Promise<OutputTarget> {
  const target: OutputTarget = { path: absolutePath(path), writeId: randomUUID() };
  const storage = storageFor(target.path);
  if ((await storage.stat(target.path)) || !(await claim(target))) throw await alreadyExists(target.path);
  try {
    await storage.createIfAbsent(openSign(target), "");
  } catch (error) {
    await abortOutput(target);
    throw error;
  }
  return target;
}

/** In a task. `extension` is empty or starts with a dot. */
export async function writePart(
  target: OutputTarget,
  part: { partition: number; taskId: number; extension: string },
  chunks: Chunks,
): Promise<StagedPart> {
  const storage = storageFor(target.path);
  if (!(await storage.stat(openSign(target)))) throw notShared(target.path);
  const name = `part-${String(part.partition).padStart(5, "0")}${part.extension}`;
  // Hidden, so that no glob of any engine picks it up.
  const attempt = `_${name}.task-${part.taskId}.${randomUUID()}`;
  return { partition: part.partition, name, file: await storage.stage(join(stagingArea(target), attempt), chunks) };
}

/** On the driver, with the one accepted attempt of each partition. If it fails, call `abortOutput`. */
export async function commitOutput(target: OutputTarget, winners: StagedPart[]): Promise<void> {
  const storage = storageFor(target.path);
  if (new Set(winners.map((part) => part.name)).size < winners.length) {
    throw new FiresteelError("INTERNAL_ERROR", `Two attempts of one partition were accepted for ${target.path}.`);
  }
  if (!(await owns(target))) {
    throw new FiresteelError(
      "OUTPUT_REMOVED",
      `${target.path} was deleted or replaced while this job was writing it. Run the job again.`,
    );
  }
  for (let from = 0; from < winners.length; from += PUBLISHED_AT_ONCE) {
    const group = winners.slice(from, from + PUBLISHED_AT_ONCE);
    const publishing = group.map((part) => storage.publish(part.file, join(target.path, part.name)));
    await Promise.allSettled(publishing); // Nothing may still be in flight when a failure leads to an abort.
    await Promise.all(publishing);
  }
  await storage.delete(stagingArea(target));
  await storage.createIfAbsent(join(target.path, SUCCESS_NAME), "");
  await storage.delete(join(target.path, MARKER_NAME));
}

/** On the driver. Does nothing to a folder that is committed or that another write has claimed since. */
export async function abortOutput(target: OutputTarget): Promise<void> {
  if (!(await owns(target))) return;
  const storage = storageFor(target.path);
  // In this order, whatever a crash leaves is still marked as unfinished.
  await storage.delete(join(target.path, SUCCESS_NAME));
  await storage.delete(stagingArea(target));
  for (const entry of await storage.list(target.path)) {
    if (entry.kind === "file" && PART_NAME.test(basename(entry.path))) await storage.delete(entry.path);
  }
  // What others have put here in the meantime stays, and so does the folder.
  const holdsOnlyMarker = (await storage.list(target.path)).length === 1;
  await storage.delete(holdsOnlyMarker ? target.path : join(target.path, MARKER_NAME));
}

async function claim({ path, writeId }: OutputTarget): Promise<boolean> {
  const storage = storageFor(path);
  try {
    if (!(await placeMarker(path, writeId))) return false;
  } catch (error) {
    // A full disk may take the folder but not the marker, and the empty folder would block the next run.
    if ((await storage.list(path).catch(() => undefined))?.length === 0) await storage.delete(path);
    throw error;
  }
  // A rival may have begun and committed since the path was found to be free.
  if ((await storage.list(path)).length === 1) return true;
  await storage.delete(join(path, MARKER_NAME));
  return false;
}

async function owns(target: OutputTarget): Promise<boolean> {
  return (await readMarker(target.path))?.writeId === target.writeId;
}

function stagingArea(target: OutputTarget): string {
  return join(target.path, `_temporary-${target.writeId}`);
}

/** A task that sees this file shares the driver's storage, and its job is still running. */
function openSign(target: OutputTarget): string {
  return join(stagingArea(target), "_OPEN");
}

async function alreadyExists(path: string): Promise<PermanentError> {
  const unfinished = await describeUnfinishedWrite(path).catch(() => undefined);
  const advice = unfinished ? `It is ${unfinished}` : "Delete it, or write to another path.";
  return new PermanentError("PATH_ALREADY_EXISTS", `Path ${path} already exists. ${advice}`);
}

function notShared(path: string): PermanentError {
  return new PermanentError(
    "PATH_NOT_SHARED",
    `Cannot write to ${path}: this executor does not see the folder that the driver made there. ` +
      "Either they do not share that path, or the folder has been deleted. On Kubernetes, write to a volume that " +
      "driver and executors all mount (spec.volumes and spec.volumeMounts, with a ReadWriteMany claim), " +
      "or collect() a small result and write it from the driver.",
  );
}
