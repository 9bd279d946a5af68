/** The text that Spark's Thrift server gives for a value. A nested one looks like JSON, but nothing in it is escaped. */
import { doubleText, floatText } from "../../sql/functions/casts/java-text.js";
import { MICROS, padded } from "../../sql/functions/temporal/calendar.js";
import { temporalText } from "../../sql/functions/temporal/value-text.js";
import type { DataType } from "../../sql/types/data-type.js";
import { decimalText, type Value } from "../../sql/types/value.js";

function yearMonthText(months: number): string {
  return `${months < 0 ? "-" : ""}${Math.floor(Math.abs(months) / 12)}-${Math.abs(months) % 12}`;
}

function dayTimeText(signed: bigint): string {
  const micros = signed < 0n ? -signed : signed;
  const time = [(micros / MICROS.hour) % 24n, (micros / MICROS.minute) % 60n, (micros / MICROS.second) % 60n];
  const clock = time.map((part) => padded(part)).join(":");
  return `${signed < 0n ? "-" : ""}${micros / MICROS.day} ${clock}.${padded(micros % MICROS.second, 6)}000`;
}

/** Text is quoted, as it is inside a nested value. */
export function valueText(value: Value, type: DataType, timeZone: string): string {
  if (value === null) return "null";
  const inner = (part: Value, partType: DataType): string => valueText(part, partType, timeZone);
  switch (type.kind) {
    case "string":
      return `"${value as string}"`;
    case "binary":
      return Buffer.from(value as Uint8Array).toString();
    case "float":
      return floatText(value as number);
    case "double":
      return doubleText(value as number);
    case "decimal":
      return decimalText(value as bigint, type.scale);
    case "yearMonth":
      return yearMonthText(value as number);
    case "dayTime":
      return dayTimeText(value as bigint);
    case "date":
    case "timestamp":
    case "timestamp_ntz":
    case "interval":
      return temporalText(value, type, timeZone);
    case "array":
      return `[${(value as Value[]).map((element) => inner(element, type.element)).join(",")}]`;
    case "map": {
      const entries = (value as Value[][]).map(([key, item]) => `${inner(key, type.key)}:${inner(item, type.value)}`);
      return `{${entries.sort().join(",")}}`;
    }
    case "struct": {
      const fields = type.fields.map(
        (field, place) => `"${field.name}":${inner((value as Value[])[place], field.type)}`,
      );
      return `{${fields.join(",")}}`;
    }
    default:
      return String(value);
  }
}
