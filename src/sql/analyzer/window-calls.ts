import { columnsIn, keyOf, replace } from "../plan/expr-tree.js";
import { named, ref, type Expr, type SortKey } from "../plan/expr.js";
import type { Frame, FrameBound, Plan, WindowColumn } from "../plan/plan.js";
import type { WindowSyntax } from "../syntax/tree.js";

export interface Over {
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortKey[];
  readonly frame?: Frame;
}

interface Pass extends Omit<Over, "frame"> {
  /** A pass that reads another's columns is deeper than it. */
  readonly depth: number;
  readonly columns: Map<string, WindowColumn>;
}

/** The window functions of one SELECT, with one pass for each way to partition and sort. */
export class WindowCalls {
  private readonly passes: Map<string, Pass> = new Map();
  private readonly depths: Map<number, number> = new Map();

  constructor(readonly definitions: readonly (readonly [name: string, window: WindowSyntax])[] = []) {}

  /** Takes the window functions out of an expression, and leaves columns in their place. */
  lift(expr: Expr, { partitionBy, orderBy, frame }: Over): Expr {
    const read = [expr, ...partitionBy, ...orderBy.map((key) => key.expr)].flatMap(columnsIn);
    const depth = read.reduce((deepest, { id }) => Math.max(deepest, this.depths.get(id) ?? 0), 0) + 1;
    const order = orderBy.map((key) => [keyOf(key.expr), key.descending, key.nullsFirst]);
    const passKey = JSON.stringify([depth, partitionBy.map(keyOf).sort(), order]);
    return replace(expr, (part) => {
      if (part.kind !== "aggregate") return undefined;
      const pass = this.passes.get(passKey) ?? {
        partitionBy,
        orderBy,
        depth,
        columns: new Map<string, WindowColumn>(),
      };
      const key = [keyOf(part), frame?.unit, boundKey(frame?.start), boundKey(frame?.end)].join();
      const column = pass.columns.get(key) ?? { ...named(part.name, part), frame };
      this.passes.set(passKey, pass);
      pass.columns.set(key, column);
      this.depths.set(column.attribute.id, depth);
      return ref(column.attribute);
    });
  }

  plan(first: Plan): Plan {
    return [...this.passes.values()]
      .sort((a, b) => a.depth - b.depth)
      .reduce<Plan>(
        (input, { partitionBy, orderBy, columns }) => ({
          kind: "window",
          input,
          partitionBy,
          orderBy,
          columns: [...columns.values()],
        }),
        first,
      );
  }
}

function boundKey(bound: FrameBound | undefined): string {
  return bound && "offset" in bound ? `${bound.kind} ${keyOf(bound.offset)}` : `${bound?.kind}`;
}
