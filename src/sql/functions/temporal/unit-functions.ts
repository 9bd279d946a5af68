/** `timestampadd` and `timestampdiff`, whose first argument names a unit. */
import { SqlError } from "../../errors.js";
import { sql, typed } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { BIGINT, INT, STRING, TIMESTAMP } from "../../types/data-type.js";
import { defineFunctions, type Context, type FunctionEntry } from "../entry.js";
import { requireConstant } from "../mistakes.js";
import { checkedTimestamp, civilDate, dayOf, MICROS } from "./calendar.js";
import { shift, shifted, wallClock, zoneFor } from "./clock.js";
import { native, scripted } from "./computation.js";
import { ANY_TIMESTAMP } from "./parameters.js";
import { zoneOf } from "./zones.js";

/** A number of months, or a bigint of microseconds. */
type Size = number | bigint;

const SIZES: ReadonlyMap<string, Size> = new Map(
  Object.entries({
    year: 12,
    quarter: 3,
    month: 1,
    week: 7n * MICROS.day,
    dayofyear: MICROS.day,
    ...MICROS,
    millisecond: 1000n,
    microsecond: 1n,
  }),
);
const LONGEST_MONTH = 31n * MICROS.day;
/** Steps up to this, some 3,000 years, are left to DuckDB. */
const USUAL_STEP = 10n ** 17n;

function sizeOf(unit: Expr, { name }: Context): Size {
  const written = String(requireConstant(unit, name, "unit"));
  const size = SIZES.get(written.toLowerCase());
  if (size) return size;
  throw new SqlError(
    "INVALID_PARAMETER_VALUE.DATETIME_UNIT",
    `\`${name}\` has no unit ${written}. Give one of ${[...SIZES.keys()].join(", ")}.`,
  );
}

const add = scripted("timestampadd", ({ id, size }: { id: string; size: Size }) => {
  const zone = zoneOf(id);
  return (count: bigint, at: bigint) => {
    const step = count * BigInt(size);
    checkedTimestamp(typeof size === "number" ? (step * LONGEST_MONTH) / 2n : step);
    if (typeof size === "number") return shift(at, Number(step), 0, 0n, zone);
    return size < MICROS.day ? shift(at, 0, 0, step, zone) : shift(at, 0, Number(step / MICROS.day), 0n, zone);
  };
});

function added([unit, count, start]: Expr[], context: Context): Expr {
  const size = sizeOf(unit, context);
  const { timeZone } = context.settings;
  const zone = zoneFor(start.type, timeZone);
  const isMonths = typeof size === "number";
  const step = typed(isMonths ? INT : BIGINT, sql`${count} * ${size}`);
  const most = USUAL_STEP / (isMonths ? BigInt(size) * LONGEST_MONTH : size);
  const moved = shifted(start, isMonths ? { months: step } : { micros: step }, timeZone);
  const shortcut =
    zone.fixedOffset === undefined && (isMonths || size >= MICROS.day)
      ? undefined
      : sql`CASE WHEN ${count} BETWEEN ${-most} AND ${most} THEN ${moved} END`;
  return add(start.type, [count, start], { id: zone.id, size }, { shortcut });
}

const wholeMonths = scripted("timestampdiff", (size: number) => (start: bigint, end: bigint) => {
  const rank = (days: number): number => {
    const { year, month, day } = civilDate(days);
    return (year * 12 + month) * 32 + day;
  };
  const first = dayOf(start);
  const last = first + Number((end - start) / MICROS.day);
  return BigInt(Math.trunc((rank(last) - rank(first)) / (32 * size)));
});

function difference([unit, ...times]: Expr[], context: Context): Expr {
  const size = sizeOf(unit, context);
  const [start, end] = times.map((time) => wallClock(time, context.settings.timeZone));
  if (typeof size === "number") return wholeMonths(BIGINT, [start, end], size);
  const body = sql`(epoch_us(${end}) - epoch_us(${start})) // ${size}`;
  return native("timestampdiff", [start, end], BIGINT, body, (a: bigint, b: bigint) => (b - a) / size);
}

const timestampAdd: FunctionEntry = {
  summary: "The timestamp so many units later, from YEAR down to MICROSECOND.",
  usage: "'unit', quantity, timestamp",
  args: [STRING, BIGINT, ANY_TIMESTAMP],
  label: (labels) => `timestampadd(${labels.join(", ")})`,
  bind: added,
};

const timestampDiff: FunctionEntry = {
  summary: "The whole units from the first timestamp to the second, by the session's clock.",
  usage: "'unit', startTimestamp, endTimestamp",
  args: [STRING, TIMESTAMP, TIMESTAMP],
  label: (labels) => `timestampdiff(${labels.join(", ")})`,
  bind: difference,
};

export const unitFunctions = defineFunctions({
  timestampadd: timestampAdd,
  timestamp_add: timestampAdd,
  timestampdiff: timestampDiff,
  timestamp_diff: timestampDiff,
});
