import type { Context } from "../../functions/entry.js";
import { constantUnlessFailing } from "../../functions/casts/cast.js";
import { literal, type Expr } from "../../plan/expr.js";
import { DECLARED_TYPE_KEY, INT } from "../../types/data-type.js";
import type { Bound } from "../bound.js";

const COMPARISON = /^(==?|<=?|>=?|<=>|in|between)$/;

function charLength({ metadata }: Bound): number | undefined {
  const declared = metadata?.[DECLARED_TYPE_KEY];
  return typeof declared === "string" && declared.startsWith("char(") ? parseInt(declared.slice(5), 10) : undefined;
}

/** A table's CHAR column is compared with a constant, or with another such column, as if both were equally long. */
export function withCharsPadded(name: string, values: readonly Bound[], context: Context): Expr[] {
  const args = values.map(({ expr }) => expr);
  if (!values.some((value) => charLength(value) !== undefined) || !COMPARISON.test(name)) return args;
  const lengths = values.map((value) => {
    const constant = constantUnlessFailing(value.expr);
    return charLength(value) ?? (typeof constant === "string" ? [...constant].length : constant === null ? 0 : NaN);
  });
  const longest = lengths.reduce((most, length) => Math.max(most, length));
  const isShort = (arg: Expr, at: number): boolean => arg.type.kind === "string" && lengths[at] < longest;
  return args.map((arg, at) => (isShort(arg, at) ? context.call("rpad", arg, literal(longest, INT)) : arg));
}
