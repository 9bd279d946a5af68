import type { WriteRequest } from "../../sql/api/formats.js";
import { SqlError } from "../../sql/errors.js";
import { structOf, typeSql } from "../../sql/types/data-type.js";
import { writeFiles } from "../files/write-files.js";
import { LINE_OPTIONS, lineEncoding, lineLayout } from "./write-lines.js";

export function writeText(request: WriteRequest): Promise<void> {
  return writeFiles(request, {
    name: "text",
    options: LINE_OPTIONS,
    encoding(fields, options) {
      if (fields.length !== 1 || fields[0].type.kind !== "string") {
        throw new SqlError(
          "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
          `Text has one STRING column, but the rows are ${typeSql(structOf(fields))}. Use concat_ws, or write CSV.`,
        );
      }
      return lineEncoding(".txt", lineLayout({ options }), ([line]) => line);
    },
  });
}
