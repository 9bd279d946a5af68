import { fieldName } from "../../duckdb/storage-type.js";
import { call, joinSql, lambda, raw, sql } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { isNotNull } from "../../plan/logic.js";
import { fieldAt, makeStruct } from "../../plan/structs.js";
import { arrayOf, field, structOf } from "../../types/data-type.js";

/** A value that DuckDB orders as Spark orders `value`: a null inside an array or a struct comes first, not last. */
export function orderKey(value: Expr): Expr {
  const { type } = value;
  if (type.kind === "array") {
    const each = lambda([type.element], partKey);
    return call("order_key", [value], arrayOf(each.type), sql`list_transform(${value}, ${each})`);
  }
  if (type.kind !== "struct" || type.fields.length === 0) return value;
  const parts = type.fields.map((_, at) => partKey(fieldAt(value, at)));
  const packed = sql`struct_pack(${joinSql(parts.map((part, at) => sql`${raw(fieldName(at))} := ${part}`))})`;
  const keyType = structOf(parts.map((part, at) => field(fieldName(at), part.type)));
  return call("order_key", [value], keyType, sql`CASE WHEN ${value} IS NOT NULL THEN ${packed} END`);
}

function partKey(part: Expr): Expr {
  return makeStruct([
    ["isPresent", isNotNull(part)],
    ["key", orderKey(part)],
  ]);
}
