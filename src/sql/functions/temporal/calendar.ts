/** The proleptic Gregorian calendar, with a year 0. Days and microseconds count from 1970. */
import { SqlError } from "../../errors.js";
import type { DayTimeUnit } from "../../types/data-type.js";

export const MICROS: Readonly<Record<DayTimeUnit, bigint>> = {
  day: 86_400_000_000n,
  hour: 3_600_000_000n,
  minute: 60_000_000n,
  second: 1_000_000n,
};
export const SECONDS_PER_DAY = 86_400;
export const DAYS_PER_400_YEARS = 146_097;

export const MONTH_NAMES: readonly string[] =
  "January February March April May June July August September October November December".split(" ");
export const DAY_NAMES: readonly string[] = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export interface TimeOfDay {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly micro: number;
}

export interface CivilTime extends CivilDate, TimeOfDay {
  readonly days: number;
}

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const DAYS_BEFORE_1970 = 719_162;

function daysBeforeMonth(year: number, month: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return DAYS_BEFORE_MONTH[month - 1] + (isLeap && month > 2 ? 1 : 0);
}

export function monthLength(year: number, month: number): number {
  return daysBeforeMonth(year, month + 1) - daysBeforeMonth(year, month);
}

export function isDate(year: number, month: number, day: number): boolean {
  return month >= 1 && month <= 12 && day >= 1 && day <= monthLength(year, month);
}

export function daysOf(year: number, month: number, day: number): number {
  const past = year - 1;
  const leapDays = Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400);
  return past * 365 + leapDays + daysBeforeMonth(year, month) + day - 1 - DAYS_BEFORE_1970;
}

export function civilDate(days: number): CivilDate {
  let year = 1971 + Math.floor((days * 400) / DAYS_PER_400_YEARS);
  while (daysOf(year, 1, 1) > days) year--;
  const inYear = days - daysOf(year, 1, 1);
  let month = Math.floor(inYear / 31) + 1;
  if (daysBeforeMonth(year, month + 1) <= inYear) month++;
  return { year, month, day: inYear - daysBeforeMonth(year, month) + 1 };
}

export function civilTime(micros: bigint): CivilTime {
  const days = dayOf(micros);
  const inDay = Number(micros - BigInt(days) * MICROS.day);
  const seconds = Math.floor(inDay / 1e6);
  const { year, month, day } = civilDate(days);
  const hour = Math.floor(seconds / 3600);
  return {
    days,
    year,
    month,
    day,
    hour,
    minute: Math.floor(seconds / 60) % 60,
    second: seconds % 60,
    micro: inDay % 1e6,
  };
}

export function microsOf(days: number, { hour, minute, second, micro }: TimeOfDay): bigint {
  return BigInt(days) * MICROS.day + BigInt(((hour * 60 + minute) * 60 + second) * 1e6 + micro);
}

export function dayOf(micros: bigint): number {
  return Number(floorDiv(micros, MICROS.day));
}

/** 0 for Monday. */
export function weekdayOf(days: number): number {
  return (((days + 3) % 7) + 7) % 7;
}

/** A day that the new month lacks becomes its last. */
export function plusMonths(days: number, months: number): number {
  const from = civilDate(days);
  const total = from.year * 12 + from.month - 1 + months;
  const year = Math.floor(total / 12);
  const month = total - year * 12 + 1;
  return daysOf(year, month, Math.min(from.day, monthLength(year, month)));
}

export function floorDiv(value: bigint, positive: bigint): bigint {
  return (value < 0n ? value - positive + 1n : value) / positive;
}

/** Halves go away from zero. */
export function roundedDiv(value: bigint, divisor: bigint): bigint {
  if (divisor < 0n) return roundedDiv(-value, -divisor);
  return (2n * value + (value < 0n ? -divisor : divisor)) / (2n * divisor);
}

export function fits(bits: number, value: bigint): boolean {
  return BigInt.asIntN(bits, value) === value;
}

export function checkedTimestamp(micros: bigint): bigint {
  if (fits(64, micros)) return micros;
  throw new SqlError("DATETIME_OVERFLOW", "A timestamp would lie more than 292,000 years from 1970. Check the inputs.");
}

export function padded(value: number | bigint, width: number = 2): string {
  return String(value).padStart(width, "0");
}
