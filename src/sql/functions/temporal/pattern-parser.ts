/** Reads dates and times by a pattern. Making a parser throws for a bad pattern. A parser gives null for bad text. */
import { civilDate, daysOf, fits, isDate, MICROS, microsOf } from "./calendar.js";
import { scannerOf, type Scanned } from "./pattern-scanner.js";
import { JULIAN_DAYS_BEFORE_1970, readPattern } from "./pattern.js";
import { toInstant, type Zone } from "./zones.js";

type Fields = Scanned["fields"];

const MAX_YEAR = 5_000_000;

function scanning<T>(pattern: string, resolve: (found: Scanned) => T | null): (text: string) => T | null {
  const scan = scannerOf(readPattern(pattern, "parse"));
  return (text) => {
    const found: Scanned = { fields: {} };
    return scan(text, 0, found) === text.length ? resolve(found) : null;
  };
}

export function dateParser(pattern: string): (text: string) => number | null {
  return scanning(pattern, ({ fields }) => (timeFrom(fields) === null ? null : daysFrom(fields)));
}

/** `zone` holds unless the text names another. Without one it reads a TIMESTAMP_NTZ, and ignores any zone in the text. */
export function timestampParser(pattern: string, zone?: Zone): (text: string) => bigint | null {
  return scanning(pattern, (found) => {
    const [days, time] = [daysFrom(found.fields), timeFrom(found.fields)];
    const own = found.zone ?? found.offset;
    if (days === null || time === null) return null;
    const local = BigInt(days) * MICROS.day + time;
    const micros = zone ? toInstant(local, own ?? zone) : local;
    return fits(64, micros) ? micros : null;
  });
}

/** What is missing comes from 1970-01-01. */
function daysFrom({ G: era, y = 1970, M: month, d: day, D: dayOfYear, g: julianDay }: Fields): number | null {
  if (julianDay !== undefined) return Math.abs(julianDay) < MAX_YEAR * 365 ? julianDay - JULIAN_DAYS_BEFORE_1970 : null;
  if (Math.abs(y) > MAX_YEAR || (era && y < 1)) return null;
  const year = era === 1 ? 1 - y : y;
  if (dayOfYear === undefined) return isDate(year, month ?? 1, day ?? 1) ? daysOf(year, month ?? 1, day ?? 1) : null;
  if (dayOfYear < 1 || dayOfYear > 366) return null;
  const days = daysOf(year, 1, dayOfYear);
  const date = civilDate(days);
  return date.year === year && date.month === (month ?? date.month) && date.day === (day ?? date.day) ? days : null;
}

function timeFrom({ H, k, K, h, a: half, m: minute = 0, s: second = 0, S: micro = 0 }: Fields): bigint | null {
  const within = (value: number | undefined, least: number, most: number): boolean =>
    value === undefined || (value >= least && value <= most);
  const areHoursValid = within(H, 0, 23) && within(k, 1, 24) && within(K, 0, 11) && within(h, 1, 12);
  if (!areHoursValid || !within(minute, 0, 59) || !within(second, 0, 59)) return null;
  const hour = H ?? (k === undefined ? ((K ?? h ?? 0) % 12) + (half === 2 ? 12 : 0) : k % 24);
  const agrees = (value: number | undefined, cycle: number): boolean =>
    value === undefined || value % cycle === hour % cycle;
  if (!agrees(k, 24) || !agrees(K, 12) || !agrees(h, 12) || (half && half !== (hour < 12 ? 1 : 2))) return null;
  return microsOf(0, { hour, minute, second, micro });
}
