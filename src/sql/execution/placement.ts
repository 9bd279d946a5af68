import type { Expr, Named } from "../plan/expr.js";
import type { Plan } from "../plan/plan.js";

/** Says that a task's rows are those whose keys hash to its reducers. */
export interface Placement {
  /** For each key, the columns that hold it. */
  readonly keys: readonly ReadonlySet<number>[];
  readonly reducers: number;
  /** Each task's. */
  readonly ranges: readonly (readonly [first: number, end: number])[];
}

export function columnSets(keys: readonly Expr[]): Set<number>[] {
  return keys.map((key) => new Set(key.kind === "column" ? [key.id] : []));
}

/**
 * For each of the placement's keys, its place among `keys`. Undefined unless all are there, in which case rows with equal
 * `keys` are in one task.
 */
export function placesAmong(placement: Placement | undefined, keys: readonly Expr[]): number[] | undefined {
  const places = placement?.keys.map((ids) => keys.findIndex((key) => key.kind === "column" && ids.has(key.id)));
  return places?.includes(-1) ? undefined : places;
}

export function placementAbove(plan: Plan, placement: Placement | undefined): Placement | undefined {
  if (!placement || plan.kind === "expand") return undefined;
  if (plan.kind === "project") return through(plan.columns, placement);
  return plan.kind === "aggregate" ? through(plan.keys, placement) : placement;
}

function through(columns: readonly Named[], placement: Placement): Placement {
  const keys = placement.keys.map(
    (ids) =>
      new Set(
        columns.flatMap(({ attribute, expr }) => (expr.kind === "column" && ids.has(expr.id) ? [attribute.id] : [])),
      ),
  );
  return { ...placement, keys };
}
