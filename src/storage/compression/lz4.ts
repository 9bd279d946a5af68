import { compressSync, uncompressSync } from "lz4-napi";
import { asBuffer, type BlockCodec, refuseBeyond } from "./block-codec.js";

/** The library puts the unpacked size before a block. */
const PREFIX_BYTES = 4;

export const LZ4: BlockCodec = {
  compress: (bytes) => compressSync(asBuffer(bytes)).subarray(PREFIX_BYTES),
  decompress: (bytes, maxBytes) => unpackLz4(bytes, maxBytes),
};

/** `history` is the output before the block, where its matches may reach back into that. */
export function unpackLz4(bytes: Uint8Array, maxBytes: number, history?: Buffer): Buffer {
  const size = unpackedSize(bytes);
  refuseBeyond(maxBytes, size);
  const prefixed = Buffer.allocUnsafe(PREFIX_BYTES + bytes.length);
  prefixed.writeUInt32LE(size);
  prefixed.set(bytes, PREFIX_BYTES);
  return uncompressSync(prefixed, history);
}

/** A block does not say its size, so the lengths of its literals and matches are added up. */
function unpackedSize(bytes: Uint8Array): number {
  let size = 0;
  let at = 0;
  while (at < bytes.length) {
    const token = bytes[at++];
    let literals = token >>> 4;
    for (let more = literals === 15; more; more = bytes[at++] === 255) literals += bytes[at];
    size += literals;
    at += literals;
    if (at === bytes.length) return size;
    at += 2;
    size += 4 + (token & 15);
    for (let more = (token & 15) === 15; more; more = bytes[at++] === 255) size += bytes[at];
  }
  throw new Error("an LZ4 block ends early");
}
