/** Sorts and a DataFrame's filters, which may use what the SELECT below them has dropped or could have aggregated. */
import { SqlError } from "../../errors.js";
import { columnsIn } from "../../plan/expr-tree.js";
import type { Plan } from "../../plan/plan.js";
import type { SortSyntax, Syntax } from "../../syntax/tree.js";
import { boundColumn, Uses, type Bound } from "../bound.js";
import { findColumn, orAmbiguous } from "../expressions/columns.js";
import { conditionOf, filtered, ordinalOf, plainKeys, sortKey, type BoundKey } from "../expressions/conditions.js";
import { unresolved } from "../expressions/names.js";
import { bindAll } from "../expressions/stars.js";
import { exposing, type Scope } from "../scope.js";
import { inputOf, siteOf, type Clause, type QueryOf, type Reference, type Site, type Surroundings } from "../site.js";

/** A site whose names reach down through the SELECTs below, as far as the input of the first that aggregates. */
export function reachingSite(scope: Scope, clause: Clause, around: Surroundings): Site {
  let last = scope;
  while (last.earlier && !last.aggregation) last = last.earlier;
  const { aggregation, earlier: ungrouped } = last;
  const findAbove = (reference: Reference, site: Site): Bound | undefined => {
    for (let layer = scope; ; layer = layer.earlier as Scope) {
      const found = findColumn(reference, site, layer);
      if (found) return { ...found, loose: undefined };
      if (layer === last) return undefined;
    }
  };
  const find = (reference: Reference, site: Site): Bound | undefined => {
    const below = (): Bound | undefined => ungrouped && findColumn(reference, site, ungrouped);
    if (!aggregation || !site.inAggregate)
      return (
        orAmbiguous(
          () => findAbove(reference, site),
          () => scope.earlier && findColumn(reference, site, scope.earlier),
        ) ?? below()
      );
    const column = below();
    if (column) return column;
    const output = findAbove(reference, site)?.column;
    const item = output && aggregation.definitions.get(output.attribute.id);
    return item && { ...item, uses: item.uses | Uses.item };
  };
  return { ...siteOf(scope, clause, around), find, groups: aggregation?.groups.fork() };
}

export function reachedInput(site: Site, bounds: readonly Bound[]): Plan {
  const { scope, groups, needs, outer } = site;
  const loose = bounds.find((bound) => bound.loose)?.loose;
  if (loose && groups) throw unresolved([loose.name], scope.columns, loose.position);
  if (!groups) return inputOf(site);
  const outerIds = new Set(outer?.references.flatMap(({ expr }) => columnsIn(expr)).map(({ id }) => id));
  const read = bounds
    .flatMap(({ expr }) => columnsIn(expr))
    .map(({ id }) => id)
    .filter((id) => !outerIds.has(id));
  const hasSubquery = bounds.some(({ uses }) => uses & Uses.subquery);
  const all = hasSubquery ? [...groups.keys, ...groups.aggregates].map(({ attribute }) => attribute.id) : [];
  const plan = exposing(scope.plan, [...read, ...all, ...needs.hidden], groups.aggregates);
  return needs.timeWindow?.plan(plan) ?? plan;
}

export function analyzeFilter({ input, condition }: QueryOf<"filter">, around: Surroundings): Scope {
  const scope = around.analysis.query(input, around);
  const site = reachingSite(scope, "WHERE", around);
  const bound = around.analysis.bind(condition, site);
  return { ...scope, plan: filtered(reachedInput(site, [bound]), conditionOf(bound, condition, site)) };
}

export function analyzeOrderBy({ input, keys, global, fromApi }: QueryOf<"orderBy">, around: Surroundings): Scope {
  const scope = around.analysis.query(input, around);
  const site = reachingSite(scope, "ORDER BY", around);
  const bound = keys.flatMap((key): BoundKey[] => {
    const all = !fromApi && keys.length === 1 ? byAll(key.expr, site) : undefined;
    const values = fromApi
      ? bindAll([key.expr], site)
      : (all ?? [byOrdinal(key, scope) ?? site.analysis.bind(key.expr, site)]);
    return values.map((value) => sortKey(value, key));
  });
  if (bound.length === 0) return scope;
  const sorted = reachedInput(
    site,
    bound.map((key) => key.bound),
  );
  return { ...scope, plan: { kind: "sort", input: sorted, keys: plainKeys(bound), global } };
}

function outputsOf({ columns }: Scope): Bound[] {
  return columns.map((column) => ({ ...boundColumn(column), loose: undefined }));
}

function byOrdinal({ expr }: SortSyntax, scope: Scope): Bound | undefined {
  const ordinal = ordinalOf(expr);
  if (ordinal === undefined) return undefined;
  if (ordinal >= 1 && ordinal <= scope.columns.length) return outputsOf(scope)[ordinal - 1];
  throw new SqlError(
    "ORDER_BY_POS_OUT_OF_RANGE",
    `ORDER BY ${ordinal} refers to no column: the select list has 1 to ${scope.columns.length}.`,
    expr.position,
  );
}

function byAll(key: Syntax, site: Site): Bound[] | undefined {
  const isAll = key.kind === "name" && key.parts.join(".").toLowerCase() === "all" && !site.find?.(key, site);
  return isAll ? outputsOf(site.scope) : undefined;
}
