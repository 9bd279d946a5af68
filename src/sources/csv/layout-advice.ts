/** Signs, in a file's first records, that its columns are not where the options say. */
import type { CsvRecord } from "./csv-file.js";
import type { CsvFileOptions } from "./file-options.js";
import { lenientSplitter } from "./record-ends.js";

type Fields = readonly (string | null)[];

const SEPARATORS = { ";": "semicolons", "\t": "tabs", "|": "pipes" };
const JSON_START = /^(\[ ?)?\{ ?"[^"]*" ?:|^[[{]$/;
const MOST_TITLE_RECORDS = 20;
const AGREEING_SHARE = 0.8;

/** Follows the file's name in a warning. */
export function layoutAdvice(records: readonly CsvRecord[], options: CsvFileOptions): string | undefined {
  if (JSON_START.test(records.at(0)?.text ?? ""))
    return "looks like JSON, not CSV. If so, read it with spark.read.json.";
  const remarks = records.findIndex(({ text }) => !/^#(\s|$)/.test(text));
  if (options.comment === "" && remarks > 1)
    return 'seems to start with comments. If so, set the option comment to "#".';
  const rows = splitAll(records, options);
  return separatorAdvice(records, rows, options) ?? titleAdvice(records, rows, options);
}

export function splitAll(records: readonly CsvRecord[], options: CsvFileOptions): Fields[] {
  const splitter = lenientSplitter(options);
  return records.map(({ text }) => splitter.split(text));
}

/** The commonest number of fields, the greater of two that tie, and the share of the rows that have it. */
function usualWidth(rows: readonly Fields[]): { width: number; share: number } {
  const counts = new Map<number, number>();
  for (const { length } of rows) counts.set(length, (counts.get(length) ?? 0) + 1);
  const [[width, count]] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0]);
  return { width, share: count / rows.length };
}

function separatorAdvice(
  records: readonly CsvRecord[],
  rows: readonly Fields[],
  options: CsvFileOptions,
): string | undefined {
  if (!options.findsSeparator) return undefined;
  const usual = usualWidth(rows);
  const belowHeader = records.slice(records.length > 1 ? 1 : 0);
  const areCommasDecimal = belowHeader.every(({ text }) => !/(?<!\d),|,(?!\d)/.test(text));
  if (rows[0].length > 1 && usual.share === 1 && !areCommasDecimal) return undefined;
  for (const [separator, name] of Object.entries(SEPARATORS)) {
    const others = splitAll(records, { ...options, separator });
    const { width, share } = usualWidth(others);
    const fitsFromTheTop = others[0].length === width && share >= (rows[0].length === 1 ? 0.5 : AGREEING_SHARE);
    // Below a title it takes more to tell: one column of lists looks much the same.
    const fitsBelowTitle = width > Math.max(2, usual.width) && share >= 0.6 && separator !== "|";
    if (width === 1 || !(fitsFromTheTop || fitsBelowTitle)) continue;
    return `seems to have ${name} between its columns, not commas. If so, set the option sep to ${JSON.stringify(separator)}.`;
  }
  return undefined;
}

function titleAdvice(
  records: readonly CsvRecord[],
  rows: readonly Fields[],
  options: CsvFileOptions,
): string | undefined {
  const { width } = usualWidth(rows.slice(-Math.ceil(rows.length / 2)));
  // A spreadsheet pads a title with separators.
  const isPadded = (row: Fields): boolean => options.header && !row.at(-1) && 2 * row.filter(Boolean).length <= width;
  const isTitle = (row: Fields): boolean => row.length < width || isPadded(row);
  if (options.skipRows > 0 || !isTitle(rows[0])) return undefined;
  const isHeader = (row: Fields): boolean =>
    !isTitle(row) && row.every((name, place) => (name ? /\p{L}/u.test(name) : place === 0));
  const early = rows.slice(0, MOST_TITLE_RECORDS);
  const hasOneCell = rows[0].filter(Boolean).length <= 1;
  const top = early.findIndex(early.some(isHeader) ? isHeader : (row) => hasOneCell && !isTitle(row));
  if (top === -1) return undefined;
  const { line } = records[top];
  return `seems to have a title above its table, which starts at line ${line + 1}. If so, set the option skipRows to ${line}.`;
}
