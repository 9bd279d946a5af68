/** Casts between text and dates, timestamps and intervals. DuckDB takes the rows that are in the usual form. */
import { SqlError } from "../../errors.js";
import { sql, text, typed, type Sql } from "../../plan/call.js";
import { constantOf } from "../../plan/constant.js";
import { literal, type Expr } from "../../plan/expr.js";
import { DATE, INT, STRING, TIMESTAMP_NTZ, typeSql, type DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { CastMode } from "../casts/rules.js";
import { converted, instantOf, NOW, plusDays, wallClock, zoneFor } from "./clock.js";
import { orElse, scripted, withNullable } from "./computation.js";
import { parseDate, parseTimestamp, parseTimestampNtz } from "./datetime-text.js";
import { intervalParser, intervalValue, parseUnitList } from "./interval-text.js";
import { temporalText } from "./value-text.js";
import { findZone, zoneOf } from "./zones.js";

interface Setup {
  readonly type: DataType;
  readonly timeZone: string;
}

const write = scripted(
  "temporal_to_text",
  ({ type, timeZone }: Setup) =>
    (value: Value) =>
      temporalText(value, type, timeZone),
);

/** True for the years that DuckDB writes as Spark does. */
export function hasPlainYear(local: Expr): Sql {
  return sql`${local} >= DATE '0001-01-01' AND ${local} < DATE '10000-01-01'`;
}

export function toText(value: Expr, timeZone: string): Expr {
  const { kind } = value.type;
  const local = kind === "timestamp" ? wallClock(value, timeZone) : value;
  const isPlain = kind === "date" || kind === "timestamp" || kind === "timestamp_ntz";
  const shortcut = isPlain ? sql`CASE WHEN ${hasPlainYear(local)} THEN CAST(${local} AS VARCHAR) END` : undefined;
  return write(STRING, [local], { type: local.type, timeZone }, { shortcut });
}

/** Reads text as CAST does. It gives null for a bad date, timestamp or calendar interval, and throws for other intervals. */
export function temporalParser(type: DataType, timeZone: string): (text: string) => Value {
  switch (type.kind) {
    case "date":
      return parseDate;
    case "timestamp": {
      const zone = zoneOf(timeZone);
      return (written) => parseTimestamp(written, zone);
    }
    case "timestamp_ntz":
      return (written) => parseTimestampNtz(written);
    case "yearMonth":
    case "dayTime": {
      const parse = intervalParser(type);
      return (written) => intervalValue(parse(written), type);
    }
    default:
      return (written) => orElse(null, () => parseUnitList(written).interval);
  }
}

const read = scripted("text_to_temporal", ({ type, timeZone, isStrict }: Setup & { isStrict: boolean }) => {
  const parse = temporalParser(type, timeZone);
  return (written: string) => {
    const value = parse(written);
    if (value !== null || !isStrict) return value;
    const example = type.kind === "date" ? "2024-12-31" : "2024-12-31 23:59:59";
    throw new SqlError(
      "CAST_INVALID_INPUT",
      `Cannot cast '${written}' to ${typeSql(type)}. Write it like '${example}', or use try_cast to get null.`,
    );
  };
});

const USUAL_DATE = "\\d{4}-\\d\\d-\\d\\d";
const USUAL_TIME = "[ T]([01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(\\.\\d{1,6})?";

function usualForm(written: Expr, type: DataType, timeZone: string): Sql | undefined {
  const when = (form: string, result: Sql | Expr): Sql =>
    sql`WHEN regexp_full_match(${written}, ${text(form)}) THEN ${result}`;
  if (type.kind === "date")
    return sql`CASE ${when(`${USUAL_DATE}([ T].*)?`, sql`TRY_CAST(left(${written}, 10) AS DATE)`)} END`;
  if (type.kind !== "timestamp" && type.kind !== "timestamp_ntz") return undefined;
  const local = typed(TIMESTAMP_NTZ, sql`TRY_CAST(${written} AS TIMESTAMP)`);
  const zoneless = when(`${USUAL_DATE}(${USUAL_TIME})?`, instantOf(local, zoneFor(type, timeZone)));
  return sql`CASE ${zoneless} ${when(`${USUAL_DATE}${USUAL_TIME}Z`, local)} END`;
}

export function fromText(written: Expr, type: DataType, mode: CastMode, timeZone: string): Expr {
  const isInterval = type.kind === "interval" || type.kind === "yearMonth" || type.kind === "dayTime";
  const constant = isInterval ? undefined : orElse(undefined, () => constantOf(written));
  const special = typeof constant === "string" ? specialValue(constant, type, timeZone) : undefined;
  if (special) return withNullable(special);
  const setup = { type, timeZone, isStrict: mode === "ansi" && !isInterval };
  const shortcut = usualForm(written, type, timeZone);
  return withNullable(read(type, [written], setup, { lenient: isInterval && mode === "try", shortcut }));
}

const DAYS_FROM_TODAY: Readonly<Record<string, number>> = { yesterday: -1, today: 0, tomorrow: 1 };

/** `epoch`, `now`, `today` and its neighbours. They count only as constants, never in a column. */
export function specialValue(written: string, type: DataType, timeZone: string): Expr | undefined {
  const [, name, zone] = /^(epoch|now|today|tomorrow|yesterday)(?![a-z])\s*(.*)$/is.exec(written.trim()) ?? [];
  const word = name?.toLowerCase();
  if (!word || (zone && (word === "now" || !findZone(zone)))) return undefined;
  if (word === "epoch") return literal(type.kind === "date" ? 0 : 0n, type);
  if (word === "now") return converted(NOW, type, timeZone);
  return converted(plusDays(converted(NOW, DATE, timeZone), literal(DAYS_FROM_TODAY[word], INT)), type, timeZone);
}
