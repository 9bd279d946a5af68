import { PermanentError } from "../../config/errors.js";
import { compressionOf } from "../compression/codecs.js";
import { readInput } from "../input-bytes.js";
import { type InputFile, listInputFiles } from "../listing.js";
import { decoderFor, type ReadHooks } from "./decoder.js";
import { encodingOf, type TextOptions } from "./encoding.js";
import { bytesPerPartition } from "./splits.js";

/** Just under the longest string that V8 can make. */
const MAX_WHOLE_BYTES = 500 * 1024 * 1024;

export async function planWholeFiles(paths: string, minPartitions: number): Promise<InputFile[][]> {
  const files = await listInputFiles(paths);
  for (const { path, size } of files) if (!compressionOf(path)) checkSize(path, size);
  return groupFiles(files, minPartitions);
}

/** Groups files as Spark does: a partition closes once it has its share of the bytes. */
export function groupFiles(files: InputFile[], minPartitions: number): InputFile[][] {
  const share = Math.max(1, Math.ceil(bytesPerPartition(files, minPartitions)));
  const groups: InputFile[][] = [];
  let groupBytes = Infinity;
  for (const file of files) {
    if (groupBytes >= share) {
      groups.push([]);
      groupBytes = 0;
    }
    groups[groups.length - 1].push(file);
    groupBytes += file.size;
  }
  return groups;
}

/** A file's text with its own line ends, and without a byte-order mark. */
export async function readWholeText(file: InputFile, hooks: ReadHooks, options: TextOptions = {}): Promise<string> {
  const bytes = await readContent(file, hooks);
  const encoding = encodingOf(file.path, bytes, options.encoding, hooks);
  return decoderFor(file.path, encoding.name, hooks)(bytes.subarray(encoding.markBytes));
}

async function readContent(file: InputFile, hooks: ReadHooks): Promise<Buffer> {
  const compression = compressionOf(file.path);
  if (!compression) {
    checkSize(file.path, file.size);
    const bytes = await readInput(file, 0, file.size);
    hooks.bytesRead(bytes.length);
    return bytes;
  }

  const { decompress } = await import("../compression/decompress.js");
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of decompress(file, compression, (count) => hooks.bytesRead(count))) {
    size += chunk.length;
    checkSize(file.path, size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function checkSize(path: string, size: number): void {
  if (size <= MAX_WHOLE_BYTES) return;
  throw new PermanentError(
    "FAILED_READ_FILE.FILE_TOO_LARGE",
    `Cannot read ${path} as one string: its text is over the limit of ${MAX_WHOLE_BYTES / 2 ** 20} MiB. ` +
      "Read it line by line with textFile.",
  );
}
