/** Writing for the formats that make a line of each row. */
import type { WriteRequest } from "../../sql/api/formats.js";
import { badOption } from "../../sql/functions/formats/options.js";
import type { Value } from "../../sql/types/value.js";
import { gatherChunks } from "../../storage/gather-chunks.js";
import { textEncoder } from "../../storage/text/encoder.js";
import { textCodec, type TextCodec } from "../../storage/text/writer.js";
import type { FileRows } from "../files/file-encoding.js";

export const LINE_OPTIONS: readonly string[] = ["compression", "codec", "lineSep", "encoding", "charset"];

export const TIME_OPTIONS: readonly string[] = ["dateFormat", "timestampFormat", "timestampNTZFormat", "locale"];

export interface LineLayout {
  readonly codec: TextCodec;
  readonly lineEnd: string;
  readonly encoding: string;
}

/** Text is encoded in pieces that stay in the young generation. */
const PIECE_CHARACTERS = 16 * 1024;

export function lineLayout({ options }: WriteRequest): LineLayout {
  const { compression = options.codec, linesep = "\n", encoding = options.charset ?? "utf-8" } = options;
  if (linesep === "") throw badOption("lineSep", "at least one character", linesep);
  textEncoder(encoding);
  return { codec: textCodec(compression), lineEnd: linesep, encoding };
}

export async function* encodeRows(
  { codec, lineEnd, encoding }: LineLayout,
  rows: FileRows,
  lineOf: (row: Value[]) => string,
  header?: string,
): AsyncGenerator<Uint8Array> {
  const { mark, encode } = textEncoder(encoding);
  async function* pieces(): AsyncGenerator<Uint8Array> {
    yield mark;
    if (header !== undefined) yield encode(header + lineEnd);
    for await (const batch of rows.batches()) {
      for (let at = 0; at < batch.length;) {
        let text = "";
        while (at < batch.length && text.length < PIECE_CHARACTERS) text += lineOf(batch[at++]) + lineEnd;
        yield encode(text);
      }
    }
  }
  const plain = gatherChunks(pieces(), (piece) => [piece]);
  if (codec.name === "none") yield* plain;
  else yield* (await import("../../storage/compression/compress.js")).compress(plain, codec.name);
}
