/** The records of one piece of a CSV file. */
import { SqlError } from "../../sql/errors.js";
import { lineTooLong, MAX_LINE_BYTES } from "../../storage/text/lines.js";
import { LineFault } from "../text/faults.js";
import type { Piece } from "../text/pieces.js";
import { overhangAt } from "./borders.js";
import type { CsvFile, CsvRecord } from "./csv-file.js";
import { FieldTable } from "./field-table.js";
import type { LineWindow } from "./line-window.js";
import { NEEDS_MORE, RecordEnds } from "./record-ends.js";

/** Takes records in their order. Blank lines, comments and the header are none. Lines are counted in the piece. */
export interface RecordSink {
  /** How many fields a record should have. */
  readonly width: number;
  /** Whether it wants no more. */
  readonly isFull: boolean;
  takeRegular(table: FieldTable): void;
  takeOther(record: CsvRecord, ending: Ending): void;
}

export interface Ending {
  /** Whether the record has a quote that is never closed. */
  readonly isUnclosed: boolean;
  /** Whether the file ends with it, and with no line end. */
  readonly endsFile: boolean;
}

/** Gives the number of the piece's lines, unless the sink was full before their end. */
export async function readRecords(csv: CsvFile, piece: Piece, sink: RecordSink): Promise<number | undefined> {
  const overhang = await overhangAt(csv, piece.start);
  const window = csv.window(piece.start, piece.end);
  const cursor = new RecordCursor(csv, window, sink);
  try {
    await cursor.skip(overhang);
    while (!sink.isFull && cursor.at < window.rangeEnd) {
      if (cursor.advance()) continue;
      if (window.bytes.length - cursor.at > 2 * MAX_LINE_BYTES) throw lineTooLong(piece.file.path);
      await cursor.slide();
    }
  } finally {
    await window.close();
  }
  if (sink.isFull) return undefined;
  if (piece.end < piece.file.size && cursor.at - window.rangeEnd !== (await overhangAt(csv, piece.end))) {
    throw new SqlError(
      "FAILED_READ_FILE.FILE_CHANGED",
      `In ${piece.file.path}, the split at byte ${piece.end} does not start where the one before it ends. ` +
        "Run the query again once nothing is writing to the file.",
    );
  }
  return cursor.lineInRange;
}

class RecordCursor {
  at: number = 0;
  private line: number = 0;
  private readonly table: FieldTable | undefined;
  private readonly ends: RecordEnds;

  constructor(
    private readonly csv: CsvFile,
    private readonly window: LineWindow,
    private readonly sink: RecordSink,
  ) {
    this.table = FieldTable.of(csv, sink.width);
    this.ends = new RecordEnds(csv.options);
  }

  /** Leaves out the lines that the last record has beyond the range. */
  get lineInRange(): number {
    return this.line - this.window.lineEndsBetween(this.window.rangeEnd, this.at);
  }

  async slide(): Promise<void> {
    await this.window.slide(this.at);
    this.at = 0;
  }

  async skip(count: number): Promise<void> {
    const { window } = this;
    for (let left = count; left > 0 && !window.isLast; left -= this.at) {
      // What lies beyond the range stays in the window, for lineInRange.
      const kept = Math.max(0, this.at - window.rangeEnd);
      await window.slide(this.at - kept);
      [this.at, left] = [kept, left + kept];
      this.moveTo(Math.min(left, window.bytes.length));
    }
  }

  /** False if it needs more of the file. */
  advance(): boolean {
    const { csv, window, table, sink, ends } = this;
    if (this.at === window.bytes.length) return false;
    table?.fill(window.bytes, this.at, Math.min(window.rangeEnd, window.bytes.length), this.line);
    if (table && table.rows > 0) {
      sink.takeRegular(table);
      [this.at, this.line] = [table.recordStarts[table.rows], table.lines[table.rows]];
      return true;
    }
    const end = ends.endOf(window, this.at);
    if (end === NEEDS_MORE) return false;
    const text = csv.decode(window.bytes, this.at, end);
    const ending = { isUnclosed: ends.isUnclosed, endsFile: end === window.bytes.length };
    try {
      if (!csv.isBlankOrComment(text)) sink.takeOther({ text, line: this.line }, ending);
    } catch (error) {
      throw error instanceof SqlError ? new LineFault(this.line, error.message) : error;
    }
    this.moveTo(window.after(end));
    return true;
  }

  private moveTo(at: number): void {
    this.line += this.window.lineEndsBetween(this.at, at);
    this.at = at;
  }
}
