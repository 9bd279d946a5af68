/** What groupBy, rollup, cube and pivot build. */
import { invalidArgument } from "../../rdd/arguments.js";
import { SqlError } from "../errors.js";
import { callOf, sortOf } from "../syntax/build.js";
import type { GroupSyntax, Syntax } from "../syntax/tree.js";
import { isNumeric, typeSql } from "../types/data-type.js";
import type { Frame } from "./frame-handle.js";
import {
  columnList,
  isColumn,
  isPlainObject,
  nameSyntax,
  unaliased,
  valueSyntax,
  type HasSyntax,
  type Mapping,
} from "./operands.js";
import { overDataset } from "./user-functions/udaf.js";

const MOST_PIVOT_VALUES = 10_000;
const SPELLINGS = new Map(Object.entries({ average: "avg", mean: "avg", std: "stddev", size: "count" }));

export interface Grouping {
  readonly source: Frame;
  readonly keys: readonly Syntax[];
  readonly groups: readonly GroupSyntax[];
  readonly pivot?: { readonly column: Syntax; readonly values: readonly Syntax[] };
}

/** Columns, or functions' names by column, as in `{ age: "max" }`. */
export type Aggregates = HasSyntax | readonly HasSyntax[] | Mapping<string, string>;

export function grouping(source: Frame, keys: readonly Syntax[], kind: "key" | "rollup" | "cube"): Grouping {
  const bare = keys.map(unaliased);
  const groups: GroupSyntax[] =
    kind === "key" ? bare.map((expr) => ({ kind, expr })) : [{ kind, sets: bare.map((key) => [key]) }];
  return { source, keys, groups };
}

export function aggregateList(given: readonly Aggregates[]): Syntax[] {
  if (given.length === 0) throw invalidArgument("The arguments of agg", "at least one aggregate", given);
  return given.flatMap((item) => {
    if (isColumn(item) || Array.isArray(item)) return columnList([item as HasSyntax]);
    const pairs: [string, string][] = item instanceof Map ? [...item] : isPlainObject(item) ? Object.entries(item) : [];
    if (pairs.length === 0 || pairs.some(([, name]) => typeof name !== "string")) {
      throw invalidArgument("An aggregate", 'a Column such as F.max("age"), or an object such as { age: "max" }', item);
    }
    return pairs.map(([column, name]) =>
      callOf(SPELLINGS.get(name.toLowerCase()) ?? name.toLowerCase(), [nameSyntax(column)]),
    );
  });
}

export function aggregated({ source, keys, groups, pivot }: Grouping, aggregates: readonly Syntax[]): Frame {
  if (pivot) return source.derive({ kind: "pivot", input: source.query, groupBy: keys, aggregates, ...pivot });
  return source.derive({
    kind: "select",
    items: [...keys, ...aggregates.map((item) => overDataset(item, source.form))],
    from: source.query,
    groupBy: groups,
    fromApi: true,
  });
}

/** One function over each of the named columns, or else over every numeric one. */
export function overNumbers({ source }: Grouping, name: string, columns: readonly string[]): Syntax[] {
  if (columns.length === 0) {
    return source.output.filter(({ type }) => isNumeric(type)).map((column) => callOf(name, [source.column(column)]));
  }
  const other = source.select(columnList(columns)).output.find(({ type }) => !isNumeric(type));
  if (!other) return columnList(columns).map((column) => callOf(name, [column]));
  const message = `${name}() takes numeric columns, and \`${other.name}\` is ${typeSql(other.type)}. Use agg(F.${name}(…)).`;
  throw new SqlError("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE", message);
}

export function checkPivotable({ pivot, groups }: Grouping): void {
  if (pivot) throw new SqlError("REPEATED_CLAUSE", "A grouping can have only one pivot.");
  if (groups.some(({ kind }) => kind !== "key")) {
    throw new SqlError("UNSUPPORTED_FEATURE.PIVOT_AFTER_GROUP_BY", "pivot can only follow groupBy.");
  }
}

export async function pivotValues(source: Frame, column: Syntax): Promise<Syntax[]> {
  const distinct = source.derive({
    kind: "select",
    distinct: true,
    items: [column],
    from: source.query,
    fromApi: true,
  });
  const ordered = {
    kind: "orderBy",
    input: distinct.query,
    keys: distinct.columns.map(sortOf),
    global: true,
    fromApi: true,
  } as const;
  const first = source.derive({
    kind: "limit",
    input: ordered,
    count: valueSyntax(MOST_PIVOT_VALUES + 1),
  });
  const { output } = first;
  const rows = await first.values("pivot");
  if (rows.length <= MOST_PIVOT_VALUES)
    return rows.map(([value]) => ({ kind: "literal", value, type: output[0].type }));
  const message = `\`${output[0].name}\` has more than ${MOST_PIVOT_VALUES} values. Give pivot the ones that you want.`;
  throw new SqlError("PIVOT_TOO_MANY_VALUES", message);
}
