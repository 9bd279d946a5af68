/** Writing to a path that may exist. What is there stays untouched until all the new files have been written. */
import { randomUUID } from "node:crypto";
import { basename, join } from "./paths.js";
import { PermanentError } from "../config/errors.js";
import { describeUnfinishedWrite, MARKER_NAME, placeMarker, SUCCESS_NAME } from "./output-marker.js";
import { absolutePath, storageFor, type Entry } from "./storage.js";

export type SaveMode = "error" | "append" | "overwrite" | "ignore";

/** Other writes stage their files under such names too. */
const STAGING = "_temporary-";

/** The marker makes readers refuse the folder until it is whole again. */
async function moveIn(folder: string, parts: readonly Entry[], writeId: string, mode: SaveMode): Promise<void> {
  const storage = storageFor(folder);
  if (!(await placeMarker(folder, writeId))) throw await busy(folder);
  const old = mode === "overwrite" ? await storage.list(folder) : [];
  // Names of their own, so that a DataFrame over the old files never reads the new ones in their place.
  for (const part of parts)
    await storage.publish(part, join(folder, basename(part.path).replace(/^part-\d+/, `$&-${writeId}`)));
  for (const { path } of old) {
    if (basename(path) !== MARKER_NAME && !basename(path).startsWith(STAGING)) await storage.delete(path);
  }
  await storage.createIfAbsent(join(folder, SUCCESS_NAME), "");
  await storage.delete(join(folder, MARKER_NAME));
}

async function busy(folder: string): Promise<PermanentError> {
  const state = (await describeUnfinishedWrite(folder)) ?? "being written by another job. Try again.";
  return new PermanentError("PATH_ALREADY_EXISTS", `Cannot write to ${folder}. It is ${state}`);
}

/** @param write Fills a new folder through the commit protocol, and fails if it exists. */
export async function saveInMode(
  path: string,
  mode: SaveMode,
  write: (folder: string) => Promise<void>,
): Promise<void> {
  const folder = absolutePath(path);
  const storage = storageFor(folder);
  const existing = mode === "error" ? undefined : await storage.stat(folder);
  if (!existing) return write(folder);
  if (existing.kind === "folder" && (await storage.stat(join(folder, MARKER_NAME)))) throw await busy(folder);
  if (mode === "ignore") return;
  if (existing.kind !== "folder") {
    throw new PermanentError(
      "PATH_ALREADY_EXISTS",
      `${folder} is a file, and a write makes a folder. Delete it first.`,
    );
  }
  const writeId = randomUUID();
  const staging = join(folder, STAGING + writeId);
  try {
    await write(staging);
    const parts = (await storage.list(staging)).filter((entry) => basename(entry.path).startsWith("part-"));
    await moveIn(folder, parts, writeId, mode);
  } finally {
    await storage.delete(staging);
  }
}
