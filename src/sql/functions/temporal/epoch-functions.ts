/** Functions between times and their distance from 1970. */
import { SqlError } from "../../errors.js";
import { sql } from "../../plan/call.js";
import { literal, type Expr } from "../../plan/expr.js";
import { fieldAt } from "../../plan/structs.js";
import {
  BIGINT,
  DATE,
  INT,
  isFloating,
  isIntegral,
  isNumeric,
  TIMESTAMP,
  type DataType,
} from "../../types/data-type.js";
import { defineFunctions, type FunctionEntry, type Parameter } from "../entry.js";
import { INTEGRAL, typeClass } from "../type-classes.js";
import { checkedTimestamp, MICROS } from "./calendar.js";
import { numberToTimestamp, scaleOf } from "./casts.js";
import { epochCount, isTimestamp, plusDays, shifted } from "./clock.js";
import { native, scripted } from "./computation.js";
import { ONLY_TIMESTAMPS } from "./parameters.js";

const fromCount = scripted("timestamp_of", ({ unit, scale }: { unit: bigint; scale: number }) => {
  const one = 10n ** BigInt(scale);
  return (count: number | bigint) => {
    const micros = BigInt(count) * unit;
    if (micros % one === 0n) return checkedTimestamp(micros / one);
    throw new SqlError(
      "NUMERIC_VALUE_OUT_OF_RANGE",
      "A timestamp holds nothing below a microsecond. Round the seconds to 6 digits.",
    );
  };
});

function timestampOf(count: Expr, unit: bigint): Expr {
  if (isFloating(count.type)) return numberToTimestamp(count, "legacy");
  const most = (9n * 10n ** 18n) / unit;
  const shortcut = sql`CASE WHEN ${count} BETWEEN ${-most} AND ${most} THEN make_timestamp(CAST(${count} AS BIGINT) * ${unit}) END`;
  return fromCount(
    TIMESTAMP,
    [count],
    { unit, scale: scaleOf(count.type) },
    isIntegral(count.type) ? { shortcut } : {},
  );
}

function fromEpoch(units: string, unit: bigint, parameter: Parameter): FunctionEntry {
  return {
    summary: `The timestamp so many ${units} after 1970 began in UTC.`,
    usage: units,
    args: [parameter],
    bind: ([count]) => timestampOf(count, unit),
  };
}

function only(type: DataType): Parameter {
  return typeClass(type.kind.toUpperCase(), ({ kind }) => kind === type.kind, type);
}

function toEpoch(units: string, unit: bigint): FunctionEntry {
  return {
    summary: `The whole ${units} since 1970 began in UTC.`,
    usage: "timestamp",
    args: [ONLY_TIMESTAMPS],
    bind: ([instant]) => epochCount(instant, unit),
  };
}

function isWindow(type: DataType): boolean {
  return (
    type.kind === "struct" &&
    type.fields.map(({ name }) => name).join() === "start,end" &&
    isTimestamp(type.fields[1].type)
  );
}

export const epochFunctions = defineFunctions({
  timestamp_seconds: fromEpoch("seconds", MICROS.second, typeClass("NUMERIC", isNumeric, INT)),
  timestamp_millis: fromEpoch("milliseconds", 1000n, INTEGRAL),
  timestamp_micros: fromEpoch("microseconds", 1n, INTEGRAL),
  unix_seconds: toEpoch("seconds", MICROS.second),
  unix_millis: toEpoch("milliseconds", 1000n),
  unix_micros: toEpoch("microseconds", 1n),
  unix_date: {
    summary: "The days since 1970-01-01.",
    usage: "date",
    args: [only(DATE)],
    bind: ([date]) => native("unix_date", [date], INT, sql`${date} - DATE '1970-01-01'`, (days) => days),
  },
  date_from_unix_date: {
    summary: "The date so many days after 1970-01-01.",
    usage: "days",
    args: [INT],
    bind: ([days]) => plusDays(literal(0, DATE), days),
  },
  window_time: {
    summary: "The last microsecond of a time window.",
    usage: "window_column",
    args: [typeClass("a column made by window or session_window", isWindow)],
    bind: ([window]) => shifted(fieldAt(window, 1), { micros: literal(-1n, BIGINT) }, "UTC"),
  },
});
