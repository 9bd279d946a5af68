import type { Batches } from "../../records/batches.js";
import { readInput } from "../input-bytes.js";
import type { InputFile } from "../listing.js";
import { decoderFor, type ReadHooks } from "./decoder.js";
import { encodingOf, HEAD_BYTES } from "./encoding.js";
import { LineEnds } from "./line-ends.js";
import { decodeLines, lineTooLong, MAX_LINE_BYTES } from "./lines.js";
import type { TextSplit } from "./splits.js";

export type { ReadHooks } from "./decoder.js";

/** Read past a split's end in the same call, which nearly always completes its last line. */
const OVERRUN_BYTES = 16 * 1024;

/** A split's lines, without their line ends. Synchronous unless the file is compressed. */
export async function readTextSplit(split: TextSplit, hooks: ReadHooks): Promise<Batches<string>> {
  const file: InputFile = { path: split.path, size: split.fileSize, modifiedAt: 0, version: split.version };
  if (split.compression) {
    const { readCompressedLines } = await import("./compressed-reader.js");
    return readCompressedLines(file, split.compression, split, hooks);
  }

  // An even offset is the start of a code unit in every encoding.
  const offset = split.start - (split.start % 2);
  const bytes = await readInput(file, offset, split.end + OVERRUN_BYTES);
  const head = offset === 0 ? bytes : await readInput(file, 0, HEAD_BYTES);
  const encoding = encodingOf(file.path, head, split.encoding, hooks);
  const lineEnds = new LineEnds(encoding.name);
  const decode = decoderFor(file.path, encoding.name, hooks);
  hooks.bytesRead(split.end - split.start);

  // Neighbours agree on their border: it follows the first line end at or after the offset that they share.
  const end = split.end === file.size ? bytes.length : lineEnds.align(split.end) - offset;
  let from = encoding.markBytes;
  if (split.start > 0) {
    const lineEnd = lineEnds.first(bytes.subarray(0, end), lineEnds.align(split.start) - offset);
    if (lineEnd === -1) return [];
    from = lineEnds.after(bytes, lineEnd);
  }

  const border = split.end === file.size ? -1 : lineEnds.first(bytes, end);
  const atEndOfFile = offset + bytes.length === file.size;
  // A CR in the last unit read may have its LF in the next.
  if (atEndOfFile || (border !== -1 && border + 2 * lineEnds.unitBytes <= bytes.length)) {
    const to = border === -1 ? bytes.length : lineEnds.after(bytes, border);
    return decodeLines(bytes.subarray(from, to), lineEnds, decode);
  }

  const lastStart = Math.max(from, lineEnds.last(bytes, end) + lineEnds.unitBytes);
  const lastLine = await readLongLine(file, offset + lineEnds.align(lastStart), lineEnds);
  return (function* () {
    yield* decodeLines(bytes.subarray(from, lineEnds.align(lastStart)), lineEnds, decode);
    yield* decodeLines(lastLine, lineEnds, decode);
  })();
}

/** Finds the line's end before it keeps any of it, so that refusing a line takes no memory. */
async function readLongLine(file: InputFile, start: number, lineEnds: LineEnds): Promise<Buffer> {
  const step = 1024 * 1024;
  let length = file.size - start;
  for (let scanned = 0; scanned < length && scanned <= MAX_LINE_BYTES; scanned += step) {
    const lineEnd = lineEnds.first(await readInput(file, start + scanned, start + scanned + step), 0);
    if (lineEnd !== -1) length = scanned + lineEnd;
  }
  if (length > MAX_LINE_BYTES) throw lineTooLong(file.path);
  return readInput(file, start, start + length + lineEnds.unitBytes);
}
