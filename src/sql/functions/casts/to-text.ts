/** The text of arrays, maps and structs, and what `show` prints. */
import { call, joinSql, lambda, sql, text, type Sql } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { fieldAt } from "../../plan/structs.js";
import { isNested, STRING, type StructType } from "../../types/data-type.js";
import type { Context } from "../entry.js";
import { mapEntriesSql } from "./nested.js";
import { scalarCast } from "./scalar.js";

/** @param partText The text of a part, which is null if the part is. */
export function nestedText(value: Expr, partText: (part: Expr) => Expr, nullText: string = "null"): Expr {
  const { type } = value;
  const part = (inner: Expr): Sql => sql`COALESCE(${partText(inner)}, ${text(nullText)})`;
  // DuckDB joins an empty list to null.
  const joined = (texts: Sql): Sql => sql`COALESCE(list_aggregate(${texts}, 'string_agg', ', '), '')`;
  let body: Sql;
  if (type.kind === "array") {
    body = sql`'[' || ${joined(sql`list_transform(${value}, ${lambda([type.element], part)})`)} || ']'`;
  } else if (type.kind === "map") {
    body = sql`'{' || ${joined(mapEntriesSql(value, (key, item) => sql`${part(key)} || ' -> ' || ${part(item)}`))} || '}'`;
  } else {
    const fields = (type as StructType).fields.map((_, at) => part(fieldAt(value, at)));
    body = fields.length === 0 ? sql`'{}'` : sql`concat('{', ${joinSql(fields, ", ', ', ")}, '}')`;
  }
  return call("cast", [value], STRING, sql`CASE WHEN ${value} IS NOT NULL THEN ${body} END`);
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
