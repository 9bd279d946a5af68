import type { DataType } from "../../../types/data-type.js";
import type { Value } from "../../../types/value.js";
import { textWriter } from "../value-text.js";
import type { CsvOptions } from "./options.js";
import { withoutEndBlanks } from "./splitter.js";

/** What a spreadsheet would compute, also after blanks and in the full-width forms that some accept. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

/** A row as one record, without a line end. */
export function csvWriter(
  types: readonly DataType[],
  options: CsvOptions,
  { escapesFormulas = false, lineEnd = "\n" }: { escapesFormulas?: boolean; lineEnd?: string } = {},
): (row: Value[]) => string {
  const { separator, escape, escapeOfEscape, nullValue, emptyValue, quoteAll, escapeQuotes } = options;
  const quote = options.quote || "\0";
  const comment = options.comment || "#";
  const writers = types.map((type) => textWriter(type, options, nullValue));

  function trimmed(text: string): string {
    let start = 0;
    while (options.trimsStart && text.charCodeAt(start) <= 0x20) start++;
    return options.trimsEnd ? withoutEndBlanks(text.slice(start)) : text.slice(start);
  }

  function field(text: string, isFirst: boolean): string {
    const hasQuote = escapeQuotes ? text.includes(quote) : text.startsWith(quote);
    if (!(
      quoteAll ||
      hasQuote ||
      text.includes(separator) ||
      text.includes(lineEnd) ||
      /[\n\r]/.test(text) ||
      (isFirst && text[0] === comment)
    )) {
      return text;
    }
    const safe = escapeOfEscape && escape ? text.split(escape).join(escapeOfEscape + escape) : text;
    return quote + safe.split(quote).join(escape + quote) + quote;
  }

  return (row) =>
    row
      .map((value, place) => {
        const text = value === null ? nullValue : trimmed(writers[place](value));
        if (escapesFormulas && value !== null && types[place].kind === "string" && FORMULA.test(text))
          return field(`'${text}`, place === 0);
        return text === "" && value !== null && emptyValue === '""'
          ? emptyValue
          : field(text || (value === null ? "" : emptyValue), place === 0);
      })
      .join(separator);
}
