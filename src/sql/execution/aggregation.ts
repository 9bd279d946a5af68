/** Aggregates each task's rows as far as it can before they cross an exchange. */
import { childrenOf, keyOf, mapChildren, replace } from "../plan/expr-tree.js";
import { kept, named, ref, type Aggregate, type Expr, type Named } from "../plan/expr.js";
import { and, isNotNull } from "../plan/logic.js";
import type { Grouping, Plan } from "../plan/plan.js";
import { extended, taskCount, type Fragment } from "./fragment.js";
import { placesAmong } from "./placement.js";
import type { QueryRun } from "./query-run.js";

type Parts = Pick<Grouping, "keys" | "aggregates">;

/** Gives each distinct expression one column. */
class Columns<E extends Expr> {
  private readonly byKey: Map<string, Named<E>> = new Map();

  constructor(private readonly name: string) {}

  get all(): Named<E>[] {
    return [...this.byKey.values()];
  }

  add(expr: E): Expr {
    if (expr.kind === "literal") return expr;
    const column = this.byKey.get(keyOf(expr)) ?? named(expr.kind === "column" ? expr.name : this.name, expr);
    this.byKey.set(keyOf(expr), column);
    return ref(column.attribute);
  }
}

export async function aggregated(run: QueryRun, parts: Parts, input: Fragment): Promise<Fragment> {
  const { keys, aggregates } = parts;
  const keyExprs = keys.map(({ expr }) => expr);
  if (taskCount(input) === 1 || placesAmong(input.placement, keyExprs)) return grouped(input, parts);
  if (aggregates.some(({ expr }) => !expr.distinct && (!canSplit(expr) || (keys.length > 0 && gathersEveryRow(expr)))))
    return grouped(await run.clustered(input, keyExprs), parts);

  const families = byDistinctInput(aggregates);
  const isAllDistinct = aggregates.length > 0 && aggregates.every(({ expr }) => expr.distinct);
  if (families.length === 1 && isAllDistinct && aggregates.every(({ expr }) => canSplit(expr)))
    return overDistinctRows(run, parts, input);
  return families.length > 1 && keys.length === 0
    ? sideBySide(run, parts, families, input)
    : inTwoSteps(run, parts, input);
}

function canSplit({ split, orderBy }: Aggregate): boolean {
  return split !== undefined && !orderBy?.length;
}

/** A first step would shrink nothing, and would hold a whole task's rows where they cannot spill. */
function gathersEveryRow({ name, args: [value], filter, condenser }: Aggregate): boolean {
  if (name !== "list" || condenser) return false;
  return !filter || (value.kind === "column" && keyOf(filter) === keyOf(isNotNull(value)));
}

function grouped(input: Fragment, { keys, aggregates }: Parts): Fragment {
  return extended(input, (below) => ({ kind: "aggregate", input: below, keys, aggregates }));
}

/** Those that are not DISTINCT are one family. */
function byDistinctInput(aggregates: Parts["aggregates"]): Named<Aggregate>[][] {
  const families = new Map<string, Named<Aggregate>[]>();
  for (const column of aggregates) {
    const { distinct, args } = column.expr;
    const key = distinct ? [args.length, ...childrenOf(column.expr).map(keyOf)].join() : "";
    families.set(key, [...(families.get(key) ?? []), column]);
  }
  return [...families.values()];
}

/** The arguments of DISTINCT aggregates are further keys of the first step, which so drops their repeats. */
async function inTwoSteps(run: QueryRun, { keys, aggregates }: Parts, input: Fragment): Promise<Fragment> {
  const distinctInputs = new Columns<Expr>("distinct");
  const partials = new Columns<Aggregate>("partial");
  const finals = new Columns<Aggregate>("final");
  const results = aggregates.map(({ attribute, expr: { filter, ...aggregate } }): Named => {
    if (aggregate.distinct) {
      return {
        attribute,
        expr: finals.add(mapChildren({ ...aggregate, filter }, (child) => distinctInputs.add(child))),
      };
    }
    const partial = (inner: Aggregate): Expr =>
      partials.add(filter ? { ...inner, filter: and(filter, ...(inner.filter ? [inner.filter] : [])) } : inner);
    const final = (outer: Aggregate): Expr => finals.add(mapChildren(outer, (child) => mapAggregates(child, partial)));
    return { attribute, expr: mapAggregates(aggregate.split?.(aggregate) as Expr, final) };
  });
  const keyColumns = keys.map(({ attribute }) => kept(attribute));
  const first = grouped(input, { keys: [...keys, ...distinctInputs.all], aggregates: partials.all });
  const clustered = await run.clustered(
    first,
    keyColumns.map(({ expr }) => expr),
  );
  const second = grouped(clustered, { keys: keyColumns, aggregates: finals.all });
  return extended(second, (below) => ({ kind: "project", input: below, columns: [...keyColumns, ...results] }));
}

function mapAggregates(expr: Expr, change: (aggregate: Aggregate) => Expr): Expr {
  return replace(expr, (part) => (part.kind === "aggregate" ? change(part) : undefined));
}

/** Spreads the distinct values over all tasks, however few groups there are. */
async function overDistinctRows(run: QueryRun, { keys, aggregates }: Parts, input: Fragment): Promise<Fragment> {
  const values = new Columns<Expr>("distinct");
  const plain = aggregates.map(({ attribute, expr }) => ({
    attribute,
    expr: mapChildren({ ...expr, distinct: false }, (child) => values.add(child)),
  }));
  const allKeys = [...keys, ...values.all];
  if (allKeys.length === 0) return inTwoSteps(run, { keys, aggregates }, input);
  const distinctRows = await aggregated(run, { keys: allKeys, aggregates: [] }, input);
  return aggregated(run, { keys: keys.map(({ attribute }) => kept(attribute)), aggregates: plain }, distinctRows);
}

/** Each family gives one row. Together, all their distinct values would have to meet in one task. */
async function sideBySide(
  run: QueryRun,
  { aggregates }: Parts,
  families: Named<Aggregate>[][],
  input: Fragment,
): Promise<Fragment> {
  const fragments = await Promise.all(
    families.map((family) => aggregated(run, { keys: [], aggregates: family }, input)),
  );
  const branches = fragments.map(({ branches }) => branches[0]);
  const joined = branches
    .map(({ plan }) => plan)
    .reduce((left, right) => ({ kind: "join", type: "inner", left, right }));
  const plan: Plan = { kind: "project", input: joined, columns: aggregates.map(({ attribute }) => kept(attribute)) };
  return { branches: [{ plan, tasks: 1, feeds: new Map(branches.flatMap(({ feeds }) => [...feeds])) }] };
}
