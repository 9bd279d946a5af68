import { childrenOf, columnsIn, contains, isVolatile, substitute } from "../plan/expr-tree.js";
import type { Expr } from "../plan/expr.js";
import { rewritePlan } from "../plan/plan-tree.js";
import { outputOf, type Plan } from "../plan/plan.js";
import { remembering } from "./conditions.js";
import { definitions, onlyPicks, picked } from "./projections.js";
import { simplify } from "./simplify.js";

/** In nodes. The limit keeps a long chain of projections from becoming one expression too deep for DuckDB. */
const LARGEST_INLINED = 40;

const sizeOf: (expr: Expr) => number = remembering((expr) =>
  childrenOf(expr).reduce((sum, child) => sum + sizeOf(child), 1),
);

export function isTrivial(expr: Expr): boolean {
  return expr.kind === "column" || expr.kind === "literal";
}

/** Whether computing it a second time costs little. */
export function isCheap(expr: Expr): boolean {
  const isCostly = (part: Expr): boolean =>
    part.kind === "js" ||
    part.kind === "lambda" ||
    (part.kind === "call" && part.body.some((piece) => typeof piece !== "string" && contains(piece, isCostly)));
  return sizeOf(expr) <= LARGEST_INLINED && !contains(expr, isCostly);
}

/** Joins neighbouring projections where nothing would be computed twice, and drops those that change nothing. */
export function mergeProjects(plan: Plan): Plan {
  return rewritePlan(plan, (node) => {
    const merged = merge(node);
    return onlyPicks(merged) ? picked(merged.input, outputOf(merged)) : merged;
  });
}

function merge(plan: Plan): Plan {
  if (plan.kind !== "project" || plan.input.kind !== "project") return plan;
  const inner = definitions(plan.input.columns);
  const used = new Set<number>();
  for (const { expr } of plan.columns) {
    for (const { id } of columnsIn(expr)) {
      const definition = inner.get(id) as Expr;
      if (isTrivial(definition)) continue;
      const isMovable = expr.kind === "column" || (sizeOf(definition) <= LARGEST_INLINED && !isVolatile(definition));
      if (used.has(id) || !isMovable) return plan;
      used.add(id);
    }
  }
  const columns = plan.columns.map(({ attribute, expr }) => ({ attribute, expr: simplify(substitute(expr, inner)) }));
  return { ...plan, input: plan.input.input, columns };
}
