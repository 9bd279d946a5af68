import { randomUUID } from "node:crypto";
import { FiresteelError } from "../../config/errors.js";
import type { Chunks, Entry, Storage } from "../contract.js";
import { inParallel } from "../in-parallel.js";
import { basename, dirname, join, originOf } from "../paths.js";
import { fileReplaced, PassingFault, readResuming, retrying } from "../remote/transfer.js";
import { call, send, textOf } from "./request.js";

interface FileStatus {
  pathSuffix: string;
  type: "FILE" | "DIRECTORY" | "SYMLINK";
  length: number;
  modificationTime: number;
  fileId?: number;
}

interface ListingPage {
  DirectoryListing: { partialListing: { FileStatuses: { FileStatus: FileStatus[] } }; remainingEntries: number };
}

/** HDFS, through the name node's REST API. */
export const webhdfsStorage: Storage = {
  async list(folder) {
    const entries: Entry[] = [];
    for (let after = {}, remaining = 1; remaining > 0;) {
      const page = await call<ListingPage>(folder, { verb: "list", query: { op: "LISTSTATUS_BATCH", ...after } });
      const statuses = page?.DirectoryListing.partialListing.FileStatuses.FileStatus ?? [];
      for (const status of statuses) entries.push(entryOf(join(folder, status.pathSuffix), status));
      remaining = page?.DirectoryListing.remainingEntries ?? 0;
      after = { startafter: statuses.at(-1)?.pathSuffix };
    }
    return entries;
  },

  stat,

  async read(path, start, end, version) {
    // Reading past the end is an error in HDFS. A caller with a version has listed the file, and stays within it.
    const stop = version === undefined || end <= start ? Math.min(end, (await stat(path))?.size ?? NaN) : end;
    if (Number.isNaN(stop)) return undefined;
    if (stop <= start) return Buffer.alloc(0);
    const open = (from: number): ReturnType<typeof send> =>
      send(path, { verb: "read", query: { op: "OPEN", offset: String(from), length: String(stop - from) } });
    try {
      return await readResuming(path, start, stop, open);
    } finally {
      if (version !== undefined) await requireVersion(path, version);
    }
  },

  async stage(path, chunks) {
    let [size, isStarted] = [0, false];
    const failures: unknown[] = [];
    // Ends the upload in good order, or the data node could create the file after it has been removed.
    async function* counted(): AsyncGenerator<Uint8Array> {
      isStarted = true;
      try {
        for await (const chunk of chunks) {
          size += chunk.length;
          yield chunk;
        }
      } catch (error) {
        failures.push(error);
      }
    }
    try {
      // A stream cannot be sent twice, so a failure after its start is left to the task's next attempt.
      await retrying(() =>
        create(path, counted()).catch((error: Error) => {
          throw isStarted && error instanceof PassingFault
            ? new FiresteelError(error.errorClass, error.message)
            : error;
        }),
      );
      if (failures.length > 0) throw failures[0];
      return { path, size };
    } catch (error) {
      await remove(path, false).catch(() => undefined);
      throw failures.length > 0 ? failures[0] : error;
    }
  },

  async publish({ path }, destination) {
    if (await rename(path, destination)) return true;
    if (await stat(destination)) return true;
    await call(dirname(destination), { verb: "create", method: "PUT", query: { op: "MKDIRS" } });
    return (await rename(path, destination)) || (await stat(destination)) !== undefined;
  },

  discard: (folder) => remove(folder, true),

  // A rename never replaces a file. If its answer is lost, the file's id tells whose it is.
  async createIfAbsent(path, content) {
    const draft = join(dirname(path), `.${basename(path)}.${randomUUID()}.tmp`);
    await retrying(() => create(draft, [Buffer.from(content)]));
    const own = await stat(draft);
    if (await rename(draft, path)) return true;
    await remove(draft, false);
    const found = await stat(path);
    return own?.version !== undefined && found?.version === own.version;
  },

  delete: (path) => remove(path, true),

  async deleteFiles(paths) {
    await inParallel(paths, (path) => remove(path, false));
  },

  deleteIfEmpty: (folder) => remove(folder, false),
};

async function stat(path: string): Promise<Entry | undefined> {
  const found = await call<{ FileStatus: FileStatus }>(path, { verb: "open", query: { op: "GETFILESTATUS" } });
  return found && entryOf(path, found.FileStatus);
}

function entryOf(path: string, { type, length, modificationTime, fileId }: FileStatus): Entry {
  const kind = ({ FILE: "file", DIRECTORY: "folder", SYMLINK: "other" } as const)[type];
  return { path, kind, size: length, modifiedAt: modificationTime, version: fileId ? String(fileId) : undefined };
}

async function requireVersion(path: string, version: string): Promise<void> {
  const now = await stat(path);
  if (now && now.version !== version) throw fileReplaced(path);
}

/** Paths are unique to their writer, so overwriting replaces only what an earlier attempt left. */
async function create(path: string, chunks: Chunks): Promise<void> {
  const response = await send(
    path,
    { verb: "write", method: "PUT", query: { op: "CREATE", overwrite: "true" } },
    chunks,
  );
  if (response) await textOf(path, response);
}

async function rename(path: string, to: string): Promise<boolean> {
  const query = { op: "RENAME", destination: to.slice(originOf(to).length) };
  return (await call<{ boolean: boolean }>(path, { verb: "move", method: "PUT", query }))?.boolean ?? false;
}

async function remove(path: string, recursive: boolean): Promise<void> {
  const query = { op: "DELETE", recursive: String(recursive) };
  await call(path, { verb: "delete", method: "DELETE", query, tolerates: ["PathIsNotEmptyDirectoryException"] });
}
