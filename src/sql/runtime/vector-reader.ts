import duckdb, { type DataChunk, type Vector } from "@duckdb/node-bindings";
import { storedFields } from "../duckdb/storage-type.js";
import type { DataType } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import {
  cellsOf,
  decimalCells,
  elementOf,
  ENTRY_BYTES,
  INLINE_BYTES,
  validityBytes,
  type Cells,
  type CellsType,
} from "./vector-layout.js";

export function readColumns(chunk: DataChunk, types: readonly DataType[]): Value[][] {
  const count = duckdb.data_chunk_get_size(chunk);
  return types.map((type, place) => readVector(duckdb.data_chunk_get_vector(chunk, place), type, count));
}

/** @param isWanted False where a struct around the value is null, so that its memory may hold anything. */
function readVector(vector: Vector, type: DataType, count: number, isWanted?: (row: number) => boolean): Value[] {
  if (count === 0) return [];
  const validity: Uint8Array | null = duckdb.vector_get_validity(vector, validityBytes(count));
  const isPresent = (row: number): boolean =>
    (!validity || (validity[row >> 3] & (1 << (row & 7))) !== 0) && (!isWanted || isWanted(row));
  const read = readerOf(vector, type, count, isPresent);
  const values = new Array<Value>(count);
  for (let row = 0; row < count; row++) values[row] = isPresent(row) ? read(row) : null;
  return values;
}

function readerOf(
  vector: Vector,
  type: DataType,
  count: number,
  isPresent: (row: number) => boolean,
): (row: number) => Value {
  switch (type.kind) {
    case "string":
    case "binary":
      return bytesReader(vector, count, type.kind === "string");
    case "decimal": {
      const narrow = decimalCells(type.precision);
      const cells = view(vector, narrow ?? BigInt64Array, narrow ? count : 2 * count);
      if (narrow) return (row) => BigInt(cells[row]);
      return (row) => (BigInt(cells[2 * row + 1]) << 64n) | BigInt.asUintN(64, BigInt(cells[2 * row]));
    }
    case "array":
    case "map": {
      const entries = view(vector, Uint32Array, 4 * count) as Uint32Array;
      // Elements that no row refers to may never have been written.
      const isUsed = new Uint8Array(duckdb.list_vector_get_size(vector));
      const endOf = (row: number): number => entries[4 * row] + entries[4 * row + 2];
      for (let row = 0; row < count; row++) if (isPresent(row)) isUsed.fill(1, entries[4 * row], endOf(row));
      const elements = readVector(
        duckdb.list_vector_get_child(vector),
        elementOf(type),
        isUsed.length,
        (at) => isUsed[at] === 1,
      );
      return (row) => elements.slice(entries[4 * row], endOf(row));
    }
    case "struct":
    case "interval": {
      const types = type.kind === "struct" && type.fields.length === 0 ? [] : storedFields(type);
      const fields = types.map((inner, at) =>
        readVector(duckdb.struct_vector_get_child(vector, at), inner, count, isPresent),
      );
      return (row) => fields.map((values) => values[row]);
    }
    default: {
      const cells = view(vector, cellsOf(type.kind), count);
      return type.kind === "boolean" ? (row) => cells[row] !== 0 : (row) => cells[row];
    }
  }
}

function bytesReader(vector: Vector, count: number, asText: boolean): (row: number) => Value {
  const entries = asBuffer(duckdb.vector_get_data(vector, count * ENTRY_BYTES));
  return (row) => {
    const at = row * ENTRY_BYTES;
    const length = entries.readUInt32LE(at);
    if (length <= INLINE_BYTES) {
      const [start, end] = [at + 4, at + 4 + length];
      return asText ? entries.toString("utf8", start, end) : new Uint8Array(entries.subarray(start, end));
    }
    const bytes = duckdb.get_data_from_pointer(entries.buffer as ArrayBuffer, entries.byteOffset + at + 8, length);
    return asText ? asBuffer(bytes).toString() : new Uint8Array(bytes);
  };
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function view(vector: Vector, Type: CellsType, length: number): Cells {
  const { buffer, byteOffset } = duckdb.vector_get_data(vector, length * Type.BYTES_PER_ELEMENT);
  return new Type(buffer as ArrayBuffer, byteOffset, length);
}
