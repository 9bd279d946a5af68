import { SqlError } from "../../errors.js";
import { call, raw, sql, type Sql } from "../../plan/call.js";
import { isConstant } from "../../plan/constant.js";
import { literal, type Expr } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import {
  BIGINT,
  decimalType,
  DOUBLE,
  INT,
  isFloating,
  isIntegral,
  isNumeric,
  MAX_PRECISION,
  type DataType,
} from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { convert } from "../casts/convert.js";
import {
  asDecimalType,
  fitted,
  parseDigits,
  rescale,
  wholeDigits,
  type Digits,
  type Rounding,
} from "../casts/decimals.js";
import { doubleText } from "../casts/java-text.js";
import { castSql, tryCastSql } from "../casts/scalar.js";
import { defineFunctions, type BoundFunction, type Context } from "../entry.js";
import { requireConstant } from "../mistakes.js";
import { checked } from "../operators/binary-arithmetic.js";
import { ANY, NUMERIC, typeClass } from "../type-classes.js";

interface Round {
  readonly from: DataType;
  readonly to: DataType;
  readonly scale: number;
  readonly rounding: Rounding;
  readonly ansi: boolean;
}

/** No double has a digit further than this from its point. */
const FARTHEST_SCALE = 400;
/** Powers of ten up to this one are exact doubles. */
const EXACT_POWER = 22;
const FLOATING_AS_DECIMAL = { float: decimalType(14, 7), double: decimalType(30, 15) } as const;
const TEXT_AS_DECIMAL = decimalType(38, 18);
const NUMBER_OR_TEXT = typeClass(
  "NUMERIC",
  (type) => isNumeric(type) || type.kind === "string" || type.kind === "void",
);

const roundInJs = jsFunction("round", (round: Round) => (value: Value) => rounded(value, round));

function rounded(value: Value, { from, to, scale, rounding, ansi }: Round): Value {
  if (value === null) return null;
  if (isFloating(from) && !isFloating(to)) return wholeOf(value as number, rounding, ansi);
  if (isFloating(from) && !Number.isFinite(value)) return value;
  // Spark rounds the digits that a double prints as, not its binary value.
  const digits = isFloating(from)
    ? (parseDigits(doubleText(value as number)) as Digits)
    : { unscaled: BigInt(value as bigint), scale: asDecimalType(from).scale };
  const kept = Math.min(scale, digits.scale);
  const unscaled = rescale(digits.unscaled, digits.scale, kept, rounding);
  if (to.kind === "decimal") return fitted(rescale(unscaled, kept, to.scale), to, true);
  if (isIntegral(to)) return checked(rescale(unscaled, kept, 0), to, ansi ? "ansi" : "legacy");
  const double = Number(`${unscaled}e${-kept}`);
  return to.kind === "float" ? Math.fround(double) : double;
}

function wholeOf(value: number, rounding: Rounding, ansi: boolean): Value {
  const whole = rounding === "floor" ? Math.floor(value) : Math.ceil(value);
  if (ansi && (whole >= 2 ** 63 || whole < -(2 ** 63))) {
    throw new SqlError(
      "ARITHMETIC_OVERFLOW",
      `${doubleText(value)} does not fit in BIGINT. Cast it to a decimal first.`,
    );
  }
  return convert(whole, { from: DOUBLE, to: BIGINT, mode: "legacy" });
}

function roundedType(type: DataType, scale: number): DataType {
  if (type.kind !== "decimal") return type;
  const kept = Math.max(0, Math.min(type.scale, scale));
  return decimalType(Math.min(MAX_PRECISION, Math.max(wholeDigits(type) + 1 + kept, 1 - scale)), kept);
}

function roundCall(value: Expr, round: Round, name: string, nullable?: boolean): Expr {
  const body = roundSql(value, round, roundInJs(round.to, [value], round));
  return call(name, [value], round.to, body, { nullable, fold: (constant) => rounded(constant, round) });
}

