/** A user's function of one row. */
import type { BoundFunction } from "../functions/entry.js";
import { ANY } from "../functions/type-classes.js";
import { newId, type JsBody, type JsCall } from "../plan/expr.js";
import { rowMapping, valueReader, type RowMapping } from "../rows/reading.js";
import { recordFromColumns, type RecordColumns } from "../rows/record-form.js";
import { BOOLEAN, typeSql, type DataType, type Field } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import { failedToExecute, notPromised, resultWriter } from "./failures.js";

/** The name and type are those of its result. */
export interface Declaration extends Field {
  readonly deterministic: boolean;
}

interface Setup {
  readonly code: (...args: never[]) => unknown;
  readonly declared: Field;
  readonly argTypes: readonly DataType[];
  readonly mapping: RowMapping;
  readonly record?: RecordColumns;
}

export function scalarEntry(code: Setup["code"], declared: Declaration, record?: RecordColumns): BoundFunction {
  const { name, type, nullable, deterministic } = declared;
  const id = newId();
  return {
    summary: `A JavaScript function that returns ${typeSql(type)}.`,
    usage: "expr, ...",
    args: [],
    rest: ANY,
    label: (labels) => `${name}(${labels.join(", ")})`,
    bind(args, { settings }): JsCall {
      const setup: Setup = {
        code,
        declared,
        record,
        argTypes: args.map((arg) => arg.type),
        mapping: rowMapping(settings.conf),
      };
      return {
        kind: "js",
        name,
        code: { kind: "user", id, create: scalarBody, setup },
        args,
        type,
        nullable,
        seesNulls: true,
        volatile: !deterministic,
      };
    },
  };
}

/** A test of a Dataset's whole records, whose columns are its arguments. */
export function predicateEntry(code: Setup["code"], record: RecordColumns): BoundFunction {
  return scalarEntry(
    code,
    { name: code.name || "filter", type: BOOLEAN, nullable: false, deterministic: true },
    record,
  );
}

export function argumentReaders(
  name: string,
  types: readonly DataType[],
  mapping: RowMapping,
): ((value: Value) => unknown)[] {
  return types.map((type, place) => valueReader(type, mapping, `argument ${place + 1} of ${name}`));
}

export function scalarBody({ code, declared, argTypes, mapping, record }: Setup): JsBody {
  const readers = record
    ? argTypes.map((type, place) => valueReader(type, mapping, record.names[place]))
    : argumentReaders(declared.name, argTypes, mapping);
  const write = resultWriter(declared);
  const makeRecord = record && recordFromColumns(record);
  const what = `The function \`${declared.name}\``;
  return (...values: Value[]) => {
    const columns = readers.map((read, place) => read(values[place]));
    const args = makeRecord ? [makeRecord(columns)] : columns;
    let result: unknown;
    try {
      result = code(...(args as never[]));
    } catch (error) {
      throw failedToExecute(what, args, error);
    }
    return record ? Boolean(notPromised(what, result)) : write(result);
  };
}
