/** A CSV file's first record, and the names in it. */
import { warn } from "../../config/log.js";
import type { CsvOptions } from "../../sql/functions/formats/csv/options.js";
import { CsvSplitter } from "../../sql/functions/formats/csv/splitter.js";
import type { InputFile } from "../../storage/listing.js";
import { placed } from "../text/faults.js";
import { QUIET, type Layout } from "../text/pieces.js";
import { mapRecords } from "./records.js";

export interface CsvFileOptions extends CsvOptions {
  readonly header: boolean;
  readonly enforceSchema: boolean;
  readonly columnPruning: boolean;
  readonly caseSensitive: boolean;
}

/** Like Spark, it starts with the largest file. */
export async function firstRecord(
  files: readonly InputFile[],
  layout: Layout,
  options: CsvFileOptions,
): Promise<string | undefined> {
  for (const file of files.filter(({ size }) => size > 0).sort((a, b) => b.size - a.size)) {
    const piece = { file, start: 0, end: file.size };
    try {
      for await (const records of mapRecords(piece, { layout, options, hooks: QUIET }, (record) => record)) {
        if (records.length === 0) continue;
        adviseOnFirstRecord(file, records[0], options);
        return records[0];
      }
    } catch (error) {
      throw await placed(error, piece, layout);
    }
  }
  return undefined;
}

function adviseOnFirstRecord({ path }: InputFile, record: string, options: CsvFileOptions): void {
  const names = new CsvSplitter(options).split(record);
  if (options.header && 2 * names.filter((name) => !name).length > names.length) {
    warn(
      `The first line of ${path} leaves most columns without a name. If it is a title, remove it or mark it as a comment.`,
    );
  }
  const other = record.includes(options.separator) ? undefined : /[;\t|,]/.exec(record)?.[0];
  if (other === undefined) return;
  const shown = JSON.stringify(other);
  warn(
    `${path} is read as one column, but its first line has ${shown}. If that separates columns, set the option sep to ${shown}.`,
  );
}

/** A missing name is `_c` and its place, and a repeated one gets its place too. */
export function columnNames(record: string, options: CsvFileOptions): string[] {
  const written = new CsvSplitter(options).split(record);
  const keys = written.map((name) => (options.caseSensitive ? name : name?.toLowerCase()));
  return written.map((name, place) => {
    if (!options.header || !name || name === options.nullValue) return `_c${place}`;
    return keys.indexOf(keys[place]) === keys.lastIndexOf(keys[place]) ? name : `${name}${place}`;
  });
}

/** How a header differs from the schema, if it does. Columns are read by their place, whatever it says. */
export function headerFault(
  record: string,
  names: readonly string[],
  options: CsvFileOptions,
): { message: string; isReordered: boolean } | undefined {
  const key = (name: string): string => (options.caseSensitive ? name : name.toLowerCase());
  const found = columnNames(record, options);
  const [given, wanted] = [found.map(key), names.map(key)];
  if (given.length === wanted.length && given.every((name, place) => name === wanted[place])) return undefined;
  return {
    message: `The header has ${found.join(", ")}, but the schema has ${names.join(", ")}.`,
    isReordered: given.some((name, place) => name !== wanted[place] && wanted.includes(name)),
  };
}
