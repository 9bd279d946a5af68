import type { Compression } from "../compression/codecs.js";
import { decompress } from "../compression/decompress.js";
import type { InputFile } from "../listing.js";
import { decoderFor, type ReadHooks } from "./decoder.js";
import { encodingOf, HEAD_BYTES } from "./encoding.js";
import { LineEnds } from "./line-ends.js";
import { decodeLines } from "./lines.js";
import type { TextSplit } from "./splits.js";
import { wholeLines } from "./whole-lines.js";

export async function* readCompressedLines(
  file: InputFile,
  compression: Compression,
  split: TextSplit,
  hooks: ReadHooks,
): AsyncGenerator<string[]> {
  const isWhole = split.start === 0 && split.end === file.size;
  if (!isWhole) hooks.bytesRead(split.end - split.start);
  const chunks = decompress(file, compression, (count) => hooks.bytesRead(isWhole ? count : 0));
  try {
    const head = await readHead(chunks);
    const encoding = encodingOf(file.path, head, split.encoding, hooks);
    const lineEnds = new LineEnds(encoding.name);
    const decode = decoderFor(file.path, encoding.name, hooks);
    const content = (async function* () {
      if (!isWhole && lineEnds.unitBytes === 1) {
        const { bzip2Range } = await import("./bzip2-range.js");
        yield* bzip2Range(file, split, encoding.markBytes, lineEnds);
      } else if (split.start === 0) {
        // A block of UTF-16 may start within a code unit, so the first split takes it all.
        yield head.subarray(encoding.markBytes);
        yield* chunks;
      }
    })();
    for await (const bytes of wholeLines(file.path, content, lineEnds)) yield* decodeLines(bytes, lineEnds, decode);
  } finally {
    await chunks.return(undefined);
  }
}

async function readHead(chunks: AsyncIterator<Buffer>): Promise<Buffer> {
  let head = Buffer.alloc(0);
  while (head.length < HEAD_BYTES) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  return head;
}
