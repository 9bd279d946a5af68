/** Each file's writer holds a row group, so together they hold about this many rows. */
const BUFFERED_ROWS = 500_000;
const ROW_GROUP_ROWS = { least: 4096, most: 122_880 };
/** A column of a row group is written, and later read, as one page that cannot spill. So a thread's memory holds this many. */
const ROW_GROUPS_IN_MEMORY = 32;
/** Stands in where DuckDB cannot count a row group's bytes. */
const GUESSED_ROW_BYTES = 64;

/** Sizes the row groups of so many Parquet files, written at once, to a task's memory. */
export function rowGroupOptions(
  { threads, memoryBytes }: { threads: number; memoryBytes: number },
  files: number,
): string {
  const { least, most } = ROW_GROUP_ROWS;
  const bytes = Math.ceil(memoryBytes / threads / ROW_GROUPS_IN_MEMORY);
  const rows = Math.min(most, BUFFERED_ROWS / files, threads > 1 ? bytes / GUESSED_ROW_BYTES : Infinity);
  return `ROW_GROUP_SIZE ${Math.max(least, Math.ceil(rows))}${threads === 1 ? `, ROW_GROUP_SIZE_BYTES ${bytes}` : ""}`;
}
