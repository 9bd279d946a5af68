import { kept, ref, type Attribute, type Named } from "../plan/expr.js";
import { mapInputs } from "../plan/plan-tree.js";
import { outputIds, outputOf, type Grouping, type Plan } from "../plan/plan.js";
import type { SqlSettings } from "../settings.js";
import type { Bound, ScopeColumn } from "./bound.js";
import type { Groups } from "./groups.js";

/** An analyzed query, and what the names in the clauses above it may refer to. */
export interface Scope {
  /** It may give more columns than `columns`, and in another order: see `exactPlan`. */
  readonly plan: Plan;
  readonly columns: readonly ScopeColumn[];
  /** The sides' own USING columns, which only a qualified name finds. */
  readonly hidden?: readonly ScopeColumn[];
  /** What the last SELECT read. Sorts and a DataFrame's filters may still use it. */
  readonly earlier?: Scope;
  /** Set if that SELECT aggregated. */
  readonly aggregation?: Aggregation;
}

export interface Aggregation {
  readonly groups: Groups;
  /** What each column that the SELECT gives is made of, by id. */
  readonly definitions: ReadonlyMap<number, Bound>;
}

export function scopeOf(plan: Plan): Scope {
  return { plan, columns: unqualified(outputOf(plan)) };
}

export function unqualified(attributes: readonly Attribute[]): ScopeColumn[] {
  return attributes.map((attribute) => ({ attribute, qualifier: [] }));
}

export function attributesOf(scope: Scope): Attribute[] {
  return scope.columns.map(({ attribute }) => attribute);
}

export function oneRow(): Scope {
  return scopeOf({ kind: "values", output: [], rows: [[]] });
}

/** The same column under another id, which `df.col` still finds. */
export function succeeded(column: ScopeColumn, attribute: Attribute, side?: Plan): ScopeColumn {
  if (attribute.id === column.attribute.id && !side) return { ...column, attribute };
  return { ...column, attribute, origins: [...(column.origins ?? []), { id: column.attribute.id, side }] };
}

/** A plan that gives just the scope's columns. */
export function exactPlan({ plan, columns }: Scope): Plan {
  const output = outputOf(plan);
  const isSame = (a: Attribute, b: Attribute): boolean =>
    a.id === b.id && a.name === b.name && a.nullable === b.nullable;
  if (output.length === columns.length && columns.every(({ attribute }, at) => isSame(attribute, output[at])))
    return plan;
  return { kind: "project", input: plan, columns: columns.map(({ attribute }) => kept(attribute)) };
}

export function withColumns(input: Plan, added: readonly Named[]): Plan {
  return added.length === 0 ? input : { kind: "project", input, columns: [...outputOf(input).map(kept), ...added] };
}

/**
 * Passes up the columns with these ids, wherever a projection has dropped them.
 *
 * @param aggregates What the nearest aggregation has to compute, if it does not yet.
 */
export function exposing(plan: Plan, ids: readonly number[], aggregates: Grouping["aggregates"] = []): Plan {
  if (ids.length === 0) return plan;
  const present = outputIds(plan);
  const missing = ids.filter((id) => !present.has(id));
  if (missing.length === 0 || plan.kind === "union" || plan.kind === "recursion") return plan;
  if (plan.kind === "aggregate") {
    const added = aggregates.filter(({ attribute }) => !present.has(attribute.id));
    if (added.length === 0) return plan;
    return { ...plan, input: exposing(plan.input, missing), aggregates: [...plan.aggregates, ...added] };
  }
  const wider = mapInputs(plan, (input) => exposing(input, missing, aggregates));
  if (wider.kind !== "project" && wider.kind !== "expand") return wider;
  const found = outputOf(wider.input).filter(({ id }) => missing.includes(id));
  if (found.length === 0) return wider;
  if (wider.kind === "project") return { ...wider, columns: [...wider.columns, ...found.map(kept)] };
  const projections = wider.projections.map((row) => [...row, ...found.map(ref)]);
  return { ...wider, output: [...wider.output, ...found], projections };
}

export function sameName(a: string, b: string, { caseSensitive }: SqlSettings): boolean {
  return a === b || (!caseSensitive && a.toLowerCase() === b.toLowerCase());
}
