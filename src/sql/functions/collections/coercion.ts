/** How arrays, maps and the values that go with them are brought to one type. */
import type { Expr } from "../../plan/expr.js";
import type { SqlSettings } from "../../settings.js";
import {
  arrayOf,
  innerTypes,
  INT,
  isIntegral,
  mapOf,
  sameType,
  typeSql,
  type DataType,
  type MapType,
} from "../../types/data-type.js";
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
  accept: (type) => (isIntegral(type) && type.kind !== "bigint" ? INT : undefined),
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

type Join = (a: DataType, b: DataType, settings: SqlSettings) => DataType | undefined;

/** Text is never turned into a number here, nor a number into text. */
export const WIDER: Join = (a, b, settings) => widerType([a, b], settings, false);

/** What most of these functions use. It widens no decimal, and is the same with ANSI on. */
const TIGHTEST: Join = (a, b, settings) => {
  const type = WIDER(a, b, { ...settings, ansi: false });
  return type && keepsDecimals(a, type) && keepsDecimals(b, type) ? type : undefined;
};

function keepsDecimals(from: DataType, to: DataType): boolean {
  if (from.kind === "decimal") return sameType(from, to);
  return innerTypes(from).every((inner, at) => keepsDecimals(inner, innerTypes(to)[at]));
}

export function commonType(
  a: DataType,
  b: DataType,
  context: Context,
  subclass: string,
  join: Join = TIGHTEST,
): DataType {
  const type = join(a, b, context.settings);
  if (type) return type;
  throw mismatch(
    subclass,
    `\`${context.name}\` needs one type, but has ${typeSql(a)} and ${typeSql(b)}. Cast one to the other.`,
  );
}

export function arrayAndElement(array: Expr, value: Expr, context: Context, join?: Join): [Expr, Expr] {
  const type = commonType(elementOf(array), value.type, context, "ARRAY_FUNCTION_DIFF_TYPES", join);
  return [withElements(array, type, context), context.cast(value, type)];
}

export function mapAndKey(map: Expr, key: Expr, context: Context, join?: Join): [Expr, Expr] {
  const type = commonType(mapTypeOf(map).key, key.type, context, "MAP_FUNCTION_DIFF_TYPES", join);
  return [withKeys(map, type, context), context.cast(key, type)];
}

export function refuseBareNull(args: readonly Expr[], { name }: Context): void {
  if (args.every(({ type }) => type.kind !== "void")) return;
  throw mismatch("NULL_TYPE", `\`${name}\` cannot take a NULL that has no type. Write CAST(NULL AS type).`);
}
