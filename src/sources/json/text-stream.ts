/** A file's text in pieces of bounded size, however long its lines are. */
import type { InputFile } from "../../storage/listing.js";
import type { ReadHooks } from "../../storage/text/decoder.js";
import { TextFile } from "../../storage/text/text-file.js";

const [CR, COMMA] = Buffer.from("\r,");

/** Text of this size stays in the young generation. */
const STEP_BYTES = 64 * 1024;

export interface PlacedText {
  readonly text: string;
  /** Where it starts in an uncompressed file. Another stream may start there. */
  readonly byte: number;
}

interface Streaming {
  readonly start?: number;
  /** Nothing past it is fetched ahead, but the stream goes on. */
  readonly end?: number;
  readonly stepBytes?: number;
}

/** Without a byte-order mark, and with every line end as LF. */
export async function* streamText(
  file: InputFile,
  label: string | undefined,
  hooks: ReadHooks,
  { start = 0, end = file.size, stepBytes = STEP_BYTES }: Streaming = {},
): AsyncGenerator<PlacedText> {
  const opened = await TextFile.open(file, label, hooks);
  const { name, markBytes } = opened.encoding;
  const step = Math.min(stepBytes, STEP_BYTES);
  let next = Math.max(start, markBytes);
  const textOf = (parts: Buffer[]): PlacedText => {
    const [bytes, byte] = [Buffer.concat(parts), next];
    const text = opened.decode(bytes);
    next += bytes.length;
    return { text: text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text, byte };
  };
  const pending: Buffer[] = [];
  let offset = 0;
  for await (const chunk of opened.chunks(next, end)) {
    for (let at = 0; at < chunk.length; at += step) {
      const bytes = chunk.subarray(at, at + step);
      const cut = lastBorder(bytes, offset, name);
      if (cut > 0) yield textOf([...pending.splice(0), bytes.subarray(0, cut)]);
      pending.push(bytes.subarray(cut));
      offset += bytes.length;
    }
  }
  yield textOf(pending);
}

/**
 * The last place that is surely between two characters and not inside a CR LF, or 0. In no encoding is a byte up to the
 * comma part of a longer character.
 */
function lastBorder(bytes: Buffer, offset: number, encoding: string): number {
  const width = encoding.startsWith("utf-16") ? 2 : 1;
  for (let end = bytes.length - ((offset + bytes.length) % width); end >= width; end -= width) {
    const unit = encoding === "utf-16be" ? bytes.readUInt16BE(end - width) : bytes.readUIntLE(end - width, width);
    if (unit <= COMMA && unit !== CR) return end;
  }
  return 0;
}
