/** What a Parquet file says of itself. The numbers in brackets are the ids of fields in parquet.thrift. */
import { messageOf } from "../../config/errors.js";
import { SqlError, unsupported } from "../../sql/errors.js";
import { readInput } from "../../storage/input-bytes.js";
import type { InputFile } from "../../storage/listing.js";
import { digestOf, readTail } from "../files/file-tail.js";
import { storedColumns, type StoredField } from "./stored-schema.js";
import { ThriftReader, type Thrift } from "./thrift.js";

export interface Chunk {
  readonly codec: string;
  readonly bytes: number;
  readonly uncompressedBytes: number;
  readonly nulls?: number;
  readonly distinct?: number;
  readonly min?: Buffer;
  readonly max?: Buffer;
  /** Old writers compared everything as signed, so their bounds hold only for signed whole numbers. */
  readonly hasOldBounds: boolean;
}

export interface RowGroup {
  readonly firstRow: number;
  readonly rows: number;
  /** One for each leaf of the schema. */
  readonly chunks: readonly Chunk[];
}

export interface Footer {
  readonly columns: readonly StoredField[];
  readonly groups: readonly RowGroup[];
  readonly rows: number;
  readonly metadata: ReadonlyMap<string, string>;
  /** Of the file's last bytes. */
  readonly digest: string;
}

export const SIGNATURE = "PAR1";
export const CODECS = ["none", "snappy", "gzip", "lzo", "brotli", "lz4", "zstd", "lz4_raw"];
const TRAILER_BYTES = 8;

export async function readFooter(file: InputFile): Promise<Footer> {
  const { bytes, digest } = await readFooterBytes(file);
  try {
    return { ...footerOf(new ThriftReader(bytes).struct()), digest };
  } catch (error) {
    throw unreadable(file, error instanceof RangeError ? messageOf(error) : "Its footer lacks a field.");
  }
}

export async function readFooterBytes(file: InputFile): Promise<{ bytes: Buffer; digest: string }> {
  const tail = await readTail(file);
  const signature = tail.toString("latin1", tail.length - 4);
  if (signature === "PARE") throw unsupported(`encrypted Parquet, such as ${file.path}`, "Decrypt it first.");
  const length =
    tail.length > TRAILER_BYTES ? tail.readUInt32LE(tail.length - TRAILER_BYTES) + TRAILER_BYTES : Infinity;
  if (signature !== SIGNATURE || length > file.size) throw unreadable(file, "It does not end as one does.");
  const bytes = length <= tail.length ? tail.subarray(-length) : await readInput(file, file.size - length, file.size);
  return { bytes, digest: digestOf(tail) };
}

export function unreadable({ path }: InputFile, reason: string): SqlError {
  return new SqlError(
    "FAILED_READ_FILE.CANNOT_READ_FILE_FOOTER",
    `${path} is not a whole Parquet file. ${reason} Write it again, or leave it out with the option pathGlobFilter.`,
  );
}

function footerOf({ 2: schema, 4: rowGroups, 5: pairs = [] }: Thrift[]): Omit<Footer, "digest"> {
  let rows = 0;
  const groups = (rowGroups as Thrift[][]).map(({ 1: columns, 3: count }): RowGroup => {
    const firstRow = rows;
    rows += count as number;
    return {
      firstRow,
      rows: count as number,
      chunks: (columns as Thrift[][]).map(({ 3: meta }) => chunkOf(meta as Thrift[])),
    };
  });
  const metadata = new Map(
    (pairs as Buffer[][]).map(({ 1: key, 2: value }) => [key.toString(), value?.toString() ?? ""]),
  );
  return { columns: storedColumns(schema as Thrift[][]), groups, rows, metadata };
}

function chunkOf({ 4: codec, 6: uncompressedBytes, 7: bytes, 12: statistics = [] }: Thrift[]): Chunk {
  const { 1: oldMax, 2: oldMin, 3: nulls, 4: distinct, 5: max, 6: min } = statistics as Thrift[];
  const hasOldBounds = min === undefined && max === undefined;
  const bounds = hasOldBounds ? { min: oldMin, max: oldMax } : { min, max };
  return {
    codec: CODECS[codec as number],
    bytes,
    uncompressedBytes,
    nulls,
    distinct,
    hasOldBounds,
    ...bounds,
  } as Chunk;
}
