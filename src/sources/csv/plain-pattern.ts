/**
 * A plain record has the right number of fields, no escapes, and each value in its type's usual spelling. Spark and DuckDB
 * read it alike, and it widens no inferred type. A regular expression finds that out many times faster than parsing does.
 */
import type { CsvOptions } from "../../sql/functions/formats/csv/options.js";
import { zoneOf } from "../../sql/functions/temporal/zones.js";
import type { DataType } from "../../sql/types/data-type.js";

const r = String.raw;
const MONTH_AND_DAY = r`(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31`;
const DATE = r`[12]\d(?:\d\d-(?:${MONTH_AND_DAY})|(?:0[48]|[2468][048]|[13579][26])-02-29)`;
const DATE_AND_TIME = r`${DATE}[ T](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,6})?`;
const NEVER = "(?!)";

/** Longer patterns strain the engine's compiler. */
const MOST_COLUMNS = 500;

function spellingOf(type: DataType, options: CsvOptions): string {
  switch (type.kind) {
    case "boolean":
      return "true|false|True|False|TRUE|FALSE";
    case "tinyint":
      return r`-?\d\d?`;
    case "smallint":
      return r`-?\d{1,4}`;
    case "int":
      return r`-?(?:1\d{9}|\d{1,9})`;
    case "bigint":
      return r`-?(?:[1-8]\d{18}|\d{1,18})`;
    case "float":
    case "double":
      return /\d/.test(options.nanValue + options.positiveInf + options.negativeInf)
        ? NEVER
        : r`-?\d{1,20}(?:\.\d{1,30})?(?:[eE]-?[01]?\d)?`;
    case "decimal": {
      const whole = type.precision > type.scale ? r`\d{1,${type.precision - type.scale}}` : "0";
      return type.scale > 0 ? r`-?${whole}(?:\.\d{1,${type.scale}})?` : `-?${whole}`;
    }
    case "date":
      return options.date === undefined || options.date === "yyyy-MM-dd" ? DATE : NEVER;
    case "timestamp":
      return options.timestamp === undefined
        ? `${DATE_AND_TIME}Z${zoneOf(options.timeZone).fixedOffset === 0 ? "?" : ""}`
        : NEVER;
    case "timestamp_ntz":
      return options.timestamp_ntz === undefined ? DATE_AND_TIME : NEVER;
    default:
      return NEVER;
  }
}

/** Undefined if these options leave no record plain. */
export function plainPattern(types: readonly DataType[], options: CsvOptions): RegExp | undefined {
  const { separator, quote, escape, escapeOfEscape, nullValue, trimsStart, trimsEnd } = options;
  const isUsual = /^[,;|\t]$/.test(separator) && quote === '"' && /^[\\"]*$/.test(escape + escapeOfEscape);
  const isLimited =
    types.length > Math.min(MOST_COLUMNS, options.maxColumns) || options.maxCharsPerColumn < Number.MAX_SAFE_INTEGER;
  if (!isUsual || isLimited || trimsStart || trimsEnd || !/^[\w\\/?-]*$/.test(nullValue)) return undefined;
  const nothing = nullValue.replace(/[\\?]/g, "\\$&");
  const quoted = `"(?!${nothing}")`;
  // Each field can match in one way only, so a record that fails does so in linear time.
  const fields = types.map((type) => {
    if (type.kind === "string") return r`(?:[^${separator}"\r\n]*|${quoted}[^"\\]+")`;
    const spelling = `(?:${spellingOf(type, options)})`;
    const nulls = nullValue === "" || new RegExp(`^${spelling}$`).test(nullValue) ? "" : `${nothing}|`;
    return `(?:${spelling}|${nulls}|${quoted}${spelling}")`;
  });
  return new RegExp(`^${fields.join(`[${separator}]`)}$`);
}
