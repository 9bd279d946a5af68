/** From a piece of a JSON file to the texts of its records. */
import { JsonCursor, JsonFault, type Dialect } from "../../sql/functions/formats/json/cursor.js";
import type { JsonOptions } from "../../sql/functions/formats/json/options.js";
import type { InputFile } from "../../storage/listing.js";
import type { ReadHooks } from "../../storage/text/reader.js";
import { LineFault } from "../text/faults.js";
import { linesOf, QUIET, type Layout, type Piece } from "../text/pieces.js";
import { RecordScanner, type Records } from "./record-scanner.js";
import { streamText, type PlacedText } from "./text-stream.js";

export interface JsonFileOptions extends JsonOptions {
  /** Whether records may span lines. Without it, each file's start tells. */
  readonly multiLine?: boolean;
}

export interface JsonPiece extends Piece {
  /** Whole records, in characters from the piece's first byte. The last stretch of a file has no `to`. */
  readonly stretch?: { readonly from: number; readonly to?: number; readonly isInArray: boolean };
}

/** How much of a file's text tells its layout. */
const START_CHARACTERS = 64 * 1024;

/** A file whose records span lines is all read by its first piece, unless its pieces are stretches. */
export async function* recordsOf(
  piece: JsonPiece,
  layout: Layout,
  options: JsonFileOptions,
  hooks: ReadHooks,
): AsyncGenerator<Records> {
  const { file, stretch } = piece;
  if (stretch) {
    const scanner = new RecordScanner(options, stretch.isInArray);
    let { from, to = Infinity } = stretch;
    for await (const { text } of streamText(file, layout.encoding, hooks, piece)) {
      yield scanner.push(text.slice(from, to));
      [from, to] = [Math.max(0, from - text.length), to - text.length];
      if (to <= 0) return;
    }
    return yield lastRecord(scanner, file, options, hooks);
  }
  if (options.multiLine === false) return yield* numbered(linesOf(piece, layout, hooks));
  // Only the bytes that are used count as read.
  let [isCounting, uncounted] = [false, 0];
  const bytesRead = (count: number): void => (isCounting ? hooks.bytesRead(count) : void (uncounted += count));
  const texts = streamText(file, layout.encoding, { ...hooks, bytesRead });
  try {
    const { start, isAll } = await startOf(texts);
    if (!(options.multiLine ?? spansLines(start, isAll, options))) {
      if (!isAll || piece.start > 0 || piece.end < file.size) return yield* numbered(linesOf(piece, layout, hooks));
      hooks.bytesRead(uncounted);
      return yield* numbered([start.split("\n")]);
    }
    if (piece.start > 0) return;
    isCounting = true;
    hooks.bytesRead(uncounted);
    const scanner = new RecordScanner(options);
    yield scanner.push(start);
    for await (const { text } of texts) yield scanner.push(text);
    yield lastRecord(scanner, file, options, hooks);
  } finally {
    await texts.return(undefined);
  }
}

function lastRecord(scanner: RecordScanner, file: InputFile, options: JsonOptions, hooks: ReadHooks): Records {
  if (scanner.isCutShort) {
    const fault = "ends before its brackets close: it is truncated, or lacks a bracket or a quote.";
    if (options.mode === "FAILFAST") throw new LineFault(scanner.line, `The file ${fault} Copy or write it again.`);
    hooks.warn(`${file.path} ${fault} Records may be missing.`);
  }
  return scanner.finish();
}

export async function hasSpanningRecords(file: InputFile, layout: Layout, options: JsonFileOptions): Promise<boolean> {
  if (options.multiLine !== undefined) return options.multiLine;
  const texts = streamText(file, layout.encoding, QUIET);
  const { start, isAll } = await startOf(texts).finally(() => texts.return(undefined));
  return spansLines(start, isAll, options);
}

async function* numbered(batches: Iterable<string[]> | AsyncIterable<string[]>): AsyncGenerator<Records> {
  let count = 0;
  for await (const texts of batches) {
    const first = count;
    yield { texts, lineAt: (place) => first + place };
    count += texts.length;
  }
}

async function startOf(texts: AsyncIterator<PlacedText>): Promise<{ start: string; isAll: boolean }> {
  let start = "";
  while (start.length <= START_CHARACTERS) {
    const next = await texts.next();
    if (next.done) return { start, isAll: true };
    start += next.value.text;
  }
  return { start, isAll: false };
}

/** Whether a file that starts so is anything but JSON Lines, whose first record may well be malformed. */
function spansLines(text: string, isAll: boolean, dialect: Dialect): boolean {
  const start = text.slice(0, START_CHARACTERS);
  const cursor = new JsonCursor(dialect);
  // A comment or a title may come first. If it is not allowed, it is one malformed record in either layout.
  const opening = ["object", "array"].includes(cursor.start(start).peek()) ? cursor.at : start.search(/^[[{]/m);
  if (opening === -1) return false;
  const json = start.slice(opening);
  const [first, ...others] = json.split("\n").filter((line) => line.trim() !== "");
  const isArray = json.startsWith("[");
  // A lone line may be as long as the file, unless it is one object.
  if (others.length === 0) return isArray || (!isAll && startsWithValue(first, cursor));
  if (isWholeLine(first, cursor)) {
    if (!/^\s*[[{]\s*$/.test(others[0])) return false;
  } else if (!startsWithValue(first, cursor)) {
    if (startsWithValue(json, cursor)) return true;
    if (isArray && (first.trim() === "[" || /,\s*$/.test(first + others[0]))) return true;
  }
  return !others.some((line) => /^[[{]/.test(line) && isWholeLine(line, cursor));
}

function startsWithValue(text: string, cursor: JsonCursor): boolean {
  try {
    cursor.start(text).skip();
    return true;
  } catch (error) {
    if (error instanceof JsonFault) return false;
    throw error;
  }
}

/** Whether no record goes on in the next line. */
function isWholeLine(line: string, cursor: JsonCursor): boolean {
  return startsWithValue(line, cursor) && !/[[{]\s*$/.test(line.slice(cursor.at));
}

/** What follows the value that has just been read, unless that is only white space and commas. */
export function restOf(cursor: JsonCursor): string | undefined {
  if (cursor.isAtEnd()) return undefined;
  return cursor.text.slice(cursor.at).replace(/^[\s,]+/, "") || undefined;
}

export function startsRecord(text: string): boolean {
  return text.startsWith("{") || text.startsWith("[");
}

/** The line of a fault in a record that starts on `firstLine`. */
export function lineOf({ offset }: JsonFault, record: string, firstLine: number): number {
  let line = firstLine;
  for (let at = record.indexOf("\n"); at !== -1 && at < offset; at = record.indexOf("\n", at + 1)) line++;
  return line;
}
