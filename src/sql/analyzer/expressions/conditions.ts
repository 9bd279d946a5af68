/** Expressions that a clause wants of a certain kind: conditions and sort keys. */
import { SqlError } from "../../errors.js";
import { orderKey } from "../../functions/operators/order-key.js";
import type { Expr, SortKey } from "../../plan/expr.js";
import type { Plan } from "../../plan/plan.js";
import type { SortSyntax, Syntax } from "../../syntax/tree.js";
import { BOOLEAN, isOrderable, typeSql } from "../../types/data-type.js";
import type { Bound } from "../bound.js";
import { normalized } from "../keys.js";
import type { Site } from "../site.js";

export interface BoundKey extends SortKey {
  readonly bound: Bound;
}

export function conditionOf(bound: Bound, { position }: Syntax, { clause, analysis }: Site): Expr {
  const { type } = bound.expr;
  if (type.kind === "boolean") return bound.expr;
  if (clause === "HAVING") return analysis.context.cast(bound.expr, BOOLEAN);
  throw new SqlError(
    clause === "ON" ? "JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE" : "DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN",
    `The condition \`${bound.label()}\` is ${typeSql(type)}, not BOOLEAN. Compare it with something.`,
    position,
  );
}

export function filtered(input: Plan, condition: Expr | undefined): Plan {
  return condition ? { kind: "filter", input, condition } : input;
}

export function sortKey(
  bound: Bound,
  { descending, nullsFirst = !descending, position }: Omit<SortSyntax, "kind" | "expr">,
): BoundKey {
  const { expr } = bound;
  if (isOrderable(expr.type)) return { expr, descending, nullsFirst, bound };
  throw new SqlError(
    "DATATYPE_MISMATCH.INVALID_ORDERING_TYPE",
    `\`${bound.label()}\` is ${typeSql(expr.type)}, which has no order. Sort by a part of it.`,
    position,
  );
}

export function bindSortKeys(keys: readonly SortSyntax[], site: Site): BoundKey[] {
  return keys.map((key) => sortKey(site.analysis.bind(key.expr, site), key));
}

/** DuckDB reads a sorted column back from its key, which would lose the sign of -0.0. So a float is sorted by a copy. */
export function plainKeys(keys: readonly BoundKey[]): SortKey[] {
  return keys.map(({ expr, descending, nullsFirst }) => ({ expr: orderKey(normalized(expr)), descending, nullsFirst }));
}

export function keysLabel(keys: readonly BoundKey[]): string {
  return keys
    .map((key) => `${key.bound.label()} ${key.descending ? "DESC" : "ASC"} NULLS ${key.nullsFirst ? "FIRST" : "LAST"}`)
    .join(", ");
}

/** What `GROUP BY 1` and `ORDER BY 1` count. */
export function ordinalOf(syntax: Syntax): number | undefined {
  return syntax.kind === "literal" && syntax.type.kind === "int" && syntax.value !== null
    ? Number(syntax.value)
    : undefined;
}
