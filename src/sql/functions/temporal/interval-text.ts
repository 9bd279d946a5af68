/** Intervals as CAST reads and writes them. */
import { SqlError } from "../../errors.js";
import {
  typeSql,
  type DayTimeType,
  type DayTimeUnit,
  type YearMonthType,
  type YearMonthUnit,
} from "../../types/data-type.js";
import { fits, MICROS, padded } from "./calendar.js";
import { fractionMicros, fractionText, trimmed } from "./datetime-text.js";

export type AnsiIntervalType = YearMonthType | DayTimeType;
export type IntervalUnit = YearMonthUnit | DayTimeUnit;
export type CalendarInterval = [months: number, days: number, micros: bigint];

/** From the largest unit down: its size in months or microseconds, and what stands before it after a larger one. */
const UNITS: Readonly<Record<IntervalUnit, { size: bigint; separator: string; example: string }>> = {
  year: { size: 12n, separator: "", example: "1" },
  month: { size: 1n, separator: "-", example: "6" },
  day: { size: MICROS.day, separator: "", example: "1" },
  hour: { size: MICROS.hour, separator: " ", example: "12" },
  minute: { size: MICROS.minute, separator: ":", example: "30" },
  second: { size: MICROS.second, separator: ":", example: "45.5" },
};
const ORDER = Object.keys(UNITS) as IntervalUnit[];

export function unitSize(unit: IntervalUnit): bigint {
  return UNITS[unit].size;
}

export function unitsOf({ start, end }: AnsiIntervalType): IntervalUnit[] {
  return ORDER.slice(ORDER.indexOf(start), ORDER.indexOf(end) + 1);
}

/** The narrowest type that has all these units. Undefined if they are of both kinds. */
export function typeSpanning(units: readonly IntervalUnit[]): AnsiIntervalType | undefined {
  const sorted = ORDER.filter((unit) => units.includes(unit));
  const [start, end] = [sorted[0], sorted[sorted.length - 1]];
  if (start in MICROS !== end in MICROS) return undefined;
  return { kind: start in MICROS ? "dayTime" : "yearMonth", start, end } as AnsiIntervalType;
}

export function bitsOf(type: AnsiIntervalType): number {
  return type.kind === "yearMonth" ? 32 : 64;
}

export function intervalValue(amount: bigint, type: AnsiIntervalType): number | bigint {
  return type.kind === "yearMonth" ? Number(amount) : amount;
}

export function intervalText(value: number | bigint, type: AnsiIntervalType): string {
  let rest = value < 0 ? -BigInt(value) : BigInt(value);
  const parts = unitsOf(type).map((unit, index) => {
    const { size, separator } = UNITS[unit];
    const count = padded(rest / size, type.kind === "dayTime" && unit !== "day" ? 2 : 1);
    rest %= size;
    return `${index > 0 ? separator : ""}${count}${unit === "second" ? fractionText(rest) : ""}`;
  });
  return typeSql(type).replace(" ", ` '${value < 0 ? "-" : ""}${parts.join("")}' `);
}

export function calendarIntervalText([months, days, micros]: CalendarInterval): string {
  const seconds = (micros < 0n ? -micros : micros) % MICROS.minute;
  const parts = Object.entries({
    years: Math.trunc(months / 12),
    months: months % 12,
    days,
    hours: micros / MICROS.hour,
    minutes: (micros % MICROS.hour) / MICROS.minute,
    seconds: `${micros < 0n ? "-" : ""}${seconds / MICROS.second}${fractionText(seconds % MICROS.second)}`,
  }).filter(([, count]) => Number(count) !== 0);
  return parts.map(([unit, count]) => `${count} ${unit}`).join(" ") || "0 seconds";
}

function badInterval(subclass: string, text: string, advice: string): SqlError {
  return new SqlError(`INVALID_INTERVAL_FORMAT.${subclass}`, `Cannot read '${text}' as an interval. ${advice}`);
}

