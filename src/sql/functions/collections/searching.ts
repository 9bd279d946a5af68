/** One value from a whole array. */
import { call, sql, typed } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { arrayOf, BIGINT, BOOLEAN, STRING } from "../../types/data-type.js";
import { defineFunctions, type BoundFunction } from "../entry.js";
import { requireConstant } from "../mistakes.js";
import { ANY, ANY_ARRAY, typeClass } from "../type-classes.js";
import { ARRAY, arrayAndElement, refuseBareNull, WIDER } from "./coercion.js";
import { arrayTypeOf, elementOf, hasNull, itemAt, mapped, withoutNulls } from "./lists.js";
import { requireOrder, sorted } from "./ordering.js";

function extreme(summary: string, isGreatest: boolean): BoundFunction {
  return {
    summary,
    usage: "array",
    args: [ANY_ARRAY],
    bind([array], { name }): Expr {
      requireOrder(array.type, name);
      const element = elementOf(array);
      if (element.kind === "array" || element.kind === "struct") return itemAt(sorted(array, isGreatest, false), 1);
      return call(name, [array], element, isGreatest ? sql`list_max(${array})` : sql`list_min(${array})`, {
        nullable: true,
      });
    },
  };
}

export const searchFunctions = defineFunctions({
  array_contains: {
    summary: "Whether an array holds a value; null if only a null could be it.",
    usage: "array, 'value'",
    args: [typeClass(ARRAY.description, ({ kind }) => kind === "array" || kind === "void"), ANY],
    bind(args, context): Expr {
      refuseBareNull(args, context);
      const [array, value] = arrayAndElement(args[0], args[1], context, WIDER);
      requireOrder(value.type, context.name);
      const body = sql`list_contains(${array}, ${value}) OR CASE WHEN ${hasNull(array)} THEN NULL ELSE false END`;
      const nullable = array.nullable || value.nullable || arrayTypeOf(array).containsNull;
      return call("array_contains", [array, value], BOOLEAN, body, { nullable });
    },
  },
  array_position: {
    summary: "The place of a value's first match in an array, counted from 1; 0 if there is none.",
    usage: "array, 'element'",
    args: [ARRAY, ANY],
    bind(args, context): Expr {
      const [array, value] = arrayAndElement(args[0], args[1], context);
      requireOrder(value.type, context.name);
      const place = sql`coalesce(list_position(${array}, ${value}), 0)`;
      const body = sql`CASE WHEN ${array} IS NOT NULL AND ${value} IS NOT NULL THEN ${place} END`;
      return call("array_position", [array, value], BIGINT, body);
    },
  },
  array_min: extreme("An array's least element, nulls aside.", false),
  array_max: extreme("An array's greatest element, nulls aside.", true),
  array_join: {
    summary: "An array's elements as one text. Nulls are left out unless there is a replacement.",
    usage: "array, 'delimiter'[, 'nullReplacement']",
    args: [arrayOf(STRING), STRING, STRING],
    optional: 1,
    bind(args): Expr {
      const [array, delimiter, forNull] = args;
      const parts = forNull
        ? mapped(array, (part) => typed(STRING, sql`coalesce(${part}, ${forNull})`))
        : withoutNulls(array);
      const joined =
        delimiter.kind === "literal"
          ? sql`list_aggregate(${parts}, 'string_agg', ${delimiter})`
          : sql`substr(list_aggregate(${mapped(parts, (part) => typed(STRING, sql`${delimiter} || ${part}`))},
              'string_agg', ''), length(${delimiter}) + 1)`;
      const isPresent = sql`${array} IS NOT NULL AND ${delimiter} || ${forNull ?? literal("", STRING)} IS NOT NULL`;
      return call("array_join", args, STRING, sql`CASE WHEN ${isPresent} THEN coalesce(${joined}, '') END`);
    },
  },
  sort_array: {
    summary: "An array in order. Nulls are least.",
    usage: "array[, ascendingOrder]",
    args: [ANY_ARRAY, BOOLEAN],
    optional: 1,
    label: ([array, ascending = "true"]) => `sort_array(${array}, ${ascending})`,
    bind([array, order], { name }): Expr {
      requireOrder(array.type, name);
      const isAscending = order ? requireConstant(order, name, "order") : true;
      return isAscending === null ? literal(null, array.type) : sorted(array, !isAscending);
    },
  },
});
