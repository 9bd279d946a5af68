/** Writing for the formats that make a line of each row. */
import { badOption, type Options } from "../../sql/functions/formats/options.js";
import type { Expr } from "../../sql/plan/expr.js";
import type { Value } from "../../sql/types/value.js";
import { gatherChunks } from "../../storage/gather-chunks.js";
import type { Chunks } from "../../storage/storage.js";
import { textEncoder } from "../../storage/text/encoder.js";
import { textCodec, type TextCodec } from "../../storage/text/writer.js";
import type { FileEncoding, FileRows } from "../files/file-encoding.js";

export const LINE_OPTIONS: readonly string[] = ["compression", "codec", "lineSep", "encoding", "charset"];

export const TIME_OPTIONS: readonly string[] = ["dateFormat", "timestampFormat", "timestampNTZFormat", "locale"];

export interface LineLayout {
  readonly codec: TextCodec;
  readonly lineEnd: string;
  readonly encoding: string;
  readonly header?: string;
}

export function lineLayout({ options }: { options: Options }): LineLayout {
  const { compression = options.codec, linesep = "\n", encoding = options.charset ?? "utf-8" } = options;
  if (linesep === "") throw badOption("lineSep", "at least one character", linesep);
  textEncoder(encoding);
  return { codec: textCodec(compression), lineEnd: linesep, encoding };
}

/** @param lineOf Gives a STRING. */
export function lineEncoding(
  extension: string,
  layout: LineLayout,
  lineOf: (columns: readonly Expr[]) => Expr,
): FileEncoding<LineLayout> {
  return {
    extension: extension + layout.codec.extension,
    prepare: (columns) => [lineOf(columns)],
    setup: layout,
    encode: encodeLineRows,
  };
}

export function encodeLineRows(layout: LineLayout, rows: FileRows): Chunks {
  const isAsDuckDbWrites = layout.lineEnd === "\n" && /^utf-?8/i.test(layout.encoding);
  if (isAsDuckDbWrites) return fileOf(layout, rows.lines());
  return encodeRows(layout, rows, ([line]) => (line as string | null) ?? "");
}

/** For lines that are made in JavaScript. */
export function encodeRows(layout: LineLayout, rows: FileRows, lineOf: (row: Value[]) => string): Chunks {
  const { encode } = textEncoder(layout.encoding);
  const lines = gatherChunks(rows.batches(), function* (batch) {
    for (const row of batch) yield encode(lineOf(row) + layout.lineEnd);
  });
  return fileOf(layout, lines);
}

async function* fileOf({ codec, lineEnd, encoding, header }: LineLayout, lines: Chunks): AsyncGenerator<Uint8Array> {
  const { mark, encode } = textEncoder(encoding);
  async function* pieces(): AsyncGenerator<Uint8Array> {
    yield mark;
    if (header !== undefined) yield encode(header + lineEnd);
    yield* lines;
  }
  const plain = gatherChunks(pieces(), (piece) => [piece]);
  if (codec.name === "none") yield* plain;
  else yield* (await import("../../storage/compression/compress.js")).compress(plain, codec.name);
}