/** Reads `1 12:30`, or the whole literal `INTERVAL '1 12:30' DAY TO MINUTE`. */
export function intervalParser(type: AnsiIntervalType): (text: string) => bigint {
  const units = unitsOf(type);
  const later = type.kind === "yearMonth" ? "(\\d+)" : "(\\d\\d?)";
  const counts = units.map((unit, index) => (index === 0 ? "(\\d+)" : UNITS[unit].separator + later)).join("");
  const bare = new RegExp(`^([+-]?)${counts}${type.end === "second" ? "(?:\\.(\\d{1,9}))?" : ""}$`);
  const whole = new RegExp(`^${typeSql(type).replace(" ", " ([+-]?)'(.*)' ").replaceAll(" ", "\\s+")}$`, "i");
  const example = units.map((unit, index) => (index > 0 ? UNITS[unit].separator : "") + UNITS[unit].example).join("");
  return (text) => {
    const [, outerSign, inner = trimmed(text)] = whole.exec(trimmed(text)) ?? [];
    const match = bare.exec(inner);
    if (!match) throw badInterval("UNMATCHED_FORMAT_STRING", text, `Write an ${typeSql(type)} like '${example}'.`);
    let amount = BigInt(fractionMicros(match[units.length + 2] ?? ""));
    units.forEach((unit, index) => {
      const part = BigInt(match[index + 2]) * unitSize(unit);
      if (index > 0 && part >= unitSize(units[index - 1])) {
        throw badInterval("INTERVAL_PARSING", text, `Its ${unit}s must make less than one ${units[index - 1]}.`);
      }
      amount += part;
    });
    if ((match[1] === "-") !== (outerSign === "-")) amount = -amount;
    if (!fits(bitsOf(type), amount)) throw badInterval("INTERVAL_PARSING", text, "It is too long for the type.");
    return amount;
  };
}

const WORDS: ReadonlyMap<string, readonly [unit: IntervalUnit, size: bigint]> = new Map([
  ...ORDER.map((unit) => [unit, [unit, unitSize(unit)]] as const),
  ["week", ["day", 7n * MICROS.day]],
  ["millisecond", ["second", 1000n]],
  ["microsecond", ["second", 1n]],
] as const as [string, [IntervalUnit, bigint]][]);

/** Reads `1 day -2 hours`. */
export function parseUnitList(text: string): { interval: CalendarInterval; units: IntervalUnit[] } {
  const list = trimmed(text)
    .toLowerCase()
    .replace(/^interval\s+/, "");
  const item = /([+-]?)\s*(?=[\d.])(\d*)(?:\.(\d{0,9}))?\s+(\S+?)s?(?:\s+|$)/y;
  const units: IntervalUnit[] = [];
  let [months, days, micros] = [0n, 0n, 0n];
  do {
    const match = item.exec(list);
    if (!match) throw badInterval("INVALID_VALUE", text, "Write numbers with units, like '1 day 2 hours'.");
    const [, sign, whole, fraction = "", word] = match;
    const [unit, size] = WORDS.get(word) ?? [];
    if (!unit || !size) throw badInterval("INVALID_UNIT", text, `The units are ${[...WORDS.keys()].join(", ")}.`);
    if (word !== "second" && +fraction > 0)
      throw badInterval("INVALID_FRACTION", text, "Only seconds take a fraction.");
    const amount = (BigInt(whole) * size + BigInt(fractionMicros(fraction))) * (sign === "-" ? -1n : 1n);
    if (unit === "day") days += amount / MICROS.day;
    else if (unit in MICROS) micros += amount;
    else months += amount;
    units.push(unit);
  } while (item.lastIndex < list.length);
  if (!fits(32, months) || !fits(32, days) || !fits(64, micros)) {
    throw badInterval("ARITHMETIC_EXCEPTION", text, "It is too long.");
  }
  return { interval: [Number(months), Number(days), micros], units };
}
