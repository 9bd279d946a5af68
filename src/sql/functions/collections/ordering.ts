import { call, raw, sql } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { isOrderable, typeSql, type DataType } from "../../types/data-type.js";
import { mismatch } from "../mistakes.js";
import { orderKey } from "../operators/order-key.js";
import { mapped } from "./lists.js";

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

/** `value` itself wherever DuckDB already orders it as Spark does. */
export function comparable(value: Expr): Expr {
  return holdsNulls(value.type) ? orderKey(value) : value;
}

export function sorted(array: Expr, descending: boolean = false, nullsFirst: boolean = !descending): Expr {
  const order = raw(`'${descending ? "DESC" : "ASC"}', '${nullsFirst ? "NULLS FIRST" : "NULLS LAST"}'`);
  const body =
    array.type.kind === "array" && holdsNulls(array.type.element)
      ? sql`list_select(${array}, list_grade_up(${mapped(array, (element) => orderKey(element))}, ${order}))`
      : sql`list_sort(${array}, ${order})`;
  return call("sort_array", [array], array.type, body);
}
