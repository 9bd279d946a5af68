/** Spark writes a quote inside quotes as `\"`, and spreadsheets as `""`. */
import { withDoubledQuotes } from "../../sql/functions/formats/csv/splitter.js";
import type { CsvFileOptions } from "./file-options.js";
import type { LineWindow } from "./line-window.js";
import { lenientSplitter, NEEDS_MORE, RecordEnds } from "./record-ends.js";

const LONE_BACKSLASH = /(?<!\\)\\\w/;

/** Chooses the way under which fewer of a file's first records are malformed. If they do not tell, both are taken. */
export function withEscapeOf(head: LineWindow, start: number, options: CsvFileOptions): CsvFileOptions {
  const { quote, escape } = options;
  const has = (mark: string): boolean => head.bytes.includes(mark);
  if (has(escape + quote) || has(quote + quote)) {
    const doubled = withDoubledQuotes(options);
    const [ifEscaped, ifDoubled] = [options, doubled].map((way) => faultsOf(head, start, way));
    const lead = ifEscaped.illQuoted - ifDoubled.illQuoted || ifEscaped.ragged - ifDoubled.ragged;
    if (lead !== 0) return lead > 0 ? doubled : options;
  }
  const either = { ...options, takesEitherEscape: true };
  // Whatever wrote "\\host\share" does not double its backslashes.
  const keepsBackslashes = has(escape) && !has(escape + quote) && quotesLoneBackslash(head, start, either);
  return keepsBackslashes ? { ...either, escapeOfEscape: "" } : either;
}

function faultsOf(head: LineWindow, start: number, options: CsvFileOptions): { illQuoted: number; ragged: number } {
  const splitter = lenientSplitter(options);
  const faults = { illQuoted: 0, ragged: 0 };
  let width: number | undefined;
  for (const record of recordsFrom(head, start, options)) {
    const { length } = splitter.split(record, []);
    if (!splitter.isWellQuoted) faults.illQuoted++;
    if (length !== (width ??= length)) faults.ragged++;
  }
  return faults;
}

function quotesLoneBackslash(head: LineWindow, start: number, options: CsvFileOptions): boolean {
  const isInQuotes = (_: string, part: number): boolean => part % 2 === 1;
  for (const record of recordsFrom(head, start, options)) {
    if (LONE_BACKSLASH.test(record.split(options.quote).filter(isInQuotes).join())) return true;
  }
  return false;
}

/** The first, and those that have a quote. */
function* recordsFrom(head: LineWindow, start: number, options: CsvFileOptions): Generator<string> {
  const ends = new RecordEnds(options);
  for (let at = start; at < head.bytes.length;) {
    const end = ends.endOf(head, at);
    if (end === NEEDS_MORE) return;
    const record = head.bytes.toString("utf8", at, end);
    if (at === start || record.includes(options.quote)) yield record;
    at = head.after(end);
  }
}
