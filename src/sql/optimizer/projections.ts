/** Projections that the rules add and look through. */
import { kept, ref, type Attribute, type Expr, type Named } from "../plan/expr.js";
import { outputOf, type Plan, type Project } from "../plan/plan.js";

/** Just these columns, in this order. */
export function picked(input: Plan, attributes: readonly Attribute[]): Plan {
  const output = outputOf(input);
  const isSame = output.length === attributes.length && output.every(({ id }, at) => id === attributes[at].id);
  return isSame ? input : { kind: "project", input, columns: attributes.map(kept) };
}

/** The input's columns, then those of `columns` that are new. */
export function widened(input: Plan, columns: readonly Named[]): Plan {
  const ids = new Set(outputOf(input).map(({ id }) => id));
  const added = columns.filter(({ attribute }) => !ids.has(attribute.id));
  return added.length === 0 ? input : { kind: "project", input, columns: [...outputOf(input).map(kept), ...added] };
}

export function onlyPicks(plan: Plan): plan is Project & { readonly picks: true } {
  return (
    plan.kind === "project" &&
    plan.columns.every(({ attribute, expr }) => expr.kind === "column" && expr.id === attribute.id)
  );
}

export function definitions(columns: readonly Named[]): Map<number, Expr> {
  return new Map(columns.map(({ attribute, expr }) => [attribute.id, expr]));
}

/** For each of `from`, the column in the same place of `to`. */
export function byPosition(from: readonly Attribute[], to: readonly Attribute[]): Map<number, Expr> {
  return new Map(from.map(({ id }, at) => [id, ref(to[at])]));
}

export function noRows(output: readonly Attribute[]): Plan {
  return { kind: "values", output, rows: [] };
}

export function oneRow(): Plan {
  return { kind: "values", output: [], rows: [[]] };
}
