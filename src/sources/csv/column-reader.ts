import type { CsvOptions } from "../../sql/functions/formats/csv/options.js";
import { fieldParser } from "../../sql/functions/formats/csv/read.js";
import type { DataType } from "../../sql/types/data-type.js";
import type { Value } from "../../sql/types/value.js";
import type { FieldTable } from "./field-table.js";
import { plainReader, type PlainReader } from "./plain-values.js";
import type { StagedColumn } from "./staged-column.js";

/** Reads one column of regular records. */
export class ColumnReader {
  private readonly plain: PlainReader;
  private readonly parse: (text: string) => Value | undefined;
  private readonly nullBytes: Buffer;
  private readonly nullLength: number;

  /** @param output Without it, values are only checked. */
  constructor(
    private readonly place: number,
    private readonly type: DataType,
    private readonly options: CsvOptions,
    private readonly output: StagedColumn | undefined,
  ) {
    this.plain = plainReader(type, options);
    this.parse = fieldParser(type, options);
    this.nullBytes = Buffer.from(options.nullValue);
    this.nullLength = this.nullBytes.length;
  }

  /** Sets `misfits` to 1 for each row whose value does not fit. */
  read(table: FieldTable, misfits: Uint8Array): void {
    const { output } = this;
    if (this.type.kind !== "string") this.readValues(table, misfits);
    else if (output) this.readStrings(table, output);
  }

  private readStrings(table: FieldTable, output: StagedColumn): void {
    const { bytes, words, starts, ends, rows, width } = table;
    for (let row = 0, field = this.place; row < rows; row++, field += width) {
      const start = starts[field];
      const end = ends[field];
      if (start === end || this.isNullValue(bytes, start, end)) output.addNull();
      else if (end >= 0) output.addWords(bytes, words, start, end);
      else this.readText(table.fieldText(field));
    }
  }

  private readValues(table: FieldTable, misfits: Uint8Array): void {
    const { bytes, starts, ends, rows, width } = table;
    const { plain, output } = this;
    for (let row = 0, field = this.place; row < rows; row++, field += width) {
      const start = starts[field];
      const end = ends[field];
      if (start === end || this.isNullValue(bytes, start, end)) output?.addNull();
      else {
        const value = end < 0 ? NaN : plain(bytes, start, end);
        if (value === value) output?.addNumber(value);
        else if (!this.readText(table.fieldText(field))) misfits[row] = 1;
      }
    }
  }

  private isNullValue(bytes: Buffer, start: number, end: number): boolean {
    if (end - start !== this.nullLength) return false;
    const { nullBytes } = this;
    for (let at = start; at < end; at++) if (bytes[at] !== nullBytes[at - start]) return false;
    return true;
  }

  private readText(text: string | null): boolean {
    const value = text === null || text === this.options.nullValue ? null : this.parse(text);
    this.output?.add(value ?? null);
    return value !== undefined;
  }
}
