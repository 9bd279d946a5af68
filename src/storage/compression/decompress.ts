import { pipeline, Readable } from "node:stream";
import { createGunzip, createInflate, createInflateRaw } from "node:zlib";
import { FiresteelError, messageOf, PermanentError } from "../../config/errors.js";
import { ByteStream } from "../byte-stream.js";
import type { Chunks } from "../contract.js";
import { readInput, streamInput } from "../input-bytes.js";
import type { InputFile } from "../listing.js";
import type { Compression } from "./codecs.js";

const ZLIB_OPTIONS = { chunkSize: 64 * 1024 };

/** A compressed file's content, in bounded memory. `bytesRead` counts the compressed bytes. */
export async function* decompress(
  file: InputFile,
  compression: Compression,
  bytesRead: (count: number) => void,
): AsyncGenerator<Buffer> {
  let counted = 0;
  async function* bytesFrom(start: number): AsyncGenerator<Buffer> {
    let position = start;
    for await (const chunk of streamInput(file, start)) {
      position += chunk.length;
      if (position > counted) bytesRead(position - counted);
      counted = Math.max(counted, position);
      yield chunk;
    }
  }

  try {
    if (compression === "gzip" || compression === "deflate") yield* inflate(file, compression, bytesFrom);
    else yield* unpackStream(bytesFrom(0), compression);
  } catch (cause) {
    if (cause instanceof FiresteelError) throw cause;
    // The runtime's words about offsets would tell a user nothing.
    const detail = cause instanceof RangeError ? "" : ` (${messageOf(cause)})`;
    throw new PermanentError(
      "FAILED_READ_FILE.CORRUPT_FILE",
      `Cannot read ${file.path}: it is truncated, corrupt, or not ${compression} at all${detail}. ` +
        "Copy or write it again; if it is plain text, take the extension off its name.",
      { cause },
    );
  }
}

export async function* unpackStream(
  chunks: Chunks,
  compression: Exclude<Compression, "gzip" | "deflate">,
): AsyncGenerator<Buffer> {
  if (compression === "bzip2") yield* (await import("./bzip2-reader.js")).readBzip2(new ByteStream(chunks));
  else if (compression === "snappy") yield* (await import("./snappy-reader.js")).readSnappy(new ByteStream(chunks));
  else if (compression === "lz4") yield* (await import("./lz4-reader.js")).readLz4(new ByteStream(chunks));
  else yield* (await import("./zstd-reader.js")).readZstd(new ByteStream(chunks));
}

/** zlib stops without a word at padding or at a second deflate stream, so it is started again on what is left. */
async function* inflate(
  file: InputFile,
  compression: "gzip" | "deflate",
  bytesFrom: (start: number) => AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  let create = createGunzip;
  if (compression === "deflate") create = hasZlibHeader(await readInput(file, 0, 2)) ? createInflate : createInflateRaw;

  for (let start = 0; start < file.size;) {
    const inflater = create(ZLIB_OPTIONS);
    const source = Readable.from(bytesFrom(start), { objectMode: false });
    // A failure of the source destroys the inflater, and is thrown from there.
    yield* pipeline(source, inflater, () => undefined);
    start += inflater.bytesWritten;
    for await (const chunk of bytesFrom(start)) {
      const data = chunk.findIndex((byte) => byte !== 0);
      start += data === -1 ? chunk.length : data;
      if (data !== -1) break;
    }
  }
}

/** Hadoop's .deflate files have one; some other programs write the bare stream. */
function hasZlibHeader(head: Buffer): boolean {
  return head.length === 2 && (head[0] & 0x0f) === 8 && head.readUInt16BE() % 31 === 0;
}
