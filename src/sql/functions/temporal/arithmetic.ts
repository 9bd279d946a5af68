/** The operators on dates, timestamps and intervals. */
import { SqlError } from "../../errors.js";
import { sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import {
  BIGINT,
  DATE,
  DAY_TIME,
  DOUBLE,
  INT,
  isIntegral,
  STRING,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  type DataType,
} from "../../types/data-type.js";
import { isAnsiInterval, isDatetime, isTemporal } from "../casts/rules.js";
import type { Context } from "../entry.js";
import { wrongType } from "../mistakes.js";
import { NUMERIC } from "../type-classes.js";
import { dayOf, MICROS } from "./calendar.js";
import {
  converted,
  datePlusMonths,
  isTimestamp,
  plusDays,
  retyped,
  shift,
  shifted,
  wallClock,
  zoneFor,
} from "./clock.js";
import { native, scripted } from "./computation.js";
import { combined, combinedCalendar, intervalQuotient, scaled, scaledCalendar } from "./interval-arithmetic.js";
import type { CalendarInterval } from "./interval-text.js";
import { calendarPart } from "./interval-parts.js";
import { UTC } from "./zones.js";

const DAYS: DataType = { kind: "dayTime", start: "day", end: "day" };

function isInterval(type: DataType): boolean {
  return isAnsiInterval(type) || type.kind === "interval";
}

/**
 * For `+ - * / div negative abs`. Undefined if no operand is temporal, or if the operator does not take these types.
 * @param lenient Gives null in place of an error, as try_add does.
 */
export function temporalArithmetic(
  operator: string,
  args: readonly Expr[],
  context: Context,
  lenient: boolean = false,
): Expr | undefined {
  if (!args.some(({ type }) => isTemporal(type))) return undefined;
  const [left, right] = args;
  switch (operator) {
    case "+":
    case "-":
      return sum(operator, ...typedNulls(operator, left, right), context, lenient);
    case "*":
      return isInterval(left.type)
        ? product(left, right, false, context, lenient)
        : product(right, left, false, context, lenient);
    case "/":
      return product(left, right, true, context, lenient);
    case "div": {
      const [a, b] = typedNulls("-", left, right);
      return isAnsiInterval(a.type) && a.type.kind === b.type.kind
        ? intervalQuotient(a, b, context.settings.ansi)
        : undefined;
    }
    case "negative":
      return isInterval(left.type) ? negated(left, context, lenient) : undefined;
    case "abs":
      return isAnsiInterval(left.type) ? combined("abs", args, lenient) : undefined;
    default:
      return undefined;
  }
}

/** The name of a column computed by `+ - * /`, where it is not the usual `(a + b)`. */
export function temporalLabel(operator: string, labels: readonly string[], args: readonly Expr[]): string | undefined {
  if (args.length !== 2 || !args.some(({ type }) => isTemporal(type))) return undefined;
  if (operator === "*" || operator === "/") {
    const at = isInterval(args[0].type) ? 0 : 1;
    if (args[at].type.kind !== "interval") return `(${labels[at]} ${operator} ${labels[1 - at]})`;
    return `${operator === "*" ? "multiply" : "divide"}_interval(${labels[at]}, ${labels[1 - at]})`;
  }
  if (operator !== "+" && operator !== "-") return undefined;
  const types = typedNulls(operator, args[0], args[1]).map(({ type }) => type);
  const at = operator === "+" && isSwapped(types[0], types[1]) ? 1 : 0;
  const [start, step] = [types[at], types[1 - at]];
  if (isInterval(start) || isDatetime(step)) return undefined;
  if (start.kind === "date" && isWholeDays(step)) {
    const days = `extractansiintervaldays(${labels[1 - at]})`;
    return `date_add(${labels[at]}, ${operator === "+" ? days : `(- ${days})`})`;
  }
  if (isInterval(step)) return `${labels[at]} ${operator} ${labels[1 - at]}`;
  if (start.kind !== "date" || !isIntegral(step)) return undefined;
  return `date_${operator === "+" ? "add" : "sub"}(${labels[at]}, ${labels[1 - at]})`;
}

function typedNulls(operator: "+" | "-", left: Expr, right: Expr): [Expr, Expr] {
  const beside = ({ type }: Expr): Expr => literal(null, operator === "+" && isDatetime(type) ? DAY_TIME : type);
  return [left.type.kind === "void" ? beside(right) : left, right.type.kind === "void" ? beside(left) : right];
}

/** Whether a sum has its starting point on the right. */
function isSwapped(left: DataType, right: DataType): boolean {
  return isInterval(left) ? !isInterval(right) : !isDatetime(left) && right.kind === "date";
}

function isWholeDays(type: DataType): boolean {
  return type.kind === "dayTime" && type.end === "day";
}

function negated(interval: Expr, { settings }: Context, lenient: boolean): Expr {
  if (interval.type.kind === "interval") return combinedCalendar("negative", [interval], settings.ansi, lenient);
  return combined("negative", [interval], lenient);
}

function sum(operator: "+" | "-", left: Expr, right: Expr, context: Context, lenient: boolean): Expr | undefined {
  if (operator === "+" && isSwapped(left.type, right.type)) return sum("+", right, left, context, lenient);
  if (isInterval(left.type)) {
    if (left.type.kind !== right.type.kind) return undefined;
    if (left.type.kind !== "interval") return combined(operator, [left, right], lenient);
    return combinedCalendar(operator, [left, right], context.settings.ansi, lenient);
  }
  if (isInterval(right.type))
    return moved(left, operator === "+" ? right : negated(right, context, lenient), context, lenient);
  const areMoments = [left, right].every(({ type }) => isDatetime(type) || type.kind === "string");
  const subtractsText = right.type.kind === "string" && !context.settings.ansi;
  if (operator === "-" && areMoments && !subtractsText) return difference(left, right, context);
  const addsDays = left.type.kind === "date" && right.type.kind !== "string";
  return addsDays ? context.call(operator === "+" ? "date_add" : "date_sub", left, right) : undefined;
}

function difference(end: Expr, start: Expr, context: Context): Expr {
  const kinds = [end.type.kind, start.type.kind];
  const type = kinds.includes("timestamp_ntz") ? TIMESTAMP_NTZ : kinds.includes("timestamp") ? TIMESTAMP : DATE;
  const [a, b] = [end, start].map((side) => context.cast(side, type));
  if (type === DATE) {
    return native(
      "-",
      [a, b],
      DAYS,
      sql`(${a} - ${b}) * ${MICROS.day}`,
      (x: number, y: number) => BigInt(x - y) * MICROS.day,
    );
  }
  const [to, from] = [a, b].map((side) => wallClock(side, context.settings.timeZone));
  return native("-", [to, from], DAY_TIME, sql`epoch_us(${to}) - epoch_us(${from})`, (x: bigint, y: bigint) => x - y);
}

const datePlusCalendar = scripted(
  "date_add_interval",
  (ansi: boolean) => (date: number, interval: CalendarInterval) => {
    if (ansi && interval[2] !== 0n) {
      throw new SqlError(
        "INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION",
        "A date cannot take an interval that has hours, minutes or seconds. Cast the date to TIMESTAMP first.",
      );
    }
    return dayOf(shift(BigInt(date) * MICROS.day, ...interval, UTC));
  },
);

function moved(start: Expr, interval: Expr, context: Context, lenient: boolean): Expr | undefined {
  const { timeZone, ansi } = context.settings;
  const step = interval.type;
  if (start.type.kind === "string" && step.kind !== "yearMonth") {
    return context.cast(moved(context.cast(start, TIMESTAMP), interval, context, lenient) as Expr, STRING);
  }
  if (start.type.kind === "date") {
    if (step.kind === "yearMonth") return datePlusMonths(start, retyped(interval, INT));
    if (step.kind === "interval") return datePlusCalendar(DATE, [start, interval], ansi || lenient, { lenient });
    if (isWholeDays(step)) return plusDays(start, wholeDays(interval));
    return moved(converted(start, TIMESTAMP, timeZone), interval, context, lenient);
  }
  if (!isTimestamp(start.type)) {
    if (step.kind === "yearMonth") return undefined;
    throw wrongType(context.name, 0, "a date, a timestamp or an interval", start.type);
  }
  if (step.kind === "yearMonth") return shifted(start, { months: retyped(interval, INT) }, timeZone, lenient);
  if (step.kind === "interval") {
    const [months, days, micros] = [0, 1, 2].map((index) => calendarPart(interval, index));
    return shifted(start, { months, days, micros }, timeZone, lenient);
  }
  if (zoneFor(start.type, timeZone).fixedOffset !== undefined)
    return shifted(start, { micros: interval }, timeZone, lenient);
  const micros = native(
    "time",
    [interval],
    BIGINT,
    sql`${interval} % ${MICROS.day}`,
    (all: bigint) => all % MICROS.day,
  );
  return shifted(start, { days: wholeDays(interval), micros }, timeZone, lenient);
}

function wholeDays(interval: Expr): Expr {
  return native("days", [interval], INT, sql`${interval} // ${MICROS.day}`, (micros: bigint) =>
    Number(micros / MICROS.day),
  );
}

function product(interval: Expr, factor: Expr, divides: boolean, context: Context, lenient: boolean): Expr | undefined {
  if (!isInterval(interval.type)) return undefined;
  const type = NUMERIC.accept(factor.type, context.settings);
  if (!type) throw wrongType(context.name, 1, NUMERIC, factor.type);
  if (interval.type.kind !== "interval") return scaled(interval, context.cast(factor, type), divides, lenient);
  return scaledCalendar(interval, context.cast(factor, DOUBLE), divides, context.settings.ansi, lenient);
}
