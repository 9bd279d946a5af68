/** Each distinct value of a group, in order, with how often it occurs. Memory grows only with the distinct values. */
import { call, sql, typed, type SqlPart } from "../../plan/call.js";
import { literal, type Aggregate, type Expr } from "../../plan/expr.js";
import { fieldAt } from "../../plan/structs.js";
import { arrayOf, BIGINT, isFloating, mapOf } from "../../types/data-type.js";
import { condition, filtered, flattened, holding, itemAt, mapped, orEmpty, tuple } from "../collections/lists.js";
import { entriesOf, keysOf } from "../collections/maps.js";
import { aggregate, partial, partials, wherePresent } from "./parts.js";

/** DuckDB's histogram skips nulls, and tells NaNs from numbers only inside a struct. */
function histogram(value: Expr, keepsNull: boolean): [Aggregate, (key: Expr) => Expr] {
  const isWrapped = keepsNull || isFloating(value.type);
  const key = isWrapped ? wherePresent(tuple(value), ...(keepsNull ? [] : [value])) : value;
  const counts = aggregate("histogram", [key], mapOf(key.type, BIGINT, false), { split: mergedCounts });
  return [counts, (stored) => (isWrapped ? fieldAt(stored, 0) : stored)];
}

/** Sorts the tasks' entries together, and adds up each run of one key. */
function mergedCounts(self: Aggregate): Expr {
  const all = flattened(partials(entriesOf(partial(self))));
  return holding(typed(all.type, sql`list_sort(${all})`), (entries) => {
    const keyAt = (place: SqlPart): Expr => fieldAt(itemAt(entries, place), 0);
    const places = mapped(entries, (_, place) => place);
    const runEnds = filtered(places, (at) => condition(sql`${keyAt(at)} IS DISTINCT FROM ${keyAt(sql`${at} + 1`)}`));
    return holding(runEnds, (ends) => {
      const merged = mapped(ends, (end, run) => {
        const start = sql`coalesce(${itemAt(ends, sql`${run} - 1`)}, 0) + 1`;
        const runPlaces = typed(places.type, sql`generate_series(${start}, ${end})`);
        const counts = mapped(runPlaces, (at) => fieldAt(itemAt(entries, at), 1));
        return tuple(keyAt(end), typed(BIGINT, sql`list_sum(${counts})`));
      });
      return call("tally", [ends], self.type, sql`map_from_entries(${merged})`);
    });
  });
}

/** An array of (value, count); null or empty for no values. */
export function tally(value: Expr, distinct: boolean, keepsNull: boolean = false): Expr {
  const [counts, valueOf] = histogram(value, keepsNull);
  const countIn = (entry: Expr): Expr => (distinct ? literal(1n, BIGINT) : fieldAt(entry, 1));
  return mapped(entriesOf(counts), (entry) => tuple(valueOf(fieldAt(entry, 0)), countIn(entry)));
}

/** Never null. */
export function distinctValues(value: Expr, keepsNull: boolean = false): Expr {
  const [counts, valueOf] = histogram(value, keepsNull);
  const values = mapped(keysOf(counts), valueOf);
  return orEmpty({ ...values, type: arrayOf(value.type, keepsNull) });
}
