/** How arrays, maps and the values that go with them are brought to one type. */
import type { Expr } from "../../plan/expr.js";
import { arrayOf, INT, isIntegral, mapOf, typeSql, type DataType, type MapType } from "../../types/data-type.js";
import { widerType } from "../casts/coercion.js";
import type { Context, TypeClass } from "../entry.js";
import { mismatch } from "../mistakes.js";
import { typeClass } from "../type-classes.js";
import { arrayTypeOf, elementOf } from "./lists.js";

/** These refuse a bare NULL. */
export const ARRAY: TypeClass = typeClass("ARRAY", ({ kind }) => kind === "array");
export const MAP: TypeClass = typeClass("MAP", ({ kind }) => kind === "map");

/** Takes no text, and no wider number. */
export const SMALL_INTEGER: TypeClass = {
  description: "INT",
  accept: (type) => (type.kind === "void" || (isIntegral(type) && type.kind !== "bigint") ? INT : undefined),
};

export function mapTypeOf(map: Expr): MapType {
  return map.type as MapType;
}

export function withElements(array: Expr, element: DataType, context: Context): Expr {
  return context.cast(array, arrayOf(element, arrayTypeOf(array).containsNull));
}

export function withKeys(map: Expr, key: DataType, context: Context): Expr {
  const { value, valueContainsNull } = mapTypeOf(map);
  return context.cast(map, mapOf(key, value, valueContainsNull));
}

/** Text is never turned into a number here, nor a number into text. */
export function commonType(a: DataType, b: DataType, context: Context, subclass: string): DataType {
  const type = widerType([a, b], context.settings, false);
  if (type) return type;
  throw mismatch(
    subclass,
    `\`${context.name}\` needs one type for ${typeSql(a)} and ${typeSql(b)}, and there is none. Cast one to the other.`,
  );
}

export function arrayAndElement(array: Expr, value: Expr, context: Context): [Expr, Expr] {
  const type = commonType(elementOf(array), value.type, context, "ARRAY_FUNCTION_DIFF_TYPES");
  return [withElements(array, type, context), context.cast(value, type)];
}

export function mapAndKey(map: Expr, key: Expr, context: Context): [Expr, Expr] {
  const type = commonType(mapTypeOf(map).key, key.type, context, "MAP_FUNCTION_DIFF_TYPES");
  return [withKeys(map, type, context), context.cast(key, type)];
}

export function refuseBareNull(args: readonly Expr[], { name }: Context): void {
  if (args.every(({ type }) => type.kind !== "void")) return;
  throw mismatch("NULL_TYPE", `\`${name}\` cannot take a NULL that has no type. Write CAST(NULL AS type).`);
}
