/** Sums and averages. DuckDB adds exact numbers in 128 bits, so overflow is looked for only in the total. */
import { call, raise, sql, typed, type Sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import {
  BIGINT,
  DAY_TIME,
  decimalType,
  DOUBLE,
  isFloating,
  isIntegral,
  MAX_PRECISION,
  typeSql,
  YEAR_MONTH,
  type DataType,
  type DecimalType,
} from "../../types/data-type.js";
import { fitted, NARROW_PRECISION } from "../casts/decimals.js";
import { castSql } from "../casts/scalar.js";
import { defineFunctions, type BoundFunction, type Context, type TypeClass } from "../entry.js";
import { decimalArithmetic } from "../operators/decimal-arithmetic.js";
import { splitProduct } from "../operators/narrow-product.js";
import { NUMERIC, oneOf, typeClass } from "../type-classes.js";
import { associative, countOf } from "./parts.js";

export const NUMBER_OR_INTERVAL: TypeClass = oneOf(
  NUMERIC,
  typeClass("INTERVAL", ({ kind }) => kind === "yearMonth" || kind === "dayTime"),
);

/** How many more digits a sum has than its terms, and an average after the point. */
const SUM_DIGITS = 10;
const AVERAGE_DIGITS = 4;
const SMALL = 10n ** 13n;
const COUNT = decimalType(19, 0);
const WHOLE = decimalType(MAX_PRECISION, 0);

function widened({ precision, scale }: DecimalType, digits: number, fractionDigits: number): DecimalType {
  return decimalType(Math.min(precision + digits, MAX_PRECISION), Math.min(scale + fractionDigits, MAX_PRECISION));
}

function overflow(errorClass: string, type: DataType, { name }: Context): Sql {
  const remedy = `try_${name === "sum" ? "sum" : "avg"} gives null instead.`;
  return raise(errorClass, `The total in \`${name}\` does not fit ${typeSql(type)}. ${remedy}`);
}

/** Such a total passes exactly through a double, which is ten times quicker than 128-bit division. */
function isSmall(total: Expr): Sql {
  return sql`${total} BETWEEN ${literal(-SMALL, total.type)} AND ${literal(SMALL, total.type)}`;
}

function within(total: Expr, least: bigint, greatest: bigint, type: DataType, otherwise: Sql): Expr {
  const isOutside = sql`${total} NOT BETWEEN ${literal(least, total.type)} AND ${literal(greatest, total.type)}`;
  return call("sum", [total], type, sql`CASE WHEN ${isOutside} THEN ${otherwise} ELSE ${total} END`, {
    nullable: true,
  });
}

const UNIT = 10n ** BigInt(MAX_PRECISION - SUM_DIGITS);

const rejoined = jsFunction("rejoined sum", (type: DecimalType) => (units: bigint, rest: bigint) => {
  return fitted(units * UNIT + rest, type, false);
});

/** Adds the high digits of huge terms apart, since DuckDB fails where 128 bits overflow. */
function unfailingTotal(value: Expr, type: DecimalType): Expr {
  const unit = literal(UNIT, type);
  const isHuge = sql`${value} NOT BETWEEN ${literal(-UNIT, type)} AND ${unit}`;
  const rest = sql`${value} % ${unit}`;
  const units = sql`round(CAST(${value} - ${rest} AS DOUBLE) / CAST(${unit} AS DOUBLE))`;
  const low = call("low", [value], type, sql`CASE WHEN ${isHuge} THEN ${rest} ELSE ${value} END`);
  const high = call("high", [value], BIGINT, sql`CASE WHEN ${isHuge} THEN ${units} ELSE 0 END`);
  const [lows, highs] = [associative("sum", low, type), associative("sum", high, WHOLE)];
  const total = rejoined(type, [highs, lows], type);
  return call("sum", [lows, highs], type, sql`CASE WHEN ${highs} = 0 THEN ${lows} ELSE ${total} END`);
}

function plainTotal(value: Expr, type: DecimalType, distinct: boolean): Expr {
  const halves = distinct ? undefined : splitProduct(value);
  if (!halves) return associative("sum", value, type, distinct);
  const [narrow, wide] = halves.map((half) => associative("sum", half, type));
  return call("sum", [narrow, wide], type, sql`COALESCE(${narrow} + ${wide}, ${narrow}, ${wide})`);
}

function decimalTotal(value: Expr, distinct: boolean, fails: boolean): Expr {
  const { precision, scale } = value.type as DecimalType;
  const type = decimalType(MAX_PRECISION, scale);
  const isSafe = fails || distinct || precision + SUM_DIGITS <= MAX_PRECISION;
  return isSafe ? plainTotal(value, type, distinct) : unfailingTotal(value, type);
}

function decimalSum(total: Expr, term: DecimalType, fails: boolean, context: Context): Expr {
  const type = widened(term, SUM_DIGITS, 0);
  const greatest = 10n ** BigInt(type.precision) - 1n;
  return within(total, -greatest, greatest, type, fails ? overflow("ARITHMETIC_OVERFLOW", type, context) : sql`NULL`);
}

function decimalAverage(total: Expr, count: Expr, term: DecimalType, fails: boolean, context: Context): Expr {
  const type = widened(term, AVERAGE_DIGITS, AVERAGE_DIGITS);
  const dividend = decimalSum(total, term, fails, context);
  const general = decimalArithmetic("/", dividend, typed(COUNT, sql`${count}`), fails ? "ansi" : "try", type);
  if (type.scale >= NARROW_PRECISION) return general;
  const digits = sql`CAST(CAST(${total} AS DOUBLE) * ${10 ** term.scale} AS BIGINT)`;
  const half = sql`CASE WHEN ${total} < 0 THEN -${count} ELSE ${count} END`;
  const rounded = sql`(${digits} * ${2 * 10 ** AVERAGE_DIGITS} + ${half}) // (2 * ${count})`;
  const unit = literal(1n, decimalType(type.scale + 1, type.scale));
  const quick = castSql(sql`${castSql(rounded, decimalType(NARROW_PRECISION, 0))} * ${unit}`, type);
  return call("avg", [total, count], type, sql`CASE WHEN ${isSmall(total)} THEN ${quick} ELSE ${general} END`);
}

function sum(value: Expr, distinct: boolean, isTry: boolean, context: Context): Expr {
  const { type } = value;
  if (isFloating(type)) return associative("sum", value, DOUBLE, distinct);
  const fails = context.settings.ansi && !isTry;
  if (type.kind === "decimal") return decimalSum(decimalTotal(value, distinct, fails), type, fails, context);
  if (isIntegral(type) && type.kind !== "bigint") return associative("sum", value, BIGINT, distinct);
  const total = associative("sum", value, WHOLE, distinct);
  const limit = type.kind === "yearMonth" ? 2n ** 31n : 2n ** 63n;
  const wrapped = sql`((CAST(${total} AS HUGEINT) + ${limit}) & ${2n * limit - 1n}) - ${limit}`;
  const onOverflow = (): Sql => {
    if (isTry) return sql`NULL`;
    if (type.kind !== "bigint") return overflow("INTERVAL_ARITHMETIC_OVERFLOW.WITH_SUGGESTION", type, context);
    return context.settings.ansi ? overflow("ARITHMETIC_OVERFLOW", type, context) : sql`CAST(${wrapped} AS BIGINT)`;
  };
  const checked = within(total, -limit, limit - 1n, type, onOverflow());
  if (type.kind === "yearMonth") return checked;
  const quick = sql`CAST(CAST(${total} AS DOUBLE) AS BIGINT)`;
  return call("sum", [total], type, sql`CASE WHEN ${isSmall(total)} THEN ${quick} ELSE ${checked} END`);
}

export function average(value: Expr, distinct: boolean, isTry: boolean, context: Context): Expr {
  const given = value.type;
  const count = countOf(value, distinct);
  if (isFloating(given) || isIntegral(given)) {
    const total = associative("sum", value, DOUBLE, distinct);
    return call("avg", [total, count], DOUBLE, sql`${total} / ${count}`);
  }
  const fails = context.settings.ansi && !isTry;
  if (given.kind === "decimal")
    return decimalAverage(decimalTotal(value, distinct, fails), count, given, fails, context);
  const [total, divisor] = [sum(value, distinct, isTry, context), count].map((part) => typed(COUNT, sql`${part}`));
  const mean = decimalArithmetic("/", total, divisor, "try", COUNT);
  return typed(given.kind === "dayTime" ? DAY_TIME : YEAR_MONTH, sql`${mean}`);
}

/** A timestamp counts as its seconds since 1970. */
const SUMMABLE: TypeClass = {
  ...NUMBER_OR_INTERVAL,
  accept: (type, settings) => (type.kind === "timestamp" ? DOUBLE : NUMBER_OR_INTERVAL.accept(type, settings)),
};

function summing(summary: string, compute: typeof sum, isTry: boolean): BoundFunction {
  return {
    kind: "aggregate",
    summary,
    usage: "expr",
    args: [SUMMABLE],
    bind: ([value], context, { distinct }) => compute(value, distinct, isTry, context),
  };
}

const avg = summing("The average of the values.", average, false);

export const sumFunctions = defineFunctions({
  sum: summing("The sum of the values.", sum, false),
  try_sum: summing("The sum of the values; null if it overflows.", sum, true),
  avg,
  mean: avg,
  try_avg: summing("The average of the values; null if their sum overflows.", average, true),
});
