/** The end of a file that describes itself there, and by which a later query knows that it is still the same file. */
import { createHash } from "node:crypto";
import { SqlError } from "../../sql/errors.js";
import { readInput } from "../../storage/input-bytes.js";
import type { InputFile } from "../../storage/listing.js";
import { storageFor } from "../../storage/storage.js";

/** Enough for most footers in one read. */
const TAIL_BYTES = 16 * 1024;

export function readTail(file: InputFile): Promise<Buffer> {
  return readInput(file, Math.max(0, file.size - TAIL_BYTES), file.size);
}

export function digestOf(tail: Buffer): string {
  return createHash("sha1").update(tail).digest("base64");
}

/** Data is read by its places in the footer, so another file in its place would give wrong rows. */
export async function checkUnchanged({ path, size }: InputFile, { digest }: { digest: string }): Promise<void> {
  const tail = await storageFor(path).read(path, Math.max(0, size - TAIL_BYTES), size);
  if (tail && digestOf(tail) === digest) return;
  throw changed(path, tail ? "changed" : "gone");
}

export function changed(path: string, how: "changed" | "gone"): SqlError {
  return new SqlError(
    how === "changed" ? "FAILED_READ_FILE.FILE_CHANGED" : "FAILED_READ_FILE.FILE_NOT_EXIST",
    `${path} has ${how} since this DataFrame or view listed it. Read the path again.`,
  );
}
