/** The names in a CSV file's first record. */
import { CsvSplitter } from "../../sql/functions/formats/csv/splitter.js";
import type { CsvFileOptions } from "./file-options.js";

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
