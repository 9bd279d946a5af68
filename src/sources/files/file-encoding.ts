/** How a format turns the rows of one file into its bytes. */
import type { Expr } from "../../sql/plan/expr.js";
import type { StatementRows } from "../../sql/runtime/statement-rows.js";
import type { Field } from "../../sql/types/data-type.js";
import type { Chunks } from "../../storage/storage.js";
import type { Options } from "../../sql/functions/formats/options.js";

/** The rows of one file, on a worker. There may be none. They can be taken once, in one of these ways. */
export type FileRows = Pick<StatementRows, "batches" | "copy" | "lines">;

/** Runs on a worker. It must be an export. */
export type EncodeFile<Setup> = (setup: Setup, rows: FileRows) => Chunks;

export interface FileEncoding<Setup> {
  /** Such as `.snappy.orc`. */
  readonly extension: string;
  /** What DuckDB makes of the columns, for `encode` to get in their place. */
  readonly prepare?: (columns: readonly Expr[]) => Expr[];
  /** Plain data. */
  readonly setup: Setup;
  readonly encode: EncodeFile<Setup>;
}

export interface FileWriter<Setup> {
  /** For messages. */
  readonly name: string;
  /** Those that it takes besides the options of all file formats. Others are refused. */
  readonly options: readonly string[];
  /**
   * Runs on the driver before any task, and throws if the format cannot hold these columns or an option is wrong.
   * @param fields Without the partition columns.
   * @param options Those of the request that it takes.
   */
  encoding(fields: readonly Field[], options: Options): FileEncoding<Setup> | Promise<FileEncoding<Setup>>;
}
