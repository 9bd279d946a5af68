import type { DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { dateText, timestampText } from "./datetime-text.js";
import { calendarIntervalText, intervalText, type CalendarInterval } from "./interval-text.js";
import { UTC, zoneOf } from "./zones.js";

/** What CAST AS STRING gives for a date, a timestamp or an interval that is not null. */
export function temporalText(value: Value, type: DataType, timeZone: string): string {
  switch (type.kind) {
    case "date":
      return dateText(value as number);
    case "timestamp":
      return timestampText(value as bigint, zoneOf(timeZone));
    case "timestamp_ntz":
      return timestampText(value as bigint, UTC);
    case "yearMonth":
    case "dayTime":
      return intervalText(value as number | bigint, type);
    default:
      return calendarIntervalText(value as CalendarInterval);
  }
}
