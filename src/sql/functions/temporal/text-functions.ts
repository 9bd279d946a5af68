/** Functions between text and dates or timestamps. */
import { SqlError } from "../../errors.js";
import { sql, text } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { BIGINT, DATE, isNumeric, STRING, TIMESTAMP, TIMESTAMP_NTZ, type DataType } from "../../types/data-type.js";
import { defineFunctions, type Context, type FunctionEntry, type TypeClass } from "../entry.js";
import { isDatetime } from "../casts/rules.js";
import { oneOf, typeClass } from "../type-classes.js";
import { MICROS } from "./calendar.js";
import { converted, localOf, NOW, zoneFor } from "./clock.js";
import { native, scripted, withNullable } from "./computation.js";
import { nativeFormat, nativeParse } from "./native-patterns.js";
import { constantText, labelWithDefaults } from "./parameters.js";
import { timestampFormatter } from "./pattern-formatter.js";
import { timestampParser } from "./pattern-parser.js";
import { zoneOf } from "./zones.js";

const USUAL_PATTERN = "yyyy-MM-dd HH:mm:ss";
const MAX_PATTERNS = 1000;

/** A constant pattern is in the setup. Any other comes with each row. */
interface Setup {
  readonly zone?: string;
  readonly pattern?: string;
}

function byPattern<T>(make: (pattern: string) => T): (pattern: string) => T {
  const made = new Map<string, T>();
  return (pattern) => {
    if (made.size > MAX_PATTERNS) made.clear();
    if (!made.has(pattern)) made.set(pattern, make(pattern));
    return made.get(pattern) as T;
  };
}

const format = scripted("date_format", (setup: Setup) => {
  const formatter = byPattern((pattern) => timestampFormatter(pattern, zoneOf(setup.zone as string)));
  return (at: bigint, pattern: string = setup.pattern as string) => formatter(pattern)(at);
});

const parse = scripted("parse_timestamp", (setup: Setup & { isStrict: boolean }) => {
  const parser = byPattern((pattern) => timestampParser(pattern, setup.zone ? zoneOf(setup.zone) : undefined));
  return (written: string, pattern: string = setup.pattern as string) => {
    const value = parser(pattern)(written);
    if (value !== null || !setup.isStrict) return value;
    throw new SqlError(
      "CANNOT_PARSE_TIMESTAMP",
      `'${written}' is no valid time of the pattern "${pattern}". Use try_to_timestamp or try_to_date to get null.`,
    );
  };
});

function formatted(instant: Expr, patternArg: Expr, { settings }: Context): Expr {
  const pattern = constantText(patternArg);
  const setup = { zone: settings.timeZone, pattern };
  if (pattern === undefined) return format(STRING, [instant, patternArg], setup);
  return format(STRING, [instant], setup, { shortcut: nativeFormat(localOf(instant, zoneOf(setup.zone)), pattern) });
}

/** A value that is not text has no need of the pattern. */
function parsed(value: Expr, patternArg: Expr, type: DataType, isStrict: boolean, { settings }: Context): Expr {
  const { timeZone } = settings;
  if (value.type.kind !== "string") return withNullable(converted(value, type, timeZone), value.nullable || !isStrict);
  const pattern = constantText(patternArg);
  const setup = { zone: type.kind === "timestamp" ? timeZone : undefined, pattern, isStrict };
  const result =
    pattern === undefined
      ? parse(type, [value, patternArg], setup)
      : parse(type, [value], setup, { shortcut: nativeParse(value, pattern, zoneFor(type, timeZone)) });
  return withNullable(result, result.nullable || !isStrict);
}

const MOMENT: TypeClass = oneOf(STRING, DATE, TIMESTAMP, TIMESTAMP_NTZ);

function conversion(type: DataType, isTry: boolean): FunctionEntry {
  const noun = type === DATE ? "a date" : type === TIMESTAMP ? "a timestamp" : "a timestamp without a zone";
  return {
    summary: `Reads ${noun}, by a pattern or else as CAST does${isTry ? "; null if the text is not valid" : ""}.`,
    usage: "str[, 'fmt']",
    args: [type === TIMESTAMP ? oneOf(MOMENT, typeClass("NUMERIC", isNumeric)) : MOMENT, STRING],
    optional: 1,
    bind([value, pattern], context) {
      if (!pattern) return context.cast(value, type, isTry ? "try" : undefined);
      const source = isNumeric(value.type) ? context.cast(value, STRING) : value;
      const result = parsed(
        source,
        pattern,
        type === DATE ? TIMESTAMP : type,
        context.settings.ansi && !isTry,
        context,
      );
      return converted(result, type, context.settings.timeZone);
    },
  };
}

function unixTimestamp(optional: number): FunctionEntry {
  return {
    summary: "Seconds from 1970 to a date, a timestamp, or text of a pattern.",
    usage: optional === 2 ? "[timeExp[, 'fmt']]" : "timeExp[, 'fmt']",
    args: [typeClass(MOMENT.description, (type) => type.kind === "string" || isDatetime(type), STRING), STRING],
    optional,
    label: labelWithDefaults("current_timestamp()", USUAL_PATTERN),
    bind([value = NOW, pattern = text(USUAL_PATTERN)], context) {
      const type = value.type.kind === "timestamp_ntz" ? TIMESTAMP_NTZ : TIMESTAMP;
      const at = parsed(value, pattern, type, context.settings.ansi, context);
      // Unlike unix_seconds, it rounds toward 1970.
      const body = sql`epoch_us(${at}) // ${MICROS.second}`;
      return native("unix_timestamp", [at], BIGINT, body, (micros: bigint) => micros / MICROS.second);
    },
  };
}

export const textFunctions = defineFunctions({
  date_format: {
    summary: "Writes a timestamp by a pattern of Java's letters.",
    usage: "timestamp, 'fmt'",
    args: [TIMESTAMP, STRING],
    bind: ([instant, pattern], context) => formatted(instant, pattern, context),
  },
  from_unixtime: {
    summary: "Writes the time that is so many seconds after 1970.",
    usage: "unix_time[, 'fmt']",
    args: [BIGINT, STRING],
    optional: 1,
    label: labelWithDefaults("", USUAL_PATTERN),
    bind: ([seconds, pattern = text(USUAL_PATTERN)], context) =>
      withNullable(formatted(context.cast(seconds, TIMESTAMP), pattern, context)),
  },
  to_date: conversion(DATE, false),
  try_to_date: conversion(DATE, true),
  to_timestamp: conversion(TIMESTAMP, false),
  try_to_timestamp: conversion(TIMESTAMP, true),
  to_timestamp_ltz: conversion(TIMESTAMP, false),
  to_timestamp_ntz: conversion(TIMESTAMP_NTZ, false),
  unix_timestamp: unixTimestamp(2),
  to_unix_timestamp: unixTimestamp(1),
});
