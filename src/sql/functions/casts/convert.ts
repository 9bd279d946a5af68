/** Casts among booleans, numbers, text and bytes, one value at a time: for constants, and for rows that DuckDB leaves. */
import { SqlError } from "../../errors.js";
import { jsFunction } from "../../plan/js-function.js";
import { INT, isFloating, MAX_PRECISION, typeSql, type DataType, type DecimalType } from "../../types/data-type.js";
import { decimalText, type Value } from "../../types/value.js";
import { fitted, magnitude, outOfRange, parseDigits, rescale, wholeDigits, type Digits } from "./decimals.js";
import { bitsOf, holds, largestOf, wrapped } from "./integers.js";
import { doubleText, floatText, scientificDecimalText } from "./java-text.js";
import { parseBoolean, parseDecimal, parseDouble, parseInteger } from "./parse-text.js";
import type { CastMode } from "./rules.js";

export interface Conversion {
  readonly from: DataType;
  readonly to: DataType;
  readonly mode: CastMode;
}

export const convertInJs = jsFunction("cast", (conversion: Conversion) => (value: Value) => convert(value, conversion));

export function convert(value: Value, conversion: Conversion): Value {
  if (value === null) return null;
  const { from, to, mode } = conversion;
  const result = converted(value, conversion);
  if (result !== undefined || mode !== "ansi") return result ?? null;
  const remedy = "Correct the value, or use try_cast to get NULL.";
  throw from.kind === "string"
    ? new SqlError("CAST_INVALID_INPUT", `The text '${value as string}' is not a valid ${typeSql(to)}. ${remedy}`)
    : new SqlError("CAST_OVERFLOW", `${textOf(value, conversion)} does not fit in ${typeSql(to)}. ${remedy}`);
}

function converted(value: Value, conversion: Conversion): Value | undefined {
  const { from, to } = conversion;
  switch (to.kind) {
    case "string":
      return textOf(value, conversion);
    case "binary":
      return typeof value === "string" ? Buffer.from(value) : bigEndian(BigInt(value as bigint), bitsOf(from) / 8);
    case "boolean":
      return typeof value === "string" ? parseBoolean(value) : Number(value) !== 0;
    case "double":
      return doubleOf(value, from);
    case "float": {
      const double = doubleOf(value, from);
      return double && Math.fround(double);
    }
    case "decimal":
      return decimalOf(value, conversion);
    default:
      return integerOf(value, conversion);
  }
}

function textOf(value: Value, { from, mode }: Conversion): string {
  switch (from.kind) {
    case "double":
      return doubleText(value as number);
    case "float":
      return floatText(value as number);
    case "decimal":
      return (mode === "legacy" ? scientificDecimalText : decimalText)(value as bigint, from.scale);
    case "binary":
      return Buffer.from(value as Uint8Array).toString();
    default:
      return String(value);
  }
}

function bigEndian(value: bigint, length: number): Uint8Array {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(value);
  return bytes.subarray(8 - length);
}

function doubleOf(value: Value, from: DataType): number | undefined {
  if (typeof value === "string") return parseDouble(value);
  return from.kind === "decimal" ? Number(`${value as bigint}e-${from.scale}`) : Number(value);
}

function decimalOf(value: Value, { from, to, mode }: Conversion): Value | undefined {
  if (isFloating(from) && !Number.isFinite(value)) return null;
  const digits = digitsOf(value, from);
  if (!digits) return undefined;
  const type = to as DecimalType;
  // An exponent may be far too large to multiply out.
  const whole = magnitude(digits.unscaled).toString().length - digits.scale;
  if (digits.unscaled === 0n || whole < -type.scale) return 0n;
  if (whole <= wholeDigits(type))
    return fitted(rescale(digits.unscaled, digits.scale, type.scale), type, mode === "ansi");
  if (mode !== "ansi") return null;
  if (typeof value !== "string" || whole <= MAX_PRECISION) throw outOfRange(textOf(value, { from, to, mode }), type);
  throw new SqlError("NUMERIC_OUT_OF_SUPPORTED_RANGE", `No decimal holds '${value}'. Cast it to DOUBLE.`);
}

function digitsOf(value: Value, from: DataType): Digits | undefined {
  if (typeof value === "string") return parseDecimal(value);
  if (isFloating(from)) return parseDigits(doubleText(value as number));
  return { unscaled: BigInt(value as bigint), scale: from.kind === "decimal" ? from.scale : 0 };
}

function integerOf(value: Value, { from, to, mode }: Conversion): Value | undefined {
  if (typeof value === "string") {
    const parsed = parseInteger(value, mode === "legacy");
    return parsed !== undefined && holds(to, parsed) ? wrapped(parsed, to) : undefined;
  }
  if (isFloating(from)) {
    const whole = Math.trunc(value as number);
    const largest = largestOf(to);
    const fits = whole <= Number(largest) && whole >= Number(-largest - 1n);
    return fits || mode === "legacy" ? wrapped(saturated(whole, to.kind === "bigint" ? to : INT), to) : undefined;
  }
  const whole = rescale(BigInt(value as bigint), from.kind === "decimal" ? from.scale : 0, 0, "down");
  return mode === "legacy" || holds(to, whole) ? wrapped(whole, to) : undefined;
}

function saturated(whole: number, type: DataType): bigint {
  const largest = largestOf(type);
  if (Number.isNaN(whole)) return 0n;
  return whole > largest ? largest : whole < -largest ? -largest - 1n : BigInt(whole);
}
