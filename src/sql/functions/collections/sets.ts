/** Arrays as sets. Each result keeps the order of first appearance, and a null is an element like any other. */
import { call, sql, typed } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { fieldAt } from "../../plan/structs.js";
import { arrayOf, BIGINT, BOOLEAN, isFloating, typeSql } from "../../types/data-type.js";
import { defineFunctions, type BoundFunction } from "../entry.js";
import { mismatch } from "../mistakes.js";
import { ANY, ANY_ARRAY } from "../type-classes.js";
import { commonType, withElements } from "./coercion.js";
import { arrayTypeOf, condition, elementOf, filtered, hasNull, holding, itemAt, mapped, tuple } from "./lists.js";
import { requireOrder } from "./ordering.js";

/** Up to this length, searching for each element is quicker than sorting. */
const SHORT = 64;

/** Spark keeps no negative zero in a set, nor among a map's keys. */
export function withPlainZeros(array: Expr): Expr {
  if (!isFloating(elementOf(array))) return array;
  return mapped(array, (number) => call("+", [number], number.type, sql`${number} + 0`));
}

/** The elements after the first `skipped` that equal no earlier one. */
function newElements(array: Expr, skipped: Expr | 0): Expr {
  return holding(withPlainZeros(array), (all) => {
    const bySearch = filtered(all, (element, place) =>
      condition(sql`${place} > ${skipped} AND list_position(${all}, ${element}) = ${place}`),
    );
    const pairs = mapped(all, (element, place) => tuple(element, place));
    const firsts = holding(typed(pairs.type, sql`list_sort(${pairs})`), (ordered) =>
      filtered(ordered, (pair, at) => {
        const previous = fieldAt(itemAt(ordered, sql`${at} - 1`), 0);
        const isFirst = sql`${at} = 1 OR ${fieldAt(pair, 0)} IS DISTINCT FROM ${previous}`;
        return condition(sql`${fieldAt(pair, 1)} > ${skipped} AND (${isFirst})`);
      }),
    );
    const bySorting = sql`list_select(${all}, list_sort(${mapped(firsts, (pair) => fieldAt(pair, 1))}))`;
    const body = sql`CASE WHEN len(${all}) > ${SHORT} THEN ${bySorting} ELSE ${bySearch} END`;
    return call("array_distinct", [all], all.type, body);
  });
}

export function distinctElements(array: Expr): Expr {
  return newElements(array, 0);
}

function joined(left: Expr, right: Expr): Expr {
  const type = arrayOf(elementOf(left), arrayTypeOf(left).containsNull || arrayTypeOf(right).containsNull);
  const body = sql`CASE WHEN ${left} IS NOT NULL AND ${right} IS NOT NULL THEN list_concat(${left}, ${right}) END`;
  return call("concat", [left, right], type, body);
}

export function union(left: Expr, right: Expr): Expr {
  return distinctElements(joined(left, right));
}

function except(left: Expr, right: Expr): Expr {
  const rest = holding(right, (known) => newElements(joined(known, left), typed(BIGINT, sql`len(${known})`)));
  return call("array_except", [left, right], left.type, rest);
}

function ofTwoArrays(summary: string, combine: (left: Expr, right: Expr) => Expr): BoundFunction {
  return {
    summary,
    usage: "array1, array2",
    args: [ANY, ANY],
    bind([left, right], context): Expr {
      if (left.type.kind !== "array" || right.type.kind !== "array") {
        const given = `${typeSql(left.type)} and ${typeSql(right.type)}`;
        throw mismatch("BINARY_ARRAY_DIFF_TYPES", `\`${context.name}\` was given ${given}. Pass two arrays.`);
      }
      const element = commonType(left.type.element, right.type.element, context, "BINARY_ARRAY_DIFF_TYPES");
      requireOrder(element, context.name);
      return combine(withElements(left, element, context), withElements(right, element, context));
    },
  };
}

export const setFunctions = defineFunctions({
  array_distinct: {
    summary: "An array without repeats.",
    usage: "array",
    args: [ANY_ARRAY],
    bind([array], { name }): Expr {
      requireOrder(array.type, name);
      return distinctElements(array);
    },
  },
  array_union: ofTwoArrays("The elements of either array, without repeats.", union),
  array_except: ofTwoArrays("The elements of the first array that the second lacks, without repeats.", except),
  array_intersect: ofTwoArrays("The elements of both arrays, without repeats.", (left, right) => {
    const type = arrayOf(elementOf(left), arrayTypeOf(left).containsNull && arrayTypeOf(right).containsNull);
    const shared = holding(left, (first) => except(first, except(first, right)));
    return call("array_intersect", [left, right], type, shared);
  }),
  arrays_overlap: ofTwoArrays("Whether two arrays share an element; null if only a null could be it.", (a, b) => {
    const isUnknown = sql`len(${a}) > 0 AND len(${b}) > 0 AND (${hasNull(a)} OR ${hasNull(b)})`;
    const body = sql`list_has_any(${a}, ${b}) OR CASE WHEN ${isUnknown} THEN NULL ELSE false END`;
    const nullable = [a, b].some((array) => array.nullable || arrayTypeOf(array).containsNull);
    return call("arrays_overlap", [a, b], BOOLEAN, body, { nullable });
  }),
});
