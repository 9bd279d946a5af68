/** Dates and timestamps as CAST reads and writes them. A parser gives null for text that it cannot read. */
import {
  civilDate,
  civilTime,
  dayOf,
  daysOf,
  fits,
  isDate,
  MICROS,
  microsOf,
  padded,
  type CivilDate,
} from "./calendar.js";
import { findZone, toInstant, toLocal, type Zone } from "./zones.js";

const DATE = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?$/s;
const DATE_AND_TIME = /^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.+))?)?)?$/s;
const TIME = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?(\D.*)?)?)?$/s;

/** Without spaces and control characters at its ends. */
export function trimmed(text: string): string {
  const isBlank = (at: number): boolean => text.charCodeAt(at) <= 0x20 || text.charCodeAt(at) === 0x7f;
  let start = 0;
  let end = text.length;
  while (start < end && isBlank(start)) start++;
  while (start < end && isBlank(end - 1)) end--;
  return text.slice(start, end);
}

function matchedDays([, year, month = "1", day = "1"]: RegExpExecArray): number | null {
  return isDate(+year, +month, +day) ? daysOf(+year, +month, +day) : null;
}

export function parseDate(text: string): number | null {
  const match = DATE.exec(trimmed(text));
  const days = match && matchedDays(match);
  return days !== null && (days | 0) === days ? days : null;
}

export interface WrittenTimestamp {
  /** Missing if there is only a time. */
  readonly days?: number;
  readonly time: bigint;
  readonly zone?: Zone;
}

export function readTimestamp(text: string): WrittenTimestamp | null {
  const bare = trimmed(text);
  const date = DATE_AND_TIME.exec(bare);
  const days = date ? matchedDays(date) : undefined;
  if (days === null || (!date && !text.startsWith("T") && !/^\d\d?:/.test(bare))) return null;
  const match = TIME.exec(date ? (date[4] ?? "0") : bare.replace(/^T/, ""));
  if (!match) return null;
  const [, hour, minute = "0", second = "0", fraction = "", zoneName] = match;
  const zone = zoneName === undefined ? undefined : findZone(zoneName.trim());
  if (+hour > 23 || +minute > 59 || +second > 59 || (zoneName !== undefined && !zone)) return null;
  const micro = fractionMicros(fraction);
  return { days, time: microsOf(0, { hour: +hour, minute: +minute, second: +second, micro }), zone };
}

/** The digits after a point, cut to microseconds. */
export function fractionMicros(digits: string): number {
  return Number(digits.slice(0, 6).padEnd(6, "0"));
}

/** `zone` holds unless the text names another. A time alone is today's. */
export function parseTimestamp(text: string, zone: Zone): bigint | null {
  const written = readTimestamp(text);
  if (!written) return null;
  const own = written.zone ?? zone;
  const days = written.days ?? dayOf(toLocal(BigInt(Date.now()) * 1000n, own));
  const instant = toInstant(BigInt(days) * MICROS.day + written.time, own);
  return fits(64, instant) ? instant : null;
}

/** A zone in the text is ignored, or else refused. */
export function parseTimestampNtz(text: string, allowZone: boolean = true): bigint | null {
  const written = readTimestamp(text);
  if (written?.days === undefined || (written.zone && !allowZone)) return null;
  const local = BigInt(written.days) * MICROS.day + written.time;
  return fits(64, local) ? local : null;
}

function civilDateText({ year, month, day }: CivilDate): string {
  return `${year < 0 ? "-" : year > 9999 ? "+" : ""}${padded(Math.abs(year), 4)}-${padded(month)}-${padded(day)}`;
}

export function dateText(days: number): string {
  return civilDateText(civilDate(days));
}

/** Give UTC for a TIMESTAMP_NTZ. */
export function timestampText(micros: bigint, zone: Zone): string {
  const time = civilTime(toLocal(micros, zone));
  const clock = `${padded(time.hour)}:${padded(time.minute)}:${padded(time.second)}`;
  return `${civilDateText(time)} ${clock}${fractionText(time.micro)}`;
}

/** `.25`, or nothing for zero. */
export function fractionText(micro: number | bigint): string {
  return micro > 0 ? `.${padded(micro, 6).replace(/0+$/, "")}` : "";
}
