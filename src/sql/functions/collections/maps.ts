import { call, joinSql, raise, sql, text, type Sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { ifElse } from "../../plan/logic.js";
import { fieldAt } from "../../plan/structs.js";
import {
  arrayOf,
  BOOLEAN,
  containsType,
  INT,
  isFloating,
  mapOf,
  STRING,
  typeSql,
  VOID,
  type DataType,
} from "../../types/data-type.js";
import { unified } from "../casts/coercion.js";
import { defineFunctions, type Context } from "../entry.js";
import { mismatch, wrongArgumentCount } from "../mistakes.js";
import { ANY, ANY_ARRAY, ANY_MAP, typeClass } from "../type-classes.js";
import { MAP, mapAndKey, mapTypeOf, refuseBareNull, WIDER } from "./coercion.js";
import {
  arrayTypeOf,
  condition,
  elementOf,
  filtered,
  flattened,
  hasNull,
  itemAt,
  makeArray,
  mapped,
  sharing,
  tuple,
} from "./lists.js";
import { distinctElements, withPlainZeros } from "./sets.js";

export function keysOf(map: Expr): Expr {
  return call("map_keys", [map], arrayOf(mapTypeOf(map).key, false), sql`map_keys(${map})`);
}

export function valuesOf(map: Expr): Expr {
  const { value, valueContainsNull } = mapTypeOf(map);
  return call("map_values", [map], arrayOf(value, valueContainsNull), sql`map_values(${map})`);
}

export function entriesOf(map: Expr): Expr {
  const { key, value, valueContainsNull } = mapTypeOf(map);
  const fields = [
    { name: "key", type: key, nullable: false },
    { name: "value", type: value, nullable: valueContainsNull },
  ];
  // Structs with no name in common cannot be cast to one another, but these have no names.
  const pairs = sql`list_zip(map_keys(${map}), map_values(${map}))`;
  const type = arrayOf({ kind: "struct", fields }, false);
  return call("map_entries", [map], type, sql`CASE WHEN ${map} IS NOT NULL THEN ${pairs} END`);
}

/** For keys that are known to differ and not to be null. */
export function mapOfUniqueKeys(keys: Expr, values: Expr): Expr {
  const type = mapOf(elementOf(keys), elementOf(values), arrayTypeOf(values).containsNull);
  return call("map", [keys, values], type, sql`map(${keys}, ${values})`);
}

function withRepeatedKeys(keys: Expr, values: Expr, context: Context): Expr | Sql {
  if (context.settings.conf.read("spark.sql.mapKeyDedupPolicy") === "LAST_WIN") {
    const lastValue = (key: Expr): Expr => itemAt(values, sql`-list_position(list_reverse(${keys}), ${key})`);
    return sharing(distinctElements(keys), (unique) => mapOfUniqueKeys(unique, mapped(unique, lastValue)));
  }
  const repeats = filtered(keys, (key, place) => condition(sql`list_position(${keys}, ${key}) < ${place}`));
  const remedy = " twice. Remove one, or set spark.sql.mapKeyDedupPolicy to LAST_WIN.";
  return raise("DUPLICATED_MAP_KEY", "A map was given the key ", context.cast(itemAt(repeats, 1), STRING), remedy);
}

/** The arrays must be equally long. */
export function makeMap(keys: Expr, values: Expr, context: Context): Expr {
  const keyType = elementOf(keys);
  if (containsType(keyType, ({ kind }) => kind === "map")) {
    throw mismatch("INVALID_MAP_KEY_TYPE", `A key of type ${typeSql(keyType)} holds a map. Use map_entries on it.`);
  }
  const plain = mapOfUniqueKeys(withPlainZeros(keys), values);
  // DuckDB counts NaNs as equal only inside a struct.
  const counted = isFloating(keyType) ? mapped(keys, (key) => tuple(key)) : keys;
  const body = sql`CASE WHEN ${keys} IS NULL OR ${values} IS NULL THEN NULL
    WHEN list_unique(${counted}) = len(${keys}) THEN ${plain}
    WHEN ${hasNull(keys)} THEN ${raise("NULL_MAP_KEY", "A map's key cannot be null. Filter out the null keys first.")}
    ELSE ${withRepeatedKeys(keys, values, context)} END`;
  return call("map", [keys, values], plain.type, body);
}

/** An array of the values in their common type. */
export function arrayOfValues(values: readonly Expr[], context: Context): Expr {
  const alike = values.length === 0 ? [] : unified(values, context);
  return makeArray(alike, alike[0]?.type ?? VOID);
}

const MAP_USAGE = "key, value, ...";

function mapOfArguments(args: Expr[], context: Context): Expr {
  if (args.length % 2 !== 0) throw wrongArgumentCount("map", MAP_USAGE, args.length);
  const side = (parity: number): Expr[] => args.filter((_, index) => index % 2 === parity);
  const [keys, values] = [arrayOfValues(side(0), context), arrayOfValues(side(1), context)];
  const checked = makeMap(keys, values, context);
  if (keys.kind !== "literal" || !Array.isArray(keys.value)) return checked;
  const plainKeys = keys.value.filter((key) => typeof key !== "object" && !Object.is(key, -0));
  if (new Set(plainKeys).size < keys.value.length) return checked;
  if (values.kind !== "literal" || !Array.isArray(values.value)) return mapOfUniqueKeys(keys, values);
  const entries = values.value.map((value, index) => [plainKeys[index], value]);
  return literal(entries, checked.type);
}

function mapOfEntries(entries: Expr, context: Context): Expr {
  return sharing(entries, () => {
    const side = (index: number): Expr => mapped(entries, (entry) => fieldAt({ ...entry, nullable: false }, index));
    const map = makeMap(side(0), side(1), context);
    if (!arrayTypeOf(entries).containsNull) return map;
    return ifElse(condition(hasNull(entries)), literal(null, map.type), map);
  });
}

function concatenated(given: Expr[], context: Context): Expr {
  if (given.length === 0) return literal([], mapOf(STRING, STRING));
  const other = given.find(({ type }) => type.kind !== "map");
  if (other)
    throw mismatch("MAP_CONCAT_DIFF_TYPES", `\`map_concat\` was given ${typeSql(other.type)}. Pass only maps.`);
  const maps = unified(given, context);
  const side = (part: (map: Expr) => Expr): Expr => {
    const parts = maps.map(part);
    const containsNull = parts.some((array) => arrayTypeOf(array).containsNull);
    return flattened(makeArray(parts, arrayOf(elementOf(parts[0]), containsNull)));
  };
  const whole = makeMap(side(keysOf), side(valuesOf), context);
  const present = maps.map((map) => sql`${map} IS NOT NULL`);
  return call("map_concat", maps, whole.type, sql`CASE WHEN ${joinSql(present, " AND ")} THEN ${whole} END`);
}

function isEntries(type: DataType): boolean {
  return type.kind === "array" && type.element.kind === "struct" && type.element.fields.length === 2;
}

export const mapFunctions = defineFunctions({
  map: { summary: "A map of keys and values in turn.", usage: MAP_USAGE, args: [], rest: ANY, bind: mapOfArguments },
  map_from_arrays: {
    summary: "A map of an array of keys and an equally long array of values.",
    usage: "keys, values",
    args: [ANY_ARRAY, ANY_ARRAY],
    bind([keys, values], context): Expr {
      const map = makeMap(keys, values, context);
      const counts = [sql`len(${keys})`, " keys and ", sql`len(${values})`, " values. Give as many of each."];
      const uneven = raise("_LEGACY_ERROR_TEMP_2128", "map_from_arrays was given ", ...counts);
      const body = sql`CASE WHEN len(${keys}) <> len(${values}) THEN ${uneven} ELSE ${map} END`;
      return call("map_from_arrays", [keys, values], map.type, body);
    },
  },
  map_from_entries: {
    summary: "A map of an array of structs, each a key and a value.",
    usage: "entries",
    args: [typeClass("an ARRAY of STRUCTs with two fields", isEntries)],
    bind: ([entries], context) => mapOfEntries(entries, context),
  },
  map_concat: { summary: "The entries of all the maps.", usage: "map, ...", args: [], rest: ANY, bind: concatenated },
  map_keys: {
    summary: "A map's keys.",
    usage: "map",
    args: [ANY_MAP],
    returns: (map) => arrayOf(mapTypeOf(map).key),
    duckdb: keysOf,
  },
  map_values: {
    summary: "A map's values.",
    usage: "map",
    args: [ANY_MAP],
    returns: (map) => arrayOf(mapTypeOf(map).value),
    duckdb: valuesOf,
  },
  map_entries: {
    summary: "A map's entries, as structs of a key and a value.",
    usage: "map",
    args: [ANY_MAP],
    bind: ([map]) => entriesOf(map),
  },
  map_contains_key: {
    summary: "Whether a map has a key.",
    usage: "map, 'key'",
    args: [typeClass(MAP.description, ({ kind }) => kind === "map" || kind === "void"), ANY],
    bind(args, context): Expr {
      refuseBareNull(args, context);
      const [map, key] = mapAndKey(args[0], args[1], context, WIDER);
      return call("map_contains_key", [map, key], BOOLEAN, sql`list_contains(${keysOf(map)}, ${key})`, {
        nullable: true,
      });
    },
  },
  str_to_map: {
    summary: "A map of text that two regular expressions split into entries, then into a key and a value.",
    usage: "text[, pairDelim[, keyValueDelim]]",
    args: [STRING, STRING, STRING],
    optional: 2,
    label: ([value, pairs = ",", halves = ":"]) => `str_to_map(${value}, ${pairs}, ${halves})`,
    bind([value, betweenPairs = text(","), inPair = text(":")], context): Expr {
      const pairs = mapped(context.call("split", value, betweenPairs), (pair) =>
        context.call("split", pair, inPair, literal(2, INT)),
      );
      const side = (place: number): Expr => mapped(pairs, (pair) => itemAt(pair, place));
      const map = sharing(pairs, () => makeMap(side(1), side(2), context));
      const body = sql`CASE WHEN ${inPair} IS NOT NULL THEN ${map} END`;
      return call("str_to_map", [value, betweenPairs, inPair], map.type, body);
    },
  },
});
