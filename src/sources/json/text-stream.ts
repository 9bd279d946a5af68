/** A file's text in pieces of bounded size, however long its lines are. */
import { compressionOf } from "../../storage/compression/codecs.js";
import { streamInput } from "../../storage/input-bytes.js";
import type { InputFile } from "../../storage/listing.js";
import { decoderFor, type ReadHooks } from "../../storage/text/decoder.js";
import { encodingOf, HEAD_BYTES } from "../../storage/text/encoding.js";

const [CR, COMMA] = Buffer.from("\r,");

/** Without a byte-order mark, and with every line end as LF. */
export async function* streamText(
  file: InputFile,
  label: string | undefined,
  hooks: ReadHooks,
): AsyncGenerator<string> {
  const chunks = contentOf(file, hooks);
  try {
    let pending: Buffer[] = [];
    for (let size = 0; size < HEAD_BYTES;) {
      const next = await chunks.next();
      if (next.done) break;
      pending.push(next.value);
      size += next.value.length;
    }
    const head = Buffer.concat(pending);
    const { name, markBytes } = encodingOf(file.path, head, label);
    const decode = decoderFor(file.path, name, hooks);
    const textOf = (parts: Buffer[]): string => {
      const text = decode(Buffer.concat(parts));
      return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
    };
    pending = [];
    let offset = 0;
    for (let bytes = head.subarray(markBytes); ;) {
      const cut = lastBorder(bytes, offset, name);
      if (cut > 0) yield textOf([...pending.splice(0), bytes.subarray(0, cut)]);
      pending.push(bytes.subarray(cut));
      offset += bytes.length;
      const next = await chunks.next();
      if (next.done) break;
      bytes = next.value as Buffer<ArrayBuffer>;
    }
    yield textOf(pending);
  } finally {
    await chunks.return(undefined);
  }
}

async function* contentOf(file: InputFile, hooks: ReadHooks): AsyncGenerator<Buffer> {
  const compression = compressionOf(file.path);
  if (compression) {
    const { decompress } = await import("../../storage/compression/decompress.js");
    return yield* decompress(file, compression, (count) => hooks.bytesRead(count));
  }
  for await (const bytes of streamInput(file, 0)) {
    hooks.bytesRead(bytes.length);
    yield bytes;
  }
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
