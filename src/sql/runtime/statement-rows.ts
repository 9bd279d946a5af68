/** What a sink gets of its task's statement. */
import { rmSync, statSync } from "node:fs";
import { chunksOfFile } from "../../blocks/file-chunks.js";
import { columnName, selectList, type JsFunction } from "../duckdb/task-statement.js";
import { BIGINT, type DataType } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import type { CopyTarget, TaskConnection } from "./task-connection.js";

/** Kept rows fill whatever DuckDB may use, and the files that are made of them need memory beyond that. */
const SHARE_OF_KEPT_ROWS = 0.6;

/** Runs a step again, in less memory, if it has run out. */
export type Retrying = <Result>(step: () => Promise<Result>) => Promise<Result>;

export interface RowGroup {
  readonly key: Value[];
  readonly count: number;
}

interface Source {
  readonly connection: TaskConnection;
  readonly retrying: Retrying;
  readonly select: string;
  readonly functions: readonly JsFunction[];
  readonly types: readonly DataType[];
}

/** Each way of taking the rows runs their statement, so take them once, or keep them with `grouped`. */
export class StatementRows {
  /** Known once the statement has run. */
  count: number | undefined;

  constructor(private readonly source: Source) {}

  async *batches(): AsyncGenerator<Value[][]> {
    const { connection, retrying, select, functions, types } = this.source;
    const stored = await retrying(() => connection.store(select, functions));
    this.count = stored.count;
    yield* connection.read(stored, types);
    await connection.drop(stored);
  }

  /**
   * The bytes of a Parquet file that DuckDB writes.
   * @param items A select list over the columns c0, c1 and so on.
   * @param options Those of COPY.
   */
  copy(items: string, options: string): AsyncGenerator<Uint8Array> {
    return this.copied(items, { format: "parquet", options });
  }

  /** The one column's text, in UTF-8, with a line feed after each row's. */
  lines(): AsyncGenerator<Uint8Array> {
    return this.copied("*", { format: "csv", options: "HEADER false, QUOTE '', ESCAPE '', NEW_LINE '\\n'" });
  }

  /**
   * Keeps the rows, ordered by the columns after the first `width`, and otherwise as they came.
   * @param keyCount So many of those columns are a row's key.
   * @returns The runs of equal keys in that order, and a way to take rows by their places in it, without their keys.
   */
  async grouped(
    width: number,
    keyCount: number,
  ): Promise<{ groups: RowGroup[]; slice: (start: number, end: number) => StatementRows }> {
    const { connection, retrying, select, functions, types } = this.source;
    const names = types.map((_, place) => columnName(place));
    const keys = names.slice(width, width + keyCount);
    const order = names.slice(width).map((name) => `${name} NULLS FIRST`);
    const sorted =
      order.length === 0
        ? select
        : `SELECT ${names.join(", ")} FROM (SELECT *, row_number() OVER () AS place FROM (${select}))
           ORDER BY ${order.join(", ")}, place`;
    await connection.limitMemory(SHARE_OF_KEPT_ROWS);
    const { table } = await retrying(() => connection.store(sorted, functions));
    const counting = `SELECT ${["count(*)", ...keys].join(", ")} FROM ${table} GROUP BY ALL ORDER BY min(rowid)`;
    const groups: RowGroup[] = [];
    for await (const batch of connection.read(await connection.store(counting, []), [
      BIGINT,
      ...types.slice(width, width + keyCount),
    ])) {
      for (const [count, ...key] of batch) groups.push({ key, count: Number(count) });
    }
    const items = selectList(names.slice(0, width));
    return {
      groups,
      slice: (start, end) =>
        new StatementRows({
          ...this.source,
          select: `SELECT ${items} FROM ${table} WHERE rowid >= ${start} AND rowid < ${end}`,
          functions: [],
          types: types.slice(0, width),
        }),
    };
  }

  private async *copied(items: string, target: CopyTarget): AsyncGenerator<Uint8Array> {
    const { connection, retrying, select, functions } = this.source;
    const { path, rows } = await retrying(() => connection.copy(`SELECT ${items} FROM (${select})`, target, functions));
    this.count = rows;
    yield* chunksOfFile(path, statSync(path).size);
    rmSync(path);
  }
}
