/** Numbers as a locale writes them, such as 1.234,5. */
import { unsupported } from "../../../errors.js";
import { badOption, type Options } from "../options.js";

export interface NumberMarks {
  readonly decimal: string;
  readonly group: string;
}

/** Programs differ in which of each kind they write. */
const LOOKALIKES = [" \u00a0\u202f", "'\u2019"];
const COMMA_GROUPS = /^[+-]?\d{1,3}(?:,\d{2,3})*,\d{3}(?:\.\d*)?$/;

export function numberMarksOf(options: Options): NumberMarks | undefined {
  const { locale, dateformat, timestampformat, timestampntzformat } = options;
  if (locale === undefined) return undefined;
  const tag = locale.replaceAll("_", "-");
  if (!isKnown(tag)) throw badOption("locale", "a language tag such as de-DE", locale);
  const letters = [dateformat, timestampformat, timestampntzformat].join().replace(/'[^']*'/g, "");
  if (!/^en\b/i.test(tag) && /MMM|LLL|E/.test(letters)) {
    throw unsupported(`names of months and days in the locale ${locale}`, "Read such columns as strings.");
  }
  const parts = new Intl.NumberFormat(tag, { numberingSystem: "latn" }).formatToParts(1234567.5);
  const mark = (kind: string): string => parts.find(({ type }) => type === kind)?.value ?? " ";
  return { decimal: mark("decimal"), group: mark("group") };
}

function isKnown(tag: string): boolean {
  try {
    return Intl.NumberFormat.supportedLocalesOf(tag).length > 0;
  } catch {
    return false;
  }
}

/** Respells a number with a point and no groups. Undefined if its marks are out of place, as in 1.5 for German. */
export function plainNumberText({ decimal, group }: NumberMarks): (text: string) => string | undefined {
  const mark = `[${LOOKALIKES.find((marks) => marks.includes(group)) ?? group}]`;
  const grouped = new RegExp(`^[+-]?[1-9]\\d{0,2}(?:${mark}\\d{2,3})*${mark}\\d{3}(?:[${decimal}]\\d*)?$`);
  const marks = new RegExp(mark, "g");
  const foreign = decimal === "." ? "," : ".";
  return (text) => {
    const digits = grouped.test(text) ? text.replace(marks, "") : text;
    return digits.includes(foreign) ? undefined : digits.replace(decimal, ".");
  };
}

/** Spark drops every comma of a decimal, and so reads 12,5 as 125. */
export function hasStrayComma(text: string): boolean {
  return text.includes(",") && !COMMA_GROUPS.test(text);
}
