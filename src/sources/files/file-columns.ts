/** What a query can ask about a row's file. A file counts as one block, so no value depends on how it is cut. */
import type { Value } from "../../sql/types/value.js";
import { BIGINT, field, STRING, structOf, TIMESTAMP, type Field } from "../../sql/types/data-type.js";
import { basename, originOf } from "../../storage/paths.js";
import type { DataFile } from "./discovery.js";

export interface FileColumn {
  readonly field: Field;
  valueOf(file: DataFile): Value;
}

const METADATA = structOf([
  field("file_path", STRING, false),
  field("file_name", STRING, false),
  field("file_size", BIGINT, false),
  field("file_block_start", BIGINT, false),
  field("file_block_length", BIGINT, false),
  field("file_modification_time", TIMESTAMP, false),
]);

export const FILE_COLUMNS: readonly FileColumn[] = [
  {
    field: field("_metadata", METADATA, false),
    valueOf: (file) => [
      hadoopPath(escaped(file.path)),
      escaped(basename(file.path)),
      BigInt(file.size),
      0n,
      BigInt(file.size),
      modificationTime(file),
    ],
  },
  {
    field: field("input_file_name()", STRING, false),
    valueOf: ({ path }) => (originOf(path) ? "" : "file://") + escaped(path),
  },
  { field: field("input_file_block_start()", BIGINT, false), valueOf: () => 0n },
  { field: field("input_file_block_length()", BIGINT, false), valueOf: ({ size }) => BigInt(size) },
];

export function hadoopPath(path: string): string {
  return originOf(path) ? path : `file:${path}`;
}

/** In microseconds. 0 where the storage does not tell. */
export function modificationTime({ modifiedAt }: DataFile): bigint {
  return BigInt(modifiedAt) * 1000n;
}

/** As in Java's URIs, which leave letters beyond ASCII alone. */
function escaped(path: string): string {
  return path.replace(/[\s\p{Cc}"#%<>?[\\\]^`{|}]/gu, encodeURIComponent);
}
