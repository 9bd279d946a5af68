import { defineOwn } from "../../records/encoding/object-builder.js";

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

export const Row = {
  /** A row's values by position, also where columns share a name. */
  values(row: object): unknown[] {
    return (row as OrderedRow)[COLUMNS]?.values.slice() ?? Object.values(row);
  },

  names(row: object): string[] {
    return (row as OrderedRow)[COLUMNS]?.names.slice() ?? Object.keys(row);
  },
};
