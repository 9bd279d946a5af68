import duckdb, { type Vector } from "@duckdb/node-bindings";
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
} from "./vector-layout.js";

export function writeVector(vector: Vector, type: DataType, values: readonly Value[]): void {
  if (values.length === 0) return;
  if (values.includes(null)) writeNulls(vector, values);
  switch (type.kind) {
    case "string":
    case "binary":
      return writeBytes(vector, values);
    case "decimal":
      return copy(vector, decimals(values, type.precision));
    case "array":
    case "map":
      return writeLists(vector, elementOf(type), values as (Value[] | null)[]);
    case "struct":
    case "interval":
      return storedFields(type).forEach((inner, at) => {
        const fields = values.map((value) => (value as Value[] | null)?.[at] ?? null);
        writeVector(duckdb.struct_vector_get_child(vector, at), inner, fields);
      });
    default: {
      const cells = new (cellsOf(type.kind))(values.length);
      for (let row = 0; row < values.length; row++) if (values[row] !== null) cells[row] = values[row] as number;
      return copy(vector, cells);
    }
  }
}

function writeNulls(vector: Vector, values: readonly Value[]): void {
  const validity = new Uint8Array(validityBytes(values.length)).fill(0xff);
  for (let row = 0; row < values.length; row++) if (values[row] === null) validity[row >> 3] &= ~(1 << (row & 7));
  duckdb.vector_ensure_validity_writable(vector);
  duckdb.copy_data_to_vector_validity(vector, 0, validity.buffer, 0, validity.length);
}

function decimals(values: readonly Value[], precision: number): Cells {
  const Narrow = decimalCells(precision);
  const cells = Narrow ? new Narrow(values.length) : new BigInt64Array(2 * values.length);
  values.forEach((value, row) => {
    const unscaled = (value ?? 0n) as bigint;
    if (Narrow) cells[row] = Narrow === BigInt64Array ? unscaled : Number(unscaled);
    else [cells[2 * row], cells[2 * row + 1]] = [unscaled, unscaled >> 64n];
  });
  return cells;
}

function writeLists(vector: Vector, element: DataType, lists: readonly (Value[] | null)[]): void {
  const entries = new Uint32Array(4 * lists.length);
  const elements: Value[] = [];
  lists.forEach((list, row) => {
    entries[4 * row] = elements.length;
    entries[4 * row + 2] = list?.length ?? 0;
    for (const value of list ?? []) elements.push(value);
  });
  copy(vector, entries);
  duckdb.list_vector_reserve(vector, elements.length);
  duckdb.list_vector_set_size(vector, elements.length);
  writeVector(duckdb.list_vector_get_child(vector), element, elements);
}

/** Short ASCII goes straight into its entry, which saves a native call for each. */
function writeBytes(vector: Vector, values: readonly Value[]): void {
  const entries = new Uint8Array(values.length * ENTRY_BYTES);
  const others: number[] = [];
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value !== null && !(typeof value === "string" && inlined(value, entries, row * ENTRY_BYTES))) others.push(row);
  }
  copy(vector, entries);
  for (const row of others) {
    const value = values[row] as string | Uint8Array;
    if (typeof value !== "string") duckdb.vector_assign_string_element_len(vector, row, value);
    else if (value.includes("\0")) duckdb.vector_assign_string_element_len(vector, row, Buffer.from(value));
    else duckdb.vector_assign_string_element(vector, row, value);
  }
}

function inlined(text: string, entries: Uint8Array, at: number): boolean {
  if (text.length > INLINE_BYTES) return false;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code > 0x7f) return false;
    entries[at + 4 + index] = code;
  }
  entries[at] = text.length;
  return true;
}

function copy(vector: Vector, { buffer }: Cells): void {
  duckdb.copy_data_to_vector(vector, 0, buffer as ArrayBuffer, 0, buffer.byteLength);
}
