/**
 * The commit protocol, the same on every storage. Each task attempt stages files of its own. The driver then waits for
 * its turn and creates a manifest of the files to add and to remove. That one step commits the write: before it the
 * folder's data is untouched, and after it any reader or writer can carry the manifest out.
 */
import { randomUUID } from "node:crypto";
import { FiresteelError, messageOf, PermanentError } from "../config/errors.js";
import { checkChanges, refuseVitalFolder } from "./commit/obstacles.js";
import { findReplaced } from "./commit/replaced.js";
import { clearAbandoned, startHeartbeat, takeTurn } from "./commit/rivals.js";
import { applyChanges, closeWrite, hasTurn, removeTraces } from "./commit/settle.js";
import { createTrace, readManifest, thisProcess, type Changes, type Writer } from "./commit/trace-content.js";
import { isTrace, stagingFolder, SUCCESS_NAME, type Write } from "./commit/traces.js";
import { basename, isWithin, join, originOf } from "./paths.js";
import { isAllowed, whatIsAt, type SaveIntent } from "./save-modes.js";
import { absolutePath, type Chunks, type StagedFile, storageFor } from "./storage.js";

/** On disks and in HDFS. S3 refuses a key that is too long when its upload begins. */
const MOST_NAME_BYTES = 255;

export interface OutputTarget extends Write {
  /** What follows the partition's number in each file's name. */
  nameSuffix: string;
}

export interface StagedPart {
  partition: number;
  /** The path that it gets below the output folder if it wins, such as `year=2020/part-00000.gz`. */
  name: string;
  file: StagedFile;
}

/** A task that writes many files looks for its job no more often than this. */
const RECHECK_MS = 5000;

let lastCheck: { writeId: string; taskId: number; at: number } | undefined;

/**
 * On the driver. Gives the files that were committed.
 * @param runTasks Gives the parts of the one accepted attempt of each partition.
 */
export async function writeOutput(
  path: string,
  intent: SaveIntent | undefined,
  runTasks: (target: OutputTarget) => Promise<StagedPart[]>,
): Promise<StagedPart[]> {
  const writeId = randomUUID();
  // Names of their own, so that a DataFrame over the old files never reads the new ones in their place.
  const target: OutputTarget = { path: absolutePath(path), writeId, nameSuffix: intent ? `-${writeId}` : "" };
  const { mode = "error" } = intent ?? {};
  const storage = storageFor(target.path);
  const existing = await whatIsAt(target.path);
  if (!isAllowed(target.path, existing, mode)) return [];
  if (existing && replacedFolders(target, [], intent).includes("")) await refuseVitalFolder(target.path);

  const isExclusive = mode === "error" || mode === "ignore";
  const writer: Writer = { ...thisProcess(), startedAt: new Date().toISOString(), isFirst: !existing, isExclusive };
  const stopHeartbeat = startHeartbeat(target);
  let parts: StagedPart[] = [];
  let isCommitted = false;
  try {
    await createTrace(target, "open", writer);
    await storage.createIfAbsent(taskSign(target), "");
    await clearAbandoned(target, await storage.list(target.path)).catch(leaveForNextWrite);
    parts = await runTasks(target);
    const changes = await decide(target, writer, parts, intent);
    isCommitted = true;
    await applyChanges(target, changes);
  } catch (error) {
    await stopHeartbeat();
    if (await recover(target, isCommitted)) return parts;
    if (!existing) await storage.deleteIfEmpty(target.path).catch(leaveForNextWrite);
    // A rival's commit explains this failure better than whatever it led to.
    const entries = isExclusive ? await storage.list(target.path).catch(() => []) : [];
    const isTaken = entries.some(({ path }) => basename(path) === SUCCESS_NAME);
    if (isTaken && !isAllowed(target.path, "folder", mode)) return [];
    throw error;
  }
  await stopHeartbeat();
  await tidy(target).catch(leaveForNextWrite);
  return parts;
}

function leaveForNextWrite(): void {
  // Traces are hidden, and the job's own outcome matters more.
}

async function tidy(target: OutputTarget): Promise<void> {
  await clearAbandoned(target, await storageFor(target.path).list(target.path), true).catch(leaveForNextWrite);
  await removeTraces(target);
}

/** Commits the write, or fails. */
async function decide(
  target: OutputTarget,
  writer: Writer,
  parts: readonly StagedPart[],
  intent: SaveIntent | undefined,
): Promise<Changes> {
  await checkStaged(target, parts);
  const entries = await takeTurn(target, writer);
  if (!entries) throw removed(target);
  if (writer.isExclusive && entries.some((entry) => entry.kind !== "folder" && !isTrace(entry))) throw removed(target);

  const written = parts.map(({ name }) => join(target.path, name));
  const changes: Changes = {
    add: parts.map(({ name, file }) => ({
      name,
      staged: { ...file, path: `${basename(stagingFolder(target))}/${basename(file.path)}` },
    })),
    ...(await findReplaced(target.path, replacedFolders(target, parts, intent), written)),
  };
  await checkChanges(target, changes);
  const isCreated = await createTrace(target, "manifest", { decision: "commit", ...changes });
  if (!isCreated || !(await hasTurn(target))) throw removed(target);
  return changes;
}

