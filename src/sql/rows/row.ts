import { invalidArgument } from "../../rdd/arguments.js";
import { defineOwn } from "../../records/encoding/object-builder.js";
import { SqlError } from "../errors.js";

/** An object whose only enumerable properties are its columns. */
export type Row = Record<string, unknown>;

const COLUMNS: unique symbol = Symbol.for("firesteel.columns");

/**
 * A row is a plain object wherever that can hold it. It cannot where two columns have one name, or where a name is a
 * number, which JavaScript moves to the front. Of an instance, hidden properties survive a shuffle.
 */
export class OrderedRow {
  declare readonly [COLUMNS]?: { readonly names: readonly string[]; readonly values: readonly unknown[] };
}

/** Of two columns with one name, the property is the first. */
export function rowMaker(names: readonly string[]): (values: readonly unknown[]) => Row {
  const isPlain = new Set(names).size === names.length && !names.some((name) => /^(\d+|__proto__)$/.test(name));
  if (isPlain) {
    return (values) => {
      const row: Row = {};
      for (let index = 0; index < names.length; index++) row[names[index]] = values[index];
      return row;
    };
  }
  return (values) => {
    const row = new OrderedRow();
    names.forEach((name, index) => Object.hasOwn(row, name) || defineOwn(row, name, values[index]));
    defineOwn(row, COLUMNS, { names, values }, false);
    return row as Row;
  };
}

function values(row: object): unknown[] {
  return (row as OrderedRow)[COLUMNS]?.values.slice() ?? Object.values(row);
}

function names(row: object): string[] {
  return (row as OrderedRow)[COLUMNS]?.names.slice() ?? Object.keys(row);
}

function get<Value = unknown>(row: object, column: number | string): Value {
  const all = names(row);
  const place = typeof column === "number" ? column : all.indexOf(column);
  if (place in all) return values(row)[place] as Value;
  throw new SqlError("FIELD_NOT_FOUND", `The row has no column ${JSON.stringify(column)}. It has ${all.join(", ")}.`);
}

function getter<Value>(
  kind: string,
  fits: (value: unknown) => boolean,
): (row: object, column: number | string) => Value {
  return (row, column) => {
    const value = get(row, column);
    if (fits(value)) return value as Value;
    throw invalidArgument(`The row's column ${JSON.stringify(column)}`, kind, value);
  };
}

const getFloat = getter<number>("a number", (value) => typeof value === "number");

/** For `createDataFrame`: `Row({ name: "Ada" })` as in Python, or `Row("Ada", 36)` as in Scala. */
function newRow(...given: unknown[]): Row | unknown[] {
  const isNamed = given.length === 1 && given[0] && Object.getPrototypeOf(given[0]) === Object.prototype;
  return isNamed ? { ...(given[0] as Row) } : given;
}

/** Rows have no methods, which a column's name could hide. The getters take a name, or a position from 0. */
export const Row = Object.assign(newRow, {
  /** A row's values by position, also where columns share a name. */
  values,
  names,
  get,
  getAs: get,
  asDict: (row: object): Row => ({ ...row }),
  getString: getter<string | null>("a string", (value) => value === null || typeof value === "string"),
  getBoolean: getter<boolean>("true or false", (value) => typeof value === "boolean"),
  getInt: getter<number>("a whole number", Number.isInteger),
  getLong: getter<number | bigint>("a whole number", (value) => Number.isInteger(value) || typeof value === "bigint"),
  getFloat,
  getDouble: getFloat,
  isNullAt: (row: object, column: number | string): boolean => get(row, column) === null,
});
