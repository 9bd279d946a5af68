/** The text of arrays, maps and structs, and what `show` prints. */
import { call, joinSql, lambda, raw, sql, type Sql } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { fieldAt } from "../../plan/structs.js";
import { BINARY, isNested, STRING, type StructType } from "../../types/data-type.js";
import type { Context } from "../entry.js";
import { mapEntriesSql } from "./nested.js";
import { scalarCast } from "./scalar.js";

/**
 * @param partText The text of a part, which is null if the part is.
 * @param spell How the words between the parts are written.
 */
export function nestedText(
  value: Expr,
  partText: (part: Expr) => Expr,
  nullText: string = "null",
  spell: (word: string) => string = String,
): Expr {
  const word = (plain: string): Sql => raw(`'${spell(plain)}'`);
  const { type } = value;
  const part = (inner: Expr): Sql => sql`COALESCE(${partText(inner)}, ${word(nullText)})`;
  // DuckDB joins an empty list to null.
  const joined = (texts: Sql): Sql => sql`COALESCE(list_aggregate(${texts}, 'string_agg', ${word(", ")}), '')`;
  let body: Sql;
  if (type.kind === "array") {
    body = sql`${word("[")} || ${joined(sql`list_transform(${value}, ${lambda([type.element], part)})`)} || ${word("]")}`;
  } else if (type.kind === "map") {
    body = sql`${word("{")} || ${joined(mapEntriesSql(value, (key, item) => sql`${part(key)} || ${word(" -> ")} || ${part(item)}`))} || ${word("}")}`;
  } else {
    const fields = (type as StructType).fields.map((_, at) => part(fieldAt(value, at)));
    body =
      fields.length === 0
        ? sql`${word("{}")}`
        : sql`concat(${word("{")}, ${joinSql(fields.flatMap((field, at) => (at > 0 ? [word(", "), field] : [field])))}, ${word("}")})`;
  }
  return call("cast", [value], STRING, sql`CASE WHEN ${value} IS NOT NULL THEN ${body} END`);
}

/**
 * The bytes of a value's text. In Spark a string may hold any bytes, so a hash of a row's text tells apart binary values
 * that are not UTF-8. Here they go from BINARY to BINARY in hexadecimal.
 */
export function textBytes(value: Expr, textOf: (part: Expr) => Expr): Expr {
  if (value.type.kind === "binary") return value;
  const hexOf = (part: Expr): Expr => {
    if (isNested(part.type)) return nestedText(part, hexOf, "null", (word) => Buffer.from(word).toString("hex"));
    const bytes = part.type.kind === "binary" ? part : textOf(part);
    return call("hex", [bytes], STRING, sql`hex(${bytes})`);
  };
  const hex = hexOf(value);
  return call("cast", [hex], BINARY, sql`unhex(${hex})`);
}

/** A cell of `show`. Unlike a cast it is never null, and gives bytes in hexadecimal. */
export function shownText(value: Expr, context: Context): Expr {
  return call("show", [value], STRING, sql`COALESCE(${shownOrNull(value, context)}, 'NULL')`, { nullable: false });
}

function shownOrNull(value: Expr, context: Context): Expr {
  if (isNested(value.type)) return nestedText(value, (part) => shownOrNull(part, context), "NULL");
  if (value.type.kind === "decimal") return scalarCast(value, STRING, "ansi");
  if (value.type.kind !== "binary") return context.cast(value, STRING);
  return call("show", [value], STRING, sql`'[' || rtrim(regexp_replace(hex(${value}), '(..)', '\\1 ', 'g')) || ']'`);
}
