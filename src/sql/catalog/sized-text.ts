/** CHAR and VARCHAR in tables. */
import type { Context } from "../functions/entry.js";
import { call, raise, sql } from "../plan/call.js";
import { literal, type Expr } from "../plan/expr.js";
import { DECLARED_TYPE_KEY, INT, STRING, type Field } from "../types/data-type.js";

/** Refuses text that is too long, but for spaces at its end. A CHAR is padded. */
export function fittedToLength(value: Expr, declared: string, column: string): Expr {
  const length = parseInt(declared.slice(declared.indexOf("(") + 1), 10);
  const failure = raise(
    "EXCEED_LIMIT_LENGTH",
    `A value is too long for \`${column}\`, which is ${declared.toUpperCase()}. Shorten it.`,
  );
  const fitted = declared.startsWith("char") ? sql`rpad(${value}, ${length}, ' ')` : sql`left(${value}, ${length})`;
  return call(
    "fit_length",
    [value],
    STRING,
    sql`CASE WHEN length(rtrim(${value}, ' ')) > ${length} THEN ${failure} ELSE ${fitted} END`,
  );
}

/** Other programs may have written its files without padding. */
export function paddedOnRead(value: Expr, { metadata }: Field, context: Context): Expr {
  const [, length] = /^char\((\d+)\)$/.exec(String(metadata?.[DECLARED_TYPE_KEY])) ?? [];
  if (length === undefined) return value;
  return context.call(
    "rpad",
    value,
    context.call("greatest", context.call("length", value), literal(Number(length), INT)),
  );
}
