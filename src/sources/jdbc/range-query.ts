/** What a task of a JdbcRDD does. */
import type { TaskRun } from "../../executor/worker/task-run.js";
import { inBatchesAsync } from "../../rdd/iteration.js";
import type { Batches } from "../../records/batches.js";
import type { Options } from "../../sql/api/options.js";
import { rowReader, type RowMapping } from "../../sql/rows/reading.js";
import type { Row } from "../../sql/rows/row.js";
import { rowWriter } from "../../sql/rows/writing.js";
import { field } from "../../sql/types/data-type.js";
import { Connection } from "./connection.js";
import { databaseOf } from "./database.js";
import { readTable, subquery } from "./table.js";

/** A JDBC URL, or options with a `url`, or a function that gives either and runs in each task. */
export type JdbcConnection = string | Options | (() => string | Options | Promise<string | Options>);

export interface RangeQuery {
  readonly connection: JdbcConnection;
  /** The SQL around the two bounds. */
  readonly pieces: readonly [string, string, string];
  readonly bounds: readonly [bigint, bigint];
  readonly partitions: number;
  readonly timeZone: string;
  readonly mapping: RowMapping;
  readonly mapRow: (row: Row) => unknown;
}

export function rangeBatches(query: RangeQuery, partition: number, run: TaskRun): Batches<unknown> {
  return inBatchesAsync(records(query, partition, run), run);
}

async function* records(query: RangeQuery, partition: number, run: TaskRun): AsyncGenerator<unknown> {
  const { connection, pieces, bounds, mapRow } = query;
  const given = typeof connection === "function" ? await connection() : connection;
  const entries = Object.entries(typeof given === "string" ? { url: given } : (given ?? {}));
  const options = entries.flatMap(([name, value]) =>
    value === null || value === undefined ? [] : [[name.toLowerCase(), String(value)] as const],
  );
  const database = await databaseOf(Object.fromEntries(options), [], query.timeZone);

  const startOf = (index: number): bigint =>
    bounds[0] + (BigInt(index) * (bounds[1] - bounds[0] + 1n)) / BigInt(query.partitions);
  const sql = `${pieces[0]} ${startOf(partition)} ${pieces[1]} ${startOf(partition + 1) - 1n} ${pieces[2]}`;
  // MariaDB drops the order of a subquery that has no limit.
  const losesOrder = /^m/.test(database.address.scheme) && /\border\s+by\b/i.test(sql) && !/\blimit\b[^)]*$/i.test(sql);
  const from = subquery(losesOrder ? `${sql.replace(/[\s;]+$/, "")}\nLIMIT ${2n ** 63n - 1n}` : sql);
  const columns = await Connection.using(database, run, (opened) => opened.describe(from));

  const fields = columns.map(({ name, type }) => field(name, type));
  const [toValues, toRow] = [rowWriter(fields, false), rowReader(fields, query.mapping)];
  const scan = { columns: fields.map(({ name }) => name), filters: [] };
  const rows = readTable({ database, prefix: "", from, columns, takesLimit: false }, undefined, scan, run);
  // What reads an RDD may stop early without saying so.
  run.onEnd(() => rows.return(undefined));
  for await (const row of rows) yield mapRow(toRow(toValues(row)));
}
