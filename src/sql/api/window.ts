import { invalidArgument } from "../../rdd/arguments.js";
import { sortOf } from "../syntax/build.js";
import type { BoundSyntax, WindowSyntax } from "../syntax/tree.js";
import { columnList, valueSyntax, type ColumnOrName, type Listed } from "./operands.js";

function bound(given: number | bigint): BoundSyntax {
  const offset = typeof given === "bigint" ? Number(given) : given;
  if (typeof offset !== "number" || Number.isNaN(offset)) throw invalidArgument("A frame's bound", "a number", offset);
  if (offset === 0) return { kind: "current" };
  if (Math.abs(offset) >= Number.MAX_SAFE_INTEGER)
    return { kind: offset < 0 ? "unboundedPreceding" : "unboundedFollowing" };
  // Spark names the column after `-1 FOLLOWING`, not after `1 PRECEDING`.
  return { kind: "following", offset: valueSyntax(offset) };
}

/** What `Column.over` takes. Start from `Window`. */
export class WindowSpec {
  readonly unboundedPreceding: number = -Infinity;
  readonly currentRow: number = 0;
  readonly unboundedFollowing: number = Infinity;

  /** @internal */
  constructor(readonly syntax: WindowSyntax) {}

  partitionBy(...columns: Listed<ColumnOrName>): WindowSpec {
    return new WindowSpec({ ...this.syntax, partitionBy: columnList(columns) });
  }

  orderBy(...columns: Listed<ColumnOrName>): WindowSpec {
    return new WindowSpec({ ...this.syntax, orderBy: columnList(columns).map(sortOf) });
  }

  /** Counts rows from the current one. Both ends are included. */
  rowsBetween(start: number | bigint, end: number | bigint): WindowSpec {
    return new WindowSpec({ ...this.syntax, frame: { unit: "rows", start: bound(start), end: bound(end) } });
  }

  /** Measures the sort key from the current row's. Both ends are included. */
  rangeBetween(start: number | bigint, end: number | bigint): WindowSpec {
    return new WindowSpec({ ...this.syntax, frame: { unit: "range", start: bound(start), end: bound(end) } });
  }
}

/** The window of all rows. */
export const Window: WindowSpec = new WindowSpec({ partitionBy: [], orderBy: [] });
