/** Decimals as unscaled integers. */
import { SqlError } from "../../errors.js";
import { raw, sql, type Sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { decimalType, typeSql, type DataType, type DecimalType, type IntegralKind } from "../../types/data-type.js";
import { decimalText } from "../../types/value.js";

export type Rounding = "halfUp" | "halfEven" | "down" | "floor" | "ceiling";

/** `unscaled` times ten to the power of minus `scale`. */
export interface Digits {
  readonly unscaled: bigint;
  readonly scale: number;
}

/** DuckDB computes in 64 bits up to here, and does not widen by itself. */
export const NARROW_PRECISION = 18;

const INTEGER_DIGITS: Record<IntegralKind, number> = { tinyint: 3, smallint: 5, int: 10, bigint: 20 };
const powers: bigint[] = [];

export function tenTo(exponent: number): bigint {
  return (powers[exponent] ??= 10n ** BigInt(exponent));
}

export function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

export function divideRounding(dividend: bigint, divisor: bigint, rounding: Rounding = "halfUp"): bigint {
  const quotient = dividend / divisor;
  const twiceRest = magnitude(dividend % divisor) * 2n;
  if (twiceRest === 0n || rounding === "down") return quotient;
  const away = dividend < 0n !== divisor < 0n ? -1n : 1n;
  if (rounding === "floor" || rounding === "ceiling") {
    return away < 0n === (rounding === "floor") ? quotient + away : quotient;
  }
  const excess = twiceRest - magnitude(divisor);
  const staysOnTie = rounding === "halfEven" && quotient % 2n === 0n;
  return excess < 0n || (excess === 0n && staysOnTie) ? quotient : quotient + away;
}

export function rescale(unscaled: bigint, from: number, to: number, rounding: Rounding = "halfUp"): bigint {
  return to >= from ? unscaled * tenTo(to - from) : divideRounding(unscaled, tenTo(from - to), rounding);
}

/** The value if the type holds it. Otherwise an error, or null if it is not to `fail`. */
export function fitted(unscaled: bigint, type: DecimalType, fail: boolean): bigint | null {
  if (magnitude(unscaled) < tenTo(type.precision)) return unscaled;
  if (fail) throw outOfRange(decimalText(unscaled, type.scale), type);
  return null;
}

export function outOfRange(value: string, type: DecimalType): SqlError {
  return new SqlError(
    "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION",
    `${value} has too many digits for ${typeSql(type)}. Use a wider type, or a try_ function to get NULL.`,
  );
}

/** Reads `-12.5` or `1.25E3`. */
export function parseDigits(text: string): Digits | undefined {
  const [, sign, whole = "", fraction = "", exponent = "0"] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/.exec(text) ?? [];
  if (whole + fraction === "") return undefined;
  return { unscaled: BigInt(sign + whole + fraction), scale: fraction.length - Number(exponent) };
}

/** The decimal type that holds every value of an integer or decimal type. */
export function asDecimalType(type: DataType): DecimalType {
  return type.kind === "decimal" ? type : decimalType(INTEGER_DIGITS[type.kind as IntegralKind], 0);
}

export function wholeDigits({ precision, scale }: DecimalType): number {
  return precision - scale;
}

/** Whether a decimal has at most `digits` before its point, which may be fewer than none. */
export function hasWholeDigitsSql(value: Expr, digits: number): Sql {
  const type = value.type as DecimalType;
  if (digits >= wholeDigits(type)) return raw("true");
  const largest = tenTo(Math.max(0, digits + type.scale)) - 1n;
  return sql`${value} BETWEEN ${literal(-largest, type)} AND ${literal(largest, type)}`;
}
