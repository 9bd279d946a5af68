/**
 * Reads values in their usual spelling straight from bytes, as the numbers that stand for them. Each reader gives NaN for
 * any other spelling, and for a value that a double cannot hold exactly. `fieldParser` then decides.
 */
import type { CsvOptions } from "../../sql/functions/formats/csv/options.js";
import { daysOf, isDate, SECONDS_PER_DAY } from "../../sql/functions/temporal/calendar.js";
import { toInstant, UTC, zoneOf, type Zone } from "../../sql/functions/temporal/zones.js";
import type { DataType } from "../../sql/types/data-type.js";

export type PlainReader = (bytes: Buffer, start: number, end: number) => number;

const [ZERO, MINUS, PLUS, POINT, COLON, SPACE, T, Z] = [..."0-+.: TZ"].map((mark) => mark.charCodeAt(0));
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: 39 }, (_, power) => Number(`1e${power}`));
const DATE_LENGTH = "yyyy-MM-dd".length;
const SECONDS_FORMAT = "yyyy-MM-dd HH:mm:ss";
const MICROS_PER_SECOND = 1e6;

export const NEVER_PLAIN: PlainReader = () => NaN;

export function plainReader(type: DataType, options: CsvOptions): PlainReader {
  const point = options.numberMarks?.decimal.charCodeAt(0) ?? POINT;
  switch (type.kind) {
    case "boolean":
      return readBoolean;
    case "tinyint":
    case "smallint":
    case "int":
    case "bigint": {
      const bound = 2 ** { tinyint: 7, smallint: 15, int: 31, bigint: 53 }[type.kind];
      return (bytes, start, end) => {
        const isNegative = bytes[start] === MINUS;
        const size = readDigits(bytes, isNegative ? start + 1 : start, end);
        return size < bound ? (isNegative ? 0 - size : size) : NaN;
      };
    }
    case "float":
    case "double":
      if (/\d/.test(options.nanValue + options.positiveInf + options.negativeInf)) return NEVER_PLAIN;
      return (bytes, start, end) => readFraction(bytes, start, end, point, -1);
    case "decimal": {
      const { scale } = type;
      const bound = POWERS_OF_TEN[Math.min(type.precision, EXACT_DIGITS)];
      return (bytes, start, end) => {
        const unscaled = readFraction(bytes, start, end, point, scale);
        return Math.abs(unscaled) < bound ? unscaled : NaN;
      };
    }
    case "date":
      if ((options.date ?? "yyyy-MM-dd") !== "yyyy-MM-dd") return NEVER_PLAIN;
      return (bytes, start, end) => (end - start === DATE_LENGTH ? readDate(bytes, start) : NaN);
    case "timestamp":
    case "timestamp_ntz": {
      const zone = type.kind === "timestamp" ? zoneOf(options.timeZone) : undefined;
      const format = options[type.kind];
      if (format !== undefined && format !== SECONDS_FORMAT) return NEVER_PLAIN;
      return (bytes, start, end) =>
        format === undefined || (end - start === format.length && bytes[start + DATE_LENGTH] === SPACE)
          ? readTimestamp(bytes, start, end, zone)
          : NaN;
    }
    default:
      return NEVER_PLAIN;
  }
}

function readBoolean(bytes: Buffer, start: number, end: number): number {
  const word = end - start === 4 ? "true" : "false";
  if (end - start !== word.length) return NaN;
  for (let at = 0; at < word.length; at++) if ((bytes[start + at] | SPACE) !== word.charCodeAt(at)) return NaN;
  return word.length === 4 ? 1 : 0;
}

function readDigits(bytes: Buffer, start: number, end: number): number {
  if (start >= end || end - start > EXACT_DIGITS) return NaN;
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

/** With a `scale` of -1 it gives the nearest double: one division of two exact numbers rounds correctly. */
function readFraction(bytes: Buffer, start: number, end: number, point: number, scale: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let digits = 0;
  let places = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (bytes[at] === point && places === 0 && at > first && at < end - 1) places = end - at - 1;
    else return NaN;
  }
  if (first === end || (scale >= 0 && places > scale)) return NaN;
  const isExact = digits <= Number.MAX_SAFE_INTEGER && places <= 22;
  if (!isExact) return scale < 0 && point === POINT ? Number(bytes.toString("latin1", start, end)) : NaN;
  const size = scale < 0 ? digits / POWERS_OF_TEN[places] : digits * POWERS_OF_TEN[scale - places];
  return first === start ? size : -size;
}

/** Negative unless both are digits. */
function readPair(bytes: Buffer, at: number): number {
  const tens = bytes[at] - ZERO;
  const ones = bytes[at + 1] - ZERO;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : -10_000;
}

/** The day before each month's first, by year and month; 0 until it is needed. */
const monthStarts = new Int32Array(10_000 * 12);

function readDate(bytes: Buffer, at: number): number {
  const year = readPair(bytes, at) * 100 + readPair(bytes, at + 2);
  const month = readPair(bytes, at + 5);
  const day = readPair(bytes, at + 8);
  if (bytes[at + 4] !== MINUS || bytes[at + 7] !== MINUS || year < 1 || month < 1 || month > 12 || day < 1) return NaN;
  if (day > 28 && !isDate(year, month, day)) return NaN;
  return (monthStarts[year * 12 + month - 1] ||= daysOf(year, month, 1) - 1) + day;
}

/** In seconds, from HH:mm. */
function readClock(bytes: Buffer, at: number): number {
  const hour = readPair(bytes, at);
  const minute = readPair(bytes, at + 3);
  return bytes[at + 2] === COLON && hour >= 0 && hour < 24 && minute >= 0 && minute < 60
    ? hour * 3600 + minute * 60
    : NaN;
}

/** @param zone Without one, no offset may be written. */
function readTimestamp(bytes: Buffer, start: number, end: number, zone: Zone | undefined): number {
  const afterSeconds = start + SECONDS_FORMAT.length;
  if (end < afterSeconds) return NaN;
  const joint = bytes[start + DATE_LENGTH];
  const second = readPair(bytes, afterSeconds - 2);
  if ((joint !== SPACE && joint !== T) || bytes[afterSeconds - 3] !== COLON || second < 0 || second > 59) return NaN;

  let stop = end;
  let offset = (zone ?? UTC).fixedOffset;
  const sign = end - 6 >= afterSeconds ? bytes[end - 6] : 0;
  if (zone && bytes[end - 1] === Z) {
    stop = end - 1;
    offset = 0;
  } else if (zone && (sign === PLUS || sign === MINUS)) {
    stop = end - 6;
    offset = readClock(bytes, end - 5) * (sign === PLUS ? 1 : -1);
    if (Math.abs(offset) > 14 * 3600) return NaN;
  }
  const places = stop - afterSeconds - 1;
  if (places >= 0 && (bytes[afterSeconds] !== POINT || places > 6)) return NaN;
  const fraction = places < 0 ? 0 : readDigits(bytes, afterSeconds + 1, stop) * POWERS_OF_TEN[6 - places];

  const seconds = readDate(bytes, start) * SECONDS_PER_DAY + readClock(bytes, start + DATE_LENGTH + 1) + second;
  const micros = (seconds - (offset ?? 0)) * MICROS_PER_SECOND + fraction;
  if (!(Math.abs(micros) < 9e15)) return NaN;
  return offset === undefined ? Number(toInstant(BigInt(micros), zone ?? UTC)) : micros;
}
