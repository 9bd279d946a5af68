/** DuckDB's list functions with Spark's types. Places in them count from 1. */
import { call, joinSql, lambdaOf, newVariable, sql, type Sql, type SqlPart } from "../../plan/call.js";
import { literal, type Expr, type Lambda, type Literal, type Variable } from "../../plan/expr.js";
import { fieldAt, makeStruct } from "../../plan/structs.js";
import { arrayOf, BIGINT, BOOLEAN, type ArrayType, type DataType } from "../../types/data-type.js";
import { drawingFor } from "../system/draws.js";

export function arrayTypeOf(array: Expr): ArrayType {
  return array.type as ArrayType;
}

export function elementOf(array: Expr): DataType {
  return arrayTypeOf(array).element;
}

export function makeArray(values: readonly Expr[], element: DataType): Expr {
  const containsNull = values.some((value) => value.nullable);
  const type = arrayOf(element, containsNull);
  if (values.every((value): value is Literal => value.kind === "literal")) {
    const constants = values.map(({ value }) => value);
    return literal(constants, type);
  }
  return call("array", values, type, sql`[${joinSql(values)}]`, { nullable: false, fold: (...all) => all });
}

/** A struct whose names do not matter. */
export function tuple(...values: Expr[]): Expr {
  return makeStruct(values.map((value, index) => [`_${index + 1}`, value]));
}

export function partsOfTuple(struct: Expr): Expr[] {
  return struct.type.kind === "struct" ? struct.type.fields.map((_, index) => fieldAt(struct, index)) : [];
}

/** Lets `use` mention `value` many times, while it is computed once. */
export function sharing(value: Expr, use: (value: Expr) => Expr): Expr {
  const body = use(value);
  return call("with", [value], body.type, body, { nullable: body.nullable });
}

/** Like `sharing`, for a value that a lambda mentions and must not compute again for each element. */
export function holding(value: Expr, use: (value: Expr) => Expr): Expr {
  if (value.kind === "column" || value.kind === "literal" || value.kind === "variable") return use(value);
  const held = newVariable(value.type, value.nullable);
  const body = use(held);
  return call("with", [value], body.type, sql`list_transform([${value}], ${lambdaOf([held], body)})[1]`, {
    nullable: body.nullable,
  });
}

export function condition(body: Sql, nullable: boolean = true): Expr {
  return call("sql", [], BOOLEAN, body, { nullable });
}

type PerElement = (element: Variable, place: Variable) => Expr;

function lambdaOver(array: Expr, body: PerElement): Lambda {
  const { element, containsNull } = arrayTypeOf(array);
  const params = [newVariable(element, containsNull), newVariable(BIGINT, false)] as const;
  const given = body(...params);
  const result = drawingFor(params[1], given);
  return lambdaOf(body.length > 1 || result !== given ? params : [params[0]], result);
}

export function mapped(array: Expr, change: PerElement): Expr {
  const each = lambdaOver(array, change);
  return call("transform", [array], arrayOf(each.type, each.nullable), sql`list_transform(${array}, ${each})`);
}

export function filtered(array: Expr, test: PerElement): Expr {
  return call("filter", [array], array.type, sql`list_filter(${array}, ${lambdaOver(array, test)})`);
}

/** Null outside the array. A negative place counts from the end. */
export function itemAt(array: Expr, place: SqlPart): Expr {
  return call("item", [array], elementOf(array), sql`list_extract(${array}, ${place})`, { nullable: true });
}

export function withoutNulls(array: Expr): Expr {
  if (!arrayTypeOf(array).containsNull) return array;
  const kept = filtered(array, (element) => condition(sql`${element} IS NOT NULL`));
  return call("array_compact", [array], arrayOf(elementOf(array), false), kept);
}

export function orEmpty(array: Expr): Expr {
  return call("coalesce", [array], array.type, sql`coalesce(${array}, ${literal([], array.type)})`, {
    nullable: false,
  });
}

/** Leaves out arrays that are null. */
export function flattened(arrays: Expr): Expr {
  return call("flatten", [arrays], elementOf(arrays), sql`flatten(${arrays})`);
}

export function hasNull(array: Expr): Sql {
  return arrayTypeOf(array).containsNull ? sql`list_count(${array}) < len(${array})` : sql`false`;
}
