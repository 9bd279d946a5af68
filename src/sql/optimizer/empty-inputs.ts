/** Removes what has no rows to work on. */
import { kept, literal, ref } from "../plan/expr.js";
import { FALSE } from "../plan/logic.js";
import { rewritePlan } from "../plan/plan-tree.js";
import { outputIds, outputOf, type Join, type Plan, type Union } from "../plan/plan.js";
import { noRows } from "./projections.js";

export function removeEmptyInputs(plan: Plan): Plan {
  return rewritePlan(plan, (node) => {
    if (node.kind === "union") return withoutEmptyBranches(node);
    if (node.kind === "join") return withoutEmptySide(node);
    if (!("input" in node) || (node.kind === "aggregate" && node.keys.length === 0)) return node;
    return isEmpty(node.input) || (node.kind === "limit" && node.count === 0) ? noRows(outputOf(node)) : node;
  });
}

function isEmpty(plan: Plan): boolean {
  return (plan.kind === "values" || plan.kind === "local") && plan.rows.length === 0;
}

function withoutEmptyBranches(plan: Union): Plan {
  const inputs = plan.inputs.filter((input) => !isEmpty(input));
  if (inputs.length === 0) return noRows(plan.output);
  if (inputs.length > 1) return { ...plan, inputs };
  const columns = plan.output.map((attribute, at) => ({ attribute, expr: ref(outputOf(inputs[0])[at]) }));
  return { kind: "project", input: inputs[0], columns };
}

function withoutEmptySide(plan: Join): Plan {
  if (!isEmpty(plan.left) && !isEmpty(plan.right)) return plan;
  const [input, keeping] = isEmpty(plan.left)
    ? [plan.right, ["right", "full"]]
    : [plan.left, ["left", "full", "anti", "mark"]];
  if (isEmpty(input) || !keeping.includes(plan.type)) return noRows(outputOf(plan));
  const ids = outputIds(input);
  const columns = outputOf(plan).map((attribute) =>
    ids.has(attribute.id) ? kept(attribute) : { attribute, expr: plan.mark ? FALSE : literal(null, attribute.type) },
  );
  return { kind: "project", input, columns };
}
