/**
 * The quick way for much CSV: a copy in which every record is plain, for DuckDB's own reader. Records that are not plain
 * are read as Spark reads them, and written again.
 */
import { open } from "node:fs/promises";
import { quoteText } from "../../sql/duckdb/literal.js";
import { storageType } from "../../sql/duckdb/storage-type.js";
import { corruptPlace } from "../../sql/functions/formats/options.js";
import { temporalText } from "../../sql/functions/temporal/value-text.js";
import { isNumeric, STRING, type DataType } from "../../sql/types/data-type.js";
import { decimalText, type Value } from "../../sql/types/value.js";
import { QUIET } from "../text/pieces.js";
import { readPieces, type TextScan } from "../text/scan.js";
import type { CsvFileOptions } from "./header.js";
import { plainPattern } from "./plain-pattern.js";
import { mapRecords } from "./records.js";

export type CsvScan = TextScan<CsvFileOptions>;

/** Below these, making the values in JavaScript is as quick. */
const LEAST_BYTES = 1024 * 1024;
const LEAST_COLUMNS = 2;
const LEAST_PLAIN_SHARE = 0.7;

const WRITE_CHARACTERS = 512 * 1024;
const BUFFER_BYTES = 4 * 1024 * 1024;

function isCopied(type: DataType): boolean {
  return isNumeric(type) || ["string", "boolean", "date", "timestamp", "timestamp_ntz"].includes(type.kind);
}

/** Undefined if the scan is better off without. */
export async function plainCopyOf(scan: CsvScan): Promise<PlainCopy | undefined> {
  const { pieces, layout, schema, columns, limit, options } = scan;
  const bytes = pieces.reduce((sum, { start, end }) => sum + end - start, 0);
  const corrupt = corruptPlace(schema, options);
  const isFit = (column: number): boolean => column !== corrupt && isCopied(schema[column].type);
  if (bytes < LEAST_BYTES || columns.length < LEAST_COLUMNS || limit !== undefined || !columns.every(isFit))
    return undefined;
  // DuckDB's threads guess where a record starts, which line breaks inside quotes could mislead.
  if (layout.spansLines || layout.lineSeparator !== undefined) return undefined;
  const stored = [...schema.keys()].filter((column) => column !== corrupt);
  const types = stored.map((column) => (columns.includes(column) ? schema[column].type : STRING));
  const pattern = plainPattern(types, options);
  if (!pattern) return undefined;
  for await (const sample of readPieces(scan, (piece) =>
    mapRecords(piece, { layout, options, hooks: QUIET }, (record) => pattern.test(record)),
  )) {
    if (sample.filter(Boolean).length < LEAST_PLAIN_SHARE * sample.length) break;
    return new PlainCopy(
      pattern,
      types,
      stored.map((column) => columns.indexOf(column)),
      options,
    );
  }
  return undefined;
}

class PlainCopy {
  /** @param places For each field of a record, its place in a row, or -1. */
  constructor(
    readonly pattern: RegExp,
    private readonly types: readonly DataType[],
    private readonly places: readonly number[],
    private readonly options: CsvFileOptions,
  ) {}

  recordOf(row: readonly Value[]): string {
    return this.places.map((place, at) => fieldOf(row[place] ?? null, this.types[at])).join(this.options.separator);
  }

  /** Gives what to put after FROM. */
  async write(path: string, batches: AsyncIterable<string[]>): Promise<string> {
    const { separator, nullValue } = this.options;
    const names = this.places.map((place, at) => (place === -1 ? `unread${at}` : `c${place}`));
    // After a header, a first field cannot be taken for a byte-order mark.
    let pending = `${names.join(separator)}\n`;
    let longest = 0;
    const file = await open(path, "w");
    try {
      for await (const records of batches) {
        const text = records.join("\n");
        longest = Math.max(longest, text.length);
        pending += `${text}\n`;
        if (pending.length < WRITE_CHARACTERS) continue;
        await file.writeFile(pending);
        pending = "";
      }
      await file.writeFile(pending);
    } finally {
      await file.close();
    }
    const lineBytes = Math.max(BUFFER_BYTES / 4, 4 * longest);
    const settings = [
      `columns = {${names.map((name, at) => `${name}: '${storageType(this.types[at])}'`).join(", ")}}`,
      `delim = ${quoteText(separator)}, quote = '"', escape = '"', new_line = '\\n', header = true`,
      `nullstr = ['', ${quoteText(nullValue)}], allow_quoted_nulls = false`,
      `max_line_size = ${lineBytes}, buffer_size = ${4 * lineBytes}`,
      `auto_detect = false, hive_partitioning = false, compression = 'none'`,
    ];
    return `read_csv(${quoteText(path.replace(/[[*?]/g, "[$&]"))}, ${settings.join(", ")})`;
  }
}

/** In quotes, no value can be taken for a null. */
function fieldOf(value: Value, type: DataType): string {
  return value === null ? "" : `"${spelt(value, type)}"`;
}

function spelt(value: Value, type: DataType): string {
  if (typeof value === "string") return value.replaceAll('"', '""');
  if (type.kind === "decimal") return decimalText(value as bigint, type.scale);
  if (isNumeric(type) || type.kind === "boolean") return Object.is(value, -0) ? "-0.0" : String(value);
  return temporalText(value, type, "UTC").replace(/^\+/, "");
}
