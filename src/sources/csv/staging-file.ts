/**
 * Hands columns to DuckDB as a scratch file of plain Parquet. Unlike a table, that takes no call for each string and no
 * memory for the rows that wait, and DuckDB reads it at little more than the cost of a copy.
 */
import { appendFileSync } from "node:fs";
import { storageType } from "../../sql/duckdb/storage-type.js";
import { scanOfFiles } from "../../sql/runtime/pieces.js";
import type { DataType } from "../../sql/types/data-type.js";
import { bytesOf, int, list, long, struct, text, type Wired } from "../parquet/thrift-builder.js";
import { StagedColumn } from "./staged-column.js";

const MAGIC = Buffer.from("PAR1");
const GROUP = { rows: 122_880, bytes: 4 * 1024 * 1024, bytesPerColumn: 16 * 1024 };
const [PLAIN, RLE, OPTIONAL, UNCOMPRESSED, DATA_PAGE] = [0, 3, 1, 0, 0];

export class StagingFile {
  readonly columns: readonly StagedColumn[];
  private readonly groups: Wired[] = [];
  private size: number = 0;
  private rows: number = 0;
  private waitingRows: number = 0;

  constructor(
    private readonly path: string,
    types: readonly DataType[],
  ) {
    this.columns = types.map((type) => new StagedColumn(type));
  }

  /** Says that so many values have been added to each column. */
  endRows(count: number): void {
    const { columns } = this;
    this.rows += count;
    this.waitingRows += count;
    let bytes = 0;
    for (const column of columns) bytes += column.length;
    const isLarge = bytes > Math.max(GROUP.bytes, columns.length * GROUP.bytesPerColumn);
    if (isLarge || this.waitingRows >= GROUP.rows) this.writeGroup();
  }

  /** Gives what to put after FROM. Its columns are c0, c1 and so on. */
  finish(): string {
    const { columns, rows, groups } = this;
    if (columns.length === 0) return `range(${rows})`;
    this.writeGroup();
    const schema = [struct({ 4: text("row"), 5: int(columns.length) }), ...columns.map(schemaElement)];
    const footer = bytesOf(struct({ 1: int(1), 2: list(schema), 3: long(rows), 4: list(groups) }));
    this.append(Buffer.concat([footer, uint32(footer.length), MAGIC]));
    const items = columns.map(({ type }, place) => `CAST(c${place} AS ${storageType(type)}) AS c${place}`);
    return `(SELECT ${items.join(", ")} FROM ${scanOfFiles([this.path])})`;
  }

  private writeGroup(): void {
    const { columns, waitingRows: rows } = this;
    this.waitingRows = 0;
    if (columns.length === 0) return;
    if (this.size === 0) this.append(MAGIC);
    if (rows === 0) return;
    const start = this.size;
    const chunks = columns.map((column, place) => this.writeChunk(column, place, rows));
    this.groups.push(struct({ 1: list(chunks), 2: long(this.size - start), 3: long(rows) }));
  }

  private writeChunk(column: StagedColumn, place: number, rows: number): Wired {
    const { present, values } = column.drain();
    // One run: of packed bits, or of ones.
    const run = Buffer.from(present ? varint(present.length * 2 + 1) : [...varint(rows * 2), 1]);
    const levels = Buffer.concat(present ? [run, present] : [run]);
    const pageBytes = int(4 + levels.length + values.length);
    const page = struct({ 1: int(rows), 2: int(PLAIN), 3: int(RLE), 4: int(RLE) });
    const header = struct({ 1: int(DATA_PAGE), 2: pageBytes, 3: pageBytes, 5: page });
    const start = this.size;
    this.append(Buffer.concat([bytesOf(header), uint32(levels.length), levels]));
    this.append(values);
    const size = long(this.size - start);
    const [encodings, path] = [list([int(PLAIN), int(RLE)]), list([text(`c${place}`)])];
    const described = { 1: int(column.stored), 2: encodings, 3: path, 4: int(UNCOMPRESSED), 5: long(rows) };
    return struct({ 2: long(start), 3: struct({ ...described, 6: size, 7: size, 9: long(start) }) });
  }

  private append(bytes: Buffer): void {
    appendFileSync(this.path, bytes);
    this.size += bytes.length;
  }
}

function schemaElement({ type, stored, meaning }: StagedColumn, place: number): Wired {
  return struct({
    1: int(stored),
    3: int(OPTIONAL),
    4: text(`c${place}`),
    ...(meaning !== undefined && { 6: int(meaning) }),
    ...(type.kind === "decimal" && { 7: int(type.scale), 8: int(type.precision) }),
  });
}

function varint(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) + 128, ...varint(value >> 7)];
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}
