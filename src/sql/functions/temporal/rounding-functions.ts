/** Functions that round a date or a timestamp down. */
import { call, joinSql, raw, sql, text } from "../../plan/call.js";
import { isConstant } from "../../plan/constant.js";
import { literal, type Expr } from "../../plan/expr.js";
import { DATE, DAY_TIME, STRING, TIMESTAMP, TIMESTAMP_NTZ, typeSql } from "../../types/data-type.js";
import { defineFunctions, type Context } from "../entry.js";
import { mismatch, requireConstant, wrongType } from "../mistakes.js";
import { typeClass } from "../type-classes.js";
import { isAnsiInterval } from "../casts/rules.js";
import { checkedTimestamp, civilDate, dayOf, daysOf, floorDiv, MICROS, weekdayOf } from "./calendar.js";
import { instantOf, localOf, shift, zoneFor } from "./clock.js";
import { native, scripted, withNullable } from "./computation.js";
import { ONLY_TIMESTAMPS, constantText } from "./parameters.js";
import { offsetOf, toInstant, toLocal, zoneOf, type Zone } from "./zones.js";

const CLOCK_UNITS: Readonly<Record<string, bigint>> = { ...MICROS, millisecond: 1000n, microsecond: 1n };
const CALENDAR_UNITS = ["year", "quarter", "month", "week"];
const OTHER_NAMES: Readonly<Record<string, readonly string[]>> = {
  year: ["yyyy", "yy"],
  month: ["mm", "mon"],
  day: ["dd"],
};

function firstDay(days: number, unit: string): number {
  if (unit === "week") return days - weekdayOf(days);
  const { year, month } = civilDate(days);
  return daysOf(year, unit === "year" ? 1 : unit === "quarter" ? month - ((month - 1) % 3) : month, 1);
}

function roundedLocal(local: bigint, unit: string): bigint {
  const size = CLOCK_UNITS[unit];
  return size ? floorDiv(local, size) * size : BigInt(firstDay(dayOf(local), unit)) * MICROS.day;
}

const roundedInRegion = scripted("date_trunc", ({ id, unit }: { id: string; unit: string }) => {
  const zone = zoneOf(id);
  // A time within a repeated hour stays in its own pass.
  return (at: bigint) =>
    toInstant(roundedLocal(toLocal(at, zone), unit), zone, CLOCK_UNITS[unit] ? offsetOf(at, zone) : undefined);
});

function roundedInstant(instant: Expr, unit: string, zone: Zone): Expr {
  if (zone.fixedOffset === undefined) return roundedInRegion(TIMESTAMP, [instant], { id: zone.id, unit });
  const local = localOf(instant, zone);
  const body = sql`date_trunc('${raw(unit)}', ${local})`;
  return instantOf(
    native("date_trunc", [local], TIMESTAMP_NTZ, body, (at: bigint) => roundedLocal(at, unit)),
    zone,
  );
}

/** Null for a name that is not among the units. */
function byUnit(name: Expr, units: readonly string[], value: Expr, round: (unit: string) => Expr): Expr {
  const spellings = (unit: string): string[] => [unit, ...(OTHER_NAMES[unit] ?? [])];
  const constant = constantText(name)?.toLowerCase();
  if (constant !== undefined) {
    const unit = units.find((known) => spellings(known).includes(constant));
    return unit ? withNullable(round(unit)) : literal(null, value.type);
  }
  const choices = units.map(
    (unit) => sql`WHEN lower(${name}) IN (${joinSql(spellings(unit).map(text))}) THEN ${round(unit)}`,
  );
  return call("trunc", [name, value], value.type, sql`CASE ${joinSql(choices, " ")} END`, { nullable: true });
}

const bucketStart = scripted("time_bucket", (id: string) => {
  const zone = zoneOf(id);
  const monthOf = (at: bigint): number => {
    const { year, month } = civilDate(dayOf(toLocal(at, zone)));
    return year * 12 + month;
  };
  return (size: number | bigint, at: bigint, origin: bigint) => {
    const isMonths = typeof size === "number";
    const start = (index: bigint): bigint => {
      if (isMonths) return shift(origin, Number(index) * size, 0, 0n, zone);
      if (size < MICROS.day) return checkedTimestamp(origin + index * size);
      return shift(origin, 0, Number((index * size) / MICROS.day), (index * size) % MICROS.day, zone);
    };
    let index = floorDiv(isMonths ? BigInt(monthOf(at) - monthOf(origin)) : at - origin, BigInt(size));
    while (start(index) > at) index--;
    while (start(index + 1n) <= at) index++;
    return start(index);
  };
});

function timeBucket([size, value, given]: Expr[], { name, settings }: Context): Expr {
  const amount = requireConstant(size, name, "bucket size") as number | bigint | null;
  if (amount !== null && amount <= 0)
    throw mismatch("VALUE_OUT_OF_RANGE", "The bucket size of `time_bucket` must be above zero.");
  if (given && !isConstant(given)) requireConstant(given, name, "origin");
  if (given && given.type.kind !== value.type.kind) throw wrongType(name, 2, typeSql(value.type), given.type);
  const zone = zoneFor(value.type, settings.timeZone);
  const origin = given ?? literal(toInstant(0n, zone), value.type);
  const past = sql`((epoch_us(${value}) - epoch_us(${origin})) % ${size} + ${size}) % ${size}`;
  const isEven = typeof amount === "bigint" && (zone.fixedOffset !== undefined || amount < MICROS.day);
  return bucketStart(value.type, [size, value, origin], zone.id, {
    shortcut: isEven ? sql`${value} - to_microseconds(${past})` : undefined,
  });
}

export const roundingFunctions = defineFunctions({
  trunc: {
    summary: "The first day of the date's 'year', 'quarter', 'month' or 'week'.",
    usage: "date, 'fmt'",
    args: [DATE, STRING],
    bind: ([date, name]) =>
      byUnit(name, CALENDAR_UNITS, date, (unit) =>
        native("trunc", [date], DATE, sql`date_trunc('${raw(unit)}', ${date})`, (days: number) => firstDay(days, unit)),
      ),
  },
  date_trunc: {
    summary: "The start of the timestamp's unit, from 'year' down to 'microsecond'.",
    usage: "'fmt', ts",
    args: [STRING, TIMESTAMP],
    bind: ([name, instant], { settings }) =>
      byUnit(name, [...CALENDAR_UNITS, ...Object.keys(CLOCK_UNITS)], instant, (unit) =>
        roundedInstant(instant, unit, zoneOf(settings.timeZone)),
      ),
  },
  time_bucket: {
    summary: "The start of the timestamp's bucket, among buckets of one size that are counted from an origin.",
    usage: "bucketSize, ts[, origin]",
    args: [typeClass("an interval", isAnsiInterval, DAY_TIME), ONLY_TIMESTAMPS, ONLY_TIMESTAMPS],
    optional: 1,
    label: ([size, time, origin], name, [, { type }]) =>
      `${name}(${size}, ${time}, ${origin ?? `${type.kind.toUpperCase()} '1970-01-01 00:00:00'`})`,
    bind: timeBucket,
  },
});
