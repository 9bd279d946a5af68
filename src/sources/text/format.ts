import type { Format } from "../../sql/api/formats.js";
import { SqlError } from "../../sql/errors.js";
import { flagOption } from "../../sql/functions/formats/options.js";
import type { ScanTask } from "../../sql/plan/relation.js";
import { field, STRING, structOf, typeSql } from "../../sql/types/data-type.js";
import { readWholeText } from "../../storage/text/whole-files.js";
import { findFiles } from "../files/discovery.js";
import { checkOptions } from "../files/options.js";
import { LAYOUT_OPTIONS, layoutOf, linesOf } from "./pieces.js";
import { hooksOf, loadRows, textRelation, type TextScan } from "./scan.js";

export const text: Format = {
  async relation(request) {
    checkOptions("text", request.options, [...LAYOUT_OPTIONS, "wholetext"]);
    const layout = layoutOf(request.options, flagOption(request.options, "wholetext"));
    const fileSet = await findFiles(request);
    const schema = fileSet.dataSchema ?? [field("value", STRING)];
    if (schema.length !== 1 || schema[0].type.kind !== "string") {
      throw new SqlError(
        "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
        `Text has one STRING column, but the schema is ${typeSql(structOf(schema))}. Leave the schema out, or read CSV.`,
      );
    }
    return textRelation(fileSet, { name: "text", layout, schema, options: undefined, open: openText });
  },
  write: async (request) => (await import("./write.js")).writeText(request),
};

export function openText(scan: TextScan<undefined>, task: ScanTask): Promise<string> {
  const { layout } = scan;
  return loadRows(scan, task, async function* (piece) {
    if (layout.spansLines) yield [[await readWholeText(piece.file, hooksOf(task), layout)]];
    else for await (const lines of linesOf(piece, layout, hooksOf(task))) yield lines.map((line) => [line]);
  });
}
