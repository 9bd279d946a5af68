import type { Position } from "../errors.js";
import { ref, type Attribute, type Expr } from "../plan/expr.js";
import type { Plan } from "../plan/plan.js";

/** An id by which a DataFrame knows a column that has another now. */
export interface Origin {
  readonly id: number;
  /** The side of a self-join that it came through. */
  readonly side?: Plan;
}

/** A column, as names see it. */
export interface ScopeColumn {
  readonly attribute: Attribute;
  readonly qualifier: readonly string[];
  /** In `SELECT a, a`, the second has an id of its own, yet `a` is not ambiguous. */
  readonly repeats?: number;
  readonly origins?: readonly Origin[];
}

/** What an expression may hold, as bits. */
export const Uses = {
  column: 1,
  outerColumn: 2,
  aggregate: 4,
  window: 8,
  subquery: 16,
  generator: 32,
  /** An item of the select list, from inside an aggregate. */
  item: 64,
} as const;

/** An analyzed expression, and what the clauses around it need to know of how it was written. */
export interface Bound {
  readonly expr: Expr;
  /** Equal for two that were written alike, so that a grouping key is known again. */
  readonly signature: string;
  /** For an associative operator: the signatures of all that it joins. */
  readonly chain?: { readonly operator: string; readonly terms: readonly string[] };
  /** As Spark prints it in a column's name. */
  label(): string;
  readonly uses: number;
  /** A column or a correlated subquery in it that is in no aggregate and no grouping key. */
  readonly loose?: { readonly name: string; readonly position?: Position; readonly isSubquery?: boolean };
  /** Its name as a struct's field. */
  readonly name?: string;
  /** Its name as a column, where that is not its label. */
  readonly title?: string;
  /** Set if it is nothing but this column. */
  readonly column?: ScopeColumn;
  readonly metadata?: Attribute["metadata"];
}

export function boundColumn(column: ScopeColumn, name: string = column.attribute.name, position?: Position): Bound {
  const { attribute } = column;
  return {
    expr: ref(attribute),
    signature: `#${column.repeats ?? attribute.id}`,
    label: () => name,
    uses: Uses.column,
    loose: { name, position },
    name,
    title: name,
    column,
    metadata: attribute.metadata,
  };
}

/** @param operation Tells it apart from anything else that is made of the same parts. */
export function derived(expr: Expr, operation: string, parts: readonly Bound[], label: () => string): Bound {
  return {
    expr,
    signature: `${operation}(${parts.map((part) => part.signature).join()})`,
    label,
    uses: parts.reduce((uses, part) => uses | part.uses, 0),
    loose: parts.find((part) => part.loose)?.loose,
  };
}

export function titleOf(bound: Bound): string {
  return bound.title ?? bound.label();
}

export function labelsOf(parts: readonly Bound[]): string {
  return parts.map((part) => part.label()).join(", ");
}
