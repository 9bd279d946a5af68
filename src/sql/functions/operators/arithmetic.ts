import { call, sql, type Sql, type SqlPart } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { BIGINT, DOUBLE, isFloating, isIntegral, isNumeric } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { magnitude } from "../casts/decimals.js";
import { widenedSql, wrappedSql } from "../casts/integers.js";
import { isExact, isTemporal, type CastMode } from "../casts/rules.js";
import { defineFunctions, type BoundFunction, type Context } from "../entry.js";
import { wrongType } from "../mistakes.js";
import { temporalArithmetic, temporalLabel } from "../temporal/arithmetic.js";
import { ANY, NUMERIC } from "../type-classes.js";
import { binaryArithmetic, checked } from "./binary-arithmetic.js";
import { decimalArithmetic } from "./decimal-arithmetic.js";
import type { Operator } from "./division.js";
import { arithmeticOperands, differentTypes, infix, wrongOperands } from "./operands.js";

function sessionMode({ settings }: Context): CastMode {
  return settings.ansi ? "ansi" : "legacy";
}

function arithmetic(operator: Operator, args: Expr[], mode: CastMode, context: Context): Expr {
  if (args.some(({ type }) => isTemporal(type)) && operator !== "%" && operator !== "pmod") {
    const result = temporalArithmetic(operator, args, context, mode === "try");
    if (result) return result;
  }
  const dividesDoubles = operator === "/" && args.every(({ type }) => isIntegral(type) || isFloating(type));
  const given = dividesDoubles ? args.map((arg) => context.cast(arg, DOUBLE)) : args;
  const [a, b] = arithmeticOperands(given, operator === "div" ? BIGINT : DOUBLE, context);
  if (a.type.kind === "decimal") return decimalArithmetic(operator, a, b, mode);
  if (!(operator === "div" ? isExact : isNumeric)(a.type)) {
    const [left, right] = args.map(({ type }) => type);
    if (left.kind !== right.kind && isNumeric(left) && isNumeric(right)) throw differentTypes(operator, left, right);
    throw wrongOperands(context.name, operator === "div" ? "integers or decimals" : "numbers", a.type);
  }
  const type = operator === "/" ? DOUBLE : operator === "div" ? BIGINT : a.type;
  return binaryArithmetic(operator, context.cast(a, type), context.cast(b, type), mode);
}

function binary(operator: Operator, summary: string, mode?: CastMode): BoundFunction {
  return {
    summary,
    usage: "left, right",
    args: [ANY, ANY],
    bind: (args, context) =>
      arithmetic(operator, args, mode ?? sessionMode(context), mode === "try" ? forgivingText(context) : context),
  };
}

/** Text that is no number becomes null. */
function forgivingText(context: Context): Context {
  return {
    ...context,
    cast: (value, type, mode) => context.cast(value, type, value.type.kind === "string" ? "try" : mode),
  };
}

function symbol(operator: Operator, summary: string): BoundFunction {
  return {
    ...binary(operator, summary),
    label: (labels, _, args) => temporalLabel(operator, labels, args) ?? infix(operator)(labels),
  };
}

interface Unary {
  duckdb(value: SqlPart): Sql;
  floating(value: number): number;
  exact(value: bigint): bigint;
}

function unary(name: "negative" | "abs", summary: string, { duckdb, floating, exact }: Unary): BoundFunction {
  return {
    summary,
    usage: "expr",
    args: [ANY],
    bind([given], context) {
      const temporal = isTemporal(given.type) && temporalArithmetic(name, [given], context);
      if (temporal) return temporal;
      const value = asNumber(given, context);
      const { type } = value;
      const mode = sessionMode(context);
      const wraps = isIntegral(type) && mode === "legacy";
      const fold = (it: Value): Value => {
        if (it === null) return null;
        if (isFloating(type)) return floating(it as number);
        return isIntegral(type) ? checked(exact(BigInt(it as bigint)), type, mode) : exact(it as bigint);
      };
      const body = wraps ? wrappedSql(duckdb(widenedSql(value, type)), type) : duckdb(value);
      return call(name, [value], type, body, { fold });
    },
  };
}

function asNumber(value: Expr, context: Context): Expr {
  const type = NUMERIC.accept(value.type, context.settings);
  if (!type) throw wrongType(context.name, 0, "a number or an interval", value.type);
  return context.cast(value, type);
}

export const arithmeticOperators = defineFunctions({
  "+": symbol("+", "The sum of two numbers or intervals, or a later date or time."),
  "-": symbol("-", "The difference of two numbers, dates, times or intervals, or an earlier date or time."),
  "*": symbol("*", "The product of two numbers, or of an interval and a number."),
  "/": symbol("/", "The quotient, as a double, a decimal or an interval."),
  "%": symbol("%", "The remainder, which has the sign of the dividend."),
  div: symbol("div", "The quotient without its fraction, as a bigint."),
  mod: binary("%", "The remainder, which has the sign of the dividend."),
  pmod: binary("pmod", "The remainder, made positive by adding the divisor."),
  try_add: binary("+", "As `+`, but null on overflow.", "try"),
  try_subtract: binary("-", "As `-`, but null on overflow.", "try"),
  try_multiply: binary("*", "As `*`, but null on overflow.", "try"),
  try_divide: binary("/", "As `/`, but null for a divisor of zero and on overflow.", "try"),
  try_mod: binary("%", "As `%`, but null for a divisor of zero.", "try"),
  negative: unary("negative", "The number or interval with the other sign.", {
    duckdb: (value) => sql`-(${value})`,
    floating: (value) => -value,
    exact: (value) => -value,
  }),
  positive: {
    summary: "The number or interval itself.",
    usage: "expr",
    args: [ANY],
    label: ([value]) => `(+ ${value})`,
    bind: ([value], context) =>
      ["yearMonth", "dayTime", "interval"].includes(value.type.kind) ? value : asNumber(value, context),
  },
  abs: unary("abs", "The number or interval without its sign.", {
    duckdb: (value) => sql`abs(${value})`,
    floating: Math.abs,
    exact: magnitude,
  }),
});
