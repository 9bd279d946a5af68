import { messageOf } from "../../config/errors.js";
import { warn } from "../../config/log.js";
import type { Format, ReadRequest } from "../../sql/api/formats.js";
import { SqlError } from "../../sql/errors.js";
import { mergedType } from "../../sql/functions/formats/csv/infer.js";
import { corruptPlace, flagOption } from "../../sql/functions/formats/options.js";
import { field, isNested, STRING, typeSql, VOID, type Field } from "../../sql/types/data-type.js";
import { lookInto } from "../files/bad-files.js";
import { findFiles, type FileSet } from "../files/discovery.js";
import { noSchema } from "../files/file-relation.js";
import { checkOptions } from "../files/options.js";
import { lineError } from "../text/faults.js";
import { layoutOf, QUIET, type Layout } from "../text/pieces.js";
import { textRelation } from "../text/scan.js";
import { survey } from "../text/survey.js";
import { adviceOnLayout, adviceOnValues } from "./advice.js";
import { CsvFile } from "./csv-file.js";
import { CSV_FILE_OPTIONS, csvFileOptions, type CsvFileOptions } from "./file-options.js";
import { columnNames } from "./header.js";
import { widenTypes, type Inferred, type Spoiler } from "./inference.js";
import { openCsv } from "./scan.js";

export const csv: Format = {
  async relation(request) {
    checkOptions("CSV", request.options, CSV_FILE_OPTIONS);
    const layout = layoutOf(request.options, false);
    const options = csvFileOptions(request.options, request.settings);
    const fileSet = await findFiles(request);
    const leading = await leadingFile(fileSet, layout, options);
    const misplaced = leading && adviceOnLayout(leading);
    if (misplaced) warn(misplaced);
    const { schema, spoilers } = await schemaOf(request, fileSet, leading, options);
    checkSchema(schema, options);
    if (leading && !misplaced) for (const advice of adviceOnValues(leading, schema, spoilers)) warn(advice);
    const namesFrom = fileSet.dataSchema || misplaced ? undefined : leading?.path;
    return textRelation(fileSet, {
      name: "csv",
      layout,
      schema,
      options: { ...options, hasLayoutAdvice: !!misplaced, namesFrom },
      open: openCsv,
    });
  },
  parse: async (strings, request) => (await import("./strings.js")).parseCsv(strings, request),
  write: async (request) => (await import("./write.js")).writeCsv(request),
};

function checkSchema(schema: readonly Field[], options: CsvFileOptions): void {
  corruptPlace(schema, options);
  const unfit = schema.find(({ type }) => isNested(type) || type.kind === "interval");
  if (!unfit) return;
  throw new SqlError(
    "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    `CSV cannot hold the column ${unfit.name}, which is ${typeSql(unfit.type)}. Read a STRING, and use from_json or a cast on it.`,
  );
}

/** The one that names the columns: as in Spark, the largest that has a record. */
async function leadingFile(fileSet: FileSet, layout: Layout, options: CsvFileOptions): Promise<CsvFile | undefined> {
  for (const file of fileSet.files.filter(({ size }) => size > 0).sort((a, b) => b.size - a.size)) {
    const opening = lookInto(fileSet, "CSV", file, () => CsvFile.open(file, layout, options, QUIET));
    // With a schema, a file that cannot be read matters only to a query that reads it.
    if (fileSet.dataSchema)
      return opening.then(
        (opened) => opened?.first && opened,
        () => undefined,
      );
    const opened = await opening;
    if (opened?.first) return opened;
  }
  return undefined;
}

async function schemaOf(
  request: ReadRequest,
  fileSet: FileSet,
  leading: CsvFile | undefined,
  options: CsvFileOptions,
): Promise<{ schema: readonly Field[]; spoilers?: Spoiler[] }> {
  if (fileSet.dataSchema) return { schema: fileSet.dataSchema };
  if (fileSet.files.length === 0) throw noSchema("CSV", fileSet);
  if (!leading?.first) return { schema: [] };
  const { layout, first, path } = leading;
  let names: string[];
  try {
    names = columnNames(first.text, leading.options);
  } catch (error) {
    throw lineError(path, first.line + 1, messageOf(error));
  }
  if (!flagOption(request.options, "inferSchema")) return { schema: names.map((name) => field(name, STRING)) };
  const nothing: Inferred = { types: names.map(() => VOID), spoilers: [] };
  const found = await survey(request, fileSet.files, { layout, look: widenTypes, setup: options, nothing });
  const schema = names.map((name, place) => {
    const type = found.reduce((known, { types }) => mergedType(known, types[place], options), VOID);
    return field(name, type.kind === "void" ? STRING : type);
  });
  return { schema, spoilers: found.flatMap(({ spoilers }) => spoilers) };
}
