import { SqlError } from "../../errors.js";
import { call, raise, sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import {
  BIGINT,
  BOOLEAN,
  decimalType,
  DOUBLE,
  isFloating,
  isIntegral,
  isNumeric,
  TIMESTAMP,
  typeSql,
  type DataType,
} from "../../types/data-type.js";
import { decimalText } from "../../types/value.js";
import { isAnsiInterval, isDatetime, type CastMode } from "../casts/rules.js";
import type { Context } from "../entry.js";
import { fits, MICROS, roundedDiv } from "./calendar.js";
import { converted, epochCount, retyped } from "./clock.js";
import { native, scripted, settled, withNullable } from "./computation.js";
import { bitsOf, intervalValue, unitSize, type AnsiIntervalType } from "./interval-text.js";
import { fromText, toText } from "./text-casts.js";

/** For a cast that casts/rules.ts allows, from or to a date, a timestamp or an interval. */
export function temporalCast(value: Expr, type: DataType, mode: CastMode, context: Context): Expr | undefined {
  const from = value.type;
  const { timeZone } = context.settings;
  if (from.kind === "string") return fromText(value, type, mode, timeZone);
  if (type.kind === "string") return toText(value, timeZone);
  if (isDatetime(from) && isDatetime(type)) return converted(value, type, timeZone);
  if (isAnsiInterval(from)) return fromInterval(value, from, type, mode, context);
  if (isAnsiInterval(type)) {
    if (!isIntegral(from) && from.kind !== "decimal") return undefined;
    return toInterval(type, [value], { type, scale: scaleOf(from) }, { lenient: mode === "try" });
  }
  if (from.kind === "timestamp" && isNumeric(type)) return timestampToNumber(value, type, mode, context);
  if (type.kind === "timestamp" && isNumeric(from)) return numberToTimestamp(value, mode);
  return mode === "legacy" ? legacyCast(value, type) : undefined;
}

export function scaleOf(type: DataType): number {
  return type.kind === "decimal" ? type.scale : 0;
}

function legacyCast(value: Expr, type: DataType): Expr | undefined {
  const from = value.type.kind;
  if (from === "date" && (isNumeric(type) || type.kind === "boolean")) return literal(null, type);
  if (from === "timestamp" && type.kind === "boolean") {
    return native("cast", [value], BOOLEAN, sql`epoch_us(${value}) <> 0`, (micros: bigint) => micros !== 0n);
  }
  if (from !== "boolean" || type.kind !== "timestamp") return undefined;
  return native("cast", [value], TIMESTAMP, sql`make_timestamp(CAST(${value} AS BIGINT))`, (flag: boolean) =>
    BigInt(flag),
  );
}

function overflow(what: string, type: DataType): SqlError {
  return new SqlError("CAST_OVERFLOW", `${what} does not fit ${typeSql(type)}. Use try_cast to get null.`);
}

/** A number in a narrower type. What does not fit is null if `lenient`, whatever the session's mode. */
function narrowed(number: Expr, type: DataType, lenient: boolean, context: Context): Expr {
  if (type.kind === "bigint") return number;
  const attempt = context.cast(number, type, "try");
  if (lenient) return withNullable(attempt);
  const errorClass = type.kind === "decimal" ? "NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION" : "CAST_OVERFLOW";
  const fault = ` does not fit ${typeSql(type)}. Cast to a wider type, or use try_cast to get null.`;
  if (attempt.kind === "literal" && attempt.value !== null) return withNullable(attempt, type.kind === "decimal");
  const body = sql`CASE WHEN ${number} IS NOT NULL THEN coalesce(${attempt}, ${raise(errorClass, number, fault)}) END`;
  return settled(call("cast", [number], type, body, { nullable: number.nullable || type.kind === "decimal" }));
}

function timestampToNumber(value: Expr, type: DataType, mode: CastMode, context: Context): Expr {
  if (isIntegral(type)) return narrowed(epochCount(value, MICROS.second), type, mode !== "ansi", context);
  const seconds = native(
    "cast",
    [value],
    DOUBLE,
    sql`CAST(epoch_us(${value}) AS DOUBLE) / 1e6`,
    (at: bigint) => Number(at) / 1e6,
  );
  return isFloating(type) ? context.cast(seconds, type) : narrowed(seconds, type, mode !== "ansi", context);
}

const LONGEST = 2n ** 63n - 1n;

const secondsToTimestamp = scripted("number_to_timestamp", ({ from, mode }: { from: DataType; mode: CastMode }) => {
  const clamped = (micros: bigint): bigint => (fits(64, micros) ? micros : micros < 0n ? -LONGEST - 1n : LONGEST);
  return (seconds: number | bigint) => {
    if (!isFloating(from)) return clamped((BigInt(seconds) * MICROS.second) / 10n ** BigInt(scaleOf(from)));
    if (!Number.isFinite(seconds)) {
      if (mode !== "ansi") return null;
      throw new SqlError("CAST_INVALID_INPUT", `Cannot cast ${seconds} to TIMESTAMP. Use try_cast to get null.`);
    }
    const micros = BigInt(Math.trunc(Math.max(-1e19, Math.min(1e19, Number(seconds) * 1e6))));
    if (mode !== "legacy" && !fits(64, micros)) throw overflow(String(seconds), TIMESTAMP);
    return clamped(micros);
  };
});

export function numberToTimestamp(value: Expr, mode: CastMode): Expr {
  const from = value.type;
  const micros = isIntegral(from)
    ? sql`CAST(${value} AS BIGINT) * 1000000`
    : sql`CAST(trunc(${isFloating(from) ? sql`CAST(${value} AS DOUBLE)` : value} * 1000000) AS BIGINT)`;
  const isNarrow = from.kind !== "decimal" || from.precision <= 11;
  const shortcut = isNarrow
    ? sql`CASE WHEN ${value} BETWEEN -9e12 AND 9e12 THEN make_timestamp(${micros}) END`
    : undefined;
  const result = secondsToTimestamp(TIMESTAMP, [value], { from, mode }, { lenient: mode === "try", shortcut });
  return isFloating(from) ? withNullable(result) : result;
}

const toInterval = scripted("number_to_interval", ({ type, scale }: { type: AnsiIntervalType; scale: number }) => {
  return (count: number | bigint) => {
    const amount = roundedDiv(BigInt(count) * unitSize(type.end), 10n ** BigInt(scale));
    if (!fits(bitsOf(type), amount)) throw overflow(decimalText(BigInt(count), scale), type);
    return intervalValue(amount, type);
  };
});

function fromInterval(
  value: Expr,
  from: AnsiIntervalType,
  type: DataType,
  mode: CastMode,
  context: Context,
): Expr | undefined {
  if (isAnsiInterval(type)) {
    if (type.kind !== from.kind) return undefined;
    const size = type.end === "second" ? 1n : unitSize(type.end);
    if (size === 1n) return retyped(value, type);
    return native("cast", [value], type, sql`${value} - ${value} % ${size}`, (amount: number | bigint) =>
      intervalValue((BigInt(amount) / size) * size, type),
    );
  }
  if (!isIntegral(type) && type.kind !== "decimal") return undefined;
  const size = unitSize(from.end);
  const count =
    type.kind === "decimal" && from.end === "second"
      ? native("cast", [value], decimalType(19, 6), sql`CAST(${value} AS DECIMAL(19,0)) * 0.000001`, (same) => same)
      : native("cast", [value], BIGINT, sql`${value} // ${size}`, (amount: number | bigint) => BigInt(amount) / size);
  return narrowed(count, type, mode === "try", context);
}
