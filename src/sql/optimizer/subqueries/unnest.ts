/**
 * Lifts a subquery's correlated conditions to its top, where they become a join's. What cannot be lifted is joined with
 * the domain instead, as in Neumann and Kemper's "Unnesting Arbitrary Queries".
 */
import { unsupported } from "../../errors.js";
import { childrenOf, mapChildren, substitute } from "../../plan/expr-tree.js";
import { literal, named, newAttribute, ref, type Aggregate, type Expr, type Named } from "../../plan/expr.js";
import { compare, conjuncts, equalOrBothNull, ifElse, isNull } from "../../plan/logic.js";
import { exprsOf, mapExprs } from "../../plan/plan-tree.js";
import { outputOf, type Expand, type Grouping, type Join, type Limit, type Plan } from "../../plan/plan.js";
import type { Union, Values } from "../../plan/plan.js";
import { BIGINT } from "../../types/data-type.js";
import { allOf, divide, filtered, usesAny } from "../conditions.js";
import { oneRow, picked, widened } from "../projections.js";
import type { Bound, Correlation, Unnested } from "./correlation.js";

/** DuckDB's aggregates that give 0 for no rows. The others give null. */
const COUNTS = new Set(["count", "count_star", "regr_count", "approx_count_distinct", "entropy"]);
const ROW_NUMBER: Aggregate = { kind: "aggregate", name: "row_number", args: [], type: BIGINT, nullable: false };

export function unnest(plan: Plan, outer: Correlation): Unnested {
  if (!outer.reaches(plan) && !isSorted(plan)) return { plan, conditions: [] };
  switch (plan.kind) {
    case "filter": {
      const input = unnest(plan.input, outer);
      const [correlated, local] = divide(conjuncts(plan.condition), (term) => usesAny(term, outer.ids));
      return { ...input, plan: filtered(input.plan, local), conditions: [...input.conditions, ...correlated] };
    }
    case "project": {
      const input = outer.bind(unnest(plan.input, outer), exprsOf(plan));
      return { ...input, plan: widened(input.plan, over(input, plan).columns) };
    }
    case "generate":
    case "sort": {
      const input = outer.bind(unnest(plan.input, outer), exprsOf(plan));
      const node = over(input, plan);
      return { ...input, plan: node, order: node.kind === "sort" ? node.keys : input.order };
    }
    case "window": {
      const input = outer.bindByKeys(unnest(plan.input, outer), exprsOf(plan));
      const node = over(input, plan);
      return { ...input, plan: { ...node, partitionBy: [...innerKeys(input, outer), ...node.partitionBy] } };
    }
    case "aggregate":
      return plan.keys.length > 0 ? groupedByKeys(plan, outer) : totalsOverDomain(plan, outer);
    case "limit":
      return firstOfEachKey(plan, outer);
    case "expand":
      return expanded(plan, outer);
    case "join":
      return joined(plan, outer);
    case "union":
      return united(plan, outer);
    case "values":
      return unnest(asSelects(plan), outer);
    case "hint":
    case "repartition":
      return unnest(plan.input, outer);
    default:
      throw unsupported(
        "a recursive query that refers to the query around it",
        "Compute it in a WITH clause of its own, and join it.",
      );
  }
}

function isSorted(plan: Plan): boolean {
  return plan.kind === "project" || plan.kind === "filter" ? isSorted(plan.input) : plan.kind === "sort";
}

/** The node on its new input, with stand-ins for the outer columns. */
function over<Node extends Extract<Plan, { input: Plan }>>({ plan, standIns }: Bound, node: Node): Node {
  return { ...mapExprs(node, (expr) => substitute(expr, standIns)), input: plan };
}

function innerKeys({ conditions }: Unnested, outer: Correlation): Expr[] {
  return conditions.flatMap((condition) => outer.keyOf(condition)?.slice(0, 1) ?? []);
}

/** Gives each inner key a column of its own, for a node that does not pass its input's columns on. */
function renamedKeys(rows: Unnested, outer: Correlation): { keys: Named[]; conditions: Expr[] } {
  const keys = innerKeys(rows, outer).map((key) => named(key.kind === "column" ? key.name : "key", key));
  const renamed = (side: Expr): Expr => {
    const key = keys.find(({ expr }) => expr === side);
    return key ? ref(key.attribute) : side;
  };
  return { keys, conditions: rows.conditions.map((condition) => mapChildren(condition, renamed)) };
}

function groupedByKeys(plan: Grouping, outer: Correlation): Unnested {
  const input = outer.bindByKeys(unnest(plan.input, outer), exprsOf(plan));
  const node = over(input, plan);
  const { keys, conditions } = renamedKeys(input, outer);
  return { plan: { ...node, keys: [...node.keys, ...keys] }, conditions };
}

/** Adds the columns of an aggregate without keys to each of the rows. A row that has no group counts 0. */
export function withTotals(
  rows: Plan,
  plan: Grouping,
  outer: Correlation,
  standIns: Bound["standIns"] = new Map(),
): Plan {
  if (!outer.reaches(plan)) return { kind: "join", type: "inner", left: rows, right: plan };
  const aggregates = plan.aggregates.map(({ attribute, expr }) => ({
    attribute: newAttribute({ ...attribute, nullable: true }),
    expr,
  }));
  const groups = groupedByKeys({ ...plan, aggregates }, outer);
  const condition = allOf(groups.conditions.map((term) => substitute(term, standIns)));
  const totals = plan.aggregates.map(({ attribute, expr }, at): Named => {
    const total = ref(aggregates[at].attribute);
    const zero = literal(total.type.kind === "bigint" || total.type.kind === "decimal" ? 0n : 0, total.type);
    return { attribute, expr: COUNTS.has(expr.name) ? ifElse(isNull(total), zero, total) : total };
  });
  return widened({ kind: "join", type: "left", left: rows, right: groups.plan, condition }, totals);
}

