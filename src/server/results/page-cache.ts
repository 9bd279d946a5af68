import type { StoredResult } from "../../sql/execution/query-runner.js";
import type { Value } from "../../sql/types/value.js";

/**
 * The page that each open result is at. Past its budget it forgets those that were used longest ago, since a page can be
 * read again. So clients that leave results open fill no memory.
 */
export class PageCache {
  /** In the order of their use. */
  private readonly held = new Map<StoredResult, { page: number; rows: Value[][] }>();
  private bytes: number = 0;

  constructor(private readonly budgetBytes: number) {}

  async read(result: StoredResult, page: number): Promise<Value[][]> {
    const known = this.held.get(result);
    const rows = known?.page === page ? known.rows : await result.read(page);
    this.forget(result);
    this.bytes += result.pageBytes[page];
    for (const oldest of this.held.keys()) if (this.bytes > this.budgetBytes) this.forget(oldest);
    this.held.set(result, { page, rows });
    return rows;
  }

  forget(result: StoredResult): void {
    const known = this.held.get(result);
    if (known) this.bytes -= result.pageBytes[known.page];
    this.held.delete(result);
  }
}
