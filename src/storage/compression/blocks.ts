import type { BlockCodec } from "./block-codec.js";

export type { BlockCodec };

/** `snappy` and `lz4` are bare blocks, `zstd` is frames, and `deflate` has zlib's header. */
export type BlockCodecName = "snappy" | "lz4" | "zstd" | "gzip" | "deflate" | "deflate-raw" | "brotli";

/** Loads a codec's library. Only `zstd` and zlib's three heed `level`. */
export async function blockCodec(name: BlockCodecName, level?: number): Promise<BlockCodec> {
  if (name === "snappy") return (await import("./snappy.js")).SNAPPY;
  if (name === "lz4") return (await import("./lz4.js")).LZ4;
  if (name === "zstd") return (await import("./zstd.js")).zstdCodec(level);
  return (await import("./zlib-blocks.js")).zlibCodec(name, level);
}
