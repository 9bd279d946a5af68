/** The clauses that order, spread and cut a query's result. */
import { sortOf } from "../syntax/build.js";
import type { Query } from "../syntax/tree.js";
import { expression, type Cursor } from "./cursor.js";
import { sortKey, windowClause } from "./windows.js";

function arranged(input: Cursor, source: Query): Query {
  const first = input.peek();
  const clause = <T>(key: string, item: (input: Cursor) => T): T[] | undefined =>
    input.accept(key, "BY") ? input.list(item) : undefined;
  const order = clause("ORDER", sortKey);
  const cluster = clause("CLUSTER", expression);
  const distribute = clause("DISTRIBUTE", expression);
  const sort = clause("SORT", sortKey);
  if ([order, cluster, distribute ?? sort].filter(Boolean).length > 1) {
    const message = "Use only one of ORDER BY, CLUSTER BY, and DISTRIBUTE BY with SORT BY.";
    input.reject("UNSUPPORTED_FEATURE.COMBINATION_QUERY_RESULT_CLAUSES", message, first);
  }
  const position = input.since(first);
  const spreadBy = cluster ?? distribute;
  const spread: Query = spreadBy
    ? { kind: "repartition", input: source, mode: "hash", keys: spreadBy, position }
    : source;
  const keys = order ?? sort ?? cluster?.map(sortOf);
  return keys ? { kind: "orderBy", input: spread, keys, global: !!order, position } : spread;
}

/** A WINDOW clause may also follow ORDER BY. */
function withWindows(source: Query, windows: ReturnType<typeof windowClause>): Query {
  if (!windows) return source;
  if (source.kind === "select") return { ...source, windows: [...(source.windows ?? []), ...windows] };
  return "input" in source ? { ...source, input: withWindows(source.input, windows) } : source;
}

export function organized(input: Cursor, source: Query): Query {
  const result = withWindows(arranged(input, source), windowClause(input));
  const first = input.peek();
  const count = input.accept("LIMIT") && !input.accept("ALL") ? expression(input) : undefined;
  const offset = input.accept("OFFSET") ? expression(input) : undefined;
  return count || offset ? { kind: "limit", input: result, count, offset, position: input.since(first) } : result;
}
