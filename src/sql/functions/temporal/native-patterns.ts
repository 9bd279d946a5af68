/** The patterns that DuckDB's strftime and strptime treat exactly as Java does. */
import { sql, text, typed, type Sql } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { TIMESTAMP_NTZ } from "../../types/data-type.js";
import { instantOf } from "./clock.js";
import { readPattern, type PatternPart } from "./pattern.js";
import { hasPlainYear } from "./text-casts.js";
import type { Zone } from "./zones.js";

/** Each with its specifier, and with the text that it matches if it can also be read. */
const SPECIFIERS: Readonly<Record<string, readonly [specifier: string, form?: string]>> = {
  yyyy: ["%Y", "[1-9]\\d{3}"],
  yy: ["%y"],
  M: ["%-m"],
  MM: ["%m", "(0[1-9]|1[0-2])"],
  MMM: ["%b"],
  MMMM: ["%B"],
  d: ["%-d"],
  dd: ["%d", "(0[1-9]|[12]\\d|3[01])"],
  DDD: ["%j"],
  E: ["%a"],
  EEE: ["%a"],
  EEEE: ["%A"],
  a: ["%p"],
  H: ["%-H"],
  HH: ["%H", "([01]\\d|2[0-3])"],
  h: ["%-I"],
  hh: ["%I"],
  mm: ["%M", "[0-5]\\d"],
  ss: ["%S", "[0-5]\\d"],
  SSS: ["%g", "\\d{3}"],
  SSSSSS: ["%f", "\\d{6}"],
};

function translated(part: PatternPart): readonly [specifier: string, form?: string] | undefined {
  if (part.kind === "optional") return undefined;
  if (part.kind === "letters") return SPECIFIERS[part.letter.repeat(part.count)];
  return [part.text.replaceAll("%", "%%"), /^[-/.:_ TZ]$/.test(part.text) ? `[${part.text}]` : undefined];
}

/** Null for the rows that it leaves to JavaScript. */
export function nativeFormat(local: Expr, pattern: string): Sql | undefined {
  const pieces = readPattern(pattern, "format").map((part) => translated(part)?.[0]);
  if (pieces.length === 0 || pieces.includes(undefined) || pattern.includes("\0")) return undefined;
  return sql`CASE WHEN ${hasPlainYear(local)} THEN strftime(${local}, ${text(pieces.join(""))}) END`;
}

/** Null for the rows that it leaves to JavaScript. */
export function nativeParse(written: Expr, pattern: string, zone: Zone): Sql | undefined {
  const pieces = readPattern(pattern, "parse").map(translated);
  if (pieces.some((piece) => !piece?.[1])) return undefined;
  const [format, form] = [0, 1].map((index) => pieces.map((piece) => piece?.[index]).join(""));
  // DuckDB has another default year and lets a field repeat. Java reads a fraction only after a separator.
  if (!format.includes("%Y") || /(%.).*\1|%.%[gf]|%[gf].*%|%.%Y%/.test(format)) return undefined;
  const local = typed(TIMESTAMP_NTZ, sql`try_strptime(${written}, ${text(format)})`);
  return sql`CASE WHEN regexp_full_match(${written}, ${text(form)}) THEN ${instantOf(local, zone)} END`;
}