function roundSql(value: Expr, { from, to, scale, rounding }: Round, inJs: Expr): Sql | Expr {
  if (scale < 0) return inJs;
  const isDirected = rounding === "floor" || rounding === "ceiling";
  const directed = sql`${raw(rounding)}(${value})`;
  if (!isFloating(from)) {
    if (scale >= asDecimalType(from).scale || rounding === "halfUp") return castSql(value, to);
    return isDirected && scale === 0 ? directed : inJs;
  }
  if (isDirected) return sql`COALESCE(${tryCastSql(directed, to)}, ${inJs})`;
  if (scale > EXACT_POWER) return inJs;
  const power = literal(Number(`1e${scale}`), DOUBLE);
  const shifted = sql`(${castSql(value, DOUBLE)} * ${power})`;
  const isNearHalf = sql`abs(${shifted} - floor(${shifted}) - 0.5) <= abs(${shifted}) * 1e-15`;
  // Adding zero turns -0.0 into 0.0.
  return sql`CASE WHEN ${isNearHalf} OR isinf(${shifted}) THEN ${inJs} ELSE round(${shifted}) / ${power} + 0 END`;
}

function toScale(value: Expr, scaleArg: Expr, rounding: Rounding, { name, settings }: Context): Expr {
  const given = requireConstant(scaleArg, name, "scale") as number | null;
  const scale = Math.max(-FARTHEST_SCALE, Math.min(FARTHEST_SCALE, given ?? 0));
  const to = roundedType(value.type, scale);
  if (given === null) return literal(null, to);
  return roundCall(value, { from: value.type, to, scale, rounding, ansi: settings.ansi }, name, true);
}

function nearest(rounding: Rounding, summary: string): BoundFunction {
  return {
    summary,
    usage: "expr[, scale]",
    args: [NUMERIC, INT],
    optional: 1,
    label: ([value, scale = "0"], name) => `${name}(${value}, ${scale})`,
    bind: ([value, scale = literal(0, INT)], context) => toScale(value, scale, rounding, context),
  };
}

function toWhole(given: Expr, rounding: Rounding, context: Context): Expr {
  if (isIntegral(given.type)) return context.cast(given, BIGINT);
  if (given.type.kind === "decimal" && given.type.scale === 0) return given;
  const value = isFloating(given.type) ? context.cast(given, DOUBLE) : given;
  const to = value.type.kind === "decimal" ? roundedType(value.type, 0) : BIGINT;
  return roundCall(
    value,
    { from: value.type, to, scale: 0, rounding, ansi: context.settings.ansi },
    context.name,
    true,
  );
}

/** In the type that Spark picks where a function takes any decimal. */
export function asDecimal(value: Expr, context: Context): Expr {
  const { type } = value;
  if (isFloating(type)) return context.cast(value, FLOATING_AS_DECIMAL[type.kind]);
  return context.cast(value, isNumeric(type) ? asDecimalType(type) : TEXT_AS_DECIMAL);
}

function directed(rounding: Rounding, summary: string): BoundFunction {
  return {
    summary,
    usage: "expr[, scale]",
    args: [NUMBER_OR_TEXT, ANY],
    optional: 1,
    label: (labels, name) =>
      `${labels.length === 1 && name !== "ceiling" ? name.toUpperCase() : name}(${labels.join(", ")})`,
    bind([value, scale], context) {
      if (!scale) return toWhole(isNumeric(value.type) ? value : context.cast(value, DOUBLE), rounding, context);
      if (scale.type.kind !== "int" || !isConstant(scale)) {
        throw new SqlError(
          "NON_FOLDABLE_ARGUMENT",
          `The scale of \`${context.name}\` must be a constant INT. Give a literal.`,
        );
      }
      return toScale(asDecimal(value, context), scale, rounding, context);
    },
  };
}

const ceiling = directed("ceiling", "The number rounded up, to `scale` digits after the point or to a whole number.");

export const roundingFunctions = defineFunctions({
  round: nearest("halfUp", "The number rounded to `scale` digits after the point. A half goes away from zero."),
  bround: nearest("halfEven", "The number rounded to `scale` digits after the point. A half goes to the even digit."),
  floor: directed("floor", "The number rounded down, to `scale` digits after the point or to a whole number."),
  ceil: ceiling,
  ceiling,
});
