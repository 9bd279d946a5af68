import type { Compression } from "../compression/codecs.js";
import { decompress } from "../compression/decompress.js";
import type { InputFile } from "../listing.js";
import { decoderFor, type ReadHooks } from "./decoder.js";
import { encodingOf, HEAD_BYTES } from "./encoding.js";
import { LineEnds } from "./line-ends.js";
import { decodeLines } from "./lines.js";
import { wholeLines } from "./whole-lines.js";

export async function* readCompressedLines(
  file: InputFile,
  compression: Compression,
  label: string | undefined,
  hooks: ReadHooks,
): AsyncGenerator<string[]> {
  const chunks = decompress(file, compression, (count) => hooks.bytesRead(count));
  try {
    const head = await readHead(chunks);
    const encoding = encodingOf(file.path, head, label);
    const lineEnds = new LineEnds(encoding.name);
    const decode = decoderFor(file.path, encoding.name, hooks);
    const content = (async function* () {
      yield head.subarray(encoding.markBytes);
      yield* chunks;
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
