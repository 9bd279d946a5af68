/** Arithmetic on two integers, or two floating-point numbers, of one type. */
import { SqlError } from "../../errors.js";
import { call, raise, raw, sql, type Sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { BIGINT, isFloating, typeSql, type DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { constantUnlessFailing } from "../casts/cast.js";
import { bitsOf, holds, largestOf, widenedSql, wrapped, wrappedSql } from "../casts/integers.js";
import type { CastMode } from "../casts/rules.js";
import { tryCastSql } from "../casts/scalar.js";
import { byZero, positiveRemainderSql, unlessZeroSql, type Operator } from "./division.js";

/** JavaScript's operators do the same for two numbers as for two bigints. */
const COMPUTE: Record<Operator, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  div: (a, b) => a / b,
  "%": (a, b) => a % b,
  pmod: (a, b) => (a % b < 0 ? ((a % b) + b) % b : a % b),
};

export function binaryArithmetic(operator: Operator, a: Expr, b: Expr, mode: CastMode): Expr {
  const { type } = a;
  const isDivision = !"+-*".includes(operator);
  const body = isDivision
    ? unlessZeroSql(operator, a, b, mode, divisionSql(operator, a, b, mode))
    : ringSql(operator, a, b, mode);
  const fold = (x: Value, y: Value): Value => {
    if (x === null || y === null) return null;
    if (isDivision && Number(y) === 0) return byZero(operator, mode);
    if (isFloating(type)) {
      const result = COMPUTE[operator](x as number, y as number);
      return type.kind === "float" ? Math.fround(result) : result;
    }
    const compute = COMPUTE[operator] as unknown as (a: bigint, b: bigint) => bigint;
    const [left, right] = [BigInt(x as bigint), BigInt(y as bigint)];
    const exact =
      operator === "pmod" && bitsOf(type) >= 32 && left % right < 0n
        ? BigInt.asIntN(bitsOf(type), (left % right) + right) % right
        : compute(left, right);
    const errorClass = bitsOf(type) < 32 ? "BINARY_ARITHMETIC_OVERFLOW" : "ARITHMETIC_OVERFLOW";
    return checked(exact, type, mode, errorClass);
  };
  const nullable = a.nullable || b.nullable || isDivision || mode === "try";
  return call(operator, [a, b], type, body, { nullable, fold });
}

/** An exact result as a value of an integer type. */
export function checked(
  exact: bigint,
  type: DataType,
  mode: CastMode,
  errorClass: string = "ARITHMETIC_OVERFLOW",
): Value {
  if (mode === "legacy" || holds(type, exact)) return wrapped(exact, type);
  if (mode === "try") return null;
  throw new SqlError(errorClass, overflowMessage(String(exact), type));
}

function overflowMessage(value: string, type: DataType): string {
  return `The result ${value} does not fit in ${typeSql(type)}. Use a wider type, or a try_ function to get NULL.`;
}

function ringSql(operator: Operator, a: Expr, b: Expr, mode: CastMode): Sql {
  const { type } = a;
  if (mode === "ansi" || isFloating(type)) return sql`${a} ${raw(operator)} ${b}`;
  const exact = sql`${widenedSql(a, type)} ${raw(operator)} ${widenedSql(b, type)}`;
  return mode === "try" ? tryCastSql(exact, type) : wrappedSql(exact, type);
}

function divisionSql(operator: Operator, a: Expr, b: Expr, mode: CastMode): Sql {
  const { type } = a;
  const plain =
    operator === "pmod" ? positiveRemainderSql(a, b) : sql`${a} ${raw(operator === "div" ? "//" : operator)} ${b}`;
  if (isFloating(type) || Number(constantUnlessFailing(b)) > 0) return plain;
  // DuckDB fails on the least integer over -1, even for a remainder.
  if (operator === "%") return sql`CASE WHEN ${b} = -1 THEN ${a} * 0 ELSE ${plain} END`;
  if (operator === "pmod") {
    const [wideA, wideB] = [a, b].map((side) => widenedSql(side, type));
    if (bitsOf(type) < 32) return positiveRemainderSql(wideA, wideB);
    // Spark adds the divisor in the operands' own type, where the sum can wrap.
    const rest = sql`${wideA} % ${wideB}`;
    return sql`CASE WHEN ${rest} < 0 THEN (${wrappedSql(sql`${rest} + ${wideB}`, type)}) % ${wideB} ELSE ${rest} END`;
  }
  const least = literal(-largestOf(BIGINT) - 1n, BIGINT);
  const overflow = mode === "ansi" ? raise("ARITHMETIC_OVERFLOW", overflowMessage("of `div`", type)) : least;
  return sql`CASE WHEN ${b} = -1 AND ${a} = ${least} THEN ${overflow} ELSE ${plain} END`;
}
