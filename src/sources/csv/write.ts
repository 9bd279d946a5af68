import type { WriteRequest } from "../../sql/api/formats.js";
import { SqlError } from "../../sql/errors.js";
import { csvOptions } from "../../sql/functions/formats/csv/options.js";
import { csvRecord } from "../../sql/functions/formats/csv/record-sql.js";
import { csvWriter } from "../../sql/functions/formats/csv/write.js";
import { badOption, flagOption } from "../../sql/functions/formats/options.js";
import { isNested, STRING, typeSql, type Field } from "../../sql/types/data-type.js";
import { writeFiles } from "../files/write-files.js";
import { LINE_OPTIONS, lineEncoding, lineLayout, TIME_OPTIONS } from "../text/write-lines.js";

const OPTIONS = [
  ...["header", "sep", "delimiter", "quote", "escape", "charToEscapeQuoteEscaping", "comment", "quoteAll"],
  ...["escapeQuotes", "escapeFormulas", "ignoreLeadingWhiteSpace", "ignoreTrailingWhiteSpace", "nullValue"],
  ...["emptyValue", "extension", ...TIME_OPTIONS, ...LINE_OPTIONS],
];

export function writeCsv(request: WriteRequest): Promise<void> {
  return writeFiles(request, {
    name: "CSV",
    options: OPTIONS,
    encoding(fields, options) {
      refuseNested(fields);
      const { extension = "csv" } = options;
      if (!/^[a-z]+$/i.test(extension)) throw badOption("extension", "letters, such as tsv", extension);
      const layout = lineLayout({ options });
      const style = {
        ...csvOptions(options, request.settings, "write"),
        escapesFormulas: flagOption(options, "escapeFormulas"),
        lineEnd: layout.lineEnd,
      };
      const names = csvWriter(
        fields.map(() => STRING),
        style,
      )(fields.map(({ name }) => name));
      const header = flagOption(options, "header") ? names : undefined;
      return lineEncoding(`.${extension}`, { ...layout, header }, (columns) => csvRecord(columns, style));
    },
  });
}

function refuseNested(fields: readonly Field[]): void {
  const nested = fields.find(({ type }) => isNested(type));
  if (!nested) return;
  throw new SqlError(
    "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    `CSV cannot hold \`${nested.name}\`, which is ${typeSql(nested.type)}. Use to_json on it, or write JSON or Parquet.`,
  );
}
