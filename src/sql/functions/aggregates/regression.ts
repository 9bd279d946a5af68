/** Statistics of pairs. A row counts only if neither value is null. */
import { sql, type Sql } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { fieldAt } from "../../plan/structs.js";
import { DOUBLE } from "../../types/data-type.js";
import { mapped, tuple } from "../collections/lists.js";
import { defineFunctions, type BoundFunction } from "../entry.js";
import { NUMERIC } from "../type-classes.js";
import { countRows } from "./counts.js";
import { covariance, double, mergedCovariance, ofSample, summaryOfPair } from "./moments.js";
import { associative, countOf, listOf, skippingNulls, wherePresent } from "./parts.js";
import { average } from "./sums.js";

/** Means, and the population's variances and covariance. */
type Statistics = Record<"count" | "meanY" | "meanX" | "yy" | "xy" | "xx", Expr>;

function ofAllPairs(givenY: Expr, givenX: Expr): Statistics {
  const [y, x] = [wherePresent(givenY, givenX), wherePresent(givenX, givenY)];
  const count = countOf(x);
  const mean = (value: Expr): Expr => double(sql`${associative("sum", value, DOUBLE)} / ${count}`);
  return { count, meanY: mean(y), meanX: mean(x), yy: covariance(y, y), xy: covariance(y, x), xx: covariance(x, x) };
}

function ofDistinctPairs(y: Expr, x: Expr): Statistics {
  const pair = wherePresent(tuple(y, x), y, x);
  const pairs = listOf(pair, { distinct: true, ...skippingNulls(pair) });
  const mean = (side: number): Expr => double(sql`list_avg(${mapped(pairs, (each) => fieldAt(each, side))})`);
  const between = (a: number, b: number): Expr =>
    mergedCovariance(mapped(pairs, (each) => summaryOfPair(fieldAt(each, a), fieldAt(each, b))));
  const count = countOf(pair, true);
  return { count, meanY: mean(0), meanX: mean(1), yy: between(0, 0), xy: between(0, 1), xx: between(1, 1) };
}

function ofPairs(summary: string, formula: (statistics: Statistics) => Sql): BoundFunction {
  return {
    kind: "aggregate",
    summary,
    usage: "y, x",
    args: [DOUBLE, DOUBLE],
    bind: ([y, x], _, { distinct }) => double(formula(distinct ? ofDistinctPairs(y, x) : ofAllPairs(y, x))),
  };
}

function averageOf(summary: string, side: number): BoundFunction {
  return {
    kind: "aggregate",
    summary,
    usage: "y, x",
    args: [NUMERIC, NUMERIC],
    bind: (args, context, { distinct }) => average(wherePresent(args[side], ...args), distinct, false, context),
  };
}

export const regressionFunctions = defineFunctions({
  covar_pop: ofPairs("The covariance of a population of pairs.", ({ xy }) => sql`${xy}`),
  covar_samp: ofPairs("The covariance of a sample of pairs.", ({ xy, count }) => sql`${ofSample(xy, count)}`),
  corr: ofPairs("Pearson's correlation of pairs.", ({ yy, xy, xx }) => sql`${xy} / nullif(sqrt(${xx} * ${yy}), 0)`),
  regr_count: {
    kind: "aggregate",
    summary: "The number of pairs.",
    usage: "y, x",
    args: [NUMERIC, NUMERIC],
    bind: (pair, _, { distinct }) => countRows(pair, distinct),
  },
  regr_avgy: averageOf("The average y of pairs.", 0),
  regr_avgx: averageOf("The average x of pairs.", 1),
  regr_sxx: ofPairs("The sum of the squared deviations of x.", ({ xx, count }) => sql`${xx} * ${count}`),
  regr_syy: ofPairs("The sum of the squared deviations of y.", ({ yy, count }) => sql`${yy} * ${count}`),
  regr_sxy: ofPairs("The sum of the products of both deviations.", ({ xy, count }) => sql`${xy} * ${count}`),
  regr_slope: ofPairs("The slope of the least-squares line.", ({ xy, xx }) => sql`${xy} / nullif(${xx}, 0)`),
  regr_intercept: ofPairs(
    "The y of the least-squares line where x is 0.",
    ({ meanY, meanX, xy, xx }) => sql`${meanY} - ${xy} / nullif(${xx}, 0) * ${meanX}`,
  ),
  regr_r2: ofPairs(
    "The share of y's variance that the least-squares line explains.",
    ({ yy, xy, xx }) =>
      sql`CASE WHEN ${xx} = 0 THEN NULL WHEN ${yy} = 0 THEN 1 ELSE ${xy} * ${xy} / (${xx} * ${yy}) END`,
  ),
});
