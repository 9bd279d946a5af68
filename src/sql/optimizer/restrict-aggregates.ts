/**
 * When a join needs only a few of an aggregate's groups, and finding their keys is cheap, a semi join with those keys
 * goes below the aggregate.
 */
import { contains, isVolatile } from "../plan/expr-tree.js";
import { ref, type Attribute, type ColumnRef, type Expr } from "../plan/expr.js";
import { compare, conjuncts } from "../plan/logic.js";
import { exprsOf, inputsOf, nodesOf, renumbered, rewritePlan } from "../plan/plan-tree.js";
import { outputIds, outputOf, type Grouping, type Join, type Plan } from "../plan/plan.js";
import { equatedColumns, remembering } from "./conditions.js";
import { profileOf } from "./estimate.js";
import { definitions, picked } from "./projections.js";
import { distinctIn } from "./selectivity.js";

/** Below this, the aggregate is cheap anyway. */
const MANY_ROWS = 10_000;
const MOST_GROUPS_KEPT = 0.2;
const MOST_EXTRA_READING = 0.5;
const REPEATABLE = new Set<Plan["kind"]>(["scan", "values", "local", "range", "project", "filter", "join", "hint"]);

/** A plan whose column holds every value that a key can have. */
interface Source {
  readonly plan: Plan;
  readonly column: Attribute;
}

export function restrictAggregates(plan: Plan): Plan {
  return rewritePlan(plan, (node) => {
    if (node.kind !== "join" || node.type === "right" || node.type === "full") return node;
    const right = restricted(node.right, keysOf(node, node.right), node.left);
    const left =
      node.type === "inner" && right === node.right ? restricted(node.left, keysOf(node, node.left), right) : node.left;
    return left === node.left && right === node.right ? node : { ...node, left, right };
  });
}

/** For each of a side's columns that is a key, the id of the column that it must equal. */
function keysOf({ condition }: Join, side: Plan): [own: number, other: number][] {
  const ids = outputIds(side);
  return conjuncts(condition).flatMap((term): [number, number][] => {
    const [a, b] = equatedColumns(term) ?? [];
    if (!a || !b || ids.has(a.id) === ids.has(b.id)) return [];
    return [ids.has(a.id) ? [a.id, b.id] : [b.id, a.id]];
  });
}

function restricted(plan: Plan, keys: readonly (readonly [number, number])[], other: Plan): Plan {
  if (keys.length === 0 || (plan.kind !== "project" && plan.kind !== "filter" && plan.kind !== "aggregate"))
    return plan;
  const columns = plan.kind === "filter" ? undefined : definitions(plan.kind === "project" ? plan.columns : plan.keys);
  const below = keys.flatMap(([own, theirs]): [number, number][] => {
    const expr = columns?.get(own);
    return columns ? (expr?.kind === "column" ? [[expr.id, theirs]] : []) : [[own, theirs]];
  });
  const input = plan.kind === "aggregate" ? withFewerGroups(plan, below, other) : restricted(plan.input, below, other);
  return input === plan.input || exprsOf(plan).some(isVolatile) ? plan : { ...plan, input };
}

function withFewerGroups({ input }: Grouping, keys: readonly (readonly [number, number])[], other: Plan): Plan {
  if (profileOf(input).rows < MANY_ROWS) return input;
  const choices = keys.flatMap(([own, theirs]) => {
    const key: ColumnRef = ref(attributeOf(input, own));
    const groups = distinctIn(profileOf(input), key) ?? profileOf(input).rows / 10;
    return sourcesOf(other, theirs)
      .filter(({ plan }) => rowsRead(plan) < rowsRead(input) * MOST_EXTRA_READING && isRepeatable(plan))
      .map((source) => ({ key, source, share: profileOf(source.plan).rows / groups }))
      .filter(({ share }) => share < MOST_GROUPS_KEPT);
  });
  const best = choices.sort((a, b) => a.share - b.share).at(0);
  if (!best) return input;
  const right = renumbered(picked(best.source.plan, [best.source.column]));
  return { kind: "join", type: "semi", left: input, right, condition: compare("=", best.key, ref(outputOf(right)[0])) };
}

function attributeOf(plan: Plan, id: number): Attribute {
  return outputOf(plan).find((attribute) => attribute.id === id) as Attribute;
}

/** The innermost first. */
function sourcesOf(plan: Plan, id: number): Source[] {
  if (!outputIds(plan).has(id)) return [];
  return [...sourcesBelow(plan, id), { plan, column: attributeOf(plan, id) }];
}

function sourcesBelow(plan: Plan, id: number): Source[] {
  if (plan.kind === "filter" || plan.kind === "hint") return sourcesOf(plan.input, id);
  if (plan.kind === "project") {
    const expr = definitions(plan.columns).get(id);
    return expr?.kind === "column" ? sourcesOf(plan.input, expr.id) : [];
  }
  if (plan.kind !== "join") return [];
  const [side, opposite] = outputIds(plan.left).has(id) ? [plan.left, plan.right] : [plan.right, plan.left];
  const equal =
    plan.type === "inner" || plan.type === "semi" ? keysOf(plan, side).find(([own]) => own === id) : undefined;
  return [...sourcesOf(side, id), ...(equal ? sourcesOf(opposite, equal[1]) : [])];
}

const rowsRead: (plan: Plan) => number = remembering((plan) =>
  inputsOf(plan).length === 0 ? profileOf(plan).rows : inputsOf(plan).reduce((sum, input) => sum + rowsRead(input), 0),
);

/** Whether a second run gives the same rows, and runs no code of the user's. */
function isRepeatable(plan: Plan): boolean {
  const isOpaque = (expr: Expr): boolean =>
    isVolatile(expr) || contains(expr, (part) => part.kind === "js" && part.code.kind === "user");
  return nodesOf(plan).every((node) => REPEATABLE.has(node.kind) && !exprsOf(node).some(isOpaque));
}
