/** A user's function of one row. */
import type { BoundFunction } from "../functions/entry.js";
import { ANY } from "../functions/type-classes.js";
import { newId, type JsBody, type JsCall } from "../plan/expr.js";
import { rowMapping, valueReader, type RowMapping } from "../rows/reading.js";
import { typeSql, type DataType, type Field } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import { failedToExecute, resultWriter } from "./failures.js";

/** The name and type are those of its result. */
export interface Declaration extends Field {
  readonly deterministic: boolean;
}

interface Setup {
  readonly code: (...args: never[]) => unknown;
  readonly declared: Field;
  readonly argTypes: readonly DataType[];
  readonly mapping: RowMapping;
}

export function scalarEntry(code: Setup["code"], declared: Declaration): BoundFunction {
  const { name, type, nullable, deterministic } = declared;
  const id = newId();
  return {
    summary: `A JavaScript function that returns ${typeSql(type)}.`,
    usage: "expr, ...",
    args: [],
    rest: ANY,
    label: (labels) => `${name}(${labels.join(", ")})`,
    bind(args, { settings }): JsCall {
      const setup: Setup = { code, declared, argTypes: args.map((arg) => arg.type), mapping: rowMapping(settings.conf) };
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

export function argumentReaders(
  name: string,
  types: readonly DataType[],
  mapping: RowMapping,
): ((value: Value) => unknown)[] {
  return types.map((type, place) => valueReader(type, mapping, `argument ${place + 1} of ${name}`));
}

export function scalarBody({ code, declared, argTypes, mapping }: Setup): JsBody {
  const readers = argumentReaders(declared.name, argTypes, mapping);
  const write = resultWriter(declared);
  return (...values: Value[]) => {
    const args = readers.map((read, place) => read(values[place]));
    let result: unknown;
    try {
      result = code(...(args as never[]));
    } catch (error) {
      throw failedToExecute(`The function \`${declared.name}\``, args, error);
    }
    return write(result);
  };
}
