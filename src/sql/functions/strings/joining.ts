/** Functions of any number of texts. */
import { call, joinSql, raise, sql, text, type Sql } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { arrayOf, BINARY, INT, isNested, STRING, typeSql, type ArrayType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { unified } from "../casts/coercion.js";
import { defineFunctions, type Context, type TypeClass } from "../entry.js";
import { mismatch, wrongType } from "../mistakes.js";
import { ANY } from "../type-classes.js";
import { TEXT_OR_BYTES, unlessNull } from "./text-function.js";

const TEXT_OR_TEXTS: TypeClass = {
  description: "(STRING or ARRAY<STRING>)",
  accept(type) {
    if (type.kind !== "array") return isNested(type) ? undefined : STRING;
    return isNested(type.element) ? undefined : arrayOf(STRING);
  },
};

/** Bytes stay bytes only among their kind. */
function allTextOrAllBytes(values: readonly Expr[], context: Context): Expr[] {
  const type = values.every((value) => value.type.kind === "binary") ? BINARY : STRING;
  return values.map((value) => context.cast(value, type));
}

function concatArrays(given: readonly Expr[], context: Context): Expr {
  if (given.some(({ type }) => type.kind !== "array" && type.kind !== "void")) {
    const types = given.map(({ type }) => typeSql(type)).join(", ");
    throw mismatch("DATA_DIFF_TYPES", `\`concat\` joins arrays only to arrays, but was given ${types}.`);
  }
  const arrays = unified(given, context);
  const types = arrays.map(({ type }) => type as ArrayType);
  const type = { ...types[0], containsNull: types.some(({ containsNull }) => containsNull) };
  // DuckDB takes a null list for an empty one.
  const nulls = arrays.filter(({ nullable }) => nullable).map((array) => sql`${array} IS NULL`);
  const joined = sql`list_concat(${joinSql(arrays)})`;
  const body = nulls.length > 0 ? sql`CASE WHEN ${joinSql(nulls, " OR ")} THEN NULL ELSE ${joined} END` : joined;
  return call("concat", arrays, type, body, { fold: unlessNull((...all: Value[][]) => all.flat()) });
}

function concat(given: Expr[], context: Context): Expr {
  if (given.length === 0) return text("");
  if (given.some(({ type }) => type.kind === "array")) return concatArrays(given, context);
  const nested = given.findIndex(({ type }) => isNested(type));
  if (nested !== -1) throw wrongType("concat", nested, "(STRING or BINARY or ARRAY)", given[nested].type);
  const parts = allTextOrAllBytes(given, context);
  const { type } = parts[0];
  const fold = unlessNull((...all: never[]) => (type.kind === "binary" ? Buffer.concat(all) : all.join("")));
  return call("concat", parts, type, joinSql(parts, " || "), { fold });
}

function concatWithSeparator(args: Expr[]): Expr {
  const [separator, ...parts] = args;
  const asList = (part: Expr): Expr | Sql => (part.type.kind === "array" ? part : sql`[${part}]`);
  const present = sql`list_filter(list_concat(${joinSql(parts.map(asList))}), lambda part: part IS NOT NULL)`;
  const body = parts.some(({ type }) => type.kind === "array")
    ? sql`CASE WHEN ${separator} IS NOT NULL THEN coalesce(${joinedList(present, separator)}, '') END`
    : sql`concat_ws(${separator}, ${joinSql(parts.length > 0 ? parts : [text("")])})`;
  return call("concat_ws", args, STRING, body, {
    nullable: separator.nullable,
    fold(between, ...values) {
      const texts = values.flat().filter((value) => value !== null);
      return typeof between === "string" ? texts.join(between) : null;
    },
  });
}

/** `array_to_string` wants a constant separator. */
function joinedList(list: Sql, separator: Expr): Sql {
  if (separator.kind === "literal") return sql`array_to_string(${list}, ${separator})`;
  const prefixed = sql`list_transform(${list}, lambda part: ${separator} || part)`;
  return sql`substring(array_to_string(${prefixed}, ''), length(${separator}) + 1)`;
}

function elementAt([index, ...given]: Expr[], context: Context): Expr {
  const choices = allTextOrAllBytes(given, context);
  const branches = choices.map((choice, at) => sql`WHEN ${index} = ${at + 1} THEN ${choice}`);
  if (context.settings.ansi) {
    const advice = `, but has ${choices.length} to choose from, counted from 1.`;
    const failure = raise("INVALID_ARRAY_INDEX", "`elt` was asked for value ", index, advice);
    branches.push(sql`WHEN ${index} IS NOT NULL THEN ${failure}`);
  }
  return call("elt", [index, ...choices], choices[0].type, sql`CASE ${joinSql(branches, " ")} END`, { nullable: true });
}

export const joiningFunctions = defineFunctions({
  concat: {
    summary: "Joins texts, bytes or arrays; null if any of them is.",
    usage: "col, ...",
    args: [],
    rest: ANY,
    bind: concat,
  },
  concat_ws: {
    summary: "Joins texts and arrays of texts with a separator, and skips nulls.",
    usage: "'sep', str, ...",
    args: [STRING],
    rest: TEXT_OR_TEXTS,
    bind: concatWithSeparator,
  },
  elt: {
    summary: "The `n`th of the inputs, counted from 1.",
    usage: "n, input, ...",
    args: [INT, TEXT_OR_BYTES],
    rest: TEXT_OR_BYTES,
    bind: elementAt,
  },
});
