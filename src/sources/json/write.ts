import type { WriteRequest } from "../../sql/api/formats.js";
import { jsonOptions, type JsonOptions } from "../../sql/functions/formats/json/options.js";
import { jsonWriter } from "../../sql/functions/formats/json/write.js";
import { structOf, type StructType } from "../../sql/types/data-type.js";
import type { Chunks } from "../../storage/storage.js";
import type { FileRows } from "../files/file-encoding.js";
import { writeFiles } from "../files/write-files.js";
import { encodeRows, LINE_OPTIONS, lineLayout, TIME_OPTIONS, type LineLayout } from "../text/write-lines.js";

interface JsonFile {
  readonly layout: LineLayout;
  readonly options: JsonOptions;
  readonly type: StructType;
}

export function writeJson(request: WriteRequest): Promise<void> {
  return writeFiles<JsonFile>(request, {
    name: "JSON",
    options: [...LINE_OPTIONS, ...TIME_OPTIONS, "ignoreNullFields", "pretty", "sortKeys"],
    encoding(fields, options) {
      const layout = lineLayout(request);
      const setup = { layout, options: jsonOptions(options, request.settings), type: structOf(fields) };
      return { extension: `.json${layout.codec.extension}`, setup, encode: encodeJson };
    },
  });
}

export function encodeJson({ layout, options, type }: JsonFile, rows: FileRows): Chunks {
  return encodeRows(layout, rows, jsonWriter(type, options));
}
