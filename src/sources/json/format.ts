import type { Format, ReadRequest } from "../../sql/api/formats.js";
import { JsonCursor, JsonFault } from "../../sql/functions/formats/json/cursor.js";
import { finalType, mergedType, NO_FIELDS, typeWidener } from "../../sql/functions/formats/json/infer.js";
import { JSON_OPTIONS, jsonOptions, type JsonOptions } from "../../sql/functions/formats/json/options.js";
import { JsonReader } from "../../sql/functions/formats/json/read.js";
import { corruptPlace, flagOption } from "../../sql/functions/formats/options.js";
import type { ScanTask } from "../../sql/plan/relation.js";
import { field, STRING, structOf, type DataType, type Field, type StructType } from "../../sql/types/data-type.js";
import type { Value } from "../../sql/types/value.js";
import type { ReadHooks } from "../../storage/text/reader.js";
import { readWholeText } from "../../storage/text/whole-files.js";
import { findFiles, type FileSet } from "../files/discovery.js";
import { noSchema } from "../files/file-relation.js";
import { checkOptions } from "../files/options.js";
import { Judge, refuseCorruptAlone } from "../text/faults.js";
import { LAYOUT_OPTIONS, layoutOf, linesOf, type Layout, type Piece } from "../text/pieces.js";
import { hooksOf, loadRows, textRelation, type TextScan } from "../text/scan.js";
import { survey, type Surveying } from "../text/survey.js";

export const json: Format = {
  async relation(request) {
    checkOptions("JSON", request.options, ["multiLine", "samplingRatio", ...JSON_OPTIONS, ...LAYOUT_OPTIONS]);
    const layout = layoutOf(request.options, flagOption(request.options, "multiLine"));
    const options = jsonOptions(request.options, request.settings);
    const fileSet = await findFiles(request);
    const schema = fileSet.dataSchema ?? (await inferredSchema(request, fileSet, layout, options));
    // Refuses a schema that it cannot read before any query runs.
    new JsonReader(options, true).rows(schema, corruptPlace(schema, options));
    const check = (columns: readonly number[]): void => refuseCorruptAlone(schema, columns, options);
    return textRelation(fileSet, { name: "json", layout, schema, options, open: openJson, check });
  },
  write: async (request) => (await import("./write.js")).writeJson(request),
};

/** A document is a line, or else the whole file. */
async function* documentsOf(piece: Piece, layout: Layout, hooks: ReadHooks): AsyncGenerator<string[]> {
  if (layout.spansLines) yield [await readWholeText(piece.file, hooks, layout)];
  else yield* linesOf(piece, layout, hooks);
}

function lineOf({ offset }: JsonFault, document: string, firstLine: number): number {
  let line = firstLine;
  for (let at = document.indexOf("\n"); at !== -1 && at < offset; at = document.indexOf("\n", at + 1)) line++;
  return line;
}

export function openJson(scan: TextScan<JsonOptions>, task: ScanTask): Promise<string> {
  const { source, layout, schema, columns, options } = scan;
  const hooks = hooksOf(task);
  const fields = columns.map((column) => schema[column]);
  const corrupt = corruptPlace(fields, options);
  const reader = new JsonReader(options, true);
  const root = reader.rows(fields, corrupt);
  let saidRest = false;

  function rowsOf(document: string, line: number, judge: Judge): Value[][] {
    const rows = reader.read(document, root) as Value[][] | null | undefined;
    const { fault, cursor } = reader;
    if (rows && !saidRest && !cursor.isAtEnd() && cursor.peek() === "object") {
      const remedy = layout.spansLines ? "If each has its own line, leave out multiLine" : "Give each its own line";
      hooks.warn(`In ${source}, more JSON follows a record and was not read. ${remedy}, or put them in an array.`);
      saidRest = true;
    }
    if (!fault) return rows ?? [];
    if (!judge.isKept(document, lineOf(fault, document, line), fault.message)) return [];
    return (rows ?? [[]]).map((row) =>
      fields.map((_, place) => (place === corrupt ? document : (row?.[place] ?? null))),
    );
  }

  return loadRows(scan, task, async function* (piece) {
    const judge = new Judge(piece, options, task);
    let line = 0;
    for await (const documents of documentsOf(piece, layout, hooks)) {
      const batch: Value[][] = [];
      for (const document of documents)
        for (const row of rowsOf(document, line++, judge)) batch.push(row ?? fields.map(() => null));
      yield batch;
    }
    judge.finish(line);
  });
}

async function inferredSchema(
  request: ReadRequest,
  fileSet: FileSet,
  layout: Layout,
  options: JsonOptions,
): Promise<readonly Field[]> {
  if (fileSet.files.length === 0) throw noSchema("JSON", fileSet);
  const found = await survey<JsonOptions, DataType>(request, fileSet.files, {
    layout,
    look: widenRecordType,
    setup: options,
    nothing: NO_FIELDS,
  });
  return ((finalType(found.reduce(mergedType, NO_FIELDS), options) ?? NO_FIELDS) as StructType).fields;
}

export async function widenRecordType(
  options: JsonOptions,
  piece: Piece,
  before: DataType,
  { layout, hooks, isSampled }: Surveying,
): Promise<DataType> {
  const cursor = new JsonCursor(options);
  const widen = typeWidener(cursor, options);
  const corrupt = [field(options.corruptColumn, STRING)];
  const judge = new Judge(piece, options);
  let [known, line, hasCorrupt] = [before, 0, false];

  function widenDocument(document: string): DataType {
    const isList = cursor.start(document).peek() === "array";
    let type = known;
    for (let more = !isList || cursor.open(); more; more = isList && cursor.moreElements()) type = widen(type);
    if (type.kind === "struct") return type;
    throw new JsonFault("a record should be an object", 0);
  }

  for await (const documents of documentsOf(piece, layout, hooks)) {
    for (const document of documents) {
      try {
        if (isSampled()) known = widenDocument(document);
      } catch (fault) {
        if (!(fault instanceof JsonFault)) throw fault;
        hasCorrupt = judge.isKept(document, lineOf(fault, document, line), fault.message);
      }
      line++;
    }
  }
  return hasCorrupt ? mergedType(known, structOf(corrupt)) : known;
}
