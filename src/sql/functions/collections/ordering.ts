/** Inside arrays and structs, a null is least to Spark and greatest to DuckDB. */
import { call, raw, sql } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { ifElse, isNotNull } from "../../plan/logic.js";
import { literal } from "../../plan/expr.js";
import { isOrderable, typeSql, type DataType } from "../../types/data-type.js";
import { mismatch } from "../mistakes.js";
import { mapped, partsOfTuple, sharing, tuple } from "./lists.js";

export function requireOrder(type: DataType, name: string): void {
  if (isOrderable(type)) return;
  throw mismatch(
    "INVALID_ORDERING_TYPE",
    `\`${name}\` has to compare values, and those of ${typeSql(type)} have no order. Turn maps into arrays with map_entries.`,
  );
}

function holdsNulls(type: DataType): boolean {
  if (type.kind === "array") return type.containsNull || holdsNulls(type.element);
  return type.kind === "struct" && type.fields.some((field) => field.nullable || holdsNulls(field.type));
}

/** A value that DuckDB orders as Spark orders `value`: mostly `value` itself. It is null if `value` is. */
export function orderKey(value: Expr): Expr {
  if (!holdsNulls(value.type)) return value;
  const marked = (part: Expr): Expr[] => [isNotNull(part), orderKey(part)];
  if (value.type.kind === "array") return mapped(value, (element) => tuple(...marked(element)));
  return sharing(value, () => {
    const key = tuple(...partsOfTuple(value).flatMap(marked));
    return ifElse(isNotNull(value), key, literal(null, key.type));
  });
}

export function sorted(array: Expr, descending: boolean = false, nullsFirst: boolean = !descending): Expr {
  const order = raw(`'${descending ? "DESC" : "ASC"}', '${nullsFirst ? "NULLS FIRST" : "NULLS LAST"}'`);
  const body =
    array.type.kind === "array" && holdsNulls(array.type.element)
      ? sql`list_select(${array}, list_grade_up(${mapped(array, (element) => orderKey(element))}, ${order}))`
      : sql`list_sort(${array}, ${order})`;
  return call("sort_array", [array], array.type, body);
}
