/**
 * A process that holds one connection. SQLite's calls block their thread and cannot be interrupted from JavaScript, and
 * ending a thread inside one aborts its process. A process of its own can be ended at any moment, with all its locks.
 */
import { DatabaseSync, type StatementSyncInstance } from "@photostructure/sqlite";
import type { Cell, Statement } from "../dialect.js";

export interface StoredColumn {
  readonly name: string;
  readonly type: string | null;
}

export type Answer = { readonly result: unknown } | { readonly message: string; readonly code?: number };

let database: InstanceType<typeof DatabaseSync>;
let last: { sql: string; prepared: StatementSyncInstance } | undefined;
let cursor: Iterator<unknown> | undefined;

function prepare(sql: string): StatementSyncInstance {
  if (last?.sql === sql) return last.prepared;
  const prepared = database.prepare(sql);
  prepared.setReadBigInts(true);
  prepared.setReturnArrays(true);
  last = { sql, prepared };
  return prepared;
}

const calls = {
  connect({
    path,
    ...options
  }: {
    path: string;
    timeout: number;
    readOnly: boolean;
    enableForeignKeyConstraints: boolean;
  }): void {
    database = new DatabaseSync(path, options);
  },
  run: ({ sql, parameters = [] }: Statement): Cell[][] => prepare(sql).all(...parameters) as Cell[][],
  runScript: (sql: string): void => database.exec(sql),
  describe: (sql: string): StoredColumn[] =>
    prepare(sql)
      .columns()
      .map(({ name, type }) => ({ name, type: type ?? null })),
  open({ sql, parameters = [] }: Statement): void {
    cursor = prepare(sql).iterate(...parameters);
  },
  fetch(count: number): Cell[][] {
    const rows: Cell[][] = [];
    while (cursor && rows.length < count) {
      const next = cursor.next();
      if (next.done) cursor = undefined;
      else rows.push(next.value as Cell[]);
    }
    return rows;
  },
  close: (): void => database.close(),
};

export type Calls = typeof calls;

process.on("message", ([name, argument]: [keyof Calls, never]) => {
  let answer: Answer;
  try {
    answer = { result: calls[name](argument) };
  } catch (error) {
    const { message, errcode } = error as { message: string; errcode?: number };
    answer = { message, code: errcode };
  }
  process.send?.(answer, () => {});
});
