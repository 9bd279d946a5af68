import type { LineEnds } from "./line-ends.js";
import { lineTooLong, MAX_LINE_BYTES } from "./lines.js";

/** Regroups a stream into pieces that end where a line does. */
export async function* wholeLines(
  path: string,
  chunks: AsyncIterable<Buffer>,
  lineEnds: LineEnds,
): AsyncGenerator<Buffer> {
  let lineSoFar: Buffer[] = [];
  let lineBytes = 0;
  let unsearched: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    let bytes = chunk;
    // Joining only the line that spans two chunks saves a copy of each.
    const joint = lineEnds.unitBytes === 1 && unsearched.length > 0 ? lineEnds.first(chunk.subarray(0, -1), 0) : -1;
    if (joint !== -1 && lineSoFar.length === 0 && unsearched.length + joint <= MAX_LINE_BYTES) {
      bytes = chunk.subarray(lineEnds.after(chunk, joint));
      yield Buffer.concat([unsearched, chunk.subarray(0, chunk.length - bytes.length)]);
    } else if (unsearched.length > 0) bytes = Buffer.concat([unsearched, chunk]);
    // The last unit waits for the next chunk, since it may be the CR of a CRLF.
    const searched = Math.max(0, lineEnds.align(bytes.length) - lineEnds.unitBytes);
    const first = lineEnds.first(bytes.subarray(0, searched), 0);
    lineBytes += first === -1 ? searched : first;
    if (lineBytes > MAX_LINE_BYTES) throw lineTooLong(path);

    if (first === -1) {
      lineSoFar.push(bytes.subarray(0, searched));
      unsearched = bytes.subarray(searched);
    } else {
      const cut = lineEnds.after(bytes, lineEnds.last(bytes, searched));
      yield lineSoFar.length === 0 ? bytes.subarray(0, cut) : Buffer.concat([...lineSoFar, bytes.subarray(0, cut)]);
      lineSoFar = [];
      lineBytes = 0;
      unsearched = bytes.subarray(cut);
    }
  }
  yield Buffer.concat([...lineSoFar, unsearched]);
}
