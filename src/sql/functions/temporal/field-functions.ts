/** Functions that take one field from a date, a timestamp or an interval. */
import { SqlError } from "../../errors.js";
import { raw, sql, type Sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { DATE, DOUBLE, INT, STRING, typeSql, type DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { isDatetime, isTemporal } from "../casts/rules.js";
import { defineFunctions, type Context, type FunctionEntry, type Parameter } from "../entry.js";
import { requireConstant, wrongType } from "../mistakes.js";
import { ANY } from "../type-classes.js";
import { civilDate, civilTime, DAY_NAMES, daysOf, MONTH_NAMES, weekdayOf } from "./calendar.js";
import { wallClock } from "./clock.js";
import { native } from "./computation.js";
import { intervalPart, SECONDS } from "./interval-parts.js";
import type { IntervalUnit } from "./interval-text.js";
import { ANY_TIMESTAMP } from "./parameters.js";

type Getter = (source: Expr, context: Context) => Expr;

function ofDate(body: (date: Expr) => Sql, compute: (days: number) => Value, type: DataType = INT): Getter {
  return (source, context) => {
    const date = context.cast(source, DATE);
    return native(context.name, [date], type, body(date), compute);
  };
}

function ofTime(unit: "hour" | "minute" | "second"): Getter {
  return (source, { settings }) => {
    const local = wallClock(source, settings.timeZone);
    return native(unit, [local], INT, sql`${raw(unit)}(${local})`, (at: bigint) => civilTime(at)[unit]);
  };
}

const dayOfYear = (days: number): number => days - daysOf(civilDate(days).year, 1, 1) + 1;
/** An ISO week belongs to the year of its Thursday. */
const thursdayOf = (days: number): number => days - weekdayOf(days) + 3;

const GETTERS = {
  year: ofDate(
    (date) => sql`year(${date})`,
    (days) => civilDate(days).year,
  ),
  yearofweek: ofDate(
    (date) => sql`isoyear(${date})`,
    (days) => civilDate(thursdayOf(days)).year,
  ),
  quarter: ofDate(
    (date) => sql`quarter(${date})`,
    (days) => Math.ceil(civilDate(days).month / 3),
  ),
  month: ofDate(
    (date) => sql`month(${date})`,
    (days) => civilDate(days).month,
  ),
  week: ofDate(
    (date) => sql`week(${date})`,
    (days) => Math.ceil(dayOfYear(thursdayOf(days)) / 7),
  ),
  day: ofDate(
    (date) => sql`day(${date})`,
    (days) => civilDate(days).day,
  ),
  dayofweek: ofDate(
    (date) => sql`dayofweek(${date}) + 1`,
    (days) => weekdayOf(days + 1) + 1,
  ),
  dayofweek_iso: ofDate(
    (date) => sql`isodow(${date})`,
    (days) => weekdayOf(days) + 1,
  ),
  doy: ofDate((date) => sql`dayofyear(${date})`, dayOfYear),
  hour: ofTime("hour"),
  minute: ofTime("minute"),
  second(source: Expr, { settings }: Context): Expr {
    const local = wallClock(source, settings.timeZone);
    return native("second", [local], SECONDS, sql`CAST(microsecond(${local}) AS DECIMAL(8,0)) * 0.000001`);
  },
} as const;
type FieldName = keyof typeof GETTERS;

const OTHER_NAMES: Readonly<Partial<Record<FieldName, readonly string[]>>> = {
  year: ["y", "years", "yr", "yrs"],
  quarter: ["qtr"],
  month: ["mon", "mons", "months"],
  week: ["w", "weeks"],
  day: ["d", "days"],
  dayofweek: ["dow"],
  dayofweek_iso: ["dow_iso"],
  hour: ["h", "hours", "hr", "hrs"],
  minute: ["m", "min", "mins", "minutes"],
  second: ["s", "sec", "seconds", "secs"],
};
const FIELD_NAMES = Object.keys(GETTERS) as FieldName[];

function extracted([fieldArg, source]: Expr[], context: Context): Expr {
  const written = requireConstant(fieldArg, context.name, "field", "NON_FOLDABLE_ARGUMENT") as string | null;
  if (written === null) return literal(null, DOUBLE);
  const lowered = written.toLowerCase();
  const field = FIELD_NAMES.find((name) => name === lowered || OTHER_NAMES[name]?.includes(lowered));
  const isInterval = isTemporal(source.type) && !isDatetime(source.type);
  const result =
    field &&
    (isInterval
      ? intervalPart(source, field as IntervalUnit)
      : GETTERS[field](moment(source, field, context), context));
  if (result) return result;
  const choices = isInterval ? "one of the interval's own units" : `one of ${FIELD_NAMES.join(", ")}`;
  throw new SqlError("INVALID_EXTRACT_FIELD", `${typeSql(source.type)} has no field '${written}'. Give ${choices}.`);
}

function moment(source: Expr, field: FieldName, context: Context): Expr {
  const type = ANY_TIMESTAMP.accept(source.type, context.settings);
  if (!type) throw wrongType(context.name, 1, "a date, a timestamp or an interval", source.type);
  return ["hour", "minute", "second"].includes(field) ? context.cast(source, type) : source;
}

function fieldFunction(summary: string, get: Getter, parameter: Parameter = DATE): FunctionEntry {
  const usage = parameter === DATE ? "date" : "timestamp";
  return { summary, usage, args: [parameter], bind: ([source], context) => get(source, context) };
}

const datePart: FunctionEntry = {
  summary: "A field of a date, a timestamp or an interval, such as 'YEAR', 'WEEK', 'DOW' or 'SECOND'.",
  usage: "field, source",
  args: [STRING, ANY],
  bind: extracted,
};
const day = fieldFunction("The day of the month.", GETTERS.day);

export const fieldFunctions = defineFunctions({
  year: fieldFunction("The year.", GETTERS.year),
  quarter: fieldFunction("The quarter, from 1 to 4.", GETTERS.quarter),
  month: fieldFunction("The month, from 1 to 12.", GETTERS.month),
  weekofyear: fieldFunction("The ISO week, from 1 to 53.", GETTERS.week),
  day,
  dayofmonth: day,
  dayofyear: fieldFunction("The day of the year, from 1.", GETTERS.doy),
  dayofweek: fieldFunction("The day of the week, from 1 for Sunday.", GETTERS.dayofweek),
  weekday: fieldFunction(
    "The day of the week, from 0 for Monday.",
    ofDate((date) => sql`isodow(${date}) - 1`, weekdayOf),
  ),
  dayname: fieldFunction(
    "The weekday's name, in three letters.",
    ofDate(
      (date) => sql`left(dayname(${date}), 3)`,
      (days) => DAY_NAMES[weekdayOf(days)].slice(0, 3),
      STRING,
    ),
  ),
  monthname: fieldFunction(
    "The month's name, in three letters.",
    ofDate(
      (date) => sql`left(monthname(${date}), 3)`,
      (days) => MONTH_NAMES[civilDate(days).month - 1].slice(0, 3),
      STRING,
    ),
  ),
  hour: fieldFunction("The hour, from 0 to 23.", GETTERS.hour, ANY_TIMESTAMP),
  minute: fieldFunction("The minute.", GETTERS.minute, ANY_TIMESTAMP),
  second: fieldFunction("The whole seconds.", ofTime("second"), ANY_TIMESTAMP),
  extract: { ...datePart, label: ([field, source]) => `extract(${field} FROM ${source})` },
  date_part: datePart,
  datepart: { ...datePart, label: ([field, source]) => `datepart(${field} FROM ${source})` },
});
