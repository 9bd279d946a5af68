import { compressSync, uncompressSync } from "snappy";
import { type BlockCodec, refuseBeyond } from "./block-codec.js";

/** Memory that V8 owns is counted and freed with the worker's heap, unlike the library's own. */
const OPTIONS = { asBuffer: true, copyOutputData: true };

/** At best, a copy of 64 bytes is written in 3. */
const GREATEST_RATIO = 22;

export const SNAPPY: BlockCodec = {
  compress: (bytes) => compressSync(bytes, OPTIONS),
  decompress(bytes, maxBytes) {
    const size = declaredSize(bytes);
    if (size > bytes.length * GREATEST_RATIO) throw new Error("a Snappy block declares more than it can hold");
    refuseBeyond(maxBytes, size);
    return uncompressSync(bytes, OPTIONS) as Buffer;
  },
};

function declaredSize(bytes: Uint8Array): number {
  let size = 0;
  for (let at = 0; at < Math.min(5, bytes.length); at++) {
    size += (bytes[at] & 0x7f) * 128 ** at;
    if (bytes[at] < 0x80) return size;
  }
  throw new Error("a Snappy block lacks its length");
}