function totalsOverDomain(plan: Grouping, outer: Correlation): Unnested {
  const domain = outer.domain();
  return { plan: withTotals(domain.plan, plan, outer, domain.standIns), conditions: domain.conditions };
}

function firstOfEachKey({ input, count, offset }: Limit, outer: Correlation): Unnested {
  const rows = outer.bindByKeys(unnest(input, outer), []);
  const place = named("place", ROW_NUMBER);
  const numbered: Plan = {
    kind: "window",
    input: rows.plan,
    partitionBy: innerKeys(rows, outer),
    orderBy: rows.order ?? [],
    columns: [place],
  };
  const bound = (operator: ">" | "<=", value: number): Expr =>
    compare(operator, ref(place.attribute), literal(BigInt(value), BIGINT));
  const bounds = [
    ...(offset > 0 ? [bound(">", offset)] : []),
    ...(Number.isFinite(count) ? [bound("<=", offset + count)] : []),
  ];
  return { ...rows, plan: filtered(numbered, bounds) };
}

function expanded(plan: Expand, outer: Correlation): Unnested {
  const input = outer.bindByKeys(unnest(plan.input, outer), exprsOf(plan));
  const node = over(input, plan);
  const { keys, conditions } = renamedKeys(input, outer);
  const output = [...node.output, ...keys.map(({ attribute }) => attribute)];
  const projections = node.projections.map((row) => [...row, ...keys.map(({ expr }) => expr)]);
  return { plan: { ...node, output, projections }, conditions };
}

function joined(plan: Join, outer: Correlation): Unnested {
  if (plan.type === "right") return joined({ ...plan, type: "left", left: plan.right, right: plan.left }, outer);
  const [left, right] = [unnest(plan.left, outer), unnest(plan.right, outer)];
  if (plan.type === "full") return fullyJoined(plan, outer.joinDomain(left), outer.joinDomain(right));
  const terms = [...right.conditions, ...conjuncts(plan.condition)];
  if (plan.type === "inner") {
    const [correlated, local] = divide(terms, (term) => usesAny(term, outer.ids));
    const conditions = [...left.conditions, ...correlated];
    // Two sides that each equal the same outer column can be joined by it.
    const { standIns } = outer.bind(left, []);
    const linked = right.conditions
      .map((term) => substitute(term, standIns))
      .filter((term) => !usesAny(term, outer.ids));
    return {
      plan: { ...plan, left: left.plan, right: right.plan, condition: allOf([...local, ...linked]) },
      conditions,
    };
  }
  const kept = outer.bind(left, terms);
  const condition = allOf(terms.map((term) => substitute(term, kept.standIns)));
  return { plan: { ...plan, left: kept.plan, right: right.plan, condition }, conditions: kept.conditions };
}

function fullyJoined(plan: Join, left: Bound, right: Bound): Unnested {
  const pairs = [...left.standIns].map(([id, column]) =>
    [column, right.standIns.get(id) as Expr].map((it) => ({ ...it, nullable: true })),
  );
  const terms = conjuncts(plan.condition).map((term) => substitute(term, left.standIns));
  const condition = allOf([...terms, ...pairs.map(([a, b]) => equalOrBothNull(a, b))]);
  const keys = pairs.map(([a, b]) => named("key", ifElse(isNull(a), b, a)));
  return {
    plan: widened({ ...plan, left: left.plan, right: right.plan, condition }, keys),
    conditions: withKeys(
      left,
      keys.map(({ attribute }) => ref(attribute)),
    ),
  };
}

function united(plan: Union, outer: Correlation): Unnested {
  const branches = plan.inputs.map((input) => outer.joinDomain(unnest(input, outer)));
  const keysOf = ({ standIns }: Bound): Named[] => [...standIns.values()].map((column) => named("key", column));
  const inputs = branches.map((branch, at) => {
    const keys = keysOf(branch);
    return picked(widened(branch.plan, keys), [
      ...outputOf(plan.inputs[at]),
      ...keys.map(({ attribute }) => attribute),
    ]);
  });
  const keys = keysOf(branches[0]).map(({ attribute }) => attribute);
  return {
    plan: { ...plan, inputs, output: [...plan.output, ...keys] },
    conditions: withKeys(branches[0], keys.map(ref)),
  };
}

/** A domain's conditions, on other columns. */
function withKeys({ conditions }: Bound, keys: readonly Expr[]): Expr[] {
  return conditions.map((condition, at) => equalOrBothNull(keys[at], childrenOf(condition)[1]));
}

/** A row's expressions can then be joined with what they need. */
export function asSelects({ rows, output }: Values): Plan {
  const select = (columns: Named[]): Plan => ({ kind: "project", input: oneRow(), columns });
  if (rows.length === 1) return select(output.map((attribute, at) => ({ attribute, expr: rows[0][at] })));
  return {
    kind: "union",
    output,
    inputs: rows.map((row) => select(row.map((expr, at) => named(output[at].name, expr)))),
  };
}
