/** The types that hold a piece's fields. */
import { fieldWidener } from "../../sql/functions/formats/csv/infer.js";
import { CsvSplitter } from "../../sql/functions/formats/csv/splitter.js";
import type { DataType } from "../../sql/types/data-type.js";
import type { Piece } from "../text/pieces.js";
import type { Surveying } from "../text/survey.js";
import { CsvFile } from "./csv-file.js";
import type { FieldTable } from "./field-table.js";
import type { CsvFileOptions } from "./file-options.js";
import { NEVER_PLAIN, plainReader, type PlainReader } from "./plain-values.js";
import { readRecords } from "./records.js";

export async function widenTypes(
  given: CsvFileOptions,
  piece: Piece,
  known: DataType[],
  { layout, hooks, isSampled }: Surveying,
): Promise<DataType[]> {
  const csv = await CsvFile.open(piece.file, layout, given, hooks);
  const { options } = csv;
  const [types, splitter, widened] = [[...known], new CsvSplitter(options), fieldWidener(options)];
  // As in Spark, a header that is repeated further down says nothing about types.
  const header = options.header ? csv.first?.text : undefined;
  // A plain value widens no type, but for a decimal, whose digits count.
  const readerOf = (type: DataType): PlainReader =>
    type.kind === "decimal" ? NEVER_PLAIN : plainReader(type, options);
  const readers = types.map(readerOf);

  function widen(place: number, type: DataType): void {
    if (type !== types[place]) [types[place], readers[place]] = [type, readerOf(type)];
  }

  function widenColumn(table: FieldTable, place: number, rows: readonly number[]): void {
    const { bytes, starts, ends, width } = table;
    for (const row of rows) {
      const field = row * width + place;
      const end = ends[field];
      if (starts[field] === end || (end >= 0 && !Number.isNaN(readers[place](bytes, starts[field], end)))) continue;
      const type = widened(types[place], table.fieldText(field));
      if (type !== types[place] && table.recordText(row) !== header) widen(place, type);
      if (types[place].kind === "string") return;
    }
  }

  await readRecords(csv, piece, {
    width: types.length,
    isFull: false,
    takeRegular(table) {
      const rows: number[] = [];
      for (let row = 0; row < table.rows; row++) if (isSampled()) rows.push(row);
      types.forEach((type, place) => type.kind === "string" || widenColumn(table, place, rows));
    },
    takeOther({ text }) {
      if (text === header || !isSampled()) return;
      const fields = splitter.split(text);
      types.forEach((type, place) => widen(place, widened(type, fields[place] ?? null)));
    },
  });
  return types;
}
