/** One SELECT: FROM, WHERE, the groups, HAVING, generators, windows, QUALIFY, the list and DISTINCT, in that order. */
import { SqlError } from "../../errors.js";
import type { Expr } from "../../plan/expr.js";
import type { Plan } from "../../plan/plan.js";
import type { Select, Syntax } from "../../syntax/tree.js";
import { Uses, type Bound } from "../bound.js";
import { findColumn, orAmbiguous } from "../expressions/columns.js";
import { conditionOf, filtered } from "../expressions/conditions.js";
import { unresolved } from "../expressions/names.js";
import { itemsOf } from "../expressions/stars.js";
import { oneRow, unqualified, type Scope } from "../scope.js";
import { inputOf, overKeys, siteOf, type Reference, type Site, type Surroundings } from "../site.js";
import { WindowCalls } from "../window-calls.js";
import { bindGroupBy } from "./group-by.js";
import { withHints, withJoinHints } from "./hints.js";
import { SelectList } from "./select-list.js";
import { distinct } from "./set-operations.js";

export function analyzeSelect(select: Select, around: Surroundings): Scope {
  const input = siteOf(sourceOf(select, around), "SELECT", around);
  const items = itemsOf(select.items, input);
  const groups = bindGroupBy(select, items, input);
  const windows = new WindowCalls(select.windows);
  const source = withTimeWindow(input);
  const site: Site = { ...input, scope: source, groups, windows };
  const list = new SelectList(items, site);
  list.bindAll();
  const having = select.having && bindAfterList(select.having, list, { ...site, clause: "HAVING", windows: undefined });
  const qualify = select.qualify && bindAfterList(select.qualify, list, { ...site, clause: "QUALIFY" });
  const computed = [...list.outputs, ...list.generators].map(({ bound }) => bound);
  const aggregates = !!select.groupBy || !!having || groups.aggregates.length > 0;
  if (aggregates) {
    for (const bound of [...computed, ...(qualify ? [qualify.bound] : [])])
      refuseUngrouped(bound, groups.keys.length > 0);
    const loose = having?.bound.loose;
    if (loose)
      throw unresolved(
        [loose.name],
        list.outputs.map(({ column }) => column),
        loose.position,
      );
  }
  if (qualify && ![...computed, qualify.bound].some(({ uses }) => uses & Uses.window)) {
    throw new SqlError(
      "QUALIFY_REQUIRES_WINDOW_FUNCTION",
      "QUALIFY filters by a window function, but this SELECT has none. Use WHERE or HAVING.",
    );
  }

  const generated = (first: Plan, afterWindows: boolean): Plan =>
    list.generators
      .filter(({ bound }) => !!(bound.uses & Uses.window) === afterWindows)
      .reduce<Plan>((plan, { step }) => ({ ...step, input: plan }), first);
  const grouped = aggregates ? filtered(groups.plan(inputOf(site)), having?.condition) : inputOf(site);
  const windowed = filtered(generated(windows.plan(generated(grouped, false)), true), qualify?.condition);
  const definitions = new Map(aggregates ? list.outputs.map(({ attribute, bound }) => [attribute.id, bound]) : []);
  const scope: Scope = {
    plan: list.plan(windowed),
    columns: list.outputs.map(({ column }) => column),
    hidden: aggregates ? undefined : source.hidden,
    earlier: source,
    aggregation: aggregates ? { groups, definitions } : undefined,
  };
  return withHints(select.distinct ? distinct(scope, "DISTINCT") : scope, select.hints ?? [], around);
}

function sourceOf({ from, where, hints = [] }: Select, around: Surroundings): Scope {
  const { analysis } = around;
  const scope = from ? analysis.query(withJoinHints(from, hints, analysis.settings), around) : oneRow();
  if (!where) return scope;
  const site = siteOf(scope, "WHERE", around);
  const condition = conditionOf(analysis.bind(where, site), where, site);
  return { ...scope, plan: filtered(inputOf(site), condition) };
}

/** After GROUP BY window(...), there is a column of that name. */
function withTimeWindow({ scope, needs: { timeWindow } }: Site): Scope {
  if (!timeWindow) return scope;
  const others = scope.columns.filter(({ attribute }) => attribute.name !== timeWindow.attribute.name);
  return { ...scope, columns: [...unqualified([timeWindow.attribute]), ...others] };
}

/**
 * A name is the input's column if that makes a valid condition, and otherwise the select list's. In QUALIFY, outside
 * window functions, the select list comes first.
 */
function bindAfterList(syntax: Syntax, list: SelectList, site: Site): { bound: Bound; condition: Expr } {
  const attempt = (prefersList: boolean): Bound => {
    const find = (reference: Reference, at: Site): Bound | undefined => {
      const item = (): Bound | undefined => list.findItem(reference, at);
      const column = orAmbiguous(() => findColumn(reference, at), item);
      const isFilteredItem = at.clause === "QUALIFY" && !at.inWindow;
      const yields = !column || (!at.inAggregate && (isFilteredItem || (prefersList && overKeys(column, at).loose)));
      return yields ? (item() ?? column) : column;
    };
    return site.analysis.bind(syntax, { ...site, find });
  };
  const mayRetry = site.clause === "HAVING" || !!site.groups?.keys.length;
  let bound: Bound | undefined;
  try {
    bound = attempt(false);
  } catch (error) {
    if (!mayRetry || !(error instanceof SqlError)) throw error;
  }
  if (!bound || (bound.loose && mayRetry)) bound = attempt(true);
  if (site.clause === "HAVING" && bound.uses & Uses.window) {
    throw new SqlError(
      "WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE",
      "HAVING cannot use a window function. Use QUALIFY.",
      syntax.position,
    );
  }
  return { bound, condition: conditionOf(bound, syntax, site) };
}

function refuseUngrouped({ loose }: Bound, hasKeys: boolean): void {
  if (!loose) return;
  if (loose.isSubquery) {
    throw new SqlError(
      "SCALAR_SUBQUERY_IS_IN_GROUP_BY_OR_AGGREGATE_FUNCTION",
      "A correlated subquery in the select list of an aggregation must be a key, or inside an aggregate. Put it in any_value().",
      loose.position,
    );
  }
  throw new SqlError(
    hasKeys ? "MISSING_AGGREGATION" : "MISSING_GROUP_BY",
    `\`${loose.name}\` has many values in a group, as it is neither a key nor inside an aggregate. Add it to GROUP BY, or use any_value(${loose.name}).`,
    loose.position,
  );
}
