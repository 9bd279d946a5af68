import * as zlib from "node:zlib";
import { codeOf } from "../../config/errors.js";
import { type BlockCodec, refuseBeyond } from "./block-codec.js";

type Transform = (bytes: Uint8Array, options: zlib.ZlibOptions & zlib.BrotliOptions) => Buffer;

const TRANSFORMS: Record<"gzip" | "deflate" | "deflate-raw" | "brotli", [pack: Transform, unpack: Transform]> = {
  gzip: [zlib.gzipSync, zlib.gunzipSync],
  deflate: [zlib.deflateSync, zlib.inflateSync],
  "deflate-raw": [zlib.deflateRawSync, zlib.inflateRawSync],
  brotli: [zlib.brotliCompressSync, zlib.brotliDecompressSync],
};

/** Brotli's own default, 11, packs less than a megabyte a second. */
const BROTLI_PARAMETERS = { [zlib.constants.BROTLI_PARAM_QUALITY]: 4 };

export function zlibCodec(name: keyof typeof TRANSFORMS, level: number | undefined): BlockCodec {
  const [pack, unpack] = TRANSFORMS[name];
  return {
    compress: (bytes) => pack(bytes, { level, params: BROTLI_PARAMETERS }),
    decompress(bytes, maxBytes) {
      try {
        const plain = unpack(bytes, { maxOutputLength: Math.max(1, maxBytes) });
        refuseBeyond(maxBytes, plain.length);
        return plain;
      } catch (error) {
        if (codeOf(error) === "ERR_BUFFER_TOO_LARGE") refuseBeyond(maxBytes, Infinity);
        throw error;
      }
    },
  };
}
