/** The fields that `extract` takes from an interval. */
import { raw, sql } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { fieldName } from "../../duckdb/storage-type.js";
import { BIGINT, decimalType, INT, TINYINT } from "../../types/data-type.js";
import { MICROS } from "./calendar.js";
import { native } from "./computation.js";
import { unitSize, unitsOf, type AnsiIntervalType, type CalendarInterval, type IntervalUnit } from "./interval-text.js";

export const SECONDS = decimalType(8, 6);

/** A calendar interval's months, days or microseconds. */
export function calendarPart(interval: Expr, index: number): Expr {
  const body = sql`struct_extract(${interval}, '${raw(fieldName(index))}')`;
  return native("part", [interval], index < 2 ? INT : BIGINT, body, (parts: CalendarInterval) => parts[index]);
}

const PER_LARGER_UNIT: Partial<Record<IntervalUnit, bigint>> = { month: 12n, hour: 24n, minute: 60n };

/** Undefined if the interval's type lacks the unit. */
export function intervalPart(interval: Expr, unit: IntervalUnit): Expr | undefined {
  const isCalendar = interval.type.kind === "interval";
  if (!isCalendar && !unitsOf(interval.type as AnsiIntervalType).includes(unit)) return undefined;
  const amount = isCalendar ? calendarPart(interval, unit in MICROS ? 2 : 0) : interval;
  if (unit === "second") {
    const body = sql`CAST(${amount} % ${MICROS.minute} AS DECIMAL(8,0)) * 0.000001`;
    return native(unit, [amount], SECONDS, body, (micros: bigint) => micros % MICROS.minute);
  }
  const [size, limit] = [unitSize(unit), PER_LARGER_UNIT[unit]];
  const count = sql`${amount} // ${size}`;
  if (isCalendar && unit === "day") return native(unit, [interval], INT, sql`${calendarPart(interval, 1)} + ${count}`);
  return native(
    unit,
    [amount],
    limit ? TINYINT : INT,
    limit ? sql`${count} % ${limit}` : count,
    (all: number | bigint) => Number(limit ? (BigInt(all) / size) % limit : BigInt(all) / size),
  );
}
