import { PermanentError } from "../../config/errors.js";
import type { Batches } from "../../records/batches.js";
import { type Compression, EXTENSIONS } from "../compression/codecs.js";
import { gatherChunks } from "../gather-chunks.js";
import { recordText } from "./record-text.js";

export interface TextCodec {
  name: Compression | "none";
  /** Empty, or with its dot. */
  extension: string;
}

const NAMES = new Map<string, TextCodec["name"]>([
  ["none", "none"],
  ["uncompressed", "none"],
  ["gzip", "gzip"],
  ["gz", "gzip"],
  ["bzip2", "bzip2"],
  ["bz2", "bzip2"],
  ["deflate", "deflate"],
  ["default", "deflate"], // Hadoop's DefaultCodec
  ["snappy", "snappy"],
  ["lz4", "lz4"],
  ["zstd", "zstd"],
  ["zstandard", "zstd"],
]);

/** Text is encoded in pieces that stay in the young generation. */
const PIECE_CHARACTERS = 16 * 1024;

/** Takes a short name, or the name of a Hadoop class such as `org.apache.hadoop.io.compress.GzipCodec`. */
export function textCodec(name: string | undefined): TextCodec {
  const given = String(name ?? "none");
  const known = NAMES.get(given.toLowerCase().replace(/^(?:org\.apache\.hadoop\.io\.compress\.)?(\w+)codec$/, "$1"));
  if (known === undefined) {
    throw new PermanentError(
      "CODEC_NOT_AVAILABLE",
      `The codec "${given}" is not available. Use gzip, bzip2, deflate, snappy, lz4, zstd or none.`,
    );
  }
  return { name: known, extension: known === "none" ? "" : EXTENSIONS[known] };
}

/** A file's bytes: each record in UTF-8, followed by LF. */
export async function* encodeLines(batches: Batches<unknown>, codec: TextCodec): AsyncIterable<Uint8Array> {
  const plain = gatherChunks(batches, encodeBatchOfLines);
  if (codec.name === "none") yield* plain;
  else yield* (await import("../compression/compress.js")).compress(plain, codec.name);
}

function* encodeBatchOfLines(batch: unknown[]): Generator<Buffer> {
  for (let at = 0; at < batch.length;) {
    let text = "";
    while (at < batch.length && text.length < PIECE_CHARACTERS) text += `${recordText(batch[at++])}\n`;
    yield Buffer.from(text);
  }
}
