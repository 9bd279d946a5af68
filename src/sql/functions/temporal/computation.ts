/** The ways in which temporal operations become expressions. */
import { SqlError } from "../../errors.js";
import { call, sql, type Sql } from "../../plan/call.js";
import { constantOf } from "../../plan/constant.js";
import { literal, type Expr, type JsBody } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import type { DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";

/** A literal in place of what depends on literals alone, so that filters can prune. A failure is left to run time. */
export function settled(expr: Expr): Expr {
  if (!("args" in expr) || !expr.args.every(({ kind }) => kind === "literal")) return expr;
  const value = orElse(undefined, () => constantOf(expr));
  return value === undefined ? expr : { ...literal(value, expr.type), nullable: expr.nullable || value === null };
}

export function orElse<T, Fallback>(fallback: Fallback, work: () => T): T | Fallback {
  try {
    return work();
  } catch (error) {
    if (error instanceof SqlError) return fallback;
    throw error;
  }
}

/** DuckDB's SQL that is null if an argument is. `compute` does the same to constants. */
export function native(name: string, args: readonly Expr[], type: DataType, body: Sql, compute?: JsBody): Expr {
  const fold =
    compute && ((...values: Value[]): Value => (values.includes(null) ? null : compute(...(values as never[]))));
  return settled(call(name, args, type, body, { fold }));
}

export function withNullable(expr: Expr, nullable: boolean = true): Expr {
  if (expr.nullable === nullable) return expr;
  if (expr.kind === "literal") return { ...expr, nullable: nullable || expr.value === null };
  return expr.kind === "call" || expr.kind === "js"
    ? { ...expr, nullable }
    : call("same", [expr], expr.type, expr, { nullable });
}

export interface ScriptOptions {
  /** Gives null where the code throws a SqlError. */
  readonly lenient?: boolean;
  /** DuckDB's own answer for the usual rows, and null for those that need the code. */
  readonly shortcut?: Sql;
}

export type Scripted<Setup> = (type: DataType, args: readonly Expr[], setup: Setup, options?: ScriptOptions) => Expr;

/** Declares JavaScript that gives a value for all arguments but nulls, or else throws. See `jsFunction`. */
export function scripted<Setup>(name: string, create: (setup: Setup) => JsBody): Scripted<Setup> {
  const invoke = jsFunction<{ setup: Setup; lenient: boolean }>(name, ({ setup, lenient }) => {
    const body = create(setup);
    return lenient ? (...values) => orElse(null, () => body(...values)) : body;
  });
  return (type, args, setup, { lenient = false, shortcut } = {}) => {
    const code = invoke(type, args, { setup, lenient });
    const fold = (...values: Value[]): Value =>
      constantOf({ ...code, args: values.map((value, at) => literal(value, args[at].type)) }) as Value;
    const body = shortcut ? sql`coalesce(${shortcut}, ${code})` : code;
    return settled(call(name, args, type, body, { fold, nullable: lenient || args.some((arg) => arg.nullable) }));
  };
}
