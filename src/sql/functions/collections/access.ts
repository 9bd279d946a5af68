/** Taking one value out of an array, a map or a struct, and counting them. */
import { SqlError } from "../../errors.js";
import { call, raise, sql, type Sql } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { INT, isIntegral, typeSql } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { implicitTarget } from "../casts/coercion.js";
import { defineFunctions, type BoundFunction, type Context } from "../entry.js";
import { wrongType } from "../mistakes.js";
import { ANY, ANY_ARRAY, ANY_MAP, oneOf } from "../type-classes.js";
import { ARRAY, MAP, mapAndKey, mapTypeOf, SMALL_INTEGER } from "./coercion.js";
import { elementOf } from "./lists.js";

export function valueFor(map: Expr, key: Expr): Expr {
  return call("element_at", [map, key], mapTypeOf(map).value, sql`map_extract_value(${map}, ${key})`, {
    nullable: true,
  });
}

function outside(errorClass: string, array: Expr, index: Expr, remedy: string): Sql {
  const length = sql`len(${array})`;
  return raise(
    errorClass,
    "Index ",
    index,
    " is outside an array of length ",
    length,
    `. ${remedy} gives null instead.`,
  );
}

function fromZero(array: Expr, index: Expr, isStrict: boolean): Expr {
  const place = sql`CAST(${index} AS BIGINT) + 1`;
  const miss = isStrict ? outside("INVALID_ARRAY_INDEX", array, index, "get()") : sql`NULL`;
  const body = sql`CASE WHEN ${array} IS NOT NULL AND (${index} < 0 OR ${index} >= len(${array})) THEN ${miss}
    ELSE list_extract(${array}, ${place}) END`;
  return call("get", [array, index], elementOf(array), body, { nullable: true });
}

function fromOne(array: Expr, index: Expr, isStrict: boolean): Expr {
  const zero = raise("INVALID_INDEX_OF_ZERO", "There is no element 0. The first is 1, and the last -1.");
  const miss = isStrict ? outside("INVALID_ARRAY_INDEX_IN_ELEMENT_AT", array, index, "try_element_at()") : sql`NULL`;
  const body = sql`CASE WHEN ${array} IS NOT NULL AND ${index} = 0 THEN ${zero}
    WHEN abs(CAST(${index} AS BIGINT)) > len(${array}) THEN ${miss} ELSE list_extract(${array}, ${index}) END`;
  return call("element_at", [array, index], elementOf(array), body, { nullable: true });
}

function subscript([base, key]: Expr[], context: Context): Expr {
  const { type } = base;
  if (type.kind === "void") return base;
  if (type.kind === "array") {
    if (!isIntegral(key.type) && key.type.kind !== "void") throw wrongType("[]", 1, "INTEGRAL", key.type);
    return fromZero(base, key, context.settings.ansi);
  }
  if (type.kind !== "map") {
    throw new SqlError(
      "INVALID_EXTRACT_BASE_FIELD_TYPE",
      `Nothing can be taken out of ${typeSql(type)} with []. It takes an array, a map, or a struct and a field's name.`,
    );
  }
  const keyType = implicitTarget(key.type, type.key, context.settings);
  if (!keyType) throw wrongType("[]", 1, type.key, key.type);
  return valueFor(base, context.cast(key, keyType));
}

function elementAt(summary: string, mayFail: boolean): BoundFunction {
  return {
    summary,
    usage: mayFail ? "collection, 'key'" : "collection, key",
    args: [oneOf(ARRAY, MAP), ANY],
    bind([base, key], context): Expr {
      if (base.type.kind === "map") return valueFor(...mapAndKey(base, key, context));
      if (!SMALL_INTEGER.accept(key.type, context.settings)) throw wrongType(context.name, 1, INT, key.type);
      return fromOne(base, context.cast(key, INT), mayFail && context.settings.ansi);
    },
  };
}

function sizeOf(collection: Expr, ofNull: -1 | null): Expr {
  const size = collection.type.kind === "map" ? sql`cardinality(${collection})` : sql`len(${collection})`;
  return call("size", [collection], INT, ofNull === null ? size : sql`coalesce(CAST(${size} AS INTEGER), ${ofNull})`, {
    nullable: ofNull === null && collection.nullable,
    fold: (items) => (items as Value[] | null)?.length ?? ofNull,
  });
}

const size: BoundFunction = {
  summary: "The number of elements of an array, or of entries of a map. With ANSI off, it is -1 for null.",
  usage: "collection",
  args: [oneOf(ANY_ARRAY, ANY_MAP)],
  bind: ([collection], { settings }) =>
    sizeOf(collection, !settings.ansi && settings.conf.read("spark.sql.legacy.sizeOfNull") ? -1 : null),
};

export const accessFunctions = defineFunctions({
  "[]": {
    summary: "An array's element, counted from 0, or a map's value.",
    usage: "collection, 'key'",
    args: [ANY, ANY],
    label: ([base, key]) => `${base}[${key}]`,
    bind: subscript,
  },
  get: {
    summary: "An array's element, counted from 0; null outside the array.",
    usage: "array, index",
    args: [ARRAY, INT],
    bind: ([array, index]) => fromZero(array, index, false),
  },
  element_at: elementAt("An array's element, counted from 1 or back from -1, or a map's value.", true),
  try_element_at: elementAt("As element_at, but null outside the array.", false),
  size,
  cardinality: size,
  array_size: {
    summary: "The number of elements of an array.",
    usage: "array",
    args: [ANY_ARRAY],
    bind: ([array]) => sizeOf(array, null),
  },
});
