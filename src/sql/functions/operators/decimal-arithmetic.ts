/** Spark's result types for decimals, and their exact values. */
import { call, raw, sql, type Sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { jsFunction } from "../../plan/js-function.js";
import { BIGINT, decimalType, MAX_PRECISION, type DataType, type DecimalType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import {
  divideRounding,
  fitted,
  hasWholeDigitsSql,
  NARROW_PRECISION,
  rescale,
  tenTo,
  wholeDigits,
} from "../casts/decimals.js";
import { wrapped } from "../casts/integers.js";
import type { CastMode } from "../casts/rules.js";
import { castSql } from "../casts/scalar.js";
import { byZero, positiveRemainderSql, unlessZeroSql, type Operator } from "./division.js";

interface Operation {
  readonly operator: Operator;
  readonly left: DecimalType;
  readonly right: DecimalType;
  readonly type: DataType;
  readonly mode: CastMode;
}

/** A type that would need too many digits gives up its scale, but only down to this. */
const KEPT_SCALE = 6;

const computeInJs = jsFunction("decimal", (operation: Operation) => (a: bigint, b: bigint) => compute(a, b, operation));

/**
 * Both sides must be decimals.
 *
 * @param type For a result of another type than the operator's own, as `avg` has.
 */
export function decimalArithmetic(operator: Operator, a: Expr, b: Expr, mode: CastMode, type?: DecimalType): Expr {
  const [left, right] = [a.type as DecimalType, b.type as DecimalType];
  const operation: Operation = { operator, left, right, mode, type: type ?? resultType(operator, left, right) };
  const body = bodySql(a, b, operation, computeInJs(operation.type, [a, b], operation));
  const isDivision = !"+-*".includes(operator);
  return call(operator, [a, b], operation.type, body, {
    nullable: a.nullable || b.nullable || isDivision || mode !== "ansi",
    fold: (x, y) => (x === null || y === null ? null : compute(x as bigint, y as bigint, operation)),
  });
}

function resultType(operator: Operator, left: DecimalType, right: DecimalType): DataType {
  if (operator === "div") return BIGINT;
  const exact = exactType(operator, left, right);
  if (exact.precision <= MAX_PRECISION) return exact;
  return decimalType(MAX_PRECISION, Math.max(MAX_PRECISION - wholeDigits(exact), Math.min(exact.scale, KEPT_SCALE)));
}

/** It may have more digits than a decimal can. */
function exactType(operator: Operator, left: DecimalType, right: DecimalType): DecimalType {
  const wholes = [wholeDigits(left), wholeDigits(right)];
  const scale = Math.max(left.scale, right.scale);
  switch (operator) {
    case "+":
    case "-":
      return decimalType(Math.max(...wholes) + scale + 1, scale);
    case "*":
      return decimalType(left.precision + right.precision + 1, left.scale + right.scale);
    case "/": {
      const fraction = Math.max(KEPT_SCALE, left.scale + right.precision + 1);
      return decimalType(wholes[0] + right.scale + fraction, fraction);
    }
    default:
      return decimalType(Math.min(...wholes) + scale, scale);
  }
}

function compute(a: bigint, b: bigint, { operator, left, right, type, mode }: Operation): Value {
  const result = type as DecimalType;
  const finish = (unscaled: bigint, scale: number): Value =>
    fitted(rescale(unscaled, scale, result.scale), result, mode === "ansi");
  if (operator === "*") return finish(a * b, left.scale + right.scale);
  const scale = Math.max(left.scale, right.scale);
  const [x, y] = [rescale(a, left.scale, scale), rescale(b, right.scale, scale)];
  if (operator === "+" || operator === "-") return finish(operator === "+" ? x + y : x - y, scale);
  if (y === 0n) return byZero(operator, mode);
  if (operator === "div") return wrapped(x / y, BIGINT);
  if (operator === "/") return finish(divideRounding(x * tenTo(result.scale), y), result.scale);
  const rest = x % y;
  return finish(operator === "pmod" && rest < 0n ? (rest + y) % y : rest, scale);
}

function bodySql(a: Expr, b: Expr, operation: Operation, inJs: Expr): Sql | Expr {
  const { operator, left, right, mode } = operation;
  if (operator === "+" || operator === "-" || operator === "*") return ringSql(a, b, operation, inJs);
  if (operator === "/") return quotientSql(a, b, operation, inJs);
  const common = exactType("+", left, right);
  const mayOverflow = operator === "pmod" && wholeDigits(right) > wholeDigits(left);
  if (operator === "div" || mayOverflow || common.precision > MAX_PRECISION) return inJs;
  const [x, y] = [castSql(a, common), castSql(b, common)];
  return unlessZeroSql(operator, a, b, mode, operator === "%" ? sql`${x} % ${y}` : positiveRemainderSql(x, y));
}

function ringSql(a: Expr, b: Expr, { operator, left, right, type, mode }: Operation, inJs: Expr): Sql | Expr {
  const exact = exactType(operator, left, right);
  if (exact.scale >= MAX_PRECISION) return inJs;
  const operand = (value: Expr): Expr | Sql => {
    const { precision, scale } = value.type as DecimalType;
    if (operator !== "*") return castSql(value, decimalType(Math.min(exact.precision, MAX_PRECISION), exact.scale));
    const mustWiden = left.precision + right.precision > NARROW_PRECISION && precision <= NARROW_PRECISION;
    return mustWiden ? castSql(value, decimalType(Math.max(NARROW_PRECISION + 1, scale), scale)) : value;
  };
  const native = sql`${operand(a)} ${raw(operator)} ${operand(b)}`;
  if (exact.precision <= MAX_PRECISION) return native;
  // DuckDB then overflows just when Spark does.
  if (mode === "ansi" && operator === "*" && exact.scale === (type as DecimalType).scale) return native;
  const room = MAX_PRECISION - 1 - exact.scale;
  const fits =
    operator === "*"
      ? sql`abs(CAST(${a} AS DOUBLE) * CAST(${b} AS DOUBLE)) < ${raw(`1e${room}`)}`
      : sql`${hasWholeDigitsSql(a, room)} AND ${hasWholeDigitsSql(b, room)}`;
  return sql`CASE WHEN NOT (${fits}) THEN ${inJs} ELSE ${castSql(native, type)} END`;
}

/** Divides as 128-bit integers, to one more digit than is wanted. The cast then rounds that digit away. */
function quotientSql(a: Expr, b: Expr, { left, right, type }: Operation, inJs: Expr): Sql | Expr {
  const result = type as DecimalType;
  const scale = result.scale + 1;
  const shift = scale + right.scale;
  const leftRoom = Math.min(MAX_PRECISION - 1 - shift - left.scale, wholeDigits(result) - right.scale);
  const rightRoom = MAX_PRECISION - 1 - 2 * right.scale;
  if (leftRoom < 0 || rightRoom < 0 || shift < left.scale) return inJs;
  const integer = (value: Expr, power: number): Sql =>
    sql`CAST(${value} * ${literal(tenTo(power), decimalType(MAX_PRECISION, 0))} AS HUGEINT)`;
  const digits = castSql(sql`${integer(a, shift)} // ${integer(b, right.scale)}`, decimalType(MAX_PRECISION, 0));
  const native = castSql(sql`${digits} * ${literal(1n, decimalType(scale + 1, scale))}`, type);
  const fits = sql`${hasWholeDigitsSql(a, leftRoom)} AND ${hasWholeDigitsSql(b, rightRoom)}`;
  return sql`CASE WHEN ${b} = 0 OR NOT (${fits}) THEN ${inJs} ELSE ${native} END`;
}
