/** Writes dates and times by a pattern. */
import { civilTime, daysOf, MICROS, padded, weekdayOf, type CivilTime } from "./calendar.js";
import { hasLetter, JULIAN_DAYS_BEFORE_1970, readPattern, wordsOf, type Letters, type PatternPart } from "./pattern.js";
import { zoneNamer } from "./zone-names.js";
import { offsetOf, offsetText, toLocal, UTC, type Zone } from "./zones.js";

type Writer = (time: CivilTime, instant: bigint) => string;

const quarter = ({ month }: CivilTime): number => Math.ceil(month / 3);

/** Those that may be words count from 1. */
const FIELDS: Readonly<Record<string, (time: CivilTime) => number>> = {
  G: ({ year }) => (year > 0 ? 2 : 1),
  Q: quarter,
  q: quarter,
  M: ({ month }) => month,
  L: ({ month }) => month,
  d: ({ day }) => day,
  D: ({ days, year }) => days - daysOf(year, 1, 1) + 1,
  g: ({ days }) => days + JULIAN_DAYS_BEFORE_1970,
  E: ({ days }) => weekdayOf(days) + 1,
  F: ({ day }) => ((day - 1) % 7) + 1,
  a: ({ hour }) => (hour < 12 ? 1 : 2),
  H: ({ hour }) => hour,
  k: ({ hour }) => hour || 24,
  K: ({ hour }) => hour % 12,
  h: ({ hour }) => hour % 12 || 12,
  m: ({ minute }) => minute,
  s: ({ second }) => second,
};

/** Throws for a bad pattern. Give UTC for a TIMESTAMP_NTZ. */
export function timestampFormatter(pattern: string, zone: Zone): (micros: bigint) => string {
  const parts = readPattern(pattern, "format");
  const hasEra = hasLetter(parts, "G");
  const writersOf = (part: PatternPart): Writer[] => {
    if (part.kind === "optional") return part.parts.flatMap(writersOf);
    return [part.kind === "text" ? () => part.text : writerOf(part, zone, hasEra)];
  };
  const writers = parts.flatMap(writersOf);
  return (instant) => {
    const time = civilTime(toLocal(instant, zone));
    let written = "";
    for (const write of writers) written += write(time, instant);
    return written;
  };
}

export function dateFormatter(pattern: string): (days: number) => string {
  const format = timestampFormatter(pattern, UTC);
  return (days) => format(BigInt(days) * MICROS.day);
}

function signed(value: number, width: number): string {
  return value < 0 ? `-${padded(-value, width)}` : padded(value, width);
}

function writerOf(part: Letters, zone: Zone, hasEra: boolean): Writer {
  const { letter, count } = part;
  const field = FIELDS[letter];
  const words = wordsOf(part);
  if (field) return words ? (time) => words[field(time) - 1] : (time) => signed(field(time), count);
  switch (letter) {
    case "y":
      return (time) => {
        const year = hasEra && time.year < 1 ? 1 - time.year : time.year;
        if (count === 2) return padded(Math.abs(year) % 100);
        return `${count >= 4 && year >= 10 ** count ? "+" : ""}${signed(year, count)}`;
      };
    case "S":
      return ({ micro }) => `${padded(micro, 6)}000`.slice(0, count);
    case "V":
      return () => zone.id;
    case "z":
    case "v": {
      const name = zoneNamer(zone, count === 4, letter === "v");
      return (_, instant) => name(instant);
    }
    default:
      return (_, instant) => writtenOffset(offsetOf(instant, zone), part);
  }
}

function writtenOffset(offset: number, { letter, count }: Letters): string {
  const full = offsetText(offset);
  if (letter === "O" || (letter === "Z" && count === 4)) {
    return offset === 0 ? "GMT" : `GMT${count === 4 ? full : full.replace(/^(.)0/, "$1").replace(/:00$/, "")}`;
  }
  if (letter === "Z")
    return writtenOffset(offset, {
      kind: "letters",
      ...(count === 5 ? { letter: "X", count } : { letter: "x", count: 2 }),
    });
  if (letter === "X" && offset === 0) return "Z";
  const shown = count >= 4 ? full : full.slice(0, count === 1 && full.startsWith(":00", 3) ? 3 : 6);
  return count === 3 || count === 5 ? shown : shown.replaceAll(":", "");
}
