/** From a table's provider to the format that reads and writes its data. */
import { unsupported } from "../errors.js";
import type { Properties } from "../syntax/table-statement.js";
import { delimitersOf, type Delimiters } from "./delimited-text.js";

const OF_FILES = /^(org\.apache\.spark\.sql\.)?(avro|binaryfile|csv|hive|json|libsvm|orc|parquet|text)$/i;
const HIVE_FORMATS = new Map([
  ["parquet", "parquet"],
  ["parquetfile", "parquet"],
  ["orc", "orc"],
  ["orcfile", "orc"],
  ["avro", "avro"],
  ["jsonfile", "json"],
]);

/** A table's options serve its writers too. */
const FOR_WRITING =
  /^(compression|codec|maxrecordsperfile|partitionoverwritemode|quoteall|escapequotes|escapeformulas|ignorenullfields|recordname|recordnamespace)$/;

export interface Storing {
  readonly format: string;
  readonly options: Properties;
  /** Set if the format holds only lines of text. */
  readonly delimiters?: Delimiters;
}

/** Only such a table gets a folder in the warehouse. */
export function keepsFiles(provider: string): boolean {
  return OF_FILES.test(provider);
}

export function isHive(provider: string): boolean {
  return provider.toLowerCase() === "hive";
}

export function storingOf({ provider, options }: { readonly provider: string; readonly options: Properties }): Storing {
  if (!isHive(provider)) return { format: provider, options };
  const { fileformat = "textfile", ...others } = options;
  const { compression } = options;
  if (fileformat.toLowerCase() === "textfile")
    return { format: "text", options: compression ? { compression } : {}, delimiters: delimitersOf(options) };
  const format = HIVE_FORMATS.get(fileformat.toLowerCase());
  if (format) return { format, options: others };
  throw unsupported(`tables STORED AS ${fileformat}`, "Use PARQUET, ORC, AVRO, JSONFILE or TEXTFILE.");
}

export function forReading(options: Properties): Properties {
  return Object.fromEntries(Object.entries(options).filter(([key]) => !FOR_WRITING.test(key)));
}
