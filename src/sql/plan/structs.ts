import { fieldName } from "../duckdb/storage-type.js";
import { field, structOf, type StructType } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import { call, joinSql, raw, sql } from "./call.js";
import { literal, type Expr } from "./expr.js";

export function makeStruct(fields: readonly (readonly [name: string, value: Expr])[]): Expr {
  const type = structOf(fields.map(([name, value]) => field(name, value.type, value.nullable)));
  if (fields.length === 0) return literal([], type);
  const values = fields.map(([, value]) => value);
  const parts = values.map((value, index) => sql`${raw(fieldName(index))} := ${value}`);
  return call("struct", values, type, sql`struct_pack(${joinSql(parts)})`, { nullable: false, fold: (...all) => all });
}

export function fieldAt(struct: Expr, index: number): Expr {
  const { name, type, nullable } = (struct.type as StructType).fields[index];
  return call(`.${name}`, [struct], type, sql`struct_extract(${struct}, '${raw(fieldName(index))}')`, {
    nullable: nullable || struct.nullable,
    fold: (value) => value && (value as Value[])[index],
  });
}
