/** Signs that a column holds numbers or dates in a spelling that an option must name. */
import type { CsvOptions } from "../../sql/functions/formats/csv/options.js";
import { numberMarksOf } from "../../sql/functions/formats/csv/local-numbers.js";
import { fieldParser } from "../../sql/functions/formats/csv/read.js";
import { DATE, DOUBLE, isNumeric, TIMESTAMP, type DataType } from "../../sql/types/data-type.js";

const LOCALES = { "de-DE": "1.234,5", "en-US": "1,234.5", "fr-FR": "1 234,5" };
/** Of patterns that differ only in padding, the first that fits is named. */
const DAYS = [
  ...["dd/MM/yyyy", "MM/dd/yyyy", "dd.MM.yyyy", "dd-MM-yyyy", "MM-dd-yyyy", "yyyy/MM/dd", "dd/MM/yy", "MM/dd/yy"],
  ...["d/M/yyyy", "M/d/yyyy", "d.M.yyyy", "d-M-yyyy", "M-d-yyyy", "yyyy/M/d", "d/M/yy", "M/d/yy"],
  ...["dd.MM.yy", "yyyy.MM.dd"],
  ...["d MMM yyyy", "d-MMM-yyyy", "d-MMM-yy", "MMM d, yyyy", "d MMMM yyyy", "MMMM d, yyyy"],
];
const CLOCKS = [" H:mm", " H:mm:ss", " H:mm:ss.SSS", " h:mm a", " h:mm:ss a"];
const DAY_START = /^(?:\d{1,4}[-/. ]\w{1,9}[-/. ]\d{1,4}|[A-Za-z]{3,9} \d\d?, \d{4})(?: |$)/;
const NO_VALUE = /^(?:n\/?a|null|none|\\N|#[A-Z/0]+[!?]?)$/i;
const NUMBER = /^[+-]?\d[\d\s]{0,40}[.,][\d.,]{1,40}$/;
const FORMAT_OPTIONS = { date: "dateFormat", timestamp: "timestampFormat", timestamp_ntz: "timestampNTZFormat" };

export interface ValueAdvice {
  /** What the example follows, as in "dates such as". */
  readonly what: string;
  readonly example: string;
  /** A sentence without its full stop. */
  readonly remedy: string;
}

/** @param type A STRING is a column whose type could not be inferred. */
export function valueAdvice(type: DataType, fields: readonly string[], options: CsvOptions): ValueAdvice | undefined {
  const isOpen = type.kind === "string";
  const isRead = fitting(isOpen ? DOUBLE : type, options);
  const texts = fields.filter((text) => !NO_VALUE.test(text));
  const misfit = texts.find((text) => !isRead(text));
  if (misfit === undefined) {
    const mark = fields.find((text) => !isRead(text));
    if (!mark || options.nullValue !== "" || (isOpen && texts.length === 0)) return undefined;
    return {
      what: "the text",
      example: mark,
      remedy: `If that stands for no value, set the option nullValue to ${JSON.stringify(mark)}`,
    };
  }
  return (
    infinityAdvice(type, misfit, texts, options) ??
    numberAdvice(type, misfit, texts, options) ??
    dateAdvice(type, misfit, texts, options)
  );
}

/** Python writes `inf`. */
function infinityAdvice(
  type: DataType,
  example: string,
  texts: readonly string[],
  options: CsvOptions,
): ValueAdvice | undefined {
  if (!["string", "double", "float"].includes(type.kind) || !/^-?inf$/.test(example)) return undefined;
  if (!texts.every(fitting(DOUBLE, { ...options, positiveInf: "inf", negativeInf: "-inf" }))) return undefined;
  const remedy = 'If that is infinity, set the options positiveInf to "inf" and negativeInf to "-inf"';
  return { what: "the text", example, remedy };
}

function fitting(type: DataType, options: CsvOptions): (text: string) => boolean {
  const parse = fieldParser(type, options);
  return (text) => parse(text) !== undefined;
}

function numberAdvice(
  type: DataType,
  example: string,
  texts: readonly string[],
  options: CsvOptions,
): ValueAdvice | undefined {
  if (!(type.kind === "string" || isNumeric(type)) || options.numberMarks || !NUMBER.test(example)) return undefined;
  const wanted = type.kind === "string" ? DOUBLE : type;
  const ways = Object.entries(LOCALES)
    .filter(([locale]) => texts.every(fitting(wanted, { ...options, numberMarks: numberMarksOf({ locale }) })))
    .filter(([locale], at) => at === 0 || locale !== "fr-FR")
    .map(([locale, shown]) => `"${locale}" (for ${shown})`);
  if (ways.length === 0) return undefined;
  const remedy = `To read such numbers, set the option locale to ${ways.join(" or ")}`;
  return { what: "decimal commas or thousands separators, such as", example, remedy };
}

function dateAdvice(
  type: DataType,
  example: string,
  texts: readonly string[],
  options: CsvOptions,
): ValueAdvice | undefined {
  const hasClock = example.includes(":");
  const kind = type.kind === "string" ? (hasClock ? "timestamp" : "date") : type.kind;
  if (kind !== "date" && kind !== "timestamp" && kind !== "timestamp_ntz") return undefined;
  if (options[kind] !== undefined || !DAY_START.test(example)) return undefined;
  const patterns = (hasClock ? DAYS.flatMap((day) => CLOCKS.map((clock) => day + clock)) : DAYS).filter((pattern) =>
    texts.every(fitting(hasClock ? TIMESTAMP : DATE, { ...options, timestamp: pattern, date: pattern })),
  );
  const unpadded = (pattern: string): string => pattern.replace("dd", "d").replace(/M+/, "M");
  const named = patterns.filter((pattern, at) => patterns.map(unpadded).indexOf(unpadded(pattern)) === at);
  if (named.length === 0) return undefined;
  const choices = named.map((pattern) => `"${pattern}"`).join(" or ");
  return {
    what: "dates such as",
    example,
    remedy: `To read such dates, set the option ${FORMAT_OPTIONS[kind]} to ${choices}`,
  };
}
