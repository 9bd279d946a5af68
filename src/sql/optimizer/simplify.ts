/** Folds constants, and tidies conditions so that the other rules can read them. */
import { isVolatile, mapChildren } from "../plan/expr-tree.js";
import type { Expr } from "../plan/expr.js";
import { and, conjuncts, disjuncts, FALSE, isCall, isNotNull, isNull, or, TRUE } from "../plan/logic.js";
import { mapExprs, rewritePlan } from "../plan/plan-tree.js";
import type { Plan } from "../plan/plan.js";
import { identityOf, remembering } from "./conditions.js";
import { foldConstant } from "./fold-constants.js";

export function simplifyExpressions(plan: Plan): Plan {
  return rewritePlan(plan, (node) => mapExprs(node, simplify));
}

export const simplify: (expr: Expr) => Expr = remembering((expr) => tidy(foldConstant(mapChildren(expr, simplify))));

function is(value: boolean): (expr: Expr) => boolean {
  return (expr) => expr.kind === "literal" && expr.value === value;
}

function tidy(expr: Expr): Expr {
  if (isCall(expr, "and"))
    return expr.args.some(is(false)) ? FALSE : expr.args.some(is(true)) ? and(...expr.args) : expr;
  if (isCall(expr, "or")) return expr.args.some(is(true)) ? TRUE : factored(expr);
  if (!isCall(expr, "not")) return expr;
  const [inner] = expr.args;
  if (isCall(inner, "not")) return inner.args[0];
  if (isCall(inner, "isnull")) return isNotNull(inner.args[0]);
  return isCall(inner, "isnotnull") ? isNull(inner.args[0]) : expr;
}

/** `(a AND b) OR (a AND c)` is `a AND (b OR c)`, and `a` may then be a join's key. */
function factored(expr: Expr): Expr {
  const all = disjuncts(expr);
  const branches = all.filter((branch) => !is(false)(branch));
  if (!branches.some((branch) => isCall(branch, "and"))) return branches.length < all.length ? or(...branches) : expr;
  const keys = branches.map((branch) => new Set(conjuncts(branch).map(identityOf)));
  const isCommon = (term: Expr): boolean => keys.every((set) => set.has(identityOf(term))) && !isVolatile(term);
  const common = conjuncts(branches[0]).filter(isCommon);
  if (common.length === 0) return expr;
  const rests = branches.map((branch) => and(...conjuncts(branch).filter((term) => !isCommon(term))));
  return rests.some(is(true)) ? and(...common) : and(...common, or(...rests));
}
