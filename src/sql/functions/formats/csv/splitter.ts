/** Cuts a record into fields as Spark does, which for stray and doubled quotes is not as RFC 4180 says. */
import { SqlError } from "../../../errors.js";
import { excerptOf } from "../options.js";
import type { CsvOptions } from "./options.js";

const SPACE = 0x20;

export class CsvSplitter {
  /** Whether the record split last ended inside quotes. */
  isOpen: boolean = false;
  /** Whether it had a quote, inside quotes, that was not escaped. */
  hasStrayQuote: boolean = false;
  private readonly doubling: CsvSplitter | undefined;
  private text: string = "";
  private at: number = 0;

  constructor(private readonly options: CsvOptions) {
    if (options.takesEitherEscape) this.doubling = new CsvSplitter(withDoubledQuotes(options));
  }

  get isWellQuoted(): boolean {
    return !this.isOpen && !this.hasStrayQuote;
  }

  /** An empty field is null, unless it has quotes. Fields that are not `wanted` may be null too. */
  split(text: string, wanted?: readonly boolean[]): (string | null)[] {
    const fields = this.fieldsOf(text, wanted);
    if (this.isWellQuoted || !this.doubling) return fields;
    // As in "C:\data\", where the backslash escapes nothing.
    const others = this.doubling.split(text, wanted);
    if (!this.doubling.isWellQuoted) return fields;
    this.isOpen = this.hasStrayQuote = false;
    return others;
  }

  private fieldsOf(text: string, wanted?: readonly boolean[]): (string | null)[] {
    const { separator, quote, trimsStart, trimsEnd, maxColumns, maxCharsPerColumn } = this.options;
    const quoteCode = quote === "" ? -1 : quote.charCodeAt(0);
    const fields: (string | null)[] = [];
    this.isOpen = this.hasStrayQuote = false;
    this.text = text;
    for (this.at = 0; this.at <= text.length; this.at += separator.length) {
      if (trimsStart) this.skipBlanks();
      let field: string | null;
      if (this.at < text.length && text.charCodeAt(this.at) === quoteCode) field = this.quoted();
      else if (wanted && !wanted[fields.length]) field = (this.skipToSeparator(), null);
      else field = (trimsEnd ? withoutEndBlanks(this.untilSeparator()) : this.untilSeparator()) || null;
      if (field !== null && field.length > maxCharsPerColumn)
        throw this.refusal("a field longer than maxCharsPerColumn");
      fields.push(field);
    }
    if (fields.length > maxColumns) throw this.refusal("more fields than maxColumns");
    return fields;
  }

  private skipToSeparator(): void {
    const end = this.text.indexOf(this.options.separator, this.at);
    this.at = end === -1 ? this.text.length : end;
  }

  private untilSeparator(): string {
    const start = this.at;
    this.skipToSeparator();
    return this.text.slice(start, this.at);
  }

  private isAtFieldEnd(): boolean {
    return this.at >= this.text.length || this.text.startsWith(this.options.separator, this.at);
  }

  private skipBlanks(): void {
    while (!this.isAtFieldEnd() && this.text.charCodeAt(this.at) <= SPACE) this.at++;
  }

  private quoted(): string | null {
    const { text } = this;
    const { quote, escape, escapeOfEscape, emptyValue, strayQuotes, takesEitherEscape } = this.options;
    let value = "";
    const start = this.at + 1;
    let from = start;
    for (let at = from; at < text.length; at++) {
      const character = text[at];
      if (character !== quote && character !== escape && character !== escapeOfEscape) continue;
      const next = text[at + 1];
      const escapesQuote = character === escape || (takesEitherEscape && character === quote);
      if ((escapesQuote && next === quote) || (character === escapeOfEscape && next === escape)) {
        value += text.slice(from, at);
        from = ++at;
      } else if (character === quote) {
        this.hasStrayQuote ||= next === quote;
        if (next === quote) continue;
        this.at = at + 1;
        this.skipBlanks();
        if (this.isAtFieldEnd()) return this.withBackslashes(start, at) ?? (value + text.slice(from, at) || emptyValue);
        this.hasStrayQuote = true;
        if (strayQuotes !== "STOP_AT_CLOSING_QUOTE") return this.afterStrayQuote(value + text.slice(from, this.at));
      }
    }
    this.at = text.length;
    this.isOpen = true;
    return value + text.slice(from) || quote;
  }

  /** A field with a doubled quote or a lone backslash was not written with backslashes as escapes, so it keeps them. */
  private withBackslashes(start: number, end: number): string | undefined {
    const { quote, escape, takesEitherEscape } = this.options;
    if (!takesEitherEscape) return undefined;
    const written = this.text.slice(start, end);
    if (!written.includes(escape + escape)) return undefined;
    const unpaired = written.replaceAll(escape + escape, "");
    const keepsThem = !unpaired.includes(escape + quote) && (unpaired.includes(escape) || unpaired.includes(quote));
    return keepsThem ? written.replaceAll(quote + quote, quote) : undefined;
  }

  private afterStrayQuote(soFar: string): string | null {
    const { quote, strayQuotes, trimsEnd } = this.options;
    if (strayQuotes === "RAISE_ERROR")
      throw this.refusal("a quote that is not escaped, against unescapedQuoteHandling");
    const whole = quote + soFar + this.untilSeparator();
    return strayQuotes === "SKIP_VALUE" ? null : trimsEnd ? withoutEndBlanks(whole) : whole;
  }

  private refusal(what: string): SqlError {
    return new SqlError(
      "MALFORMED_CSV_RECORD",
      `The record ${excerptOf(this.text)} has ${what}. Mend it, or change that option.`,
    );
  }
}

/** As RFC 4180 and spreadsheets write them. */
export function withDoubledQuotes<Options extends CsvOptions>(options: Options): Options {
  return { ...options, escape: options.quote, escapeOfEscape: "", takesEitherEscape: false };
}

export function withoutEndBlanks(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) <= SPACE) end--;
  return text.slice(0, end);
}
