/** How DuckDB lays out a column of each type in memory. */
import duckdb, { type LogicalType } from "@duckdb/node-bindings";
import { fieldName, storedFields } from "../duckdb/storage-type.js";
import { field, structOf, type ArrayType, type DataType, type MapType } from "../types/data-type.js";

const { Type } = duckdb;

/** A string's length and either its bytes, if they fit, or a prefix and a pointer. A list's offset and length. */
export const ENTRY_BYTES = 16;
export const INLINE_BYTES = 12;

const FIXED = {
  void: [Type.INTEGER, Int32Array],
  boolean: [Type.BOOLEAN, Uint8Array],
  tinyint: [Type.TINYINT, Int8Array],
  smallint: [Type.SMALLINT, Int16Array],
  int: [Type.INTEGER, Int32Array],
  bigint: [Type.BIGINT, BigInt64Array],
  float: [Type.FLOAT, Float32Array],
  double: [Type.DOUBLE, Float64Array],
  date: [Type.DATE, Int32Array],
  timestamp: [Type.TIMESTAMP, BigInt64Array],
  timestamp_ntz: [Type.TIMESTAMP, BigInt64Array],
  yearMonth: [Type.INTEGER, Int32Array],
  dayTime: [Type.BIGINT, BigInt64Array],
} as const;

export interface Cells {
  readonly buffer: ArrayBufferLike;
  [index: number]: number | bigint;
}

export interface CellsType {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): Cells;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): Cells;
}

export function cellsOf(kind: keyof typeof FIXED): CellsType {
  return FIXED[kind][1];
}

/** Undefined where each value takes two 64-bit words, the low one first. */
export function decimalCells(precision: number): CellsType | undefined {
  return precision <= 4 ? Int16Array : precision <= 9 ? Int32Array : precision <= 18 ? BigInt64Array : undefined;
}

/** A map is a list of pairs. */
export function elementOf(type: ArrayType | MapType): DataType {
  return type.kind === "array" ? type.element : structOf([field("key", type.key), field("value", type.value)]);
}

export function validityBytes(count: number): number {
  return Math.ceil(count / 64) * 8;
}

export function logicalType(type: DataType): LogicalType {
  switch (type.kind) {
    case "string":
      return duckdb.create_logical_type(Type.VARCHAR);
    case "binary":
      return duckdb.create_logical_type(Type.BLOB);
    case "decimal":
      return duckdb.create_decimal_type(type.precision, type.scale);
    case "array":
      return duckdb.create_list_type(logicalType(type.element));
    case "map":
      return duckdb.create_map_type(logicalType(type.key), logicalType(type.value));
    case "struct":
    case "interval": {
      const fields = storedFields(type);
      return duckdb.create_struct_type(fields.map(logicalType), [...fields.keys()].map(fieldName));
    }
    default:
      return duckdb.create_logical_type(FIXED[type.kind][0]);
  }
}
