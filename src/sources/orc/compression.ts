/** A compressed stream is a series of chunks. Three bytes before each give its length, and say if it was left as it is. */
import { blockCodec, type BlockCodec } from "../../storage/compression/blocks.js";
import type { CodecName } from "./layout.js";
import { unpackLzo } from "./lzo.js";

export const CHUNK_HEADER_BYTES = 3;
/** The most that a header can count. */
export const LARGEST_CHUNK = 2 ** 23 - 1;

export interface Compression {
  readonly codec: CodecName;
  /** The most that a chunk unpacks to. */
  readonly blockBytes: number;
}

/** Gives a stream's bytes, a chunk at a time. */
export type Unpack = (stream: Buffer) => Iterable<Buffer>;

export async function unpacker({ codec, blockBytes }: Compression): Promise<Unpack> {
  if (codec === "none") return (stream) => [stream];
  const library = codec === "lzo" ? { decompress: unpackLzo } : await libraryOf(codec);
  return function* (stream) {
    for (let at = 0; at < stream.length;) {
      const header = at + CHUNK_HEADER_BYTES <= stream.length ? stream.readUIntLE(at, CHUNK_HEADER_BYTES) : 0;
      const start = at + CHUNK_HEADER_BYTES;
      at = start + (header >> 1);
      if (at > stream.length) throw new RangeError("a compressed block ends early");
      const chunk = stream.subarray(start, at);
      yield header & 1 ? chunk : library.decompress(chunk, blockBytes);
    }
  };
}

export interface Packed {
  readonly bytes: Buffer;
  /** How a row index names the place of one of the original bytes. */
  readonly positionOf: (offset: number) => number[];
}

export type Pack = (stream: Buffer) => Packed;

export async function packer({ codec, blockBytes }: Compression): Promise<Pack> {
  if (codec === "none") return (bytes) => ({ bytes, positionOf: (offset) => [offset] });
  if (codec === "lzo") throw new Error("LZO can only be read.");
  const library = await libraryOf(codec);
  return (stream) => {
    const parts: Buffer[] = [];
    const starts = [0];
    for (let at = 0; at < stream.length; at += blockBytes) {
      const block = stream.subarray(at, at + blockBytes);
      const packed = library.compress(block);
      const chunk = packed.length < block.length ? packed : block;
      const header = Buffer.alloc(CHUNK_HEADER_BYTES);
      header.writeUIntLE(2 * chunk.length + Number(chunk === block), 0, CHUNK_HEADER_BYTES);
      parts.push(header, chunk);
      starts.push(starts[starts.length - 1] + header.length + chunk.length);
    }
    return {
      bytes: Buffer.concat(parts),
      positionOf: (offset) => [starts[Math.floor(offset / blockBytes)], offset % blockBytes],
    };
  };
}

/** Brotli's own default takes a hundred times as long. */
const BROTLI_LEVEL = 4;

function libraryOf(codec: Exclude<CodecName, "none" | "lzo">): Promise<BlockCodec> {
  return blockCodec(codec === "zlib" ? "deflate-raw" : codec, codec === "brotli" ? BROTLI_LEVEL : undefined);
}

const LARGEST_DESCRIPTION = 256 * 2 ** 20;

/** For the parts in which a file describes itself. */
export function unpackWhole(stream: Buffer, unpack: Unpack): Buffer {
  const chunks: Buffer[] = [];
  let size = 0;
  for (const chunk of unpack(stream)) {
    if ((size += chunk.length) > LARGEST_DESCRIPTION) throw new RangeError("its description takes more than 256 MiB");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
