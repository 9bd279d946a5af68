/** Turns every subquery and lateral join into plain joins, the innermost first. */
import { SqlError } from "../../errors.js";
import { contains, mapChildren, partsOf } from "../../plan/expr-tree.js";
import type { Expr, Subquery } from "../../plan/expr.js";
import { and, conjuncts, isCall, not, or } from "../../plan/logic.js";
import { exprsOf, mapExprs, nodesOf, rewritePlan } from "../../plan/plan-tree.js";
import { outputIds, outputOf, planOf, type Filter, type Join, type Plan } from "../../plan/plan.js";
import { divide, filtered, identityOf, idsIn, remembering } from "../conditions.js";
import { picked } from "../projections.js";
import { withoutLateral } from "./lateral.js";
import { SubqueryJoins } from "./subquery-joins.js";
import { asSelects } from "./unnest.js";

export const removeSubqueries: (plan: Plan) => Plan = remembering((plan) => rewritePlan(plan, fromNode));

function hasSubquery(expr: Expr): boolean {
  return contains(expr, ({ kind }) => kind === "subquery");
}

function fromNode(plan: Plan): Plan {
  if (!exprsOf(plan).some(hasSubquery)) return plan.kind === "join" && plan.lateral ? withoutLateral(plan) : plan;
  if (plan.kind === "join") return fromJoin(plan);
  if (plan.kind === "values") return removeSubqueries(asSelects(plan));
  if (!("input" in plan)) return plan;
  // The joins would lose the order of a sorted input, so they go below its sort.
  const sort = plan.input.kind === "sort" ? plan.input : undefined;
  const sorted = (input: Plan): Plan => (sort ? { ...sort, input } : input);
  const rows = sort?.input ?? plan.input;
  if (plan.kind === "filter") return picked(sorted(fromFilter({ ...plan, input: rows })), outputOf(plan));
  const joins = new SubqueryJoins(rows);
  const resolve = resolver(() => joins);
  const resolved = mapExprs(plan, (expr) => resolve(withNegationsInside(expr)));
  return picked({ ...resolved, input: sorted(joins.plan) }, outputOf(plan));
}

/** The cheap conditions go first, then those that are joins, and last those that need a subquery's value. */
function fromFilter({ input, condition }: Filter): Plan {
  const [nested, plain] = divide(conjuncts(withNegationsInside(condition)), hasSubquery);
  const joins = new SubqueryJoins(filtered(input, plain));
  const resolve = resolver(() => joins);
  const rest: Expr[] = [];
  for (const term of nested) {
    const test = isCall(term, "not") ? term.args[0] : term;
    if (!isTest(test)) rest.push(term);
    else joins[test === term ? "keep" : "drop"](prepared(test, resolve));
  }
  const resolved = rest.map(resolve);
  return filtered(joins.plan, resolved);
}

function fromJoin(plan: Join): Plan {
  const [nested, plain] = divide(conjuncts(plan.condition), hasSubquery);
  if (plan.type === "inner") {
    const input: Join = { ...plan, condition: and(...plain) };
    return picked(
      fromFilter({ kind: "filter", input: plan.lateral ? withoutLateral(input) : input, condition: and(...nested) }),
      outputOf(plan),
    );
  }
  const [left, right] = [new SubqueryJoins(plan.left), new SubqueryJoins(plan.right)];
  const resolve = resolver((subquery) => {
    const mentioned = [...subquery.args, ...nodesOf(planOf(subquery)).flatMap(exprsOf)].flatMap(idsIn);
    const [usesLeft, usesRight] = [left, right].map((side) => mentioned.some((id) => outputIds(side.plan).has(id)));
    if (!usesLeft || !usesRight) return usesLeft ? left : right;
    throw new SqlError(
      "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_EXPRESSION_IN_JOIN_CONDITION",
      "A subquery in the condition of this join refers to both of its sides. Refer to only one, or make it an inner join.",
    );
  });
  const condition = and(...plain, ...nested.map((term) => resolve(withNegationsInside(term))));
  const joined = { ...plan, left: left.plan, right: right.plan, condition };
  return picked(plan.lateral ? withoutLateral(joined) : joined, outputOf(plan));
}

function isTest(expr: Expr): expr is Subquery & { readonly mode: "in" | "exists" } {
  return expr.kind === "subquery" && expr.mode !== "scalar";
}

function prepared(subquery: Subquery, resolve: (expr: Expr) => Expr): Subquery {
  return { ...mapChildren(subquery, resolve), plan: removeSubqueries(planOf(subquery)) };
}

/** Gives a function that puts joined columns in place of subqueries. One that is written twice is joined once. */
function resolver(joinsFor: (subquery: Subquery) => SubqueryJoins): (expr: Expr) => Expr {
  const values = new Map<string, Expr>();
  return function resolve(expr: Expr): Expr {
    const subquery = isCall(expr, "not") && isTest(expr.args[0]) ? expr.args[0] : expr;
    if (subquery.kind !== "subquery") return mapChildren(expr, resolve);
    if (!values.has(identityOf(expr))) {
      const ready = prepared(subquery, resolve);
      values.set(identityOf(expr), joinsFor(ready)[subquery === expr ? "resultOf" : "negationOf"](ready));
    }
    return values.get(identityOf(expr)) as Expr;
  };
}

/** Brings each NOT next to its IN, since the two together treat nulls in their own way. */
function withNegationsInside(expr: Expr): Expr {
  if (!partsOf(expr, "subquery").some(isTest)) return expr;
  if (isCall(expr, "=") && isTest(expr.args[0]) && expr.args[1].kind === "literal" && expr.args[1].value === false)
    return not(expr.args[0]);
  const inner = isCall(expr, "not") ? expr.args[0] : undefined;
  if (inner && isCall(inner, "not")) return withNegationsInside(inner.args[0]);
  if (inner && isCall(inner, "and", "or"))
    return (inner.name === "and" ? or : and)(...inner.args.map(not).map(withNegationsInside));
  return mapChildren(expr, withNegationsInside);
}
