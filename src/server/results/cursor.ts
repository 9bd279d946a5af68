import { estimateSize } from "../../records/size.js";
import type { StoredResult } from "../../sql/execution/query-runner.js";
import type { Field } from "../../sql/types/data-type.js";
import type { Value } from "../../sql/types/value.js";
import type { PageCache } from "./page-cache.js";

/** Also about the most that one fetch gives, however many rows it asks for. */
export const PAGE_BYTES = 4 * 1024 * 1024;

export interface Result {
  readonly fields: readonly Field[];
  readonly stored: StoredResult;
  /** In which its timestamps are shown. */
  readonly timeZone?: string;
}

/** A result that the server made itself. */
export function resultOf(fields: readonly Field[], rows: readonly Value[][]): Result {
  const pageBytes = [estimateSize(rows)];
  return { fields, stored: { rows: rows.length, pageBytes, read: async () => [...rows], release() {} } };
}

const START = { page: 0, offset: 0, rowsRead: 0 };

/** A client's place in a result. */
export class Cursor {
  private place: typeof START = START;
  private isClosed: boolean = false;

  constructor(
    readonly result: Result,
    private readonly cache: PageCache,
  ) {}

  /** So that the first fetch need not wait. */
  async prepare(): Promise<void> {
    if (this.result.stored.rows > 0) await this.read(0);
  }

  rewind(): void {
    this.place = START;
  }

  /** Gives no rows only at the end. If it fails, the cursor has not moved. */
  async next(mostRows: number): Promise<{ start: number; rows: Value[][]; hasMore: boolean }> {
    const { stored } = this.result;
    const start = this.place.rowsRead;
    const wanted = Math.min(mostRows, stored.rows - start);
    let { page, offset } = this.place;
    let rows: Value[][] = [];
    for (let bytes = 0; rows.length < wanted && bytes < PAGE_BYTES;) {
      const all = await this.read(page);
      const taken = all.slice(offset, offset + wanted - rows.length);
      rows = rows.concat(taken);
      bytes += taken.length && (stored.pageBytes[page] * taken.length) / all.length;
      offset += taken.length;
      if (offset >= all.length) [page, offset] = [page + 1, 0];
    }
    this.place = { page, offset, rowsRead: start + rows.length };
    return { start, rows, hasMore: this.place.rowsRead < stored.rows };
  }

  close(): void {
    this.isClosed = true;
    this.cache.forget(this.result.stored);
    this.result.stored.release();
  }

  private async read(page: number): Promise<Value[][]> {
    const rows = await this.cache.read(this.result.stored, page);
    if (this.isClosed) this.cache.forget(this.result.stored);
    return rows;
  }
}
