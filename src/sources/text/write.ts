import type { WriteRequest } from "../../sql/api/formats.js";
import { SqlError } from "../../sql/errors.js";
import { structOf, typeSql } from "../../sql/types/data-type.js";
import type { Chunks } from "../../storage/storage.js";
import type { FileRows } from "../files/file-encoding.js";
import { writeFiles } from "../files/write-files.js";
import { encodeRows, LINE_OPTIONS, lineLayout, type LineLayout } from "./write-lines.js";

export function writeText(request: WriteRequest): Promise<void> {
  return writeFiles(request, {
    name: "text",
    options: LINE_OPTIONS,
    encoding(fields) {
      if (fields.length !== 1 || fields[0].type.kind !== "string") {
        throw new SqlError(
          "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
          `Text has one STRING column, but the rows are ${typeSql(structOf(fields))}. Use concat_ws, or write CSV.`,
        );
      }
      const layout = lineLayout(request);
      return { extension: `.txt${layout.codec.extension}`, setup: layout, encode: encodeText };
    },
  });
}

export function encodeText(layout: LineLayout, rows: FileRows): Chunks {
  return encodeRows(layout, rows, ([text]) => (text as string | null) ?? "");
}
