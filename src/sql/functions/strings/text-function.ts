/** Most text functions are defined once in JavaScript, and run as DuckDB's SQL wherever that gives the same answer. */
import { call, sql, type Sql } from "../../plan/call.js";
import { constantOf } from "../../plan/constant.js";
import type { Expr, JsBody, Literal } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import { BINARY, STRING, type DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { BoundFunction, Common, TypeClass } from "../entry.js";
import { oneOf } from "../type-classes.js";

/**
 * If every such argument is binary, `compute` sees each byte as one character, and a text result is binary too.
 * Otherwise they are all text.
 */
export const TEXT_OR_BYTES: TypeClass = oneOf(STRING, BINARY);

export interface Native {
  readonly body: Sql | Expr;
  /** The rows that it is right for. By default, all. */
  readonly when?: Sql;
}

interface TextFunction extends Common {
  readonly returns: DataType;
  /** For the last of `args`. They show in the column's name. */
  readonly defaults?: readonly Literal[];
  /** Whether `compute` may give null. It is never given one. */
  readonly nullable?: boolean;
  readonly compute: JsBody;
  /** Undefined leaves these arguments to `compute`. It is not asked about bytes. */
  duckdb?(...args: Expr[]): Sql | Native | undefined;
}

export function textFunction(name: string, definition: TextFunction): BoundFunction {
  const { returns, defaults = [], compute, duckdb, nullable: givesNull, ...common } = definition;
  const parameters = common.args;
  const missing = (count: number): readonly Literal[] => defaults.slice(defaults.length - parameters.length + count);
  const inJs = jsFunction<boolean>(name, (onBytes) => (onBytes ? overBytes(compute) : compute));
  return {
    optional: defaults.length,
    label: (labels, called) =>
      `${called}(${[...labels, ...missing(labels.length).map(({ value }) => String(value))].join(", ")})`,
    ...common,
    bind(given, context) {
      const isEither = (index: number): boolean => parameters[index] === TEXT_OR_BYTES;
      const either = given.filter((_, index) => isEither(index));
      const onBytes = either.length > 0 && either.every(({ type }) => type.kind === "binary");
      const args = [...given, ...missing(given.length)].map((arg, index) =>
        isEither(index) && !onBytes ? context.cast(arg, STRING) : arg,
      );
      const type = onBytes && returns.kind === "string" ? BINARY : returns;
      const nullable = givesNull || args.some((arg) => arg.nullable);
      const exact = { ...inJs(type, args, onBytes), nullable };
      const native = onBytes ? undefined : duckdb?.(...args);
      if (!native) return exact;
      const { body, when }: Native = "body" in native ? native : { body: native };
      const chosen = when ? sql`CASE WHEN ${when} THEN ${body} ELSE ${exact} END` : body;
      return call(name, args, type, chosen, { nullable, fold: unlessNull(compute) });
    },
  };
}

export function unlessNull(compute: JsBody): (...values: Value[]) => Value {
  return (...values) => (values.includes(null) ? null : compute(...(values as never[])));
}

export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function overBytes(compute: JsBody): JsBody {
  return (...values: Value[]) => {
    const texts = values.map((value) => (value instanceof Uint8Array ? bufferOf(value).toString("latin1") : value));
    const result = compute(...(texts as never[]));
    return typeof result === "string" ? Buffer.from(result, "latin1") : result;
  };
}

export function constantNumber(expr: Expr): number | undefined {
  const value = constantOf(expr);
  return typeof value === "number" ? value : undefined;
}

export function constantText(expr: Expr): string | undefined {
  const value = constantOf(expr);
  return typeof value === "string" ? value : undefined;
}

export function isAscii(value: Expr): Sql {
  return sql`strlen(${value}) = length(${value})`;
}
