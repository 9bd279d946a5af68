/** What a Dataset's rows are to a program: rows, instances of a class, tuples, or the values of its one column. */
import { defineOwn } from "../../records/encoding/object-builder.js";
import type { Field } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import { rowReader, type RowMapping } from "./reading.js";
import { Row, rowMaker } from "./row.js";

export type RecordClass<T = unknown> = abstract new (...args: never[]) => T;

export type RecordForm =
  | { readonly kind: "row"; readonly type?: RecordClass }
  | { readonly kind: "tuple"; readonly parts: readonly RecordForm[] }
  | { readonly kind: "value" };

export const AS_ROWS: RecordForm = { kind: "row" };
export const AS_VALUES: RecordForm = { kind: "value" };

function shaped(form: RecordForm, value: unknown): unknown {
  if (value === null || form.kind === "value") return value;
  if (form.kind === "tuple") return Row.values(value as Row).map((part, at) => shaped(form.parts[at], part));
  if (!form.type) return value;
  const instance = Object.create(form.type.prototype as object) as object;
  for (const [name, field] of Object.entries(value as Row)) defineOwn(instance, name, field);
  return instance;
}

function recordMaker(form: RecordForm): (row: Row) => unknown {
  if (form.kind === "value") return (row) => Row.values(row)[0];
  return form.kind === "row" && !form.type ? (row) => row : (row) => shaped(form, row);
}

/** A record that arrives as its columns. */
export interface RecordColumns {
  readonly names: readonly string[];
  readonly form: RecordForm;
}

export function recordFromColumns({ names, form }: RecordColumns): (columns: readonly unknown[]) => unknown {
  const [makeRow, makeRecord] = [rowMaker(names), recordMaker(form)];
  return (columns) => makeRecord(makeRow(columns));
}

export function recordReader(
  fields: readonly Field[],
  form: RecordForm,
  mapping: RowMapping,
): (values: Value[]) => unknown {
  const [read, makeRecord] = [rowReader(fields, mapping), recordMaker(form)];
  return (values) => makeRecord(read(values));
}
