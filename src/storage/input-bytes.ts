import { PermanentError } from "../config/errors.js";
import type { InputFile } from "./listing.js";
import { storageFor } from "./storage.js";

const STREAM_CHUNK_BYTES = 256 * 1024;

const SHARE_IT =
  "On Kubernetes, mount the same data for driver and executors with spec.volumes and spec.volumeMounts, " +
  "or read a small file on the driver and parallelize() it.";

/** Reads a range of the file as it was listed: bytes added since are left out, so that every attempt sees the same. */
export async function readInput(file: InputFile, start: number, end: number): Promise<Buffer> {
  const storage = storageFor(file.path);
  const stop = Math.min(end, file.size);
  const bytes = await storage.read(file.path, start, stop, file.version);
  if (bytes === undefined) {
    throw new PermanentError(
      "FAILED_READ_FILE.FILE_NOT_EXIST",
      `The driver listed ${file.path}, but this executor cannot see it. ` +
        `Either it has been deleted, or they do not share that path. ${SHARE_IT}`,
    );
  }
  if (bytes.length < stop - start) {
    const size = (await storage.stat(file.path))?.size ?? 0;
    throw new PermanentError(
      "FAILED_READ_FILE.FILE_CHANGED",
      `${file.path} has shrunk from ${file.size} bytes, when the driver listed it, to ${size}. ` +
        `Run the job again once nothing is writing to it. If this executor sees another copy: ${SHARE_IT}`,
    );
  }
  return bytes;
}

export async function* streamInput(file: InputFile, start: number): AsyncGenerator<Buffer> {
  for (let at = start; at < file.size; at += STREAM_CHUNK_BYTES) yield readInput(file, at, at + STREAM_CHUNK_BYTES);
}
