import { createRequire } from "node:module";
import { asBuffer, type BlockCodec, refuseBeyond } from "./block-codec.js";
import { blockHeader, frameHeader, LARGEST_BLOCK } from "./zstd-layout.js";

interface Library {
  init(): Promise<void>;
  compress(bytes: Uint8Array, level?: number): Uint8Array;
  /** Takes one frame. `defaultHeapSize` is the room for one that does not say its size. */
  decompress(bytes: Uint8Array, options: { defaultHeapSize: number }): Uint8Array;
}

// The package's `exports` hide its types.
const library = createRequire(import.meta.url)("@bokuweb/zstd-wasm") as Library;
const ready = library.init();

export async function zstdCodec(level: number | undefined): Promise<BlockCodec> {
  await ready;
  return { compress: (bytes) => asBuffer(library.compress(bytes, level)), decompress };
}

function decompress(bytes: Uint8Array, maxBytes: number): Buffer {
  const parts: Buffer[] = [];
  let size = 0;
  for (let rest = asBuffer(bytes); rest.length > 0;) {
    const { length, holds, exact } = measureFrame(rest);
    if (exact) refuseBeyond(maxBytes, size + holds);
    const room = Math.min(holds, maxBytes - size + LARGEST_BLOCK);
    parts.push(unpackFrame(rest.subarray(0, length), room, room < holds ? maxBytes : undefined));
    size += parts[parts.length - 1].length;
    refuseBeyond(maxBytes, size);
    rest = rest.subarray(length);
  }
  return parts.length === 1 ? parts[0] : Buffer.concat(parts);
}

function unpackFrame(frame: Buffer, room: number, limit: number | undefined): Buffer {
  try {
    return asBuffer(library.decompress(frame, { defaultHeapSize: room }));
  } catch (cause) {
    const orLarge = limit === undefined ? "" : `, or unpacks to more than ${limit} bytes`;
    throw new Error(`a Zstandard frame is damaged${orLarge}`, { cause });
  }
}

/** The library allocates whatever size a frame declares, so that is checked against its blocks first. */
function measureFrame(bytes: Buffer): { length: number; holds: number; exact: boolean } {
  const header = frameHeader(bytes);
  let length = header.length;
  let holds = 0;
  for (let last = header.skipped; !last;) {
    const block = blockHeader(bytes, length);
    length += block.length;
    holds += block.holds;
    last = block.last;
  }
  length += header.checksumBytes;
  if (length > bytes.length || (header.contentSize ?? 0) > holds) throw new Error("a Zstandard frame ends early");
  return { length, holds: header.contentSize ?? holds, exact: header.contentSize !== undefined };
}
