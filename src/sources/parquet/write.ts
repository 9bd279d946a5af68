/** What a task writes into a Parquet file, so that Spark reads the same names and types. */
import type { WriteRequest } from "../../sql/api/formats.js";
import { quoteName, quoteText } from "../../sql/duckdb/literal.js";
import { fieldName } from "../../sql/duckdb/storage-type.js";
import { columnName } from "../../sql/duckdb/task-statement.js";
import { SqlError } from "../../sql/errors.js";
import { containsType, nullableField, structOf, type DataType, type Field } from "../../sql/types/data-type.js";
import { jsonValue, SPARK_SCHEMA_KEY } from "../../sql/types/type-texts.js";
import type { Chunks } from "../../storage/storage.js";
import type { FileEncoding, FileRows } from "../files/file-encoding.js";
import { requireStorable } from "../files/storable-columns.js";
import { writeFiles } from "../files/write-files.js";

/** By Spark's name: DuckDB's, and the file's extension. */
const CODECS: Readonly<Record<string, readonly [name: string, extension: string]>> = {
  none: ["uncompressed", ""],
  uncompressed: ["uncompressed", ""],
  snappy: ["snappy", ".snappy"],
  gzip: ["gzip", ".gz"],
  zstd: ["zstd", ".zstd"],
  brotli: ["brotli", ".br"],
  // Parquet has deprecated Hadoop's framing of LZ4.
  lz4: ["lz4_raw", ".lz4raw"],
  lz4_raw: ["lz4_raw", ".lz4raw"],
};

interface Copying {
  readonly items: string;
  readonly options: string;
}

export function writeParquet(request: WriteRequest): Promise<void> {
  const { options, settings } = request;
  const compression =
    options.compression ?? options["parquet.compression"] ?? settings.conf.read("spark.sql.parquet.compression.codec");
  return writeFiles(request, {
    name: "Parquet",
    options: ["compression", "parquet.compression"],
    encoding: (fields) => encodingOf(fields, compression),
  });
}

export function encodeParquet({ items, options }: Copying, rows: FileRows): Chunks {
  return rows.copy(items, options);
}

function encodingOf(fields: readonly Field[], compression: string): FileEncoding<Copying> {
  if (!Object.hasOwn(CODECS, compression.toLowerCase())) {
    throw new SqlError(
      "CODEC_NOT_AVAILABLE",
      `Parquet cannot be written with ${compression}. Use one of ${Object.keys(CODECS).join(", ")}.`,
    );
  }
  requireStorable("Parquet", fields, ["interval"]);
  const [codec, extension] = CODECS[compression.toLowerCase()];
  const schema = JSON.stringify(jsonValue(structOf(fields.map(nullableField))));
  const items = fields.map(({ name, type }, place) => `${stored(columnName(place), type, 0)} AS ${quoteName(name)}`);
  const options = `COMPRESSION ${codec}, KV_METADATA {${quoteText(SPARK_SCHEMA_KEY)}: ${quoteText(schema)}}`;
  return { extension: `${extension}.parquet`, setup: { items: items.join(", "), options }, encode: encodeParquet };
}

/** Gives structs their fields' names, and marks timestamps as instants. */
function stored(value: string, type: DataType, depth: number): string {
  if (!containsType(type, ({ kind }) => kind === "struct" || kind === "timestamp")) return value;
  const each = (list: string, element: DataType): string =>
    `list_transform(${list}, lambda e${depth}: ${stored(`e${depth}`, element, depth + 1)})`;
  if (type.kind === "array") return each(value, type.element);
  if (type.kind === "map")
    return `map(${each(`map_keys(${value})`, type.key)}, ${each(`map_values(${value})`, type.value)})`;
  if (type.kind !== "struct") return `make_timestamptz(epoch_us(${value}))`;
  const fields = type.fields.map(
    (field, at) =>
      `${quoteName(field.name)} := ${stored(`struct_extract(${value}, ${quoteText(fieldName(at))})`, field.type, depth)}`,
  );
  return `CASE WHEN ${value} IS NOT NULL THEN struct_pack(${fields.join(", ")}) END`;
}
