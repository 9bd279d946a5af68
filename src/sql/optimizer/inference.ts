/** Conditions that follow from others. They only save work, so a rule may drop them. */
import { substitute } from "../plan/expr-tree.js";
import type { ColumnRef, Expr } from "../plan/expr.js";
import { and, conjuncts, disjuncts, isCall, isNotNull, or } from "../plan/logic.js";
import { outputIds, type Plan } from "../plan/plan.js";
import { ref } from "../plan/expr.js";
import { boundOf, equatedColumns, idsIn, remembering, usesOnly, type Ids } from "./conditions.js";

/** The mark survives `substitute`. */
export type Term = Expr & { readonly isImplied?: true };

/** These are null if an argument is. */
const STRICT = ["=", "<", "<=", ">", ">=", "not", "+", "-", "*", "/", "negative", "cast", "like"];

function implied(expr: Expr): Term {
  return { ...expr, isImplied: true };
}

function nullIfNull(expr: Expr): ColumnRef[] {
  if (expr.kind === "column") return [expr];
  if (isCall(expr, "in")) return nullIfNull(expr.args[0]);
  return isCall(expr, ...STRICT) ? expr.args.flatMap(nullIfNull) : [];
}

/** The columns that are not null in any row that passes. */
export function presentColumns(term: Expr): ColumnRef[] {
  if (isCall(term, "and")) return term.args.flatMap(presentColumns);
  if (!isCall(term, "or")) return nullIfNull(isCall(term, "isnotnull") ? term.args[0] : term);
  return term.args
    .map(presentColumns)
    .reduce((common, next) => common.filter(({ id }) => next.some((it) => it.id === id)));
}

/** The groups of columns that the terms make equal. */
export function equalColumns(terms: readonly Expr[]): ColumnRef[][] {
  const groups = new Map<number, ColumnRef[]>();
  for (const pair of terms.map(equatedColumns)) {
    if (!pair) continue;
    const [a, b] = pair.map((column) => groups.get(column.id) ?? [column]);
    const merged = a === b ? a : [...a, ...b];
    for (const { id } of merged) groups.set(id, merged);
  }
  return [...new Set(groups.values())];
}

/** Comparisons with literals that every row of a plan passes. */
export const boundsOf: (plan: Plan) => readonly Expr[] = remembering((plan) => {
  const among = (terms: readonly Expr[]): Expr[] => terms.filter(boundOf);
  switch (plan.kind) {
    case "filter":
      return [...boundsOf(plan.input), ...among(conjuncts(plan.condition))];
    case "project":
    case "aggregate": {
      const columns = plan.kind === "project" ? plan.columns : plan.keys;
      return boundsOf(plan.input).flatMap((bound) =>
        columns
          .filter(({ expr }) => expr.kind === "column" && expr.id === idsIn(bound)[0])
          .map(({ attribute }) => about(bound, ref(attribute))),
      );
    }
    case "join":
      if (plan.type === "inner")
        return [...boundsOf(plan.left), ...boundsOf(plan.right), ...among(conjuncts(plan.condition))];
      return plan.type === "full" ? [] : boundsOf(plan.type === "right" ? plan.right : plan.left);
    case "hint":
    case "sort":
    case "limit":
    case "window":
    case "repartition":
      return boundsOf(plan.input);
    default:
      return [];
  }
});

function about(bound: Expr, column: ColumnRef): Expr {
  return substitute(bound, new Map([[idsIn(bound)[0], column]]));
}

/**
 * What a row of `side` must pass to be in a pair that passes `terms`.
 *
 * @param known What holds for the other side's rows.
 */
export function impliedFor(side: Plan, terms: readonly Expr[], known: readonly Expr[]): Term[] {
  const ids = outputIds(side);
  const shared = terms.filter((term) => !usesOnly(term, ids));
  const bounds = [...shared, ...known].filter(boundOf);
  const carried = equalColumns(terms).flatMap((group) =>
    bounds
      .filter((bound) => group.some(({ id }) => id === idsIn(bound)[0]))
      .flatMap((bound) => group.filter(({ id }) => ids.has(id)).map((column) => about(bound, column))),
  );
  const present = shared.flatMap(presentColumns).filter(({ id, nullable }) => nullable && ids.has(id));
  return [...carried, ...shared.flatMap((term) => partOfOr(term, ids)), ...present.map(isNotNull)].map(implied);
}

/** From `(a AND x) OR (b AND y)`, `a OR b`. It is tested on more rows, so it takes only what cannot fail. */
function partOfOr(term: Expr, ids: Ids): Expr[] {
  if (!isCall(term, "or")) return [];
  const branches = disjuncts(term).map((branch) =>
    conjuncts(branch).flatMap((part) => (boundOf(part) && usesOnly(part, ids) ? [part] : partOfOr(part, ids))),
  );
  return branches.some((parts) => parts.length === 0) ? [] : [or(...branches.map((parts) => and(...parts)))];
}
