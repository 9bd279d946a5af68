import { decimalText, type Value } from "../../sql/types/value.js";
import type { DataType } from "../../sql/types/data-type.js";

/** Parquet's codes for how a value is stored, and for what it means. */
const STORED = { int32: 1, int64: 2, double: 5, bytes: 6 };
const MEANING = { text: 0, decimal: 5, date: 6, micros: 10 };
const INT64_DIGITS = 18;
const FIRST_BYTES = 256;
/** Below this, a loop is quicker than a call. */
const SHORT_BYTES = 48;

function storageOf(type: DataType): { stored: number; meaning?: number } {
  switch (type.kind) {
    case "string":
      return { stored: STORED.bytes, meaning: MEANING.text };
    case "binary":
      return { stored: STORED.bytes };
    case "decimal":
      return type.precision <= INT64_DIGITS
        ? { stored: STORED.int64, meaning: MEANING.decimal }
        : { stored: STORED.bytes, meaning: MEANING.text };
    case "float":
    case "double":
      return { stored: STORED.double };
    case "date":
      return { stored: STORED.int32, meaning: MEANING.date };
    case "timestamp":
    case "timestamp_ntz":
      return { stored: STORED.int64, meaning: MEANING.micros };
    default:
      return { stored: type.kind === "bigint" || type.kind === "dayTime" ? STORED.int64 : STORED.int32 };
  }
}

/** The values of one column, laid out as a plain Parquet page. A cast takes them to their own type. */
export class StagedColumn {
  readonly stored: number;
  readonly meaning: number | undefined;
  /** Of the values, in bytes. */
  length: number = 0;
  private values: Buffer = Buffer.allocUnsafeSlow(FIRST_BYTES);
  private view: DataView = new DataView(this.values.buffer);
  private rows: number = 0;
  private nullRows: number[] = [];
  private readonly isFloat: boolean;

  constructor(readonly type: DataType) {
    ({ stored: this.stored, meaning: this.meaning } = storageOf(type));
    this.isFloat = type.kind === "float";
  }

  addNull(): void {
    this.nullRows.push(this.rows++);
  }

  /** As a PlainReader gives it. */
  addNumber(value: number): void {
    const { stored } = this;
    if (stored === STORED.bytes) return this.add(BigInt(value));
    const at = this.take(stored === STORED.int32 ? 4 : 8);
    if (stored === STORED.double) return this.view.setFloat64(at, this.isFloat ? Math.fround(value) : value, true);
    this.view.setInt32(at, value | 0, true);
    if (stored === STORED.int64) this.view.setInt32(at + 4, Math.floor(value / 2 ** 32), true);
  }

  addBytes(bytes: Uint8Array, start: number, end: number): void {
    let to = this.take(4 + end - start) + 4;
    const { values } = this;
    this.view.setInt32(to - 4, end - start, true);
    if (end - start > SHORT_BYTES) values.set(bytes.subarray(start, end), to);
    else for (let at = start; at < end; at++) values[to++] = bytes[at];
  }

  /** As `addBytes`, four at a time. It reads and writes up to three bytes too many. */
  addWords(bytes: Uint8Array, words: DataView, start: number, end: number): void {
    if (end - start > SHORT_BYTES || end + 3 > bytes.length) return this.addBytes(bytes, start, end);
    let to = this.take(4 + end - start);
    const { view } = this;
    view.setInt32(to, end - start, true);
    for (let at = start; at < end; at += 4) view.setInt32((to += 4), words.getInt32(at, true), true);
  }

  add(value: Value): void {
    if (value === null) this.addNull();
    else if (typeof value === "string") this.addText(value);
    else if (value instanceof Uint8Array) this.addBytes(value, 0, value.length);
    else if (typeof value !== "bigint") this.addNumber(Number(value));
    else if (this.type.kind === "decimal" && this.stored === STORED.bytes)
      this.addText(decimalText(value, this.type.scale));
    else {
      const at = this.take(8);
      this.view.setBigInt64(at, value, true);
    }
  }

  /** Gives a bit for each row that is set unless it is null, and the values. They last until the next is added. */
  drain(): { present: Buffer | undefined; values: Buffer } {
    const present = this.nullRows.length > 0 ? Buffer.alloc(Math.ceil(this.rows / 8), 0xff) : undefined;
    if (present) for (const row of this.nullRows) present[row >> 3] &= ~(1 << (row & 7));
    const values = this.values.subarray(0, this.length);
    [this.length, this.rows, this.nullRows] = [0, 0, []];
    return { present, values };
  }

  private addText(text: string): void {
    const size = Buffer.byteLength(text);
    const at = this.take(4 + size);
    this.view.setInt32(at, size, true);
    this.values.write(text, at + 4);
  }

  /** Makes room for a row's value, and gives its place. */
  private take(size: number): number {
    const at = this.length;
    if (at + size + 3 > this.values.length) this.grow(at + size + 3);
    this.length = at + size;
    this.rows++;
    return at;
  }

  private grow(least: number): void {
    const larger = Buffer.allocUnsafeSlow(Math.max(least, 2 * this.values.length));
    this.values.copy(larger, 0, 0, this.length);
    [this.values, this.view] = [larger, new DataView(larger.buffer)];
  }
}
