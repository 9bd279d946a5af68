/** Functions that build a date, a timestamp or an interval from numbers. */
import { SqlError } from "../../errors.js";
import { sql, type Sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import {
  DATE,
  DAY_TIME,
  decimalType,
  INT,
  INTERVAL,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  YEAR_MONTH,
  type DataType,
} from "../../types/data-type.js";
import { decimalText } from "../../types/value.js";
import { defineFunctions, type FunctionEntry, type Parameter } from "../entry.js";
import { wrongArgumentCount, wrongType } from "../mistakes.js";
import { implicitTarget } from "../casts/coercion.js";
import { checkedTimestamp, daysOf, isDate, MICROS } from "./calendar.js";
import { converted } from "./clock.js";
import { scripted } from "./computation.js";
import { calendarInterval, checkedInterval } from "./interval-arithmetic.js";
import { labelWithDefaults } from "./parameters.js";
import { acrossZone } from "./zone-functions.js";

function outOfBounds(what: string): SqlError {
  return new SqlError(
    "DATETIME_FIELD_OUT_OF_BOUNDS.WITHOUT_SUGGESTION",
    `There is no ${what}. Correct the fields, or use try_make_timestamp to get null.`,
  );
}

function checkedDays(year: number, month: number, day: number): number {
  const days = isDate(year, month, day) ? daysOf(year, month, day) : NaN;
  if ((days | 0) === days) return days;
  throw outOfBounds(`day ${day} in month ${month} of the year ${year}`);
}

const makeDate = scripted<void>("make_date", () => checkedDays);

const makeLocal = scripted<void>("make_timestamp", () => {
  return (year: number, month: number, day: number, hour: number, minute: number, micros: bigint) => {
    if (micros > MICROS.minute && micros < MICROS.minute + MICROS.second) {
      throw new SqlError("INVALID_FRACTION_OF_SECOND", "Second 60 can have no fraction. Give seconds from 0 to 60.");
    }
    if (hour < 0 || hour > 23 || minute < 0 || minute > 59 || micros < 0n || micros > MICROS.minute) {
      throw outOfBounds(`time ${hour}:${minute}:${decimalText(micros, 6)}`);
    }
    return checkedTimestamp(BigInt(checkedDays(year, month, day)) * MICROS.day + timeSpan(hour, minute, micros));
  };
});

function timeSpan(hours: number, minutes: number, micros: bigint): bigint {
  return BigInt(hours) * MICROS.hour + BigInt(minutes) * MICROS.minute + micros;
}

/** Null for a date that does not exist. */
function usualDate([year, month, day]: readonly Expr[]): Sql {
  const exists = sql`${day} BETWEEN 1 AND day(last_day(make_date(${year}, ${month}, 1)))`;
  const date = sql`CASE WHEN ${exists} THEN make_date(${year}, ${month}, ${day}) END`;
  return sql`CASE WHEN ${year} BETWEEN 1 AND 9999 AND ${month} BETWEEN 1 AND 12 THEN ${date} END`;
}

function localFrom(fields: readonly Expr[], lenient: boolean): Expr {
  const [hour, minute, second] = fields.slice(3);
  const isUsual = sql`${hour} BETWEEN 0 AND 23 AND ${minute} BETWEEN 0 AND 59 AND ${second} BETWEEN 0 AND 60`;
  const time = sql`to_microseconds(CAST(((${hour} * 60 + ${minute}) * 60 + ${second}) * 1000000 AS BIGINT))`;
  const shortcut = sql`CASE WHEN ${isUsual} THEN ${usualDate(fields)} + ${time} END`;
  return makeLocal(TIMESTAMP_NTZ, fields, undefined, { lenient, shortcut });
}

function timestampMaker(type: DataType, isTry: boolean): FunctionEntry {
  const takesZone = type === TIMESTAMP;
  const usage = `year, month, day, hour, min, sec${takesZone ? "[, timezone]" : ""}`;
  const fields: Parameter[] = [INT, INT, INT, INT, INT, decimalType(16, 6)];
  const args = takesZone ? [...fields, STRING] : fields;
  // A date alone may stand in the year's place.
  const yearOrDate: Parameter = {
    description: "INT",
    accept: (given, settings) => (given.kind === "date" ? given : implicitTarget(given, INT, settings)),
  };
  return {
    summary: `The timestamp${takesZone ? "" : " without a zone"} that has these fields${isTry ? "; null if there is none" : ""}.`,
    usage,
    args: [yearOrDate, ...args.slice(1)],
    optional: args.length - 1,
    bind(given, { name, settings }) {
      if (given.length === 1 && given[0].type.kind === "date") return converted(given[0], type, settings.timeZone);
      if (given.length <= 3 && given[0].type.kind !== "date") throw wrongType(name, 0, DATE, given[0].type);
      if (given.length < fields.length || given[0].type.kind === "date")
        throw wrongArgumentCount(name, usage, given.length);
      const local = localFrom(given.slice(0, fields.length), isTry || !settings.ansi);
      const zone = given[fields.length];
      return zone ? acrossZone("instant", local, zone, type) : converted(local, type, settings.timeZone);
    },
  };
}

const makeYearMonth = scripted<void>(
  "make_ym_interval",
  () => (years: number, months: number) => checkedInterval(BigInt(years * 12 + months), YEAR_MONTH),
);

const makeDayTime = scripted<void>(
  "make_dt_interval",
  () => (days: number, hours: number, minutes: number, micros: bigint) =>
    checkedInterval(timeSpan(days * 24 + hours, minutes, micros), DAY_TIME),
);

const makeCalendar = scripted<void>("make_interval", () => {
  return (years: number, months: number, weeks: number, days: number, hours: number, minutes: number, micros: bigint) =>
    calendarInterval([BigInt(years * 12 + months), BigInt(weeks * 7 + days), timeSpan(hours, minutes, micros)], false);
});

/** Each field that is left out is zero. */
function intervalMaker(
  summary: string,
  fields: readonly string[],
  make: (args: Expr[], ansi: boolean) => Expr,
): FunctionEntry {
  const zeros = fields.map((field) => (field === "secs" ? literal(0n, decimalType(18, 6)) : literal(0, INT)));
  return {
    summary,
    usage: `[${fields.join("[, ")}${"]".repeat(fields.length)}`,
    args: zeros.map(({ type }) => type),
    optional: fields.length,
    label: labelWithDefaults(...fields.map((field) => (field === "secs" ? "0.000000" : "0"))),
    bind: (given, { settings }) => make([...given, ...zeros.slice(given.length)], settings.ansi),
  };
}

const ALL_FIELDS = ["years", "months", "weeks", "days", "hours", "mins", "secs"];

export const makeFunctions = defineFunctions({
  make_date: {
    summary: "The date that has these fields.",
    usage: "year, month, day",
    args: [INT, INT, INT],
    bind: (fields, { settings }) =>
      makeDate(DATE, fields, undefined, { lenient: !settings.ansi, shortcut: usualDate(fields) }),
  },
  make_timestamp: timestampMaker(TIMESTAMP, false),
  make_timestamp_ltz: timestampMaker(TIMESTAMP, false),
  make_timestamp_ntz: timestampMaker(TIMESTAMP_NTZ, false),
  try_make_timestamp: timestampMaker(TIMESTAMP, true),
  try_make_timestamp_ltz: timestampMaker(TIMESTAMP, true),
  try_make_timestamp_ntz: timestampMaker(TIMESTAMP_NTZ, true),
  make_ym_interval: intervalMaker("An interval of years and months.", ALL_FIELDS.slice(0, 2), (args) =>
    makeYearMonth(YEAR_MONTH, args, undefined),
  ),
  make_dt_interval: intervalMaker("An interval of days and time.", ALL_FIELDS.slice(3), (args) =>
    makeDayTime(DAY_TIME, args, undefined),
  ),
  make_interval: intervalMaker("An interval of months, days and time together.", ALL_FIELDS, (args, ansi) =>
    makeCalendar(INTERVAL, args, undefined, { lenient: !ansi }),
  ),
  try_make_interval: intervalMaker("As make_interval, but null if it is too long.", ALL_FIELDS, (args) =>
    makeCalendar(INTERVAL, args, undefined, { lenient: true }),
  ),
});
