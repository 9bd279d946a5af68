/** The values that DuckDB can write as CSV and JSON spell them, which is several times faster than JavaScript. */
import { sql, text, type Sql } from "../../plan/call.js";
import type { Expr } from "../../plan/expr.js";
import { isIntegral, STRING } from "../../types/data-type.js";
import { scalarCast } from "../casts/scalar.js";
import { localOf } from "../temporal/clock.js";
import { nativeFormat } from "../temporal/native-patterns.js";
import { offsetText, zoneOf } from "../temporal/zones.js";
import { USUAL_CLOCK, USUAL_DATE, type TimeFormats } from "./times.js";

/** What `textWriter` gives. Null for the values, and undefined for the types, that are left to it. */
export function plainText(value: Expr, formats: TimeFormats): Sql | undefined {
  const { type } = value;
  if (isIntegral(type) || ["string", "boolean", "float", "double", "decimal"].includes(type.kind))
    return sql`${type.kind === "string" ? value : scalarCast(value, STRING, "legacy")}`;
  if (type.kind === "date") return nativeFormat(value, formats.date ?? USUAL_DATE);
  if (type.kind === "timestamp_ntz") return nativeFormat(value, formats.timestamp_ntz ?? USUAL_CLOCK);
  if (type.kind !== "timestamp") return undefined;
  const zone = zoneOf(formats.timeZone);
  if (zone.fixedOffset === undefined) return undefined;
  const clock = nativeFormat(localOf(value, zone), formats.timestamp ?? USUAL_CLOCK);
  if (!clock || formats.timestamp) return clock;
  return sql`${clock} || ${text(zone.fixedOffset === 0 ? "Z" : offsetText(zone.fixedOffset))}`;
}
