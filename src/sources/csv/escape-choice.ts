/** Spark writes a quote inside quotes as `\"`, and spreadsheets as `""`. */
import { withDoubledQuotes } from "../../sql/functions/formats/csv/splitter.js";
import type { CsvFileOptions } from "./file-options.js";
import type { LineWindow } from "./line-window.js";
import { lenientSplitter, NEEDS_MORE, RecordEnds } from "./record-ends.js";

const MOST_WITNESSES = 200;

/** Chooses the way under which fewer of a file's first records are ill quoted. If they do not tell, both are taken. */
export function withEscapeOf(head: LineWindow, start: number, options: CsvFileOptions): CsvFileOptions {
  const { quote, escape } = options;
  const either = { ...options, takesEitherEscape: true };
  if (!head.bytes.includes(escape) && !head.bytes.includes(quote + quote)) return either;
  const doubled = withDoubledQuotes(options);
  const [ends, asEscaped, asDoubled] = [new RecordEnds(either), lenientSplitter(options), lenientSplitter(doubled)];
  let [witnesses, leadOfDoubled, hasLoneBackslash] = [0, 0, false];
  for (let at = start; at < head.bytes.length && witnesses < MOST_WITNESSES; ) {
    const end = ends.endOf(head, at);
    if (end === NEEDS_MORE) break;
    const record = head.bytes.toString("utf8", at, end);
    at = head.after(end);
    if (!record.includes(quote) || !(record.includes(escape) || record.includes(quote + quote))) continue;
    asEscaped.split(record);
    const fields = asDoubled.split(record);
    leadOfDoubled += Number(asDoubled.isWellQuoted) - Number(asEscaped.isWellQuoted);
    if (asDoubled.isWellQuoted !== asEscaped.isWellQuoted) witnesses++;
    const isQuoted = (field: string): boolean => record.includes(quote + field + quote);
    hasLoneBackslash ||= fields.some((field) => field && /(?<!\\)\\\w/.test(field) && isQuoted(field));
  }
  if (leadOfDoubled !== 0) return leadOfDoubled > 0 ? doubled : options;
  // Whatever wrote "\\host\share" does not double its backslashes.
  return hasLoneBackslash ? { ...either, escapeOfEscape: "" } : either;
}
