import type { DataType } from "../../../types/data-type.js";
import type { Value } from "../../../types/value.js";
import { textWriter, type Write } from "../value-text.js";
import type { CsvOptions } from "./options.js";
import { withoutEndBlanks } from "./splitter.js";

export interface CsvFileStyle extends CsvOptions {
  readonly escapesFormulas?: boolean;
  readonly lineEnd?: string;
}

/** What a spreadsheet would compute, also after blanks and in the full-width forms that some accept. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

/** A row as one record, without a line end. */
export function csvWriter(types: readonly DataType[], style: CsvFileStyle): (row: Value[]) => string {
  const writers = types.map((type, place) => fieldWriter(type, style, place === 0));
  return (row) => row.map((value, place) => writers[place](value)).join(style.separator);
}

export function fieldWriter(type: DataType, style: CsvFileStyle, isFirst: boolean): Write {
  const { separator, escape, escapeOfEscape, nullValue, emptyValue, quoteAll, escapeQuotes, lineEnd = "\n" } = style;
  const quote = style.quote || "\0";
  const comment = style.comment || "#";
  const write = textWriter(type, style, nullValue);
  const escapesFormulas = style.escapesFormulas && type.kind === "string";

  function trimmed(text: string): string {
    let start = 0;
    while (style.trimsStart && text.charCodeAt(start) <= 0x20) start++;
    return style.trimsEnd ? withoutEndBlanks(text.slice(start)) : text.slice(start);
  }

  function field(text: string): string {
    const hasQuote = escapeQuotes ? text.includes(quote) : text.startsWith(quote);
    const hasBreak = text.includes(separator) || text.includes(lineEnd) || /[\n\r]/.test(text);
    if (!(quoteAll || hasQuote || hasBreak || (isFirst && text[0] === comment))) return text;
    const safe = escapeOfEscape && escape ? text.split(escape).join(escapeOfEscape + escape) : text;
    return quote + safe.split(quote).join(escape + quote) + quote;
  }

  return (value) => {
    if (value === null) return field(nullValue);
    const text = trimmed(write(value));
    if (text === "") return emptyValue === '""' ? emptyValue : field(emptyValue);
    return field(escapesFormulas && FORMULA.test(text) ? `'${text}` : text);
  };
}
