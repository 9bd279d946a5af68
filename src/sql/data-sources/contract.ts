/** What a program implements to add a source or a sink: formats and relations in terms of plain rows. */
import type { TaskContext } from "../../rdd/task-context.js";
import type { SchemaLike, Struct } from "../api/data-types.js";
import type { Row } from "../rows/row.js";
import type { DataSourceOptions } from "./options.js";

type Awaitable<T> = T | Promise<T>;

/** Give it to `spark.dataSource.register`. Both of its methods run on the driver. */
export interface DataSource<Partition = unknown, Message = unknown> {
  /** For `format(name)` and `USING name`. Case is ignored. */
  readonly name: string;
  /** Makes every BIGINT a `bigint` and every timestamp a `bigint` of microseconds, in rows to write and in filters. */
  readonly exactValues?: boolean;
  reader?(request: DataSourceReadRequest): Awaitable<DataSourceReader<Partition>>;
  /** Gives undefined if nothing is to be written, as in the mode `ignore`. */
  writer?(request: DataSourceWriteRequest): Awaitable<DataSourceWriter<Message> | undefined>;
}

export interface DataSourceReadRequest {
  readonly options: DataSourceOptions;
  /** Those given to `load`. */
  readonly paths: readonly string[];
  /** The one that the program gave, if any. */
  readonly schema?: Struct;
  /** The session's. */
  readonly timeZone: string;
}

export interface DataSourceReader<Partition = unknown> {
  /** By default, the request's. */
  readonly schema?: SchemaLike;
  /** Runs on the driver for each query. A task reads each. By default there is one, which is undefined. */
  partitions?(scan: DataSourceScan): Awaitable<readonly Partition[]>;
  /** Runs on executors. A row is an object, or an array of the scan's columns or of all. */
  read(
    partition: Partition,
    scan: DataSourceScan,
    task: TaskContext,
  ): Awaitable<Iterable<object> | AsyncIterable<object>>;
  /** By default "partial": rows that fail the filter may be given. A limit is passed on only beside "exact" filters. */
  filterSupport?(filter: DataSourceFilter): "exact" | "partial" | "none";
  /** For `explain`. */
  describe?(scan: DataSourceScan): string;
}

/** What a query needs. A reader may ignore all of it. */
export interface DataSourceScan {
  /** In the schema's order. A count needs none. */
  readonly columns: readonly string[];
  /** A row that fails one of them may be left out. */
  readonly filters: readonly DataSourceFilter[];
  /** No partition needs to give more rows. */
  readonly limit?: number;
}

/** A null passes only `isNull`, and no filter's value is null. Later releases may add operators. */
export type DataSourceFilter =
  | { readonly op: "=" | "!=" | "<" | "<=" | ">" | ">="; readonly column: string; readonly value: unknown }
  | { readonly op: "in" | "notIn"; readonly column: string; readonly values: readonly unknown[] }
  | { readonly op: "startsWith" | "endsWith" | "contains"; readonly column: string; readonly value: string }
  | { readonly op: "isNull" | "isNotNull"; readonly column: string }
  | { readonly op: "and" | "or"; readonly filters: readonly DataSourceFilter[] };

export interface DataSourceWriteRequest {
  readonly options: DataSourceOptions;
  /** The one given to `save`, if any. */
  readonly path?: string;
  readonly schema: Struct;
  /** What to do if the data exists. */
  readonly mode: "error" | "append" | "overwrite" | "ignore";
  /** The session's. */
  readonly timeZone: string;
  /** Aborted if the write is cancelled. */
  readonly signal: AbortSignal;
}

export interface DataSourceWriter<Message = unknown> {
  /** No more tasks than this write. */
  readonly maxTasks?: number;
  /** Runs on executors, at least once for each partition, and perhaps twice at the same time. */
  write(rows: AsyncIterable<Row>, task: TaskContext): Awaitable<Message>;
  /** Runs on the driver, with the result of exactly one `write` for each partition, in their order. */
  commit?(messages: Message[]): Awaitable<unknown>;
  /** Runs on the driver if a task or `commit` has failed, with the results that there are. */
  abort?(messages: Message[]): Awaitable<unknown>;
}
