/** Making arrays, and arrays from arrays. */
import { call, joinSql, raise, sql, typed, type Sql, type SqlPart } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import { arrayOf, BIGINT, BINARY, field, INT, STRING, structOf } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { defineFunctions, type BoundFunction, type Context } from "../entry.js";
import { requireConstant } from "../mistakes.js";
import { ANY, ANY_ARRAY, oneOf, typeClass } from "../type-classes.js";
import { ARRAY, arrayAndElement, SMALL_INTEGER } from "./coercion.js";
import { condition, elementOf, filtered, hasNull, holding, withoutNulls } from "./lists.js";
import { arrayOfValues } from "./maps.js";
import { requireOrder } from "./ordering.js";

const LONGEST_ARRAY = 2_147_483_632;

/** A branch of a CASE. */
export function whenTooLong(length: SqlPart, name: string): Sql {
  const message = `\`${name}\` would give more than the ${LONGEST_ARRAY} elements that an array can hold. Ask for fewer.`;
  return sql`WHEN ${length} > ${LONGEST_ARRAY} THEN ${raise("COLLECTION_SIZE_LIMIT_EXCEEDED.PARAMETER", message)}`;
}

function adding(summary: string, add: (array: Expr, value: Expr) => Sql): BoundFunction {
  return {
    summary,
    usage: "array, 'element'",
    args: [ARRAY, ANY],
    bind(args, context): Expr {
      const [array, value] = arrayAndElement(args[0], args[1], context);
      const body = sql`CASE WHEN ${array} IS NOT NULL THEN ${add(array, value)} END`;
      return call(context.name, [array, value], arrayOf(value.type), body, { nullable: array.nullable });
    },
  };
}

function inserted([given, index, item]: Expr[], context: Context): Expr {
  const [array, value] = arrayAndElement(given, item, context);
  const [length, place] = [sql`len(${array})`, sql`CAST(${index} AS BIGINT)`];
  const before = sql`(CASE WHEN ${place} > 0 THEN ${place} - 1 ELSE ${length} + ${place} + 1 END)`;
  const nulls = sql`list_resize(${literal([], array.type)}, -${before})`;
  const body = sql`CASE WHEN ${array} IS NULL OR ${index} IS NULL THEN NULL
    WHEN ${index} = 0 THEN ${raise("INVALID_INDEX_OF_ZERO", "There is no place 0. The first is 1, and the last -1.")}
    ${whenTooLong(sql`abs(${place})`, "array_insert")}
    WHEN ${before} < 0 THEN list_concat([${value}], ${nulls}, ${array})
    ELSE list_concat(list_resize(${array}, ${before}), [${value}], list_slice(${array}, ${before} + 1, ${length})) END`;
  return call("array_insert", [array, index, value], arrayOf(value.type), body, {
    nullable: array.nullable || index.nullable,
  });
}

function slice(array: Expr, start: Expr, count: Expr): Sql {
  const first = sql`(CAST(${start} AS BIGINT) + CASE WHEN ${start} < 0 THEN len(${array}) + 1 ELSE 0 END)`;
  return sql`CASE WHEN ${array} IS NULL OR ${start} IS NULL OR ${count} IS NULL THEN NULL
    WHEN ${start} = 0 THEN ${raise("INVALID_PARAMETER_VALUE.START", "A slice cannot start at 0. The first element is 1.")}
    WHEN ${count} < 0 THEN ${raise("INVALID_PARAMETER_VALUE.LENGTH", "A slice's length is ", count, ". Give 0 or more.")}
    WHEN ${first} < 1 THEN [] ELSE list_slice(${array}, ${first}, ${first} + ${count} - 1) END`;
}

const reversedBytes = jsFunction("reverse bytes", () => (bytes: Uint8Array) => Uint8Array.from(bytes).reverse());
const reversedText = jsFunction("reverse text", () => (text: string) => [...text].reverse().join(""));

function reversed(value: Expr): Sql | Expr {
  if (value.type.kind === "array") return sql`list_reverse(${value})`;
  if (value.type.kind === "binary") return reversedBytes(BINARY, [value]);
  // DuckDB keeps graphemes whole, and CR LF is one.
  const isPlain = sql`strlen(${value}) = length(${value}) AND NOT contains(${value}, chr(13))`;
  return sql`CASE WHEN ${isPlain} THEN reverse(${value}) ELSE ${reversedText(STRING, [value])} END`;
}

