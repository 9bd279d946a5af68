/** Parts of a text, by position or by separator. */
import { SqlError } from "../../errors.js";
import { sql, type Sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { INT, STRING } from "../../types/data-type.js";
import { defineFunctions } from "../entry.js";
import { lengthOf, sliceOf } from "./code-points.js";
import { constantNumber, constantText, TEXT_OR_BYTES, textFunction } from "./text-function.js";

const MAX_INT = 2 ** 31 - 1;

function substringOf(value: string, position: number, count: number): string {
  const start = position > 0 ? position - 1 : position < 0 ? lengthOf(value) + position : 0;
  return sliceOf(value, Math.max(0, start), Math.max(0, start + count));
}

/** Unlike `greatest`, it keeps a null. */
function notNegative(count: Expr | Sql): Sql {
  return sql`CASE WHEN ${count} < 0 THEN 0 ELSE ${count} END`;
}

function substringSql(value: Expr, position: Expr, count: Expr): Sql {
  const [from, size] = [constantNumber(position), constantNumber(count)];
  if (from !== undefined && from >= 0) {
    const start = Math.max(1, from);
    if (size === MAX_INT) return sql`substring(${value}, ${start})`;
    return sql`substring(${value}, ${start}, ${size === undefined ? notNegative(count) : Math.max(0, size)})`;
  }
  // A start before the text uses up some of the count.
  const start = sql`(CASE WHEN ${position} < 0 THEN length(${value}) + ${position} WHEN ${position} = 0 THEN 0 ELSE ${position} - 1 END)`;
  return sql`substring(${value}, ${notNegative(start)} + 1, ${notNegative(sql`${count} + least(${start}, 0)`)})`;
}

const substring = textFunction("substring", {
  summary: "`len` characters from position `pos`, which counts from 1, or from the end if it is negative.",
  usage: "str, pos[, len]",
  args: [TEXT_OR_BYTES, INT, INT],
  defaults: [literal(MAX_INT, INT)],
  returns: STRING,
  compute: substringOf,
  duckdb: substringSql,
});

/** Separators may overlap. */
function substringIndex(value: string, separator: string, count: number): string {
  if (separator === "" || count === 0) return "";
  let at = count > 0 ? -1 : value.length;
  for (let left = Math.abs(count); left > 0; left--) {
    at = count > 0 ? value.indexOf(separator, at + 1) : at === 0 ? -1 : value.lastIndexOf(separator, at - 1);
    if (at === -1) return value;
  }
  return count > 0 ? value.slice(0, at) : value.slice(at + separator.length);
}

function splitPart(value: string, separator: string, part: number): string {
  if (part === 0) {
    throw new SqlError("INVALID_INDEX_OF_ZERO", "`split_part` has no part 0. The first is 1, and the last is -1.");
  }
  return (separator === "" ? [value] : value.split(separator)).at(part > 0 ? part - 1 : part) ?? "";
}

function overlay(value: string, patch: string, position: number, count: number): string {
  const replaced = count >= 0 ? count : lengthOf(patch);
  return substringOf(value, 1, position - 1) + patch + substringOf(value, position + replaced, MAX_INT);
}

export const sliceFunctions = defineFunctions({
  substring,
  substr: substring,
  left: textFunction("left", {
    summary: "The first `len` characters.",
    usage: "str, len",
    args: [TEXT_OR_BYTES, INT],
    returns: STRING,
    compute: (value: string, count: number) => substringOf(value, 1, count),
    duckdb: (value, count) => substringSql(value, literal(1, INT), count),
  }),
  right: textFunction("right", {
    summary: "The last `len` characters.",
    usage: "str, len",
    args: [STRING, INT],
    returns: STRING,
    compute: (value: string, count: number) => (count > 0 ? sliceOf(value, -count) : ""),
    duckdb: (value, count) => sql`right(${value}, ${notNegative(count)})`,
  }),
  substring_index: textFunction("substring_index", {
    summary: "What stands before the `count`th separator or, if `count` is negative, after that one from the end.",
    usage: "str, 'delim', count",
    args: [STRING, STRING, INT],
    returns: STRING,
    compute: substringIndex,
    duckdb(value, separator, count) {
      const parts = constantNumber(count);
      if (constantText(separator)?.length !== 1 || !parts) return undefined;
      const range = parts > 0 ? sql`1, ${parts}` : sql`${parts}, -1`;
      return sql`array_to_string(list_slice(string_split(${value}, ${separator}), ${range}), ${separator})`;
    },
  }),
  split_part: textFunction("split_part", {
    summary: "One of the parts between separators, counted from 1 or, if negative, from the end; empty if missing.",
    usage: "str, delimiter, partNum",
    args: [STRING, STRING, INT],
    returns: STRING,
    compute: splitPart,
    duckdb: (value, separator, part) => ({
      body: sql`split_part(${value}, ${separator}, ${part})`,
      when: constantText(separator) && constantNumber(part) ? undefined : sql`${separator} <> '' AND ${part} <> 0`,
    }),
  }),
  overlay: textFunction("overlay", {
    summary: "Puts `replace` in place of `len` characters from `pos`; by default, of as many as it has itself.",
    usage: "input, replace, pos[, len]",
    args: [TEXT_OR_BYTES, TEXT_OR_BYTES, INT, INT],
    defaults: [literal(-1, INT)],
    returns: STRING,
    compute: overlay,
  }),
});
