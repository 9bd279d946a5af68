/** Aggregates that pick one row's value. */
import { SqlError } from "../../errors.js";
import { call, sql } from "../../plan/call.js";
import { literal, type Aggregate, type Expr } from "../../plan/expr.js";
import { fieldAt } from "../../plan/structs.js";
import { arrayOf, BIGINT, INT } from "../../types/data-type.js";
import { flattened, itemAt, mapped, tuple } from "../collections/lists.js";
import { comparable, requireOrder } from "../collections/ordering.js";
import { defineFunctions, type BoundFunction, type CallExtras } from "../entry.js";
import { ANY } from "../type-classes.js";
import { constantBetween } from "./arguments.js";
import { aggregate, associative, listOf, partial, partials, skippingNulls, wherePresent } from "./parts.js";

type Extreme = "min" | "max";
type End = "first" | "last";

const MOST_PICKED = 100_000;

function pickedBy(which: Extreme, value: Expr, key: Expr): Aggregate {
  const name = `arg_${which}_null`;
  return aggregate(name, [value, key], value.type, {
    split({ args: [ofRow, by] }): Expr {
      const best = [aggregate(name, [ofRow, by], ofRow.type), aggregate(which, [by], by.type)];
      return aggregate(name, best, ofRow.type);
    },
  });
}

function severalPickedBy(which: Extreme, value: Expr, key: Expr, count: number): Expr {
  const pair = wherePresent(tuple(key, value), key);
  const best = aggregate(which, [pair, literal(BigInt(count), BIGINT)], arrayOf(pair.type, false), {
    split(self): Expr {
      const all = flattened(partials(partial(self)));
      const ordered = which === "min" ? sql`list_sort(${all})` : sql`list_reverse(list_sort(${all}))`;
      return call("top", [all], self.type, sql`CASE WHEN len(${all}) > 0 THEN list_slice(${ordered}, 1, ${count}) END`);
    },
  });
  return mapped(best, (each) => ({ ...fieldAt(each, 1), nullable: true }));
}

function extreme(which: Extreme, adjective: string): BoundFunction {
  return {
    kind: "aggregate",
    summary: `The ${adjective} value.`,
    usage: "expr",
    args: [ANY],
    bind([value], { name }): Expr {
      requireOrder(value.type, name);
      const key = comparable(value);
      return key === value ? associative(which, value, value.type) : pickedBy(which, value, key);
    },
  };
}

function extremeBy(which: Extreme, adjective: string): BoundFunction {
  return {
    kind: "aggregate",
    summary: `The x of the row with the ${adjective} y, or an array of those of the k such rows.`,
    usage: "x, y[, k]",
    args: [ANY, ANY, INT],
    optional: 1,
    bind([value, by, count], { name }): Expr {
      requireOrder(by.type, name);
      if (!count) return pickedBy(which, value, comparable(by));
      return severalPickedBy(which, value, comparable(by), constantBetween(count, name, "k", 1, MOST_PICKED));
    },
  };
}

function firstOrLastPresent(end: End, value: Expr): Aggregate {
  return end === "first"
    ? aggregate("any_value", [value], value.type)
    : aggregate("last", [value], value.type, skippingNulls(value));
}

function atEnd(end: End, value: Expr, ignoreNulls: boolean, { isWindow, isFiltered }: CallExtras): Expr {
  if (isWindow && !isFiltered) return aggregate(`${end}_value`, [value], value.type, { ignoreNulls });
  // Over a window, DuckDB's `last` takes no filter.
  if (isWindow && end === "last") return itemAt(listOf(value, ignoreNulls ? skippingNulls(value) : {}), -1);
  const split = (self: Aggregate): Expr => firstOrLastPresent(end, partial(self));
  if (ignoreNulls || !value.nullable) return { ...firstOrLastPresent(end, value), split };
  // In a struct, a row's null differs from that of a task without rows.
  return fieldAt({ ...firstOrLastPresent(end, tuple(value)), split }, 0);
}

function ending(summary: string, end: End): BoundFunction {
  return {
    kind: "aggregate",
    summary,
    usage: "expr[, ignoreNulls]",
    args: [ANY, ANY],
    optional: 1,
    takes: ["ignoreNulls"],
    label: ([value], name) => `${name}(${value})`,
    bind([value, flag], { name }, extras): Expr {
      if (flag && (flag.kind !== "literal" || typeof flag.value !== "boolean")) {
        throw new SqlError(
          "_LEGACY_ERROR_TEMP_1210",
          `Argument 2 of \`${name}\` says whether to skip nulls. Give true or false.`,
        );
      }
      return atEnd(end, value, extras.ignoreNulls ?? flag?.value === true, extras);
    },
  };
}

const first = ending("The first row's value, or the first that is not null.", "first");
const last = ending("The last row's value, or the last that is not null.", "last");

export const pickFunctions = defineFunctions({
  min: extreme("min", "least"),
  max: extreme("max", "greatest"),
  min_by: extremeBy("min", "least"),
  max_by: extremeBy("max", "greatest"),
  first,
  first_value: first,
  last,
  last_value: last,
  any_value: ending("Some row's value, or one that is not null.", "first"),
});
