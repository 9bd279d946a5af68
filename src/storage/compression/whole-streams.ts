/** Small compressed streams inside other files, as SequenceFile and Avro have them. */
import type { Chunks } from "../contract.js";
import { refuseBeyond } from "./block-codec.js";
import { blockCodec } from "./blocks.js";
import type { Compression } from "./codecs.js";
import { compress } from "./compress.js";
import { unpackStream } from "./decompress.js";

/** A `BlockCodec` that may have to wait. */
export interface WholeCodec {
  compress(bytes: Buffer): Buffer | Promise<Buffer>;
  decompress(bytes: Buffer, maxBytes: number): Buffer | Promise<Buffer>;
}

export async function wholeCodec(compression: Compression): Promise<WholeCodec> {
  if (compression === "gzip" || compression === "deflate" || compression === "zstd") return blockCodec(compression);
  return {
    compress: (bytes) => joinChunks(compress([bytes], compression), Infinity),
    decompress: (bytes, maxBytes) => joinChunks(unpackStream([bytes], compression), maxBytes),
  };
}

export async function joinChunks(chunks: Chunks, maxBytes: number): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    refuseBeyond(maxBytes, (size += chunk.length));
    parts.push(chunk);
  }
  return Buffer.concat(parts);
}
