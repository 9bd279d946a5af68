/** How an Avro file's blocks are packed. */
import { crc32 } from "node:zlib";
import { SqlError } from "../../sql/errors.js";
import { blockCodec } from "../../storage/compression/blocks.js";
import { joinChunks, wholeCodec, type WholeCodec } from "../../storage/compression/whole-streams.js";

/** As the header names them. xz is only read. */
export const WRITTEN_CODECS = ["null", "snappy", "deflate", "bzip2", "zstandard"] as const;
export type AvroCodec = (typeof WRITTEN_CODECS)[number];

export async function packerOf(name: AvroCodec): Promise<WholeCodec> {
  if (name === "null") return { compress: (bytes) => bytes, decompress: (bytes) => bytes };
  if (name === "bzip2") return wholeCodec(name);
  if (name !== "snappy") return blockCodec(name === "deflate" ? "deflate-raw" : "zstd");
  const snappy = await blockCodec(name);
  return {
    compress(bytes) {
      const checksum = Buffer.alloc(4);
      checksum.writeUInt32BE(crc32(bytes));
      return Buffer.concat([snappy.compress(bytes), checksum]);
    },
    decompress(packed, maxBytes) {
      const bytes = snappy.decompress(packed.subarray(0, -4), maxBytes);
      if (crc32(bytes) !== packed.readUInt32BE(packed.length - 4)) throw new Error("a checksum differs");
      return bytes;
    },
  };
}

export async function unpackerOf(name: string, path: string): Promise<Pick<WholeCodec, "decompress">> {
  const written = WRITTEN_CODECS.find((codec) => codec === name);
  if (written) return packerOf(written);
  if (name !== "xz") {
    throw new SqlError(
      "CODEC_NOT_AVAILABLE",
      `${path} is compressed with "${name}". Write it with snappy, deflate, bzip2, zstandard or xz.`,
    );
  }
  const { XzReadableStream } = (await import("xz-decompress")).default;
  return { decompress: (bytes, maxBytes) => joinChunks(new XzReadableStream(new Blob([bytes]).stream()), maxBytes) };
}
