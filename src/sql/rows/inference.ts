/** The SQL types of JavaScript's values. */
import { types as kinds } from "node:util";
import { preview } from "../../rdd/arguments.js";
import { SqlError } from "../errors.js";
import * as types from "../types/data-type.js";
import type { DataType, Field } from "../types/data-type.js";
import { Decimal } from "./decimal.js";
import { Row } from "./row.js";
import { isRecord } from "./writing.js";

const MAX_NESTING = 100;

/** The types that whole numbers and Decimals get, which differ between a literal and a column. */
export interface NumberTypes {
  whole(value: number): DataType;
  decimal(value: Decimal): DataType;
}

const OF_COLUMNS: NumberTypes = { whole: () => types.BIGINT, decimal: () => types.decimalType(38, 18) };

export const OF_LITERALS: NumberTypes = {
  whole: (value) => ((value | 0) === value ? types.INT : types.BIGINT),
  decimal: ({ precision, scale }) => types.decimalType(Math.min(precision, 38), Math.min(scale, 38)),
};

/** Each holds the values of those before it. */
const WIDENING = ["int", "bigint", "double"];

function mergedFields(a: readonly Field[], b: readonly Field[], prefix: string): Field[] {
  const fields = [...a];
  b.forEach((next, place) => {
    const index = a[place]?.name === next.name ? place : a.findIndex(({ name }) => name === next.name);
    if (index < 0) fields.push(next);
    else if (a[index].type !== next.type)
      fields[index] = types.field(next.name, mergedType(a[index].type, next.type, prefix + next.name));
  });
  return fields;
}

export function mergedType(a: DataType, b: DataType, place: string = ""): DataType {
  if (a === b || b.kind === "void") return a;
  if (a.kind === "void") return b;
  if (a.kind === "struct" && b.kind === "struct") {
    return { kind: "struct", fields: mergedFields(a.fields, b.fields, place && `${place}.`) };
  }
  if (a.kind === "array" && b.kind === "array") return types.arrayOf(mergedType(a.element, b.element, place));
  if (a.kind === "map" && b.kind === "map") {
    return types.mapOf(mergedType(a.key, b.key, place), mergedType(a.value, b.value, place));
  }
  if (a.kind === "decimal" && b.kind === "decimal") {
    const scale = Math.max(a.scale, b.scale);
    return types.decimalType(Math.min(38, Math.max(a.precision - a.scale, b.precision - b.scale) + scale), scale);
  }
  if (a.kind === b.kind) return a;
  const ranks = [a, b].map(({ kind }) => WIDENING.indexOf(kind));
  if (!ranks.includes(-1)) return ranks[0] > ranks[1] ? a : b;
  throw new SqlError(
    "CANNOT_MERGE_TYPE",
    `\`${place}\` holds both ${types.typeSql(a)} and ${types.typeSql(b)}. Make its values alike, or give a schema.`,
  );
}

export function typeOf(value: unknown, place: string, numbers: NumberTypes = OF_COLUMNS, depth: number = 0): DataType {
  if (value === null || value === undefined) return types.VOID;
  if (typeof value === "string") return types.STRING;
  if (typeof value === "boolean") return types.BOOLEAN;
  if (typeof value === "bigint") return types.BIGINT;
  if (typeof value === "number") {
    return Number.isSafeInteger(value) && !Object.is(value, -0) ? numbers.whole(value) : types.DOUBLE;
  }
  if (value instanceof Decimal) return numbers.decimal(value);
  if (kinds.isDate(value)) return types.TIMESTAMP;
  if (kinds.isUint8Array(value)) return types.BINARY;
  if (depth > MAX_NESTING) {
    throw new SqlError(
      "CANNOT_INFER_SCHEMA_FOR_TYPE",
      `A value nests over ${MAX_NESTING} levels deep. Has it a cycle?`,
    );
  }
  const common = (items: Iterable<unknown>): DataType =>
    [...items].reduce<DataType>(
      (type, item) => mergedType(type, typeOf(item, place, numbers, depth + 1), place),
      types.VOID,
    );
  if (Array.isArray(value) || kinds.isSet(value) || kinds.isTypedArray(value)) return types.arrayOf(common(value));
  if (kinds.isMap(value)) return types.mapOf(common(value.keys()), common(value.values()));
  if (isRecord(value)) {
    const values = Row.values(value);
    const inner = (name: string, index: number): Field =>
      types.field(name, typeOf(values[index], place ? `${place}.${name}` : name, numbers, depth + 1));
    return { kind: "struct", fields: Row.names(value).map(inner) };
  }
  throw new SqlError(
    "CANNOT_INFER_SCHEMA_FOR_TYPE",
    `\`${place}\` is ${preview(value)}, which has no SQL type. Convert it to text, a number, an array or an object.`,
  );
}

/** One type that holds them all. An array's columns are `_1`, `_2` and so on, and a bare value's is `value`. */
export function typeOfRecords(records: Iterable<unknown>): [DataType] {
  let known = types.VOID;
  for (const record of records) {
    if (record === null || record === undefined) continue;
    const named = Array.isArray(record) ? Object.fromEntries(record.map((value, at) => [`_${at + 1}`, value])) : record;
    known = mergedType(known, typeOf(isRecord(named) ? named : { value: record }, ""));
  }
  return [known];
}
