/** Dates, times and intervals in JSON and CSV. */
import { SqlError } from "../../errors.js";
import type { DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { parseDate, parseTimestamp, parseTimestampNtz } from "../temporal/datetime-text.js";
import { intervalParser, intervalValue, parseUnitList } from "../temporal/interval-text.js";
import { dateFormatter, timestampFormatter } from "../temporal/pattern-formatter.js";
import { dateParser, timestampParser } from "../temporal/pattern-parser.js";
import { UTC, zoneOf } from "../temporal/zones.js";

type TimeKind = "date" | "timestamp" | "timestamp_ntz";

/** A pattern for each type. Without one, text is read as CAST reads it. */
export interface TimeFormats extends Partial<Record<TimeKind, string>> {
  readonly timeZone: string;
  /** Whether text that does not fit its pattern is read as if there were none. */
  readonly fallsBack: boolean;
}

type Parse = (text: string) => Value;

export const USUAL_DATE = "yyyy-MM-dd";
export const USUAL_CLOCK = "yyyy-MM-dd'T'HH:mm:ss.SSS";

const REMEMBERED_DATES = 10_000;

/** The parser gives undefined for text that does not fit. */
export function timeParser(type: DataType, formats: TimeFormats): (text: string) => Value | undefined {
  const parse = parserOf(type, formats);
  return (text) => parse(text) ?? undefined;
}

function parserOf(type: DataType, formats: TimeFormats): Parse {
  const zone = zoneOf(formats.timeZone);
  const choose = (pattern: string | undefined, parserFor: (pattern: string) => Parse, usual: Parse): Parse => {
    if (pattern === undefined) return usual;
    const parse = parserFor(pattern);
    return formats.fallsBack ? (text) => parse(text) ?? usual(text) : parse;
  };
  switch (type.kind) {
    case "date":
      return remembering(choose(formats.date, dateParser, parseDate));
    case "timestamp":
      return choose(
        formats.timestamp,
        (pattern) => timestampParser(pattern, zone),
        (text) => parseTimestamp(text, zone),
      );
    case "timestamp_ntz":
      return choose(formats.timestamp_ntz, timestampParser, (text) => parseTimestampNtz(text, false));
    case "yearMonth":
    case "dayTime": {
      const parse = intervalParser(type);
      return orNull((text) => intervalValue(parse(text), type));
    }
    default:
      return orNull((text) => parseUnitList(text).interval);
  }
}

/** A column has few different dates. */
function remembering(parse: Parse): Parse {
  const known = new Map<string, Value>();
  return (text) => {
    let value = known.get(text);
    if (value === undefined) {
      if (known.size >= REMEMBERED_DATES) known.clear();
      known.set(text, (value = parse(text)));
    }
    return value;
  };
}

function orNull(parse: Parse): Parse {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      if (error instanceof SqlError) return null;
      throw error;
    }
  };
}

export function timeWriter(kind: TimeKind, formats: TimeFormats): (value: Value) => string {
  const write =
    kind === "date"
      ? dateFormatter(formats.date ?? USUAL_DATE)
      : kind === "timestamp"
        ? timestampFormatter(formats.timestamp ?? `${USUAL_CLOCK}XXXXX`, zoneOf(formats.timeZone))
        : timestampFormatter(formats.timestamp_ntz ?? USUAL_CLOCK, UTC);
  return write as (value: Value) => string;
}

/** Throws for a bad zone or pattern. */
export function checkTimeFormats(formats: TimeFormats): void {
  zoneOf(formats.timeZone);
  for (const kind of ["date", "timestamp", "timestamp_ntz"] as const) if (formats[kind]) timeWriter(kind, formats);
}
