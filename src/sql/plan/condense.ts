/** Spells out an aggregation whose lists JavaScript keeps short. */
import { STRING } from "../types/data-type.js";
import { call, joinSql, sql, text } from "./call.js";
import { kept, named, ref, type Aggregate, type Named } from "./expr.js";
import { isNotNull } from "./logic.js";
import { outputOf, type Grouping, type Plan } from "./plan.js";

export function isCondensed({ expr }: Named<Aggregate>): boolean {
  return expr.condenser !== undefined && !expr.distinct;
}

/** @param place Tells it from the other aggregations of its statement. */
export function condensed({ input, keys, aggregates }: Grouping, place: number): Plan {
  const groups = keys.map(({ attribute, expr }) => named(attribute.name, expr));
  const keyed: Plan = { kind: "project", input, columns: [...outputOf(input).map(kept), ...groups] };
  const values = groups.map(({ attribute }) => ref(attribute));
  const parts = values.map((value) => sql`${value}, 'ASC NULLS FIRST'`);
  const absorbed: Named[] = [];
  const results: Named[] = [];
  const gathering = aggregates.map((column, at): Named<Aggregate> => {
    const { condenser, args, filter, ...list } = column.expr;
    if (!condenser || !isCondensed(column)) {
      results.push(kept(column.attribute));
      return column;
    }
    const prefix = text(`${place} ${at} `);
    const group =
      values.length > 0
        ? call("group", values, STRING, sql`${prefix} || hex(create_sort_key(${joinSql(parts)}))`)
        : prefix;
    const step = condenser.absorb(group, args[0]);
    const item = named(
      "item",
      filter
        ? call("if", [filter, step], step.type, sql`CASE WHEN ${filter} THEN ${step} END`, { nullable: true })
        : step,
    );
    const items = named("items", { ...list, args: [ref(item.attribute)], filter: isNotNull(ref(item.attribute)) });
    absorbed.push(item);
    results.push({ attribute: column.attribute, expr: condenser.seal(ref(items.attribute)) });
    return items;
  });
  const grouped: Plan = {
    kind: "aggregate",
    input: { kind: "project", input: keyed, columns: [...outputOf(keyed).map(kept), ...absorbed] },
    keys: keys.map(({ attribute }, at) => ({ attribute, expr: values[at] })),
    aggregates: gathering,
  };
  return { kind: "project", input: grouped, columns: [...keys.map(({ attribute }) => kept(attribute)), ...results] };
}
