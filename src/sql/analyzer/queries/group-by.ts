/** From GROUP BY to keys and grouping sets. */
import { SqlError, unsupported } from "../../errors.js";
import type { GroupSyntax, Select, Syntax } from "../../syntax/tree.js";
import { titleOf, Uses, type Bound } from "../bound.js";
import { findColumn } from "../expressions/columns.js";
import { ordinalOf } from "../expressions/conditions.js";
import { withFields } from "../expressions/fields.js";
import { bindAll, type Item } from "../expressions/stars.js";
import { Groups } from "../groups.js";
import { sameName } from "../scope.js";
import type { Reference, Site } from "../site.js";
import { WindowCalls } from "../window-calls.js";
import { generatorOf } from "./generators.js";
import { aliasOf, SelectList } from "./select-list.js";

const MOST_SETS = 4096;
const MOST_SET_KEYS = 64;

type Sets = number[][];

export function bindGroupBy(select: Select, items: readonly Item[], input: Site): Groups {
  const groups = new Groups();
  const { groupBy = [] } = select;
  if (groupBy.length === 0) return groups;
  const { settings } = input.analysis;
  /** Bound only to be looked at: its aggregates and windows are thrown away. */
  const trial = (): Site => ({ ...input, groups: new Groups(), windows: new WindowCalls(select.windows) });
  const find = (reference: Reference, at: Site): Bound | undefined => {
    const column = findColumn(reference, at);
    if (column || reference.kind !== "name" || select.fromApi) return column;
    const [name] = reference.parts;
    // A generated name such as `(a + 1)` is known only once its item is bound.
    const titleAt = (place: number): string | undefined =>
      /^\w+$/.test(name) ? aliasOf(items[place]) : titleOf(new SelectList(items, trial()).alone(place));
    const index = items.findIndex(
      (item, place) => !generatorOf(item.syntax, at) && sameName(titleAt(place) ?? "", name, settings),
    );
    return index < 0 ? undefined : withFields(selected(index, "GROUP_BY_AGGREGATE"), reference.parts.slice(1), at);
  };
  const site: Site = { ...input, clause: "GROUP BY", find };

  function selected(index: number, errorClass: string): Bound {
    const bound = new SelectList(items, trial()).alone(index);
    if (!(bound.uses & (Uses.aggregate | Uses.window))) return bound;
    throw new SqlError(
      bound.uses & Uses.aggregate ? errorClass : "UNSUPPORTED_EXPR_FOR_OPERATOR",
      `GROUP BY refers to \`${bound.label()}\`, which is computed from the groups. Group by another column.`,
    );
  }

  function bindKey(syntax: Syntax): Bound[] {
    if (select.fromApi) return bindAll([syntax], site);
    const ordinal = ordinalOf(syntax);
    if (ordinal === undefined) return [site.analysis.bind(syntax, site)];
    if (select.items.some(({ kind }) => kind === "star")) {
      throw new SqlError(
        "STAR_GROUP_BY_POS",
        "GROUP BY cannot count the columns of a select list with `*`. Name them, or use GROUP BY ALL.",
        syntax.position,
      );
    }
    if (ordinal >= 1 && ordinal <= items.length) return [selected(ordinal - 1, "GROUP_BY_POS_AGGREGATE")];
    throw new SqlError(
      "GROUP_BY_POS_OUT_OF_RANGE",
      `GROUP BY ${ordinal} refers to no column: the select list has 1 to ${items.length}.`,
      syntax.position,
    );
  }

  const placesOf = (keys: readonly Syntax[]): number[] => keys.flatMap(bindKey).map((key) => groups.addKey(key));
  if (groupBy === "all") {
    const column = findColumn({ kind: "name", parts: ["all"] }, site);
    for (const key of column ? [column] : inferredKeys(new SelectList(items, trial()))) groups.addKey(key);
    return groups;
  }
  const factors = groupBy.map((group) => setsOf(group, placesOf));
  if (groupBy.every(({ kind }) => kind === "key")) return groups;
  refuseManySets(factors.reduce((count, sets) => count * sets.length, 1));
  if (groups.keys.length > MOST_SET_KEYS) {
    throw new SqlError(
      "GROUPING_SIZE_LIMIT_EXCEEDED",
      `Grouping sets may have at most ${MOST_SET_KEYS} keys. Put some in a struct.`,
    );
  }
  groups.useSets(factors.reduce(product));
  return groups;
}

function inferredKeys(list: SelectList): Bound[] {
  const all = list.items.map((_, index) => list.alone(index));
  const keys = all.filter(({ uses }) => !(uses & (Uses.aggregate | Uses.window)));
  if (keys.length > 0 || !all.some((item) => item.loose)) return keys;
  throw new SqlError(
    "UNRESOLVED_ALL_IN_GROUP_BY",
    "GROUP BY ALL finds no column that is free of aggregates. Name the keys.",
  );
}

function setsOf(group: GroupSyntax, placesOf: (keys: readonly Syntax[]) => number[]): Sets {
  if (group.kind === "key") return [placesOf([group.expr])];
  const listed = group.keys && placesOf(group.keys);
  const parts = group.sets.map(placesOf);
  if (listed && parts.flat().some((place) => !listed.includes(place))) {
    throw new SqlError(
      "_LEGACY_ERROR_TEMP_1003",
      "GROUPING SETS uses a key that is not in the list before it. Add it there.",
    );
  }
  if (group.kind === "sets") return parts;
  if (group.kind === "rollup") return [...parts.map((_, dropped) => parts.slice(0, parts.length - dropped).flat()), []];
  refuseManySets(2 ** parts.length);
  return parts.map((part): Sets => [part, []]).reduce(product, [[]]);
}

function product(left: Sets, right: Sets): Sets {
  return left.flatMap((first) => right.map((second) => [...first, ...second]));
}

function refuseManySets(count: number): void {
  if (count > MOST_SETS)
    throw unsupported(`more than ${MOST_SETS} grouping sets`, "List those that you need with GROUPING SETS.");
}
