/** Matches text against a pattern, as Java does in its strict mode and ignoring case. */
import { fractionMicros } from "./datetime-text.js";
import { wordsOf, type Letters, type PatternPart } from "./pattern.js";
import { leadingZone } from "./zone-names.js";
import { fixedZone, MAX_OFFSET, offsetText, type Zone } from "./zones.js";

export interface Scanned {
  /** By pattern letter. Words count from 1. */
  fields: Partial<Record<string, number>>;
  zone?: Zone;
  offset?: Zone;
}

/** Gives where its match ends, or FAILED. */
export type Scanner = (text: string, at: number, found: Scanned) => number;
const FAILED = -1;

export function scannerOf(parts: readonly PatternPart[]): Scanner {
  const scanners = parts.map((part, index) => {
    if (part.kind === "text") return wordScanner([part.text]);
    if (part.kind === "optional") return optional(scannerOf(part.parts));
    const words = wordsOf(part);
    if (words) return wordScanner(words, part.letter);
    if ("Vzv".includes(part.letter)) return zoneScanner(part);
    return "OXxZ".includes(part.letter) ? offsetScanner(part) : numberScanner(part, reservedDigits(parts, index + 1));
  });
  return (text, start, found) => {
    let at = start;
    for (let index = 0; index < scanners.length && at !== FAILED; index++) at = scanners[index](text, at, found);
    return at;
  };
}

function optional(scan: Scanner): Scanner {
  return (text, at, found) => {
    const trial = { ...found, fields: { ...found.fields } };
    const end = scan(text, at, trial);
    if (end === FAILED) return at;
    Object.assign(found, trial);
    return end;
  };
}

/** A field that stands twice must have one value. */
function record({ fields }: Scanned, letter: string, value: number): boolean {
  return (fields[letter === "L" ? "M" : letter] ??= value) === value;
}

function wordScanner(words: readonly string[], letter?: string): Scanner {
  const lowered = words.map((word) => word.toLowerCase());
  return (text, at, found) => {
    const index = lowered.findIndex((word) => text.slice(at, at + word.length).toLowerCase() === word);
    return index < 0 || (letter && !record(found, letter, index + 1)) ? FAILED : at + words[index].length;
  };
}

const MOST_DIGITS = 19;

function widthsOf(part: PatternPart | undefined): [least: number, most: number] | undefined {
  if (part?.kind !== "letters" || wordsOf(part) || !"yMLdDgHkKhmsS".includes(part.letter)) return undefined;
  const { letter, count } = part;
  if (letter === "S") return [1, count];
  if (letter === "D" && count > 1) return [count, 3];
  return count === 2 && letter !== "g" ? [2, 2] : [count, MOST_DIGITS];
}

/** In `yyyyMMdd` the year leaves four digits to the fixed-width numbers that follow it. */
function reservedDigits(parts: readonly PatternPart[], from: number): number {
  let reserved = 0;
  for (let index = from; ; index++) {
    const [least, most] = widthsOf(parts[index]) ?? [];
    if (!least) return reserved;
    if (least !== most) return (parts[index] as Letters).letter === "S" ? reserved : 0;
    reserved += least;
  }
}

function numberScanner(part: Letters, reserved: number): Scanner {
  const { letter, count } = part;
  const [least, most] = widthsOf(part) as [number, number];
  const isSigned = most === MOST_DIGITS;
  const needsPlusIfLong = letter === "y" && count >= 4;
  const spared = letter === "S" ? 0 : reserved;
  return (text, at, found) => {
    const sign = (isSigned && text[at] === "-") || (needsPlusIfLong && text[at] === "+") ? text[at] : "";
    const start = at + sign.length;
    let end = start;
    while (end < start + most + spared && text[end] >= "0" && text[end] <= "9") end++;
    if (end - start < least) return FAILED;
    end = Math.max(start + least, end - spared);
    const digits = text.slice(start, end);
    if (sign === "-" ? +digits === 0 : needsPlusIfLong && digits.length > least !== (sign === "+")) return FAILED;
    const value = letter === "S" ? fractionMicros(digits) : Number(sign + digits);
    return record(found, letter, letter === "y" && count === 2 ? 2000 + value : value) ? end : FAILED;
  };
}

function zoneScanner({ letter }: Letters): Scanner {
  return (text, at, found) => {
    const match = leadingZone(text.slice(at), letter !== "V");
    if (!match) return FAILED;
    found.zone = match[0];
    return at + match[1];
  };
}

const SIXTY = "([0-5]\\d)";
/** What follows the hours in X to XXXXX. */
const OFFSET_TAILS = [`${SIXTY}?`, SIXTY, `:${SIXTY}`, `${SIXTY}${SIXTY}?`, `:${SIXTY}(?::${SIXTY})?`];

function offsetForm({ letter, count }: Letters): string {
  const numeric = (style: number): string => `([+-])(\\d\\d)${OFFSET_TAILS[style - 1]}`;
  if (letter === "X" || (letter === "Z" && count === 5)) return `Z|${numeric(count)}`;
  if (letter === "x") return numeric(count);
  if (count === 4) return `GMT(?:${numeric(5)})?`;
  return letter === "Z" ? numeric(2) : `GMT(?:([+-])(\\d\\d?)(?:${OFFSET_TAILS[4]})?)?`;
}

function offsetScanner(part: Letters): Scanner {
  const form = new RegExp(offsetForm(part), "iy");
  return (text, at, found) => {
    form.lastIndex = at;
    const match = form.exec(text);
    if (!match) return FAILED;
    const [, sign, hours = 0, minutes = 0, seconds = 0] = match;
    const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
    const offset = sign === "-" ? -size : size;
    found.offset = fixedZone(offsetText(offset), offset);
    return size > MAX_OFFSET ? FAILED : form.lastIndex;
  };
}
