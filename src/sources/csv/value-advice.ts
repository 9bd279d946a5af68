/** Signs, in a file's first records, that a column holds numbers or dates in a spelling that an option must name. */
import type { CsvOptions } from "../../sql/functions/formats/csv/options.js";
import { numberMarksOf } from "../../sql/functions/formats/csv/local-numbers.js";
import { fieldParser } from "../../sql/functions/formats/csv/read.js";
import { excerptOf } from "../../sql/functions/formats/options.js";
import { DATE, DOUBLE, isNumeric, TIMESTAMP, type DataType, type Field } from "../../sql/types/data-type.js";

const LOCALES = { "de-DE": "1.234,5", "en-US": "1,234.5", "fr-FR": "1 234,5" };
/** Of patterns that differ only in padding, the first that fits is named. */
const DAYS = [
  ...["dd/MM/yyyy", "MM/dd/yyyy", "dd.MM.yyyy", "dd-MM-yyyy", "MM-dd-yyyy", "yyyy/MM/dd", "dd/MM/yy", "MM/dd/yy"],
  ...["d/M/yyyy", "M/d/yyyy", "d.M.yyyy", "d-M-yyyy", "M-d-yyyy", "yyyy/M/d", "d/M/yy", "M/d/yy"],
  ...["d MMM yyyy", "d-MMM-yyyy", "d-MMM-yy", "MMM d, yyyy", "d MMMM yyyy", "MMMM d, yyyy"],
];
const CLOCKS = [" H:mm", " H:mm:ss", " H:mm:ss.SSS", " h:mm a", " h:mm:ss a"];
const DAY_START = /^(?:\d{1,4}[-/. ]\w{1,9}[-/. ]\d{1,4}|[A-Za-z]{3,9} \d\d?, \d{4})(?: |$)/;
const NO_VALUE = /^(?:n\/?a|null|none|\\N|#[A-Z/0]+[!?]?)$/i;

/**
 * Follows the file's name in a warning.
 * @param column A STRING is one whose type could not be inferred.
 */
export function valueAdvice({ name, type }: Field, fields: readonly string[], options: CsvOptions): string | undefined {
  const isOpen = type.kind === "string";
  const texts = fields.filter((text) => !NO_VALUE.test(text));
  const fits = (as: DataType, changed?: Partial<CsvOptions>): ((text: string) => boolean) => {
    const parse = fieldParser(as, { ...options, ...changed });
    return (text) => parse(text) !== undefined;
  };
  if (texts.length === 0) return undefined;
  const isRead = fits(isOpen ? DOUBLE : type);
  const misfit = texts.find((text) => !isRead(text));
  const found = (what: string, text: string): string => `has ${what} '${excerptOf(text)}' in the column ${name}.`;
  if (misfit === undefined) {
    const mark = options.nullValue === "" ? fields.find((text) => NO_VALUE.test(text) && !isRead(text)) : undefined;
    return mark && `${found("the text", mark)} If that stands for no value, set the option nullValue to "${mark}".`;
  }

  if ((isOpen || isNumeric(type)) && !options.numberMarks && /^[+-]?\d[\d.,\s]*$/.test(misfit) && /[,.]/.test(misfit)) {
    const ways = Object.entries(LOCALES)
      .filter(([locale]) => texts.every(fits(DOUBLE, { numberMarks: numberMarksOf({ locale }) })))
      .filter(([locale], at) => at === 0 || locale !== "fr-FR")
      .map(([locale, example]) => `"${locale}" (for ${example})`);
    if (ways.length > 0 && texts.some((text) => !fits(DOUBLE)(text))) {
      const what = "decimal commas or thousands separators, such as";
      return `${found(what, misfit)} To read them as numbers, set the option locale to ${ways.join(" or ")}.`;
    }
  }

  if (!DAY_START.test(misfit) || !(isOpen || /^(date|timestamp)/.test(type.kind))) return undefined;
  const hasClock = misfit.includes(":");
  const kind =
    type.kind === "timestamp" || type.kind === "timestamp_ntz" ? type.kind : hasClock && isOpen ? "timestamp" : "date";
  if (options[kind] !== undefined) return undefined;
  const patterns = (hasClock ? DAYS.flatMap((day) => CLOCKS.map((clock) => day + clock)) : DAYS).filter((pattern) =>
    texts.every(hasClock ? fits(TIMESTAMP, { timestamp: pattern }) : fits(DATE, { date: pattern })),
  );
  const unpadded = (pattern: string): string => pattern.replace("dd", "d").replace(/M+/, "M");
  const named = patterns.filter((pattern, at) => patterns.map(unpadded).indexOf(unpadded(pattern)) === at);
  if (named.length === 0) return undefined;
  const option = { date: "dateFormat", timestamp: "timestampFormat", timestamp_ntz: "timestampNTZFormat" }[kind];
  const choices = named.map((pattern) => `"${pattern}"`).join(" or ");
  return `${found("dates such as", misfit)} To read them as dates, set the option ${option} to ${choices}.`;
}