/** After the commit there is no way back, so whatever can be found wrong must be found now. */
async function checkStaged(target: OutputTarget, parts: readonly StagedPart[]): Promise<void> {
  if (new Set(parts.map(({ name }) => name)).size < parts.length) {
    throw new FiresteelError("INTERNAL_ERROR", `Two attempts of one partition were accepted for ${target.path}.`);
  }
  const entries = await storageFor(target.path).list(stagingFolder(target));
  const sizes = new Map(entries.map(({ path, size }) => [path, size]));
  if (!sizes.has(taskSign(target))) throw removed(target);
  for (const { name, file } of parts) {
    const size = sizes.get(file.path);
    if (file.upload ? size !== undefined : size === file.size) continue;
    const problem = size === undefined ? "is gone" : `has ${size} bytes where ${file.size} were written`;
    throw new FiresteelError("STORAGE_FAILURE", `Cannot write ${join(target.path, name)}: its staged file ${problem}.`);
  }
}

function replacedFolders(target: OutputTarget, parts: readonly StagedPart[], intent?: SaveIntent): readonly string[] {
  if (intent?.mode !== "overwrite") return [];
  const { replaces = [""] } = intent;
  if (replaces !== "written") return replaces.map((folder) => checkedBelow(target, folder));
  return parts.map(({ name }) => name.slice(0, Math.max(0, name.lastIndexOf("/"))));
}

function checkedBelow({ path }: OutputTarget, name: string): string {
  if (isWithin(path, join(path, name))) return name;
  throw new PermanentError("INVALID_PATH", `Cannot write to ${name}, which is outside ${path}.`);
}

/** After a failure, gives the write up, or finishes it if it had committed. Says whether it had. */
async function recover(target: OutputTarget, isCommitted: boolean): Promise<boolean> {
  try {
    const hasCommitted = await closeWrite(target);
    await removeTraces(target).catch(leaveForNextWrite);
    return hasCommitted || isCommitted;
  } catch (cause) {
    if (!isCommitted && (await readManifest(target).catch(() => undefined))?.decision !== "commit") return false;
    throw new FiresteelError(
      "UNFINISHED_OUTPUT",
      `The write to ${target.path} is committed, but its files are not all in place. The next read or write there ` +
        `finishes it, so do not append the same rows again. ${messageOf(cause)}`,
      { cause },
    );
  }
}

/** In a task. `extension` is any suffix of the name, and `folder` is relative to the output. */
export async function writePart(
  target: OutputTarget,
  part: { partition: number; taskId: number; extension: string; folder?: string },
  chunks: Chunks,
): Promise<StagedPart> {
  await requireOpen(target, part.taskId);
  const number = String(part.partition).padStart(5, "0");
  const fileName = `part-${number}${target.nameSuffix}${part.extension}`;
  const name = checkedBelow(target, part.folder ? `${part.folder}/${fileName}` : fileName);
  if (part.folder) refuseLongNames(target, name);
  // Hidden, so that no glob of any engine picks it up.
  const attempt = join(stagingFolder(target), `_part-${number}.task-${part.taskId}.${randomUUID()}`);
  const destination = join(target.path, name);
  const file = await (originOf(target.path) === ""
    ? storageFor(target.path).stage(attempt, chunks, destination)
    : stageRemotely(target, attempt, chunks, destination));
  return { partition: part.partition, name, file };
}

/** Folders are made only after the commit, when it is too late to find that one cannot be. */
function refuseLongNames({ path }: OutputTarget, name: string): void {
  if (path.startsWith("s3")) return;
  const long = name.split("/").find((folder) => Buffer.byteLength(folder) > MOST_NAME_BYTES);
  if (long === undefined) return;
  throw new PermanentError(
    "INVALID_PATH",
    `Cannot write the folder ${long.slice(0, 40)}… in ${path}: a name may have ${MOST_NAME_BYTES} bytes. ` +
      "Partition by a shorter value, such as a hash.",
  );
}

/**
 * Deleting a remote folder does not shut out late writers, so an attempt that began its file after the job's end clears
 * it away itself. It looks while the bytes are being sent, which takes no extra time.
 */
async function stageRemotely(
  target: OutputTarget,
  path: string,
  chunks: Chunks,
  destination: string,
): Promise<StagedFile> {
  let looking = Promise.resolve(true);
  async function* onceBegun(): AsyncGenerator<Uint8Array> {
    looking = seesSign(target).catch(() => true);
    yield* chunks;
  }
  const file = await storageFor(path).stage(path, onceBegun(), destination);
  if (await looking) return file;
  await storageFor(path).discard(stagingFolder(target), []);
  throw notShared(target.path);
}

async function seesSign(target: OutputTarget): Promise<boolean> {
  return (await storageFor(target.path).read(taskSign(target), 0, 1)) !== undefined;
}

async function requireOpen(target: OutputTarget, taskId: number): Promise<void> {
  const { writeId, path } = target;
  if (lastCheck?.writeId === writeId && lastCheck.taskId === taskId && Date.now() - lastCheck.at < RECHECK_MS) return;
  if (!(await seesSign(target))) throw notShared(path);
  lastCheck = { writeId, taskId, at: Date.now() };
}

/** A task that sees this file shares the driver's storage, and its job is still running. */
function taskSign(target: OutputTarget): string {
  return join(stagingFolder(target), "_OPEN");
}

function removed({ path }: OutputTarget): FiresteelError {
  return new FiresteelError(
    "OUTPUT_REMOVED",
    `${path} was deleted or taken over while this job was writing it. Nothing was written. Run the job again.`,
  );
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
