import type { WriteRequest } from "../../sql/api/formats.js";
import { SqlError } from "../../sql/errors.js";
import { csvOptions, type CsvOptions } from "../../sql/functions/formats/csv/options.js";
import { csvWriter } from "../../sql/functions/formats/csv/write.js";
import { badOption, flagOption } from "../../sql/functions/formats/options.js";
import { isNested, STRING, typeSql, type Field } from "../../sql/types/data-type.js";
import type { Chunks } from "../../storage/storage.js";
import type { FileRows } from "../files/file-encoding.js";
import { writeFiles } from "../files/write-files.js";
import { encodeRows, LINE_OPTIONS, lineLayout, TIME_OPTIONS, type LineLayout } from "../text/write-lines.js";

const OPTIONS = [
  ...["header", "sep", "delimiter", "quote", "escape", "charToEscapeQuoteEscaping", "comment", "quoteAll"],
  ...["escapeQuotes", "escapeFormulas", "ignoreLeadingWhiteSpace", "ignoreTrailingWhiteSpace", "nullValue"],
  ...["emptyValue", "extension", ...TIME_OPTIONS, ...LINE_OPTIONS],
];

interface CsvFile {
  readonly layout: LineLayout;
  readonly options: CsvOptions;
  readonly fields: readonly Field[];
  readonly header: boolean;
  readonly escapesFormulas: boolean;
}

export function writeCsv(request: WriteRequest): Promise<void> {
  return writeFiles<CsvFile>(request, {
    name: "CSV",
    options: OPTIONS,
    encoding(fields, options) {
      refuseNested(fields);
      const { extension = "csv" } = options;
      if (!/^[a-z]+$/i.test(extension)) throw badOption("extension", "letters, such as tsv", extension);
      const setup = {
        layout: lineLayout(request),
        options: csvOptions(options, request.settings, "write"),
        fields,
        header: flagOption(options, "header"),
        escapesFormulas: flagOption(options, "escapeFormulas"),
      };
      return { extension: `.${extension}${setup.layout.codec.extension}`, setup, encode: encodeCsv };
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

export function encodeCsv({ layout, options, fields, header, escapesFormulas }: CsvFile, rows: FileRows): Chunks {
  const recordOf = csvWriter(
    fields.map(({ type }) => type),
    options,
    { escapesFormulas, lineEnd: layout.lineEnd },
  );
  const namesOf = csvWriter(
    fields.map(() => STRING),
    options,
    { escapesFormulas, lineEnd: layout.lineEnd },
  );
  // Readers skip an empty line, which would lose the row of a lone null.
  const loneNull = options.quote.repeat(2);
  const names = header ? namesOf(fields.map(({ name }) => name)) : undefined;
  return encodeRows(layout, rows, (row) => recordOf(row) || loneNull, names);
}
