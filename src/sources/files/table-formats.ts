import { basename, dirname, join } from "../../storage/paths.js";
import { unsupported } from "../../sql/errors.js";
import { storageFor, type Entry } from "../../storage/storage.js";

const LOGS = new Map([
  ["_delta_log", "Delta Lake tables"],
  [".hoodie", "Hudi tables"],
  ["_spark_metadata", "the output of Spark's streaming queries"],
]);

/** In these, a log says which files count. Reading them all would bring back rows that were deleted or never committed. */
export async function refuseTableFormats(entries: readonly Entry[]): Promise<void> {
  for (const { path, kind } of entries) {
    if (kind !== "folder") continue;
    const format = (await isIcebergMetadata(path)) ? "Iceberg tables" : LOGS.get(basename(path));
    if (!format) continue;
    throw unsupported(
      `${format}, and ${dirname(path)} has the folder ${basename(path)}`,
      `Export the data as plain files. To read every file, with any stale rows, give a glob such as ${join(dirname(path), "*.parquet")}.`,
    );
  }
}

async function isIcebergMetadata(folder: string): Promise<boolean> {
  if (basename(folder) !== "metadata") return false;
  return (await storageFor(folder).list(folder)).some(({ path }) => /\.metadata\.json(\.gz)?$/.test(path));
}
