import { fieldName } from "../../duckdb/storage-type.js";
import { call, joinSql, lambda, raw, sql, type Sql } from "../../plan/call.js";
import { constantOf } from "../../plan/constant.js";
import { literal, type Expr } from "../../plan/expr.js";
import { fieldAt } from "../../plan/structs.js";
import { field, innerTypes, isNested, sameType, structOf, type DataType, type MapType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";

type CastPart = (part: Expr, type: DataType) => Expr;

/** A map's entries as a list of structs, each mapped by `change`. */
export function mapEntriesSql(map: Expr, change: (key: Expr, value: Expr) => Sql | Expr): Sql {
  const type = map.type as MapType;
  const entry = structOf([field("key", type.key), field("value", type.value)]);
  const side = (pair: Expr, name: "key" | "value"): Expr =>
    call(name, [pair], type[name], sql`struct_extract(${pair}, '${raw(name)}')`);
  return sql`list_transform(map_entries(${map}), ${lambda([entry], (pair) => change(side(pair, "key"), side(pair, "value")))})`;
}

/** Casts each part of an array, map or struct. */
export function nestedCast(value: Expr, to: DataType, castPart: CastPart): Expr {
  const from = value.type;
  if (differsOnlyInNames(from, to)) return call("cast", [value], to, value);
  const constant = value.kind === "literal" ? castConstant(value.value, from, to, castPart) : undefined;
  return constant === undefined ? call("cast", [value], to, partsSql(value, to, castPart)) : literal(constant, to);
}

function differsOnlyInNames(from: DataType, to: DataType): boolean {
  if (!isNested(from)) return sameType(from, to);
  const targets = innerTypes(to);
  return innerTypes(from).every((it, at) => differsOnlyInNames(it, targets[at]));
}

export function partsSql(value: Expr, to: DataType, castPart: CastPart): Sql {
  const targets = innerTypes(to);
  if (to.kind === "array") {
    return sql`list_transform(${value}, ${lambda(innerTypes(value.type), (item) => castPart(item, to.element))})`;
  }
  if (to.kind === "map") {
    const entry = (key: Expr, item: Expr): Sql =>
      sql`struct_pack(key := ${castPart(key, to.key)}, value := ${castPart(item, to.value)})`;
    return sql`map_from_entries(${mapEntriesSql(value, entry)})`;
  }
  const fields = targets.map((type, at) => sql`${raw(fieldName(at))} := ${castPart(fieldAt(value, at), type)}`);
  return sql`CASE WHEN ${value} IS NOT NULL THEN struct_pack(${joinSql(fields)}) END`;
}

/** Undefined if some part has to wait for the query to run. */
function castConstant(value: Value, from: DataType, to: DataType, castPart: CastPart): Value | undefined {
  if (value === null) return null;
  const [sources, targets] = [innerTypes(from), innerTypes(to)];
  let isComplete = true;
  const part = (item: Value, at: number): Value => {
    const result = castPart(literal(item, sources[at]), targets[at]);
    isComplete &&= result.kind === "literal";
    return isComplete ? (constantOf(result) as Value) : null;
  };
  const parts = (value as Value[]).map((item, at) =>
    to.kind === "map" ? (item as Value[]).map(part) : part(item, to.kind === "array" ? 0 : at),
  );
  return isComplete ? parts : undefined;
}
