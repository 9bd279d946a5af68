import duckdb, { type Vector } from "@duckdb/node-bindings";
import { storedFields } from "../duckdb/storage-type.js";
import type { ArrayType, DataType, MapType } from "../types/data-type.js";
import type { ColumnVector } from "../types/vector.js";
import { elementOf, ENTRY_BYTES, INLINE_BYTES, validityBytes } from "./vector-layout.js";

const PREFIX_BYTES = 4;

export function copyVector(vector: Vector, type: DataType, column: ColumnVector): void {
  const present = column.kind === "nulls" ? new Uint8Array(column.length) : column.present;
  if (present?.length) copyValidity(vector, present);
  switch (column.kind) {
    case "cells":
      return copy(vector, column.cells);
    case "bytes":
      return copyBytes(vector, column);
    case "lists":
      return copyLists(vector, elementOf(type as ArrayType | MapType), column);
    default:
      if (type.kind === "struct" || type.kind === "interval") {
        storedFields(type).forEach((inner, at) => {
          const field = column.kind === "structs" ? column.fields[at] : column;
          copyVector(duckdb.struct_vector_get_child(vector, at), inner, field);
        });
      } else if (column.kind === "nulls" && ["string", "binary", "array", "map"].includes(type.kind)) {
        copy(vector, new Uint8Array(column.length * ENTRY_BYTES));
      }
  }
}

function copyValidity(vector: Vector, present: Uint8Array): void {
  const validity = new Uint8Array(validityBytes(present.length));
  for (let row = 0; row < present.length; row++) validity[row >> 3] |= present[row] << (row & 7);
  duckdb.vector_ensure_validity_writable(vector);
  duckdb.copy_data_to_vector_validity(vector, 0, validity.buffer, 0, validity.length);
}

function copyLists(vector: Vector, element: DataType, { lengths, elements }: ColumnVector & { kind: "lists" }): void {
  const entries = new Uint32Array(4 * lengths.length);
  let total = 0;
  for (let row = 0; row < lengths.length; row++) {
    entries[4 * row] = total;
    total += entries[4 * row + 2] = lengths[row];
  }
  copy(vector, entries);
  duckdb.list_vector_reserve(vector, total);
  duckdb.list_vector_set_size(vector, total);
  copyVector(duckdb.list_vector_get_child(vector), element, elements);
}

/** All the bytes go to DuckDB as one value, and the long values point into that, which saves a native call for each. */
function copyBytes(vector: Vector, { bytes, starts, lengths }: ColumnVector & { kind: "bytes" }): void {
  const entries = new Uint8Array(lengths.length * ENTRY_BYTES);
  const words = new Uint32Array(entries.buffer);
  let address: number | undefined;
  for (let row = 0; row < lengths.length; row++) {
    const start = starts[row];
    const length = (words[4 * row] = lengths[row]);
    const inlined = length <= INLINE_BYTES ? length : PREFIX_BYTES;
    for (let at = 0; at < inlined; at++) entries[row * ENTRY_BYTES + 4 + at] = bytes[start + at];
    if (length <= INLINE_BYTES) continue;
    address ??= hold(vector, bytes);
    words[4 * row + 2] = address + start;
    words[4 * row + 3] = (address + start) / 2 ** 32;
  }
  copy(vector, entries);
}

/** Gives the address of the copy, which lasts as long as the vector's values. */
function hold(vector: Vector, bytes: Uint8Array): number {
  copy(vector, new Uint8Array(ENTRY_BYTES));
  duckdb.vector_assign_string_element_len(vector, 0, bytes);
  const entry = Buffer.from(duckdb.vector_get_data(vector, ENTRY_BYTES));
  const address = Number(entry.readBigUInt64LE(8));
  if (entry.readUInt32LE(0) !== bytes.length || !Number.isSafeInteger(address))
    throw new Error("DuckDB did not take a column's bytes.");
  return address;
}

function copy(vector: Vector, { buffer, byteOffset, byteLength }: ArrayBufferView): void {
  if (byteLength > 0) duckdb.copy_data_to_vector(vector, 0, buffer as ArrayBuffer, byteOffset, byteLength);
}
