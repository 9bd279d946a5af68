/**
 * Where records end. A line break inside quotes belongs to its field if the quote is duly closed within reach. Otherwise
 * it ends the record, so a stray quote spoils one line and no more.
 */
import { CsvSplitter, withDoubledQuotes } from "../../sql/functions/formats/csv/splitter.js";
import type { CsvFileOptions } from "./file-options.js";
import type { LineWindow } from "./line-window.js";

/** The window ends too soon to tell. */
export const NEEDS_MORE = -1;

const SPACE = 0x20;
const LINE_END = /[\r\n]/g;

export class RecordEnds {
  /** Whether the record found last ended at a quote that is never closed. */
  isUnclosed: boolean = false;
  /** These are spelt as the window's text is. */
  private readonly marks: Record<"separator" | "quote" | "escape" | "escapeOfEscape" | "comment", string>;
  private readonly fieldEnd: RegExp;
  private readonly quoting: RegExp;
  private readonly quotingOrLineEnd: RegExp;
  private readonly doubling: CsvSplitter | undefined;

  constructor(private readonly options: CsvFileOptions) {
    const [separator, quote, escape, escapeOfEscape, comment] = (
      ["separator", "quote", "escape", "escapeOfEscape", "comment"] as const
    ).map((name) => Buffer.from(options[name]).toString("latin1"));
    this.marks = { separator, quote, escape, escapeOfEscape, comment };
    this.fieldEnd = anyOf(separator, "\r", "\n");
    this.quoting = anyOf(quote, escape, escapeOfEscape);
    this.quotingOrLineEnd = anyOf(quote, escape, escapeOfEscape, "\r", "\n");
    if (options.takesEitherEscape) this.doubling = lenientSplitter(withDoubledQuotes(options));
  }

  /** The end of the last line of the record that starts at `at`. */
  endOf(window: LineWindow, at: number): number {
    const { text } = window;
    const lineEnd = lineEndFrom(text, at);
    this.isUnclosed = false;
    if (this.options.quoteReach === 0 || isAt(text, at, this.marks.comment)) return lineEnd;
    if (!text.slice(at, lineEnd).includes(this.marks.quote)) return lineEnd;
    const end = this.endAfterField(window, this.skipField(window, at));
    if (this.isUnclosed && this.doubling) {
      // The splitter, too, will try the record with no backslash escaping anything.
      this.doubling.split(window.bytes.toString("utf8", at, end));
      this.isUnclosed = !this.doubling.isWellQuoted;
    }
    return end;
  }

  /** Supposes that the line at `at` starts inside quotes, and gives that record's end. Undefined if it cannot. */
  endFromInside(window: LineWindow, at: number): number | undefined {
    this.isUnclosed = false;
    const fieldEnd = this.skipQuoted(window, at, at);
    return this.isUnclosed ? undefined : this.endAfterField(window, fieldEnd);
  }

  private endAfterField(window: LineWindow, fieldEnd: number): number {
    const { separator } = this.marks;
    let at = fieldEnd;
    while (at !== NEEDS_MORE && !this.isUnclosed && isAt(window.text, at, separator))
      at = this.skipField(window, at + separator.length);
    return at;
  }

  private skipField(window: LineWindow, start: number): number {
    const { text } = window;
    const { quote } = this.marks;
    const at = this.options.trimsStart ? this.skipBlanks(text, start) : start;
    return isAt(text, at, quote) ? this.skipQuoted(window, at + quote.length) : search(this.fieldEnd, text, at);
  }

  /** Follows CsvSplitter. It gives the field's end or, if the quote is never closed, its first line break. */
  private skipQuoted({ text, isLast }: LineWindow, start: number, firstBreak?: number): number {
    const { quote, escape, escapeOfEscape } = this.marks;
    const { quoteReach, doubtsQuotes, takesEitherEscape, strayQuotes } = this.options;
    for (let at = start; ;) {
      at = search(firstBreak === undefined ? this.quotingOrLineEnd : this.quoting, text, at);
      if (firstBreak !== undefined && at - firstBreak > quoteReach) break;
      if (at === text.length) {
        if (isLast) break;
        return NEEDS_MORE;
      }
      const escaped =
        pairAt(text, at, escape, quote) ||
        pairAt(text, at, escapeOfEscape, escape) ||
        (takesEitherEscape ? pairAt(text, at, quote, quote) : 0);
      if (escaped > 0) at += escaped;
      else if (text[at] === "\n" || text[at] === "\r") firstBreak = at++;
      else if (!isAt(text, at, quote) || pairAt(text, at, quote, quote) > 0) at++;
      else {
        at = this.skipBlanks(text, at + quote.length);
        if (this.isFieldEnd(text, at)) return at;
        if (firstBreak !== undefined && doubtsQuotes) break;
        if (strayQuotes !== "STOP_AT_CLOSING_QUOTE") return search(this.fieldEnd, text, at);
      }
    }
    this.isUnclosed = true;
    return firstBreak ?? text.length;
  }

  private isFieldEnd(text: string, at: number): boolean {
    return at === text.length || text[at] === "\n" || text[at] === "\r" || isAt(text, at, this.marks.separator);
  }

  private skipBlanks(text: string, start: number): number {
    let at = start;
    while (!this.isFieldEnd(text, at) && text.charCodeAt(at) <= SPACE) at++;
    return at;
  }
}

/** For looking at records: it refuses none. */
export function lenientSplitter(options: CsvFileOptions): CsvSplitter {
  const limits = { maxColumns: Infinity, maxCharsPerColumn: Infinity };
  return new CsvSplitter({ ...options, ...limits, strayQuotes: "STOP_AT_DELIMITER" });
}

export function lineEndFrom(text: string, at: number): number {
  return search(LINE_END, text, at);
}

function anyOf(...marks: string[]): RegExp {
  const spelt = (mark: string): string => Buffer.from(mark, "latin1").toString("hex").replace(/../g, "\\x$&");
  return new RegExp([...new Set(marks)].filter(Boolean).map(spelt).join("|"), "g");
}

function search(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.exec(text)?.index ?? text.length;
}

/** A mark that is turned off is nowhere. */
function isAt(text: string, at: number, mark: string): boolean {
  return mark !== "" && text.startsWith(mark, at);
}

/** The length of the two marks if they are there, or else 0. */
function pairAt(text: string, at: number, first: string, second: string): number {
  return isAt(text, at, first) && isAt(text, at + first.length, second) ? first.length + second.length : 0;
}
