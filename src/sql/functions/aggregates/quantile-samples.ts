/** How `percentile_approx` splits: each task sends a sample of its sorted values, and how many each one stands for. */
import { sql, typed } from "../../plan/call.js";
import type { Aggregate, Expr } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import { fieldAt } from "../../plan/structs.js";
import { arrayOf, BIGINT } from "../../types/data-type.js";
import { flattened, holding, itemAt, mapped, tuple, withoutNulls } from "../collections/lists.js";
import { aggregate, partials } from "./parts.js";

/** Up to this many values of a group in each task, the result is exact at any accuracy. */
const LEAST_SAMPLE = 10_000;

/** The places, counted from 1, at which the running total reaches each share of the whole. */
const placesOf = jsFunction("places of quantiles", (fractions: number[]) => (weights: bigint[]) => {
  let total = 0;
  const totals = weights.map((weight) => (total += Number(weight)));
  if (total === 0) return null;
  return fractions.map((fraction) =>
    BigInt(1 + totals.findIndex((sum) => sum >= total - Math.floor(total - total * fraction))),
  );
});

function inOrder(list: Expr): Expr {
  return typed(list.type, sql`list_sort(${list})`);
}

function sampleOf(value: Expr, size: number): Expr {
  return holding(inOrder(withoutNulls(aggregate("list", [value], arrayOf(value.type)))), (values) => {
    const step = sql`(len(${values}) // ${size} + 1)`;
    const starts = typed(arrayOf(BIGINT, false), sql`range(0, len(${values}), ${step})`);
    return mapped(starts, (start) => {
      const end = sql`least(${start} + ${step}, len(${values}))`;
      return tuple(itemAt(values, end), typed(BIGINT, sql`${end} - ${start}`, false));
    });
  });
}

/** A result's rank is off by at most one in `accuracy` of the rows. */
export function fromSamples({ args: [value] }: Aggregate, fractions: number | number[], accuracy: number): Expr {
  const samples = flattened(partials(sampleOf(value, Math.max(accuracy, LEAST_SAMPLE))));
  return holding(inOrder(samples), (points) => {
    const places = placesOf(arrayOf(BIGINT, false), [mapped(points, (point) => fieldAt(point, 1))], [fractions].flat());
    const found = mapped(places, (place) => fieldAt(itemAt(points, place), 0));
    return Array.isArray(fractions) ? found : itemAt(found, 1);
  });
}
