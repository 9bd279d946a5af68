import { conjuncts } from "../../plan/logic.js";
import { outputOf, type Join, type Plan } from "../../plan/plan.js";
import { allOf, filtered } from "../conditions.js";
import { picked, widened } from "../projections.js";
import { Correlation } from "./correlation.js";
import { unnest, withTotals } from "./unnest.js";

export function withoutLateral(join: Join): Plan {
  const { left, right, type, condition } = join;
  const outer = new Correlation(left, right);
  if (type === "inner" || (type === "left" && !condition && givesOneRow(right))) {
    return picked(filtered(forEachRow(left, right, outer), conjuncts(condition)), outputOf(join));
  }
  const { plan, conditions } = unnest(right, outer);
  const terms = [...conditions, ...conjuncts(condition)];
  return picked({ ...join, lateral: undefined, right: plan, condition: allOf(terms) }, outputOf(join));
}

export function givesOneRow(plan: Plan): boolean {
  if (plan.kind === "project") return givesOneRow(plan.input);
  return (plan.kind === "aggregate" && plan.keys.length === 0) || (plan.kind === "values" && plan.rows.length === 1);
}

/** Pairs each row with what the subquery gives for it. Steps that look at one row at a time go above the join. */
export function forEachRow(rows: Plan, subquery: Plan, outer: Correlation): Plan {
  if (subquery.kind === "values" && subquery.rows.length === 1) {
    return widened(
      rows,
      subquery.output.map((attribute, at) => ({ attribute, expr: subquery.rows[0][at] })),
    );
  }
  if (subquery.kind === "aggregate" && subquery.keys.length === 0) return withTotals(rows, subquery, outer);
  if (outer.reaches(subquery)) {
    if (subquery.kind === "project") return widened(forEachRow(rows, subquery.input, outer), subquery.columns);
    if (subquery.kind === "filter" || subquery.kind === "generate") {
      return { ...subquery, input: forEachRow(rows, subquery.input, outer) };
    }
  }
  const { plan, conditions } = unnest(subquery, outer);
  return { kind: "join", type: "inner", left: rows, right: plan, condition: allOf(conditions) };
}
