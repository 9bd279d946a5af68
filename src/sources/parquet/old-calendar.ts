/** Before 3.0, and later if asked to, Spark counted days before October 1582 by the Julian calendar. */
import { raise, sql, typed } from "../../sql/plan/call.js";
import type { Expr } from "../../sql/plan/expr.js";
import { DATE, INT } from "../../sql/types/data-type.js";
import { SqlError } from "../../sql/errors.js";
import type { Options } from "../../sql/functions/formats/options.js";
import type { Footer } from "./footer.js";
import type { Leaf } from "./stored-schema.js";

/** Spark's words: leave the values as they are, move them, or fail where that would matter. */
const MODES = ["CORRECTED", "LEGACY", "EXCEPTION"] as const;
type Mode = (typeof MODES)[number];

export interface Calendars {
  readonly datetime: Mode;
  readonly int96: Mode;
}

export const CALENDAR_OPTIONS = ["datetimeRebaseMode", "int96RebaseMode"];

/** For files that Spark did not write. */
export function assumedCalendars(options: Options): Calendars {
  const [datetime, int96] = CALENDAR_OPTIONS.map((name) => {
    const given = options[name.toLowerCase()] ?? "CORRECTED";
    const mode = MODES.find((it) => it === given.toUpperCase());
    if (!mode)
      throw new SqlError(
        "INVALID_OPTIONS",
        `The option ${name} must be one of ${MODES.join(", ")}, but is "${given}".`,
      );
    return mode;
  });
  return { datetime, int96 };
}

export function calendarsOf({ metadata }: Footer, assumed: Calendars): Calendars {
  const version = metadata.get("org.apache.spark.version");
  if (version === undefined) return assumed;
  const mode = (since: string, flag: string): Mode =>
    version.localeCompare(since, "en", { numeric: true }) < 0 || metadata.has(`org.apache.spark.${flag}`)
      ? "LEGACY"
      : "CORRECTED";
  return { datetime: mode("3.0.0", "legacyDateTime"), int96: mode("3.1.0", "legacyINT96") };
}

export function calendarOf({ physical, meaning }: Leaf, calendars: Calendars): Mode {
  return physical === "INT96"
    ? calendars.int96
    : meaning === "DATE" || meaning === "TIMESTAMP"
      ? calendars.datetime
      : "CORRECTED";
}

/** Old timestamps also depend on how the writer's Java saw its time zone before 1900, so they are refused. */
export function inOurCalendar(value: Expr, mode: Mode, path: string): Expr {
  if (mode === "CORRECTED") return value;
  const isDate = value.type.kind === "date";
  const isOld = isDate ? sql`${value} < DATE '1582-10-15'` : sql`${value} < TIMESTAMP '1900-01-01'`;
  const refusal = raise(
    "INCONSISTENT_BEHAVIOR_CROSS_VERSION.READ_ANCIENT_DATETIME",
    `${path}, or a file beside it, has the time `,
    value,
    ", which may be in the calendar of Spark 2. Have Spark write it again with its rebase modes set to CORRECTED.",
  );
  const old = isDate && mode === "LEGACY" ? fromJulian(value) : refusal;
  return typed(value.type, sql`CASE WHEN ${isOld} THEN ${old} ELSE ${value} END`);
}

/** The calendars drift apart by three days in four centuries, counted from March of the year 0. */
function fromJulian(date: Expr): Expr {
  const century = typed(INT, sql`floor((4.0 * (${date} - DATE '1970-01-01' + 719470) + 3) / 146100)`);
  return typed(DATE, sql`${date} - CAST(${century} - floor(${century} / 4) - 2 AS INTEGER)`);
}
