import type { WriteRequest } from "../../sql/api/formats.js";
import { jsonOptions } from "../../sql/functions/formats/json/options.js";
import { jsonRecord } from "../../sql/functions/formats/json/record-sql.js";
import { writeFiles } from "../files/write-files.js";
import { LINE_OPTIONS, lineEncoding, lineLayout, TIME_OPTIONS } from "../text/write-lines.js";

export function writeJson(request: WriteRequest): Promise<void> {
  return writeFiles(request, {
    name: "JSON",
    options: [...LINE_OPTIONS, ...TIME_OPTIONS, "ignoreNullFields", "pretty", "sortKeys"],
    encoding(fields, options) {
      const style = jsonOptions(options, request.settings);
      return lineEncoding(".json", lineLayout({ options }), (columns) =>
        jsonRecord(
          columns.map((column, place) => [fields[place].name, column]),
          style,
        ),
      );
    },
  });
}
