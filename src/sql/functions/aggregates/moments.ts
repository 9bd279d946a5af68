/**
 * Spread and shape. Sums of raw powers would lose every digit of values far from zero, so all of these add up distances
 * from a mean. A set of rows is summed up as its count, means and central sums, and such summaries merge.
 */
import { call, sql, typed, type Sql } from "../../plan/call.js";
import { literal, type Aggregate, type Expr } from "../../plan/expr.js";
import { fieldAt } from "../../plan/structs.js";
import { DOUBLE } from "../../types/data-type.js";
import { holding, itemAt, mapped, partsOfTuple, sharing, tuple, withoutNulls } from "../collections/lists.js";
import { defineFunctions, type BoundFunction } from "../entry.js";
import { aggregate, countOf, listOf, partial, partials, skippingNulls, wherePresent } from "./parts.js";

const [ZERO, ONE] = [literal(0, DOUBLE), literal(1, DOUBLE)];

export function double(body: Sql): Expr {
  return typed(DOUBLE, body);
}

/** Adds up a term for each summary, whose first field is its count. */
function total(summaries: Expr, term: (...fields: Expr[]) => Sql): Expr {
  return double(sql`list_sum(${mapped(summaries, (summary) => double(term(...partsOfTuple(summary))))})`);
}

function countIn(summaries: Expr): Expr {
  return total(summaries, (count) => sql`${count}`);
}

/** Measured from the first summary's, so that equal means give exactly that mean. */
function meanIn(summaries: Expr, index: number): Expr {
  return holding(fieldAt(itemAt(summaries, 1), index), (first) => {
    const offset = total(summaries, (...fields) => sql`${fields[0]} * (${fields[index]} - ${first})`);
    return double(sql`${first} + ${offset} / ${countIn(summaries)}`);
  });
}

/** Takes summaries of (count, mean of x, mean of y, population covariance). */
export function mergedCovariance(given: Expr): Expr {
  return holding(given, (summaries) =>
    holding(tuple(meanIn(summaries, 1), meanIn(summaries, 2)), (means) => {
      const [meanX, meanY] = partsOfTuple(means);
      const sum = total(
        summaries,
        (n, x, y, within) => sql`${n} * (${within} + (${x} - ${meanX}) * (${y} - ${meanY}))`,
      );
      return double(sql`${sum} / ${countIn(summaries)}`);
    }),
  );
}

export function summaryOfPair(x: Expr, y: Expr): Expr {
  return tuple(ONE, x, y, ZERO);
}

/** A sum divided by a count can miss a value that never changes. */
function exactMean(value: Expr): Expr {
  const [least, most, mean] = ["min", "max", "avg"].map((name) => aggregate(name, [value], DOUBLE));
  return double(sql`CASE WHEN ${least} = ${most} THEN ${least} ELSE ${mean} END`);
}

/** Both must be null in the same rows. It serves for variances too, where DuckDB's own fail on NaN and infinity. */
export function covariance(x: Expr, y: Expr, distinct: boolean = false): Aggregate {
  return aggregate("covar_pop", [x, y], DOUBLE, {
    distinct,
    split(self): Expr {
      const count = double(sql`${partial(countOf(self.args[0]))}`);
      const within = partial(self);
      const summary = wherePresent(tuple(count, ...self.args.map(exactMean), within), within);
      return mergedCovariance(withoutNulls(partials(summary)));
    },
  });
}

export function ofSample(population: Expr, count: Expr): Expr {
  const body = sql`CASE WHEN ${count} > 1 THEN ${population} * ${count} / (${count} - 1) END`;
  return call("sample", [population, count], DOUBLE, body, { nullable: true });
}

/** Takes and gives summaries of (count, mean, and the central sums of squares, cubes and fourth powers). */
function mergedShape(given: Expr): Expr {
  return holding(given, (summaries) =>
    holding(meanIn(summaries, 1), (mean) => {
      const sum = (term: (n: Expr, d: Sql, m2: Expr, m3: Expr, m4: Expr) => Sql): Expr =>
        total(summaries, (n, own, m2, m3, m4) => term(n, sql`(${own} - ${mean})`, m2, m3, m4));
      const merged = tuple(
        countIn(summaries),
        mean,
        sum((n, d, m2) => sql`${m2} + ${n} * ${d} * ${d}`),
        sum((n, d, m2, m3) => sql`${m3} + ${d} * (3 * ${m2} + ${n} * ${d} * ${d})`),
        sum((n, d, m2, m3, m4) => sql`${m4} + ${d} * (4 * ${m3} + ${d} * (6 * ${m2} + ${n} * ${d} * ${d}))`),
      );
      return wherePresent(merged, mean);
    }),
  );
}

function shapeOf(value: Expr, distinct: boolean): Expr {
  const zero = double(sql`0`);
  const summaries = listOf(tuple(double(sql`1`), value, zero, zero, zero), {
    distinct,
    ...skippingNulls(value),
    split: (self) => withoutNulls(partials(mergedShape(partial(self)))),
  });
  return mergedShape(summaries);
}

/** Where the mean is known beforehand, no list of the values is needed. */
function shapeAround(mean: Expr, value: Expr): Expr {
  const sums = [2, 3, 4].map((power) => aggregate("sum", [double(sql`pow(${value} - ${mean}, ${power})`)], DOUBLE));
  return tuple(double(sql`${countOf(value)}`), mean, ...sums);
}

function shape(summary: string, formula: (n: Expr, m2: Expr, m3: Expr, m4: Expr) => Sql): BoundFunction {
  return {
    kind: "aggregate",
    summary,
    usage: "expr",
    args: [DOUBLE],
    bind([value], _, { distinct, isFiltered, ofPartition }): Expr {
      const whole =
        ofPartition && !isFiltered ? shapeAround(ofPartition(exactMean(value)), value) : shapeOf(value, distinct);
      return sharing(whole, (merged) => {
        const [count, , m2, m3, m4] = partsOfTuple(merged);
        return double(sql`CASE WHEN ${m2} <> 0 THEN ${formula(count, m2, m3, m4)} END`);
      });
    },
  };
}

function spread(summary: string, isOfSample: boolean, isRoot: boolean): BoundFunction {
  return {
    kind: "aggregate",
    summary,
    usage: "expr",
    args: [DOUBLE],
    bind([value], _, { distinct }): Expr {
      const population = covariance(value, value, distinct);
      const variance = isOfSample ? ofSample(population, countOf(value, distinct)) : population;
      return isRoot ? double(sql`sqrt(${variance})`) : variance;
    },
  };
}

const variance = spread("The variance of a sample.", true, false);
const stddev = spread("The standard deviation of a sample.", true, true);

export const momentFunctions = defineFunctions({
  variance,
  var_samp: variance,
  var_pop: spread("The variance of a population.", false, false),
  stddev,
  std: stddev,
  stddev_samp: stddev,
  stddev_pop: spread("The standard deviation of a population.", false, true),
  skewness: shape(
    "The skewness of a population.",
    (n, m2, m3) => sql`sqrt(${n}) * ${m3} / sqrt(${m2} * ${m2} * ${m2})`,
  ),
  kurtosis: shape("The excess kurtosis of a population.", (n, m2, _, m4) => sql`${n} * ${m4} / (${m2} * ${m2}) - 3`),
});
