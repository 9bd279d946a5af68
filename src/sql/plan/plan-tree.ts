/** Walking and rewriting plans. A subquery's plan is not an input. */
import { rewrite } from "./expr-tree.js";
import { newId, type Attribute, type Expr, type Named, type SortKey } from "./expr.js";
import { planOf, type Plan } from "./plan.js";

export function inputsOf(plan: Plan): readonly Plan[] {
  if (plan.kind === "join") return [plan.left, plan.right];
  if (plan.kind === "recursion") return [plan.anchor, plan.step];
  if (plan.kind === "union") return plan.inputs;
  return "input" in plan ? [plan.input] : [];
}

export function withInputs<P extends Plan>(plan: P, inputs: readonly Plan[]): P {
  if (inputsOf(plan).every((input, index) => input === inputs[index])) return plan;
  if (plan.kind === "join") return { ...plan, left: inputs[0], right: inputs[1] };
  if (plan.kind === "recursion") return { ...plan, anchor: inputs[0], step: inputs[1] };
  return plan.kind === "union" ? { ...plan, inputs } : { ...plan, input: inputs[0] };
}

/** Gives `plan` itself if nothing changes. */
export function mapInputs<P extends Plan>(plan: P, change: (input: Plan) => Plan): P {
  return withInputs(
    plan,
    inputsOf(plan).map((input) => change(input)),
  );
}

/** Bottom up. */
export function rewritePlan(plan: Plan, change: (plan: Plan) => Plan): Plan {
  return change(mapInputs(plan, (input) => rewritePlan(input, change)));
}

/** Every node, each before its inputs. */
export function nodesOf(plan: Plan): Plan[] {
  const nodes = [plan];
  for (const node of nodes) for (const input of inputsOf(node)) nodes.push(input);
  return nodes;
}

/** Changes the node's own expressions. An aggregate must stay one. Gives `plan` itself if nothing changes. */
export function mapExprs<P extends Plan>(plan: P, change: (expr: Expr) => Expr): P {
  let hasChanged = false;
  const one = <E extends Expr>(expr: E): E => {
    const changed = change(expr);
    hasChanged ||= changed !== expr;
    return changed as E;
  };
  const each = <Holder extends Named | SortKey>(holders: readonly Holder[]): Holder[] =>
    holders.map((holder) => ({ ...holder, expr: one(holder.expr) }));
  const changes = ((node: Plan): Partial<Plan> => {
    switch (node.kind) {
      case "scan":
        return { filters: node.filters.map(one) };
      case "values":
        return { rows: node.rows.map((row) => row.map(one)) };
      case "project":
        return { columns: each(node.columns) };
      case "filter":
      case "join":
        return { condition: node.condition && one(node.condition) };
      case "aggregate":
        return { keys: each(node.keys), aggregates: each(node.aggregates) };
      case "expand":
        return { projections: node.projections.map((row) => row.map(one)) };
      case "generate":
        return { array: one(node.array) };
      case "window":
        return { partitionBy: node.partitionBy.map(one), orderBy: each(node.orderBy), columns: each(node.columns) };
      case "sort":
      case "repartition":
        return { keys: each(node.keys) };
      default:
        return {};
    }
  })(plan);
  return hasChanged ? { ...plan, ...changes } : plan;
}

export function exprsOf(plan: Plan): Expr[] {
  const exprs: Expr[] = [];
  mapExprs(plan, (expr) => (exprs.push(expr), expr));
  return exprs;
}

/** Changes the attributes that the node itself lists. */
function mapAttributes(plan: Plan, change: (attribute: Attribute) => Attribute): Plan {
  const each = <Column extends Named>(columns: readonly Column[]): Column[] =>
    columns.map((column) => ({ ...column, attribute: change(column.attribute) }));
  if ("output" in plan) return { ...plan, output: plan.output.map(change) };
  if (plan.kind === "project") return { ...plan, columns: each(plan.columns) };
  if (plan.kind === "window") return { ...plan, columns: each(plan.columns) };
  if (plan.kind === "aggregate") return { ...plan, keys: each(plan.keys), aggregates: each(plan.aggregates) };
  return plan.kind === "join" && plan.mark ? { ...plan, mark: change(plan.mark) } : plan;
}

/**
 * A copy with new ids for all that the plan defines, in its subqueries too. References to columns around it stay.
 *
 * @param ids Filled with each old id's new one.
 */
export function renumbered(plan: Plan, ids: Map<number, number> = new Map(), nextId: () => number = newId): Plan {
  const withNewInputs = mapInputs(plan, (input) => renumbered(input, ids, nextId));
  const defined = mapAttributes(withNewInputs, (attribute) => {
    if (!ids.has(attribute.id)) ids.set(attribute.id, nextId());
    return { ...attribute, id: ids.get(attribute.id) as number };
  });
  return mapExprs(defined, (root) =>
    rewrite(root, (expr) => {
      if (expr.kind === "subquery") return { ...expr, plan: renumbered(planOf(expr), ids, nextId) };
      return expr.kind === "column" && ids.has(expr.id) ? { ...expr, id: ids.get(expr.id) as number } : expr;
    }),
  );
}
