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

/** The field that made a column a STRING. */
export interface Spoiler {
  readonly path: string;
  readonly place: number;
  readonly text: string;
}

export interface Inferred {
  readonly types: readonly DataType[];
  readonly spoilers: readonly Spoiler[];
}

/** No number or date is longer. */
const SPOILER_CHARACTERS = 100;

export async function widenTypes(
  given: CsvFileOptions,
  piece: Piece,
  known: Inferred,
  { layout, hooks, isSampled }: Surveying,
): Promise<Inferred> {
  const csv = await CsvFile.open(piece.file, layout, given, hooks);
  const { options } = csv;
  const [types, spoilers] = [[...known.types], [...known.spoilers]];
  const [splitter, widened] = [new CsvSplitter(options), fieldWidener(options)];
  // As in Spark, a header that is repeated further down says nothing about types.
  const header = options.header ? csv.first?.text : undefined;
  // A plain value widens no type, but for a decimal, whose digits count.
  const readerOf = (type: DataType): PlainReader =>
    type.kind === "decimal" ? NEVER_PLAIN : plainReader(type, options);
  const readers = types.map(readerOf);

  function widen(place: number, text: string | null, recordText: () => string): void {
    const type = widened(types[place], text);
    if (text === null || type === types[place] || recordText() === header) return;
    [types[place], readers[place]] = [type, readerOf(type)];
    if (type.kind === "string") spoilers.push({ path: csv.path, place, text: text.slice(0, SPOILER_CHARACTERS) });
  }

  function widenColumn(table: FieldTable, place: number, rows: readonly number[]): void {
    const { bytes, starts, ends, width } = table;
    for (const row of rows) {
      const field = row * width + place;
      const end = ends[field];
      if (starts[field] === end || (end >= 0 && !Number.isNaN(readers[place](bytes, starts[field], end)))) continue;
      widen(place, table.fieldText(field), () => table.recordText(row));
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
      if (!isSampled()) return;
      const fields = splitter.split(text);
      types.forEach((_, place) => widen(place, fields[place] ?? null, () => text));
    },
  });
  return { types, spoilers };
}
