import type { Format, ReadRequest } from "../../sql/api/formats.js";
import { SqlError } from "../../sql/errors.js";
import { mergedType, typeWidener } from "../../sql/functions/formats/csv/infer.js";
import { CSV_OPTIONS, csvOptions } from "../../sql/functions/formats/csv/options.js";
import { CsvSplitter } from "../../sql/functions/formats/csv/splitter.js";
import { corruptPlace, flagOption } from "../../sql/functions/formats/options.js";
import { field, isNested, STRING, typeSql, VOID, type DataType, type Field } from "../../sql/types/data-type.js";
import { findFiles, type FileSet } from "../files/discovery.js";
import { noSchema } from "../files/file-relation.js";
import { checkOptions } from "../files/options.js";
import { refuseCorruptAlone } from "../text/faults.js";
import { LAYOUT_OPTIONS, layoutOf, type Layout, type Piece } from "../text/pieces.js";
import { textRelation } from "../text/scan.js";
import { survey, type Surveying } from "../text/survey.js";
import { columnNames, firstRecord, type CsvFileOptions } from "./header.js";
import { plainPattern } from "./plain-pattern.js";
import { mapRecords } from "./records.js";
import { openCsv } from "./scan.js";

const FILE_OPTIONS = ["header", "inferSchema", "multiLine", "enforceSchema", "samplingRatio", "columnPruning"];

export const csv: Format = {
  async relation(request) {
    const { options: given, settings } = request;
    checkOptions("CSV", given, [...FILE_OPTIONS, ...CSV_OPTIONS, ...LAYOUT_OPTIONS]);
    const layout = layoutOf(given, flagOption(given, "multiLine"));
    const options: CsvFileOptions = {
      ...csvOptions(given, settings, "read"),
      header: flagOption(given, "header"),
      enforceSchema: flagOption(given, "enforceSchema", true),
      columnPruning: flagOption(given, "columnPruning", !layout.spansLines),
      caseSensitive: settings.caseSensitive,
    };
    const fileSet = await findFiles(request);
    const schema = fileSet.dataSchema ?? (await foundSchema(request, fileSet, layout, options));
    checkSchema(schema, options);
    const check = (columns: readonly number[]): void => refuseCorruptAlone(schema, columns, options);
    return textRelation(fileSet, { name: "csv", layout, schema, options, open: openCsv, check });
  },
  write: async (request) => (await import("./write.js")).writeCsv(request),
};

function checkSchema(schema: readonly Field[], options: CsvFileOptions): void {
  corruptPlace(schema, options);
  const nested = schema.find(({ type }) => isNested(type));
  if (!nested) return;
  throw new SqlError(
    "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    `CSV cannot hold the column ${nested.name}, which is ${typeSql(nested.type)}. Read a STRING, and use from_json on it.`,
  );
}

async function foundSchema(
  request: ReadRequest,
  fileSet: FileSet,
  layout: Layout,
  options: CsvFileOptions,
): Promise<Field[]> {
  if (fileSet.files.length === 0) throw noSchema("CSV", fileSet);
  const first = await firstRecord(fileSet.files, layout, options);
  if (first === undefined) return [];
  const names = columnNames(first, options);
  const nothing = names.map(() => VOID);
  const found = flagOption(request.options, "inferSchema")
    ? await survey(request, fileSet.files, { layout, look: widenTypes, setup: { options, first }, nothing })
    : [];
  return names.map((name, place) => {
    const type = found.reduce((known, types) => mergedType(known, types[place], options), VOID);
    return field(name, type.kind === "void" ? STRING : type);
  });
}

/** As in Spark, a header is whatever equals the `first` record. */
export async function widenTypes(
  { options, first }: { options: CsvFileOptions; first: string },
  piece: Piece,
  known: DataType[],
  { layout, hooks, isSampled }: Surveying,
): Promise<DataType[]> {
  const [types, splitter, widen] = [[...known], new CsvSplitter(options), typeWidener(options)];
  let isHeader = options.header && layout.spansLines;
  let [fitting, fitted] = [plainPattern(types, options), [...types]];
  const batches = mapRecords(piece, { layout, options, hooks }, (record) => {
    const isData = !isHeader && !(options.header && record === first);
    if (isData && isSampled() && !fitting?.test(record)) widen(types, splitter.split(record));
    isHeader = false;
  });
  while (!(await batches.next()).done) {
    if (types.some((type, place) => type !== fitted[place]))
      [fitting, fitted] = [plainPattern(types, options), [...types]];
  }
  return types;
}
