/** DuckDB's aggregates that Spark's are made of, each with the way that it splits around an exchange. */
import { call, sql } from "../../plan/call.js";
import type { Aggregate, Expr } from "../../plan/expr.js";
import { isNotNull } from "../../plan/logic.js";
import { arrayOf, BIGINT, type DataType } from "../../types/data-type.js";
import { flattened } from "../collections/lists.js";

export type AggregateOptions = Partial<Omit<Aggregate, "kind" | "name" | "args" | "type">>;

export function aggregate(
  name: string,
  args: readonly Expr[],
  type: DataType,
  options: AggregateOptions = {},
): Aggregate {
  return { kind: "aggregate", name, args, type, nullable: true, ...options };
}

/** The same aggregate, over one task's rows. */
export function partial(self: Aggregate): Aggregate {
  return { ...self, split: undefined };
}

/** One whose result is the same aggregate of the tasks' results, as with `sum` and `max`. */
export function associative(name: string, value: Expr, type: DataType, distinct: boolean = false): Aggregate {
  return aggregate(name, [value], type, { distinct, split: (self) => aggregate(name, [partial(self)], type) });
}

/** Without a value, it counts rows. */
export function countOf(value?: Expr, distinct: boolean = false): Aggregate {
  return aggregate(value ? "count" : "count_star", value ? [value] : [], BIGINT, {
    nullable: false,
    distinct,
    split(self): Expr {
      const total = aggregate("sum", [partial(self)], BIGINT);
      return call("coalesce", [total], BIGINT, sql`coalesce(${total}, 0)`, { nullable: false });
    },
  });
}

/** Every task's result, which may be null. */
export function partials(result: Expr): Aggregate {
  return aggregate("list", [result], arrayOf(result.type));
}

/** The values, nulls included; null for no rows. */
export function listOf(value: Expr, options: AggregateOptions = {}): Aggregate {
  return aggregate("list", [value], arrayOf(value.type, value.nullable), {
    split: (self) => flattened(partials(partial(self))),
    ...options,
  });
}

export function skippingNulls(value: Expr): AggregateOptions {
  return value.nullable ? { filter: isNotNull(value) } : {};
}

/** `value`, or null in a row where any of `others` is. */
export function wherePresent(value: Expr, ...others: Expr[]): Expr {
  return others
    .filter((other) => other.nullable && other !== value)
    .reduce(
      (rest, other) => call("if", [rest, other], value.type, sql`CASE WHEN ${other} IS NOT NULL THEN ${rest} END`),
      value,
    );
}
