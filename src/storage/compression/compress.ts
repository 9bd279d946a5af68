import { pipeline, Readable } from "node:stream";
import { createDeflate, createGzip } from "node:zlib";
import { ByteStream } from "../byte-stream.js";
import type { Chunks } from "../contract.js";
import { blockCodec } from "./blocks.js";
import type { Compression } from "./codecs.js";
import { writeHadoopBlocks } from "./hadoop-blocks.js";

/** Twice the window of Zstandard's usual level, so that little is lost by starting afresh. */
const ZSTD_FRAME_BYTES = 4 * 1024 * 1024;

/** An error from `chunks` passes unchanged. */
export async function* compress(chunks: Chunks, compression: Compression): AsyncGenerator<Buffer> {
  if (compression === "bzip2") {
    yield* (await import("./bzip2-writer.js")).writeBzip2(chunks);
  } else if (compression === "snappy" || compression === "lz4") {
    const codec = await blockCodec(compression);
    yield* writeHadoopBlocks(new ByteStream(chunks), codec);
  } else if (compression === "zstd") {
    const [codec, input] = [await blockCodec(compression), new ByteStream(chunks)];
    if (await input.isAtEnd()) yield codec.compress(new Uint8Array(0));
    for await (const piece of input.pieces(ZSTD_FRAME_BYTES)) yield codec.compress(piece);
  } else {
    const deflater = (compression === "gzip" ? createGzip : createDeflate)({ chunkSize: 64 * 1024 });
    yield* pipeline(Readable.from(chunks, { objectMode: false }), deflater, () => undefined);
  }
}
