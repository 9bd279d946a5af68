/** Arithmetic whose operands are intervals, or an interval and a number. `lenient` gives null in place of an error. */
import { SqlError } from "../../errors.js";
import { raw, sql, type Sql } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import {
  BIGINT,
  DAY_TIME,
  INTERVAL,
  isFloating,
  isIntegral,
  YEAR_MONTH,
  type DataType,
} from "../../types/data-type.js";
import { storageType } from "../../duckdb/storage-type.js";
import { fits, MICROS, roundedDiv } from "./calendar.js";
import { scaleOf } from "./casts.js";
import { scripted, withNullable } from "./computation.js";
import { bitsOf, intervalValue, typeSpanning, type AnsiIntervalType, type CalendarInterval } from "./interval-text.js";

export function intervalOverflow(): SqlError {
  return new SqlError(
    "INTERVAL_ARITHMETIC_OVERFLOW.WITHOUT_SUGGESTION",
    "The resulting interval is too long for its type. Use a function such as try_add to get null.",
  );
}

function dividedByZero(): SqlError {
  return new SqlError("INTERVAL_DIVIDED_BY_ZERO", "An interval was divided by zero. Use try_divide to get null.");
}

export function checkedInterval(amount: bigint, type: AnsiIntervalType): number | bigint {
  if (!fits(bitsOf(type), amount)) throw intervalOverflow();
  return intervalValue(amount, type);
}

const EXACT = {
  "+": (a: bigint, b: bigint): bigint => a + b,
  "-": (a: bigint, b: bigint): bigint => a - b,
  negative: (a: bigint): bigint => -a,
  abs: (a: bigint): bigint => (a < 0n ? -a : a),
} as const;
export type ExactOperator = keyof typeof EXACT;

const exact = scripted("interval_sum", ({ operator, type }: { operator: ExactOperator; type: AnsiIntervalType }) => {
  return (a: number | bigint, b: number | bigint = 0) => checkedInterval(EXACT[operator](BigInt(a), BigInt(b)), type);
});

/** For one or two intervals of the same kind. */
export function combined(operator: ExactOperator, args: readonly Expr[], lenient: boolean): Expr {
  const types = args.map((arg) => arg.type as AnsiIntervalType);
  const type = typeSpanning(types.flatMap(({ start, end }) => [start, end])) as AnsiIntervalType;
  const wide = sql`CAST(${args[0]} AS ${raw(type.kind === "yearMonth" ? "BIGINT" : "HUGEINT")})`;
  const result: Sql = args[1]
    ? sql`${wide} ${raw(operator)} ${args[1]}`
    : sql`${raw(operator === "abs" ? "abs" : "-")}(${wide})`;
  return exact(
    type,
    args,
    { operator, type },
    { lenient, shortcut: sql`TRY_CAST(${result} AS ${raw(storageType(type))})` },
  );
}

export function calendarInterval(parts: readonly bigint[], wraps: boolean): CalendarInterval {
  const [months, days, micros] = parts.map((part, index) => {
    const bits = index < 2 ? 32 : 64;
    if (wraps || fits(bits, part)) return BigInt.asIntN(bits, part);
    throw new SqlError("ARITHMETIC_OVERFLOW", "The resulting interval is too long. Use smaller values.");
  });
  return [Number(months), Number(days), micros];
}

const calendarSum = scripted("calendar_sum", ({ operator, ansi }: { operator: ExactOperator; ansi: boolean }) => {
  return (a: CalendarInterval, b: CalendarInterval = [0, 0, 0n]) =>
    calendarInterval(
      a.map((part, index) => EXACT[operator](BigInt(part), BigInt(b[index]))),
      !ansi,
    );
});

export function combinedCalendar(
  operator: ExactOperator,
  args: readonly Expr[],
  ansi: boolean,
  lenient: boolean,
): Expr {
  return calendarSum(INTERVAL, args, { operator, ansi: ansi || lenient }, { lenient });
}

interface Scaling {
  readonly divides: boolean;
  readonly type: AnsiIntervalType;
  readonly by: DataType;
}

const scale = scripted("interval_scale", ({ divides, type, by }: Scaling) => {
  const one = 10n ** BigInt(scaleOf(by));
  return (amount: number | bigint, factor: number | bigint) => {
    if (divides && Number(factor) === 0) throw dividedByZero();
    if (!isFloating(by)) {
      const [above, below] = divides ? [one, BigInt(factor)] : [BigInt(factor), one];
      return checkedInterval(roundedDiv(BigInt(amount) * above, below), type);
    }
    const result = divides ? Number(amount) / Number(factor) : Number(amount) * Number(factor);
    if (!Number.isFinite(result)) throw intervalOverflow();
    return checkedInterval(BigInt(Math.sign(result) * Math.round(Math.abs(result))), type);
  };
});

export function scaled(interval: Expr, factor: Expr, divides: boolean, lenient: boolean): Expr {
  const type = interval.type.kind === "yearMonth" ? YEAR_MONTH : DAY_TIME;
  const isWhole = !divides && isIntegral(factor.type);
  const shortcut = isWhole
    ? sql`TRY_CAST(CAST(${interval} AS HUGEINT) * ${factor} AS ${raw(storageType(type))})`
    : undefined;
  return scale(type, [interval, factor], { divides, type, by: factor.type }, { lenient, shortcut });
}

const scaleCalendar = scripted("calendar_scale", ({ divides, ansi }: { divides: boolean; ansi: boolean }) => {
  const whole = (value: number, bits: number): bigint => {
    const limit = 2n ** BigInt(bits - 1);
    const exactly = BigInt(Math.trunc(Math.max(-1e19, Math.min(1e19, value || 0))));
    return (ansi && bits === 32) || fits(bits, exactly) ? exactly : value < 0 ? -limit : limit - 1n;
  };
  return (interval: CalendarInterval, factor: number) => {
    if (divides && factor === 0) {
      if (ansi) throw dividedByZero();
      return null;
    }
    const [months, days, micros] = interval.map((part) => (divides ? Number(part) / factor : Number(part) * factor));
    const rest = Math.round(micros + Number(MICROS.day) * (days - Number(whole(days, 32))));
    return calendarInterval([whole(months, 32), whole(days, 32), whole(rest, 64)], false);
  };
});

/** `factor` is a double. A fraction of a month is dropped, and one of a day becomes time. */
export function scaledCalendar(interval: Expr, factor: Expr, divides: boolean, ansi: boolean, lenient: boolean): Expr {
  return withNullable(scaleCalendar(INTERVAL, [interval, factor], { divides, ansi: ansi || lenient }, { lenient }));
}

const quotient = scripted("interval_div", (ansi: boolean) => (a: number | bigint, b: number | bigint) => {
  if (Number(b) !== 0) return BigInt.asIntN(64, BigInt(a) / BigInt(b));
  if (ansi) throw new SqlError("DIVIDE_BY_ZERO", "An interval was divided by an empty one. Guard it with nullif.");
  return null;
});

export function intervalQuotient(a: Expr, b: Expr, ansi: boolean): Expr {
  return withNullable(quotient(BIGINT, [a, b], ansi, { shortcut: sql`CAST(${a} AS BIGINT) // ${b}` }));
}
