/** One frame may hold a whole file, and the library that packs blocks cannot stream. This one can. */
import { ZSTDDecoder } from "zstddec/stream";
import type { ByteStream } from "../byte-stream.js";
import { asBuffer } from "./block-codec.js";
import { BLOCK_HEADER_BYTES, blockHeader, frameHeader, LONGEST_FRAME_HEADER } from "./zstd-layout.js";

/**
 * The decoder pulls its input without waiting, and reports no errors. So it is handed one block at a time, for each of
 * which it yields once. If it then does not ask for the next, the last one was damaged.
 */
export async function* readZstd(input: ByteStream): AsyncGenerator<Buffer> {
  const decoder = new ZSTDDecoder();
  await decoder.init();
  const waiting: Buffer[] = [];
  const output = decoder.decodeStreaming(
    (function* () {
      for (let part = waiting.pop(); part; part = waiting.pop()) yield part;
    })(),
  );
  const damaged = (): Error => new Error("a block is damaged, or needs a dictionary or a window above 128 MiB");
  try {
    for await (const part of partsOf(input)) {
      waiting.push(part);
      const bytes = output.next().value as Uint8Array;
      if (waiting.length > 0) throw damaged();
      if (bytes.length > 0) yield asBuffer(bytes);
    }
    if (!output.next().done) throw damaged();
  } finally {
    try {
      output.next();
    } catch {
      // It frees its memory when its input ends, and then complains of a frame that was left unfinished.
    }
  }
}

/** Each frame's header, blocks and checksum. */
async function* partsOf(input: ByteStream): AsyncGenerator<Buffer> {
  while (!(await input.isAtEnd())) {
    const header = frameHeader(await input.peek(LONGEST_FRAME_HEADER));
    if (header.skipped) await input.skip(header.length);
    else yield input.take(header.length);
    for (let last = header.skipped; !last;) {
      const block = blockHeader(await input.peek(BLOCK_HEADER_BYTES), 0);
      yield input.take(block.length);
      last = block.last;
    }
    if (header.checksumBytes > 0) yield input.take(header.checksumBytes);
  }
}
