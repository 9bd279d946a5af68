/** How files of lines are cut up for tasks, and read there. Text, CSV and JSON share it. */
import { badOption, type Options } from "../../sql/functions/formats/options.js";
import { compressionOf } from "../../storage/compression/codecs.js";
import type { InputFile } from "../../storage/listing.js";
import { originOf } from "../../storage/paths.js";
import { checkEncoding } from "../../storage/text/encoding.js";
import { readTextSplit, type ReadHooks } from "../../storage/text/reader.js";
import { TextFile } from "../../storage/text/text-file.js";

export interface Layout {
  readonly encoding?: string;
  /** Without it, LF, CR LF and CR all end a line. */
  readonly lineSeparator?: string;
  /** Whether a record may span lines, so that a file cannot be cut. */
  readonly spansLines: boolean;
}

/** The lines that start after byte `start` of a file and no later than byte `end`; from 0, the first line too. */
export interface Piece {
  readonly file: InputFile;
  readonly start: number;
  readonly end: number;
  /** Set by a format that has found the borders itself, and counted lines on the way. */
  readonly linesBefore?: number;
}

/** A format's own way to cut a file for several tasks. It may run a job. */
export type Cut = (file: InputFile, targetBytes: number) => Promise<Piece[]>;

/** A file's name says how it is compressed, so the last two matter only to writing. */
export const LAYOUT_OPTIONS: readonly string[] = ["encoding", "charset", "lineSep", "compression", "codec"];

/** A piece is read this much at a time. */
const STEP_BYTES = 1024 * 1024;
const REMOTE_STEP_BYTES = 16 * STEP_BYTES;

export function layoutOf(options: Options, spansLines: boolean): Layout {
  const encoding = options.encoding ?? options.charset;
  checkEncoding(encoding);
  if (options.linesep === "") throw badOption("lineSep", "one or more characters", "");
  const isUsual = options.linesep === "\n" || options.linesep === "\r\n";
  return { encoding, lineSeparator: isUsual ? undefined : options.linesep, spansLines };
}

export function cut({ file, start, end }: Piece, bytes: number): Piece[] {
  const { path, size, modifiedAt, version } = file;
  const count = compressionOf(path) ? 1 : Math.max(1, Math.ceil((end - start) / bytes));
  const border = (index: number): number => start + Math.floor(((end - start) * index) / count);
  return Array.from({ length: count }, (_, index) => ({
    file: { path, size, modifiedAt, version },
    start: border(index),
    end: border(index + 1),
  }));
}

export function piecesOf(file: InputFile, layout: Layout, targetBytes: number): Piece[] {
  const isIndivisible = layout.spansLines || layout.lineSeparator !== undefined;
  return cut({ file, start: 0, end: file.size }, isIndivisible ? Infinity : targetBytes);
}

export async function* linesOf(piece: Piece, layout: Layout, hooks: ReadHooks): AsyncGenerator<string[]> {
  const { path, size, version } = piece.file;
  const { encoding, lineSeparator } = layout;
  if (lineSeparator !== undefined) {
    yield* (await TextFile.open(piece.file, encoding, hooks)).separatedBy(lineSeparator);
    return;
  }
  for (const { start, end } of cut(piece, originOf(path) === "" ? STEP_BYTES : REMOTE_STEP_BYTES)) {
    yield* await readTextSplit(
      { path, start, end, fileSize: size, version, compression: compressionOf(path), encoding },
      hooks,
    );
  }
}

export const QUIET: ReadHooks = { warn: () => undefined, bytesRead: () => undefined };

/** Reads the file up to the piece, so it is for errors only. */
export async function linesBefore({ file, start }: Piece, layout: Layout): Promise<number> {
  let count = 0;
  if (start > 0)
    for await (const lines of linesOf({ file, start: 0, end: start }, layout, QUIET)) count += lines.length;
  return count;
}