const shuffledPlaces = jsFunction(
  "shuffle",
  (seed: number) => {
    let state = seed;
    const below = (bound: number): number => {
      state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
      return Math.floor((state / 2 ** 32) * bound);
    };
    return (length: number): Value => {
      const places = Array.from({ length }, (_, index) => index + 1);
      for (let last = length - 1; last > 0; last--) {
        const other = below(last + 1);
        [places[last], places[other]] = [places[other], places[last]];
      }
      return places;
    };
  },
  { volatile: true },
);

export const arrayFunctions = defineFunctions({
  array: { summary: "An array of the values.", usage: "expr, ...", args: [], rest: ANY, bind: arrayOfValues },
  array_repeat: {
    summary: "An array that holds one value a number of times.",
    usage: "element, count",
    args: [
      ANY,
      oneOf(
        SMALL_INTEGER,
        typeClass("NULL", () => false, INT),
      ),
    ],
    bind([value, count], { name }): Expr {
      const body = sql`CASE ${whenTooLong(count, name)} ELSE repeat([${value}], ${count}) END`;
      return call(name, [value, count], arrayOf(value.type, value.nullable), body, { nullable: count.nullable });
    },
  },
  array_append: adding("An array with a value after its last element.", (array, value) => {
    return sql`list_concat(${array}, [${value}])`;
  }),
  array_prepend: adding("An array with a value before its first element.", (array, value) => {
    return sql`list_concat([${value}], ${array})`;
  }),
  array_insert: {
    summary: "An array with a value put at a place, counted from 1 or back from -1. Nulls fill any gap.",
    usage: "array, pos, 'value'",
    args: [ARRAY, SMALL_INTEGER, ANY],
    bind: inserted,
  },
  array_remove: {
    summary: "An array without the elements that equal a value.",
    usage: "array, 'element'",
    args: [ARRAY, ANY],
    bind(args, context): Expr {
      const [array, value] = arrayAndElement(args[0], args[1], context);
      requireOrder(value.type, context.name);
      const rest = holding(value, (unwanted) => {
        const others = filtered(array, (element) => condition(sql`${element} IS DISTINCT FROM ${unwanted}`));
        return typed(array.type, sql`CASE WHEN ${unwanted} IS NOT NULL THEN ${others} END`);
      });
      return call("array_remove", [array, value], array.type, rest);
    },
  },
  array_compact: {
    summary: "An array without its nulls.",
    usage: "array",
    args: [ANY_ARRAY],
    bind: ([array]) => withoutNulls(array),
  },
  slice: {
    summary: "Part of an array. The start counts from 1, or back from -1.",
    usage: "array, start, length",
    args: [ANY_ARRAY, INT, INT],
    returns: (array) => array.type,
    duckdb: slice,
  },
  flatten: {
    summary: "One array of an array of arrays; null if any of them is.",
    usage: "arrayOfArrays",
    args: [typeClass("an ARRAY of ARRAYs", (type) => type.kind === "array" && type.element.kind === "array")],
    bind([arrays]): Expr {
      const body = sql`CASE WHEN ${hasNull(arrays)} THEN NULL ELSE flatten(${arrays}) END`;
      const nullable = arrays.nullable || (arrays.type.kind === "array" && arrays.type.containsNull);
      return call("flatten", [arrays], elementOf(arrays), body, { nullable });
    },
  },
  arrays_zip: {
    summary: "An array of structs, the nth of which holds each array's nth element.",
    usage: "array, ...",
    args: [],
    rest: ANY_ARRAY,
    bind(arrays, _, { names }): Expr {
      const fields = arrays.map((array, index) => field(names[index] ?? String(index), elementOf(array)));
      const type = arrayOf(structOf(fields), false);
      if (arrays.length === 0) return literal([], type);
      const present = arrays.map((array) => sql`${array} IS NOT NULL`);
      const body = sql`CASE WHEN ${joinSql(present, " AND ")} THEN list_zip(${joinSql(arrays)}, false) END`;
      return call("arrays_zip", arrays, type, body);
    },
  },
  reverse: {
    summary: "Text, bytes or an array, back to front.",
    usage: "expr",
    args: [oneOf(STRING, BINARY, ARRAY)],
    returns: (value) => value.type,
    duckdb: reversed,
  },
  shuffle: {
    summary: "An array in a random order.",
    usage: "array[, seed]",
    args: [ANY_ARRAY, BIGINT],
    optional: 1,
    label: ([array]) => `shuffle(${array})`,
    bind([array, seed]): Expr {
      const start = seed ? Number(requireConstant(seed, "shuffle", "seed")) : Math.random() * 2 ** 32;
      const places = shuffledPlaces(arrayOf(INT, false), [typed(INT, sql`len(${array})`)], start >>> 0);
      return call("shuffle", [array], array.type, sql`list_select(${array}, ${places})`);
    },
  },
});
