/** Functions that count in days and months. */
import { SqlError } from "../../errors.js";
import { call, joinSql, raise, sql, text } from "../../plan/call.js";
import { constantOf, isConstant } from "../../plan/constant.js";
import { literal, type Expr } from "../../plan/expr.js";
import { BOOLEAN, DATE, DOUBLE, INT, STRING, TIMESTAMP } from "../../types/data-type.js";
import { defineFunctions, type Context, type FunctionEntry, type TypeClass } from "../entry.js";
import { wrongType } from "../mistakes.js";
import { civilDate, DAY_NAMES, dayOf, daysOf, MICROS, monthLength, SECONDS_PER_DAY } from "./calendar.js";
import { datePlusMonths, plusDays } from "./clock.js";
import { native, scripted } from "./computation.js";
import { labelWithDefaults } from "./parameters.js";
import { toInstant, toLocal, zoneOf } from "./zones.js";

const DAY_COUNT: TypeClass = {
  description: "(INT or SMALLINT or TINYINT)",
  accept: ({ kind }) =>
    kind === "string" ? STRING : ["int", "smallint", "tinyint", "void"].includes(kind) ? INT : undefined,
};

/** Without ANSI, text must be a constant. */
function dayCount(days: Expr, context: Context): Expr {
  if (days.type.kind !== "string" || context.settings.ansi) return context.cast(days, INT);
  if (!isConstant(days)) throw wrongType(context.name, 1, DAY_COUNT, days.type);
  const count = context.cast(days, INT, "try");
  if (constantOf(count) !== null || constantOf(days) === null) return count;
  throw new SqlError("SECOND_FUNCTION_ARGUMENT_NOT_INTEGER", `The days of \`${context.name}\` must be a whole number.`);
}

const dateAdd: FunctionEntry = {
  summary: "The date so many days later.",
  usage: "start_date, num_days",
  args: [DATE, DAY_COUNT],
  bind: ([date, days], context) => plusDays(date, dayCount(days, context)),
};

const dateDiff: FunctionEntry = {
  summary: "The days from the second date to the first.",
  usage: "endDate, startDate",
  args: [DATE, DATE],
  bind: ([end, start]) =>
    native("datediff", [end, start], INT, sql`${end} - ${start}`, (a: number, b: number) => (a - b) | 0),
};

function lastDay(days: number): number {
  const { year, month } = civilDate(days);
  return daysOf(year, month, monthLength(year, month));
}

const monthsBetween = scripted("months_between", (id: string) => {
  const zone = zoneOf(id);
  const place = (instant: bigint): { months: number; day: number; isLast: boolean; seconds: number } => {
    const days = dayOf(toLocal(instant, zone));
    const { year, month, day } = civilDate(days);
    const seconds = Number((instant - toInstant(BigInt(days) * MICROS.day, zone)) / MICROS.second);
    return { months: year * 12 + month, day, isLast: day === monthLength(year, month), seconds };
  };
  return (end: bigint, start: bigint, rounds: boolean) => {
    const [a, b] = [place(end), place(start)];
    if (a.day === b.day || (a.isLast && b.isLast)) return a.months - b.months;
    const seconds = (a.day - b.day) * SECONDS_PER_DAY + a.seconds - b.seconds;
    const months = a.months - b.months + seconds / (31 * SECONDS_PER_DAY);
    return rounds ? Math.round(months * 1e8) / 1e8 + 0 : months;
  };
});

function nextDay(date: Expr, name: Expr, ansi: boolean): Expr {
  const choices = DAY_NAMES.map((day, index) => {
    const spellings = [day.slice(0, 2), day.slice(0, 3), day].map((word) => text(word.toUpperCase()));
    return sql`WHEN upper(${name}) IN (${joinSql(spellings)}) THEN ${index + 1}`;
  });
  const fault = raise(
    "ILLEGAL_DAY_OF_WEEK",
    "'",
    name,
    "' is no day of the week. Write it like 'Mo', 'Mon' or 'Monday'.",
  );
  if (ansi) choices.push(sql`WHEN ${name} IS NOT NULL AND ${date} IS NOT NULL THEN ${fault}`);
  const body = sql`${date} + CAST((CASE ${joinSql(choices, " ")} END - isodow(${date}) + 6) % 7 + 1 AS INTEGER)`;
  return call("next_day", [date, name], DATE, body, { nullable: true });
}

export const dateFunctions = defineFunctions({
  date_add: dateAdd,
  dateadd: { ...dateAdd, label: (labels) => `date_add(${labels.join(", ")})` },
  date_sub: {
    ...dateAdd,
    summary: "The date so many days earlier.",
    bind([date, given], context) {
      const days = dayCount(given, context);
      return native(
        "date_sub",
        [date, days],
        DATE,
        sql`${date} - ${days}`,
        (from: number, by: number) => (from - by) | 0,
      );
    },
  },
  datediff: dateDiff,
  date_diff: dateDiff,
  add_months: {
    summary: "The date so many months later, or that month's last day if it is shorter.",
    usage: "start_date, num_months",
    args: [DATE, INT],
    bind: ([date, months]) => datePlusMonths(date, months),
  },
  last_day: {
    summary: "The last day of the date's month.",
    usage: "date",
    args: [DATE],
    bind: ([date]) => native("last_day", [date], DATE, sql`last_day(${date})`, lastDay),
  },
  next_day: {
    summary: "The first later date that falls on the given day of the week.",
    usage: "start_date, 'day_of_week'",
    args: [DATE, STRING],
    bind: ([date, name], { settings }) => nextDay(date, name, settings.ansi),
  },
  months_between: {
    summary: "The months from the second time to the first. A part of a month is counted in months of 31 days.",
    usage: "timestamp1, timestamp2[, roundOff]",
    args: [TIMESTAMP, TIMESTAMP, BOOLEAN],
    optional: 1,
    label: labelWithDefaults("", "", "true"),
    bind: ([end, start, rounds = literal(true, BOOLEAN)], { settings }) =>
      monthsBetween(DOUBLE, [end, start, rounds], settings.timeZone),
  },
});
