/** Expressions between instants, what a zone's clocks show, and dates. A fixed offset needs no JavaScript. */
import { sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { BIGINT, DATE, INT, TIMESTAMP, TIMESTAMP_NTZ, type DataType } from "../../types/data-type.js";
import { checkedTimestamp, dayOf, floorDiv, MICROS, plusMonths } from "./calendar.js";
import { native, scripted } from "./computation.js";
import { offsetOf, toInstant, toLocal, UTC, zoneOf, type Zone } from "./zones.js";

export const NOW: Expr = { kind: "ambient", what: "now", type: TIMESTAMP, nullable: false };

export function isTimestamp({ kind }: DataType): boolean {
  return kind === "timestamp" || kind === "timestamp_ntz";
}

/** The zone in which a value of this type is read. */
export function zoneFor(type: DataType, timeZone: string): Zone {
  return type.kind === "timestamp" ? zoneOf(timeZone) : UTC;
}

/** The same stored value under another type. */
export function retyped(value: Expr, type: DataType): Expr {
  return value.type === type ? value : native("retyped", [value], type, sql`${value}`, (same) => same);
}

function plusSeconds(value: Expr, seconds: number, type: DataType): Expr {
  if (seconds === 0) return retyped(value, type);
  const micros = BigInt(seconds) * MICROS.second;
  return native("offset", [value], type, sql`${value} + to_microseconds(${micros})`, (at: bigint) =>
    checkedTimestamp(at + micros),
  );
}

const localInRegion = scripted("local_time", (id: string) => {
  const zone = zoneOf(id);
  return (instant: bigint) => checkedTimestamp(toLocal(instant, zone));
});

const instantInRegion = scripted("instant", (id: string) => {
  const zone = zoneOf(id);
  return (local: bigint) => checkedTimestamp(toInstant(local, zone));
});

export function localOf(instant: Expr, zone: Zone): Expr {
  if (zone.fixedOffset !== undefined) return plusSeconds(instant, zone.fixedOffset, TIMESTAMP_NTZ);
  return localInRegion(TIMESTAMP_NTZ, [instant], zone.id);
}

export function instantOf(local: Expr, zone: Zone): Expr {
  if (zone.fixedOffset !== undefined) return plusSeconds(local, -zone.fixedOffset, TIMESTAMP);
  return instantInRegion(TIMESTAMP, [local], zone.id);
}

/** A date or a timestamp of either kind as a TIMESTAMP_NTZ. */
export function wallClock(value: Expr, timeZone: string): Expr {
  if (value.type.kind !== "date") return localOf(value, zoneFor(value.type, timeZone));
  return native("midnight", [value], TIMESTAMP_NTZ, sql`${value}`, (days: number) =>
    checkedTimestamp(BigInt(days) * MICROS.day),
  );
}

/** A date or a timestamp as another of these types. */
export function converted(value: Expr, type: DataType, timeZone: string): Expr {
  if (value.type.kind === type.kind) return value;
  const local = wallClock(value, timeZone);
  if (type.kind === "date") return native("date", [local], DATE, sql`${local}`, dayOf);
  return type.kind === "timestamp" ? instantOf(local, zoneOf(timeZone)) : local;
}

/** Whole units since 1970, rounded down. */
export function epochCount(timestamp: Expr, unit: bigint): Expr {
  const micros = sql`epoch_us(${timestamp})`;
  const body = unit === 1n ? micros : sql`${micros} // ${unit} - CAST(${micros} % ${unit} < 0 AS BIGINT)`;
  return native("epoch", [timestamp], BIGINT, body, (at: bigint) => floorDiv(at, unit));
}

export function plusDays(date: Expr, days: Expr): Expr {
  return native("date_add", [date, days], DATE, sql`${date} + ${days}`, (from: number, by: number) => (from + by) | 0);
}

export function datePlusMonths(date: Expr, months: Expr): Expr {
  return native("add_months", [date, months], DATE, sql`${date} + to_months(${months})`, plusMonths);
}

/** Months and days move the zone's calendar, and keep the time of day. Microseconds are time that passes. */
export function shift(instant: bigint, months: number, days: number, micros: bigint, zone: Zone): bigint {
  let result = instant;
  const moveDay = (move: (day: number) => number): void => {
    const local = toLocal(result, zone);
    const day = dayOf(local);
    result = toInstant(local + BigInt(move(day) - day) * MICROS.day, zone, offsetOf(result, zone));
  };
  if (months !== 0) moveDay((day) => plusMonths(day, months));
  if (days !== 0) moveDay((day) => day + days);
  return checkedTimestamp(result + micros);
}

const shiftScript = scripted("timestamp_add", (id: string) => {
  const zone = zoneOf(id);
  return (at: bigint, months: number, days: number, micros: bigint) => shift(at, months, days, micros, zone);
});

export interface Shift {
  readonly months?: Expr;
  readonly days?: Expr;
  readonly micros?: Expr;
}

export function shifted(
  timestamp: Expr,
  { months, days, micros }: Shift,
  timeZone: string,
  lenient: boolean = false,
): Expr {
  const zone = zoneFor(timestamp.type, timeZone);
  const args = [timestamp, months ?? literal(0, INT), days ?? literal(0, INT), micros ?? literal(0n, BIGINT)];
  if (lenient || (zone.fixedOffset === undefined && (months || days))) {
    return shiftScript(timestamp.type, args, zone.id, { lenient });
  }
  const offset = sql`to_seconds(${zone.fixedOffset ?? 0})`;
  let body = sql`${timestamp}`;
  if (months)
    body = zone.fixedOffset
      ? sql`${body} + ${offset} + to_months(${months}) - ${offset}`
      : sql`${body} + to_months(${months})`;
  if (days) body = sql`${body} + to_days(${days})`;
  if (micros) body = sql`${body} + to_microseconds(${micros})`;
  return native("timestamp_add", args, timestamp.type, body, (at: bigint, ...by: [number, number, bigint]) =>
    shift(at, ...by, zone),
  );
}
