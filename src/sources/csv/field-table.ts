/**
 * The places of the fields of a run of regular records: those with the right number of fields, and nothing odd in their
 * quotes. It is found without making a string. RecordEnds and CsvSplitter take all other records, and read these alike.
 */
import { CsvSplitter } from "../../sql/functions/formats/csv/splitter.js";
import type { CsvFile } from "./csv-file.js";

const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const NONE = -1;
const EACH_BYTE = 0x01010101;
/** Small enough for the table and its bytes to stay in the processor's cache. */
const FIELDS = 8192;

export class FieldTable {
  bytes: Buffer = Buffer.alloc(0);
  /** The same bytes. */
  words: DataView = new DataView(this.bytes.buffer, 0, 0);
  rows: number = 0;
  readonly capacity: number;
  /** A field is at `row * width + place`. Its quotes are left out. */
  readonly starts: Int32Array;
  /** Negative, as `~end`, where the bytes are not yet the field's text. */
  readonly ends: Int32Array;
  /** These two have an entry for what follows the last row. */
  readonly recordStarts: Int32Array;
  readonly lines: Int32Array;
  private readonly splitter: CsvSplitter;
  private breaks: number = 0;

  private constructor(
    private readonly csv: CsvFile,
    readonly width: number,
  ) {
    this.splitter = new CsvSplitter(csv.options);
    this.capacity = Math.ceil(FIELDS / width);
    [this.starts, this.ends] = [new Int32Array(this.capacity * width), new Int32Array(this.capacity * width)];
    [this.recordStarts, this.lines] = [new Int32Array(this.capacity + 1), new Int32Array(this.capacity + 1)];
  }

  /** Undefined if the options leave no record regular. */
  static of(csv: CsvFile, width: number): FieldTable | undefined {
    const { separator, quote, escape, escapeOfEscape, comment, maxColumns } = csv.options;
    const areBytes = [separator, quote, escape, comment].every((mark) => Buffer.byteLength(mark) <= 1);
    const isUsual = areBytes && [escape, ""].includes(escapeOfEscape) && ![quote, "\r", "\n"].includes(separator);
    const isOdd = width === 0 || width > maxColumns || csv.layout.lineSeparator !== undefined;
    return isUsual && !isOdd ? new FieldTable(csv, width) : undefined;
  }

  /** Takes the regular records from `start` on that start before `stop`. There may be none. */
  fill(bytes: Buffer, start: number, stop: number, firstLine: number): void {
    const { width, capacity, starts, ends, recordStarts, lines } = this;
    const { options } = this.csv;
    const { trimsStart, trimsEnd } = options;
    const [separator, quote, comment] = [codeOf(options.separator), codeOf(options.quote), codeOf(options.comment)];
    const longest = Math.min(options.maxCharsPerColumn, options.quoteReach || bytes.length) | 0;
    // Every search stops at the last line end, and so needs no bounds.
    const lastLineEnd = lastLineEndOf(bytes);
    const end = Math.min(stop, lastLineEnd);
    let [at, row, line] = [start, 0, firstLine];
    if (this.bytes !== bytes) this.words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.bytes = bytes;
    const { words } = this;
    const [lastWord, separators] = [bytes.length - 4, Math.imul(separator, EACH_BYTE)];
    records: for (; ; row++) {
      recordStarts[row] = at;
      lines[row] = line;
      if (row === capacity || at >= end || bytes[at] === comment) break;
      const last = (row + 1) * width - 1;
      this.breaks = 0;
      let byte: number;
      for (let field = row * width; ; field++, at++) {
        byte = bytes[at];
        while (trimsStart && byte <= SPACE && byte !== separator && byte !== LF && byte !== CR) byte = bytes[++at];
        if (byte === quote) {
          at = this.takeQuoted(field, at, lastLineEnd);
          if (at === NONE) break records;
          byte = bytes[at];
        } else {
          starts[field] = at;
          at = skipPlainWords(words, at, lastWord, separators);
          byte = bytes[at];
          while (byte !== separator && (byte > CR || (byte !== LF && byte !== CR))) byte = bytes[++at];
          ends[field] = at;
          while (trimsEnd && ends[field] > starts[field] && bytes[ends[field] - 1] <= SPACE) ends[field]--;
        }
        if (field === last) break;
        if (byte !== separator) break records;
      }
      const first = recordStarts[row];
      const mayBeBlank = bytes[first] <= SPACE && (at === first || bytes[at - 1] <= SPACE);
      if ((byte !== LF && byte !== CR) || mayBeBlank || at - first > longest) break;
      at += byte === CR && at < lastLineEnd && bytes[at + 1] === LF ? 2 : 1;
      line += this.breaks + 1;
    }
    this.rows = row;
  }

  /** As CsvSplitter gives it. */
  fieldText(field: number): string | null {
    const [start, end] = [this.starts[field], this.ends[field]];
    if (end >= 0) return start === end ? null : this.bytes.toString("utf8", start, end);
    return this.splitter.split(this.csv.decode(this.bytes, start - 1, ~end + 1))[0];
  }

  recordText(row: number): string {
    const end = this.recordStarts[row + 1] - 1;
    const isPair = this.bytes[end] === LF && this.bytes[end - 1] === CR;
    return this.csv.decode(this.bytes, this.recordStarts[row], isPair ? end - 1 : end);
  }

  /** Gives the place after the closing quote. */
  private takeQuoted(field: number, opening: number, lastLineEnd: number): number {
    const { bytes } = this;
    const { options } = this.csv;
    const quote = bytes[opening];
    const escape = codeOf(options.escape);
    let isText = true;
    for (let at = opening + 1; at < lastLineEnd; at++) {
      const byte = bytes[at];
      if (byte === quote) {
        if (bytes[at + 1] !== quote) {
          this.starts[field] = opening + 1;
          this.ends[field] = isText && (at > opening + 1 || options.emptyValue === options.nullValue) ? at : ~at;
          return at + 1;
        }
        if (escape !== quote && !options.takesEitherEscape) return NONE;
        isText = false;
        at++;
      } else if (byte === escape) {
        if (bytes[at + 1] !== quote && (bytes[at + 1] !== escape || options.escapeOfEscape === "")) continue;
        isText = false;
        at++;
      } else if (byte <= CR && (byte === LF || byte === CR)) {
        if (options.quoteReach === 0) return NONE;
        if (byte === CR) isText = false;
        if (byte === LF || bytes[at + 1] !== LF) this.breaks++;
      }
    }
    return NONE;
  }
}

/**
 * Goes four bytes at a time to the first separator, or control character up to CR. Subtracting from a smaller byte
 * borrows, which sets its high bit.
 */
function skipPlainWords(words: DataView, start: number, lastWord: number, separators: number): number {
  let at = start;
  for (; at <= lastWord; at += 4) {
    const word = words.getInt32(at, true);
    const stops = (((word ^ separators) - EACH_BYTE) | (word - 0x0e0e0e0e)) & ~word & 0x80808080;
    if (stops !== 0) return at + ((31 - Math.clz32(stops & -stops)) >> 3);
  }
  return at;
}

function codeOf(mark: string): number {
  return mark === "" ? NONE : mark.charCodeAt(0);
}

function lastLineEndOf(bytes: Buffer): number {
  let at = bytes.length - 1;
  while (at >= 0 && bytes[at] !== LF && bytes[at] !== CR) at--;
  return at;
}
