import type { Format, ReadRequest } from "../../sql/api/formats.js";
import { SqlError, unsupported } from "../../sql/errors.js";
import { numberMarksOf } from "../../sql/functions/formats/csv/local-numbers.js";
import { NO_FIELDS } from "../../sql/functions/formats/json/infer.js";
import { JSON_OPTIONS, jsonOptions } from "../../sql/functions/formats/json/options.js";
import { flagOption } from "../../sql/functions/formats/options.js";
import type { DataType, Field } from "../../sql/types/data-type.js";
import { findFiles, type FileSet } from "../files/discovery.js";
import { noSchema } from "../files/file-relation.js";
import { checkOptions } from "../files/options.js";
import { otherFormatOf } from "../files/wrong-format.js";
import { LAYOUT_OPTIONS, layoutOf, type Cut, type Layout } from "../text/pieces.js";
import { textRelation } from "../text/scan.js";
import { survey } from "../text/survey.js";
import { JsonCutter } from "./borders.js";
import { schemaOfTypes, widenRecordType } from "./inference.js";
import type { JsonFileOptions } from "./records.js";
import { JsonRows } from "./rows.js";
import { openJson } from "./scan.js";

export const json: Format = {
  async relation(request) {
    const options = optionsOf(request);
    const layout = layoutOf(request.options, options.multiLine === true);
    const fileSet = await findFiles(request);
    const cutter = new JsonCutter(request, fileSet.files, layout, options);
    const cut: Cut = (file, targetBytes) => cutter.cut(file, targetBytes);
    const schema = fileSet.dataSchema ?? (await inferredSchema(request, fileSet, layout, options, cut));
    // Refuses a schema that it cannot read before any query runs.
    new JsonRows(schema, [...schema.keys()], options);
    const hasNothing = !fileSet.dataSchema && schema.length === 1 && schema[0].name === options.corruptColumn;
    const refusal = hasNothing ? await nothingRead(fileSet, options) : undefined;
    const check = (): void => {
      if (refusal) throw new SqlError("UNSUPPORTED_FEATURE.QUERY_ONLY_CORRUPT_RECORD_COLUMN", refusal);
    };
    return textRelation(fileSet, { name: "json", layout, schema, options, open: openJson, check, cut });
  },
  write: async (request) => (await import("./write.js")).writeJson(request),
  parse: async (strings, request) => (await import("./strings.js")).parseJson(strings, request, optionsOf(request)),
};

function optionsOf({ options, settings }: ReadRequest): JsonFileOptions {
  if (options.singlevariantcolumn !== undefined)
    throw unsupported("the option singleVariantColumn", "Read the lines with text, and use get_json_object.");
  checkOptions("JSON", options, ["multiLine", "samplingRatio", ...JSON_OPTIONS, ...LAYOUT_OPTIONS]);
  const isOpen = options.multiline === undefined && options.linesep === undefined;
  return {
    ...jsonOptions({ ...options, locale: "en" }, settings),
    numberMarks: numberMarksOf({ locale: "en", ...options }),
    multiLine: isOpen ? undefined : flagOption(options, "multiLine"),
  };
}

async function inferredSchema(
  request: ReadRequest,
  fileSet: FileSet,
  layout: Layout,
  options: JsonFileOptions,
  cut: Cut,
): Promise<readonly Field[]> {
  if (fileSet.files.length === 0) throw noSchema("JSON", fileSet);
  const work = { layout, look: widenRecordType, setup: options, nothing: NO_FIELDS };
  return schemaOfTypes(await survey<JsonFileOptions, DataType>(request, fileSet.files, work, { cut }), options);
}

async function nothingRead({ files }: FileSet, { multiLine }: JsonFileOptions): Promise<string> {
  const file = files.find(({ size }) => size > 0) ?? files[0];
  const other = await otherFormatOf(file, "json");
  if (other) return `Cannot read ${file.path} as JSON: ${other}`;
  const remedy =
    multiLine === false
      ? "If a record spans several lines, leave out the options multiLine and lineSep."
      : "It may be truncated, or its records may not be objects. The mode FAILFAST names the first fault.";
  return `No record of ${file.path} could be read. ${remedy}`;
}
