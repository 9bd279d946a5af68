/** What a query can ask about a row's file. A file counts as one block, so no value depends on how it is cut. */
import { FILE_FIELDS } from "../../sql/plan/file-fields.js";
import type { Value } from "../../sql/types/value.js";
import type { Field } from "../../sql/types/data-type.js";
import { basename, originOf } from "../../storage/paths.js";
import type { DataFile } from "./discovery.js";

export interface FileColumn {
  readonly field: Field;
  valueOf(file: DataFile): Value;
}

export const FILE_COLUMNS: readonly FileColumn[] = [
  {
    field: FILE_FIELDS.metadata,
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
    field: FILE_FIELDS.name,
    valueOf: ({ path }) => (originOf(path) ? "" : "file://") + escaped(path),
  },
  { field: FILE_FIELDS.blockStart, valueOf: () => 0n },
  { field: FILE_FIELDS.blockLength, valueOf: ({ size }) => BigInt(size) },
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
