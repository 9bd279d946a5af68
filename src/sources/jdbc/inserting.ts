/** What a task does to write its rows. */
import type { TaskContext } from "../../rdd/task-context.js";
import { zoneOf } from "../../sql/functions/temporal/zones.js";
import { Row } from "../../sql/rows/row.js";
import type { DataType } from "../../sql/types/data-type.js";
import { Connection } from "./connection.js";
import type { Database } from "./database.js";
import { bytesOf, type Cell, type Column } from "./dialect.js";
import { encoder } from "./encoding.js";

/** Plain data, for tasks. */
export interface Insertion {
  readonly database: Database;
  readonly table: string;
  /** The table's columns, and the types of the rows' values, by position. */
  readonly columns: readonly Column[];
  readonly types: readonly DataType[];
  /** In a staging table, the column that says which attempt wrote a row. */
  readonly attemptColumn?: string;
  readonly batchRows: number;
  /** Without it, there is no transaction. */
  readonly isolation?: string;
}

export interface Inserted {
  readonly attempt: number;
  readonly rows: number;
}

/** Below the largest packet that a MySQL server takes by default. */
const BATCH_BYTES = 1024 * 1024;

export function insertRows(insertion: Insertion, rows: AsyncIterable<Row>, task: TaskContext): Promise<Inserted> {
  const { database, table, columns, types, attemptColumn, isolation } = insertion;
  const attempt = task.taskAttemptId();
  return Connection.using(database, { signal: task.signal }, async (connection) => {
    const { dialect } = connection;
    const encoders = types.map((type, at) => encoder(type, columns[at], dialect, zoneOf(database.timeZone)));
    const names = [...columns.map(({ name }) => name), ...(attemptColumn ? [attemptColumn] : [])];
    const start = `INSERT INTO ${table} (${names.map((name) => dialect.quote(name)).join(", ")}) VALUES `;
    const mostRows = Math.min(insertion.batchRows, Math.floor(dialect.mostParameters / columns.length));
    // One long transaction would stop every other task, and nothing reads staged rows before the commit anyway.
    const hasTransaction = isolation !== undefined && !(dialect.hasOneWriter && attemptColumn);

    let [tuples, parameters, bytes, written]: [string[], Cell[], number, number] = [[], [], 0, 0];
    // The database stores each batch while the next is made.
    let sent: Promise<unknown> | undefined;
    const flush = async (): Promise<void> => {
      await sent;
      if (written === 0)
        await connection.runAll([
          ...(dialect.beforeWriting?.(columns) ?? []),
          ...(hasTransaction ? dialect.begin(isolation) : []),
        ]);
      (sent = connection.run({ sql: start + tuples.join(", "), parameters })).catch(() => {});
      [tuples, parameters, bytes, written] = [[], [], 0, written + tuples.length];
    };
    for await (const row of rows) {
      const marks = Row.values(row).map((value, at) => {
        const cell = encoders[at](value);
        bytes += bytesOf(cell);
        return dialect.bind(parameters, cell);
      });
      tuples.push(`(${marks.join(", ")}${attemptColumn ? `, ${attempt}` : ""})`);
      if (tuples.length >= mostRows || bytes >= BATCH_BYTES) await flush();
    }
    if (tuples.length > 0) await flush();
    await sent;
    if (hasTransaction && written > 0) await connection.run({ sql: "COMMIT" });
    return { attempt, rows: written };
  });
}
