/** The exact ones need a group's values in one place, and have no split. */
import { SqlError } from "../../errors.js";
import { call, sql, typed } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import {
  arrayOf,
  BIGINT,
  DATE,
  DAY_TIME,
  DOUBLE,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  YEAR_MONTH,
  type DataType,
} from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { mapped, tuple } from "../collections/lists.js";
import { defineFunctions, type BoundFunction, type Context } from "../entry.js";
import { wrongType } from "../mistakes.js";
import { compareValues } from "../operators/comparisons.js";
import { INTEGRAL, oneOf } from "../type-classes.js";
import { constantBetween, orderedValues, presentConstant, refuseMovingFrame, requireBetween } from "./arguments.js";
import { aggregate, listOf, skippingNulls, wherePresent, type AggregateOptions } from "./parts.js";
import { fromSamples } from "./quantile-samples.js";
import { NUMBER_OR_INTERVAL } from "./sums.js";

type Fractions = number | number[];

const FRACTIONS = oneOf(DOUBLE, arrayOf(DOUBLE));

function fractionsOf(arg: Expr, name: string): Fractions {
  const given = presentConstant(arg, name, "percentage");
  const checked = (fraction: Value): number => requireBetween(Number(fraction), name, "percentage", 0, 1);
  return Array.isArray(given) ? given.map(checked) : checked(given);
}

function resultType(type: DataType, fractions: Fractions): DataType {
  return Array.isArray(fractions) ? arrayOf(type, false) : type;
}

function quantiles(
  name: string,
  value: Expr,
  fractions: Fractions,
  distinct: boolean,
  split?: AggregateOptions["split"],
): Expr {
  const type = resultType(value.type, fractions);
  if (!Array.isArray(fractions) || fractions.length > 0) {
    return aggregate(name, [value, literal(fractions, resultType(DOUBLE, fractions))], type, { distinct, split });
  }
  return call(name, [aggregate("min", [value], value.type)], type, sql`NULL`);
}

/** Percentiles are computed as doubles. Those of intervals become intervals again. */
function interpolating(value: Expr, context: Context, compute: (numbers: Expr) => Expr): Expr {
  const { kind } = value.type;
  if (kind !== "yearMonth" && kind !== "dayTime") return compute(context.cast(value, DOUBLE));
  const result = compute(typed(DOUBLE, sql`${value}`));
  const interval = (number: Expr): Expr =>
    typed(kind === "dayTime" ? DAY_TIME : YEAR_MONTH, sql`trunc(${number})`, number.nullable);
  return result.type.kind === "array" ? mapped(result, interval) : interval(result);
}

const weightedQuantiles = jsFunction("weighted percentile", (fractions: Fractions) => (pairs: [number, bigint][]) => {
  const negative = pairs.find(([, weight]) => weight < 0n);
  if (negative) {
    throw new SqlError("NEGATIVE_VALUES_IN_FREQUENCY_EXPRESSION", `A frequency is ${negative[1]}. Give 0 or more.`);
  }
  let count = 0;
  const runs = pairs
    .toSorted(([a], [b]) => compareValues(a, b))
    .map(([value, weight]) => ({ value, end: (count += Number(weight)) }));
  if (count === 0) return null;
  const valueAt = (rank: number): number => runs.find(({ end }) => end > rank)?.value ?? NaN;
  const quantile = (fraction: number): number => {
    const rank = (count - 1) * fraction;
    const [below, above] = [Math.floor(rank), Math.ceil(rank)];
    const [low, high] = [valueAt(below), valueAt(above)];
    return low === high ? low : (above - rank) * low + (rank - below) * high;
  };
  return Array.isArray(fractions) ? fractions.map(quantile) : quantile(fractions);
});

function withinGroup(summary: string, quantile: string): BoundFunction {
  return {
    kind: "aggregate",
    summary,
    usage: "percentage",
    args: [FRACTIONS],
    takes: ["withinGroup"],
    bind([percentage], context, extras): Expr {
      refuseMovingFrame(extras, context.name);
      const { expr, descending } = orderedValues(extras, context.name);
      const type = NUMBER_OR_INTERVAL.accept(expr.type, context.settings);
      if (!type) throw wrongType(context.name, 0, NUMBER_OR_INTERVAL, expr.type);
      const fractions = fractionsOf(percentage, context.name);
      const negated = (number: Expr): Expr =>
        number.type.kind === "array" ? mapped(number, negated) : call("negative", [number], DOUBLE, sql`0 - ${number}`);
      const turned = descending ? negated : (number: Expr): Expr => number;
      return interpolating(context.cast(expr, type), context, (numbers) =>
        turned(quantiles(quantile, turned(numbers), fractions, false)),
      );
    },
  };
}

const approximate: BoundFunction = {
  kind: "aggregate",
  summary:
    "The least value that the given share of the values do not exceed. Its rank is off by at most 1 in `accuracy` of them.",
  usage: "col, percentage[, accuracy]",
  args: [oneOf(NUMBER_OR_INTERVAL, DATE, TIMESTAMP, TIMESTAMP_NTZ), FRACTIONS, INTEGRAL],
  optional: 1,
  label: ([value, percentage, accuracy = "10000"], name) => `${name}(${value}, ${percentage}, ${accuracy})`,
  bind([value, percentage, accuracy], { name }, { distinct }): Expr {
    const wanted = accuracy ? constantBetween(accuracy, name, "accuracy", 1) : 1;
    const fractions = fractionsOf(percentage, name);
    return quantiles("quantile_disc", value, fractions, distinct, (self) => fromSamples(self, fractions, wanted));
  },
};

export const percentileFunctions = defineFunctions({
  percentile: {
    kind: "aggregate",
    summary: "The value at a share of the way from the least to the greatest, or an array for an array of shares.",
    usage: "col, percentage[, frequency]",
    args: [NUMBER_OR_INTERVAL, FRACTIONS, INTEGRAL],
    optional: 1,
    label: ([value, percentage, frequency = "1"]) => `percentile(${value}, ${percentage}, ${frequency})`,
    bind([value, percentage, frequency], context, { distinct }): Expr {
      const fractions = fractionsOf(percentage, context.name);
      return interpolating(value, context, (numbers) => {
        const isPlain = !frequency || (frequency.kind === "literal" && Number(frequency.value) === 1);
        if (isPlain) return quantiles("quantile_cont", numbers, fractions, distinct);
        const pair = wherePresent(tuple(numbers, context.cast(frequency, BIGINT)), numbers, frequency);
        const pairs = listOf(pair, { distinct, ...skippingNulls(pair) });
        return weightedQuantiles(resultType(DOUBLE, fractions), [pairs], fractions);
      });
    },
  },
  median: {
    kind: "aggregate",
    summary: "The middle value, or the mean of the two in the middle.",
    usage: "col",
    args: [NUMBER_OR_INTERVAL],
    bind([value], context, extras): Expr {
      refuseMovingFrame(extras, context.name);
      return interpolating(value, context, (numbers) => quantiles("quantile_cont", numbers, 0.5, extras.distinct));
    },
  },
  percentile_cont: withinGroup("The percentile of WITHIN GROUP's values, interpolated.", "quantile_cont"),
  percentile_disc: withinGroup("The first of WITHIN GROUP's values that reaches the percentile.", "quantile_disc"),
  percentile_approx: approximate,
  approx_percentile: approximate,
});
