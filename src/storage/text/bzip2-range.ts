import { ByteStream } from "../byte-stream.js";
import { readBzip2Blocks } from "../compression/bzip2-reader.js";
import { asCorruptFile } from "../corrupt-file.js";
import { streamInput } from "../input-bytes.js";
import type { InputFile } from "../listing.js";
import type { LineEnds } from "./line-ends.js";

const [LF, CR] = [0x0a, 0x0d];

/**
 * The whole lines of a range of a bzip2 file. As in Hadoop, the range has the blocks that start in it, leaves their
 * first line to the range before, and finishes their last line from the blocks after.
 * @param lineEnds Of an encoding in which they are single bytes.
 */
export async function* bzip2Range(
  file: InputFile,
  { start, end }: { start: number; end: number },
  markBytes: number,
  lineEnds: LineEnds,
): AsyncGenerator<Buffer> {
  let leaves: "line" | "LF" | undefined = start > 0 ? "line" : undefined;
  let leftOfMark = start === 0 ? markBytes : 0;
  try {
    for await (const { position, bytes } of readBzip2Blocks(new ByteStream(streamInput(file, start), start))) {
      const isOurs = position < end;
      let from = Math.min(leftOfMark, bytes.length);
      leftOfMark -= from;
      if (leaves === "line") {
        if (!isOurs) return;
        from = lineEnds.first(bytes, 0) + 1;
        if (from === 0) continue;
        leaves = bytes[from - 1] === CR ? "LF" : undefined;
      }
      if (leaves === "LF") {
        if (from === bytes.length) continue;
        if (bytes[from] === LF && !isOurs) return;
        if (bytes[from] === LF) from++;
        leaves = undefined;
      }
      const last = isOurs ? -1 : lineEnds.first(bytes, 0);
      yield bytes.subarray(from, last === -1 ? undefined : last + 1);
      if (last !== -1) return;
    }
  } catch (cause) {
    throw asCorruptFile(cause, "bzip2 file", file.path);
  }
}
