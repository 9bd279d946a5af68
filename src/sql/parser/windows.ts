import type { BoundSyntax, SortSyntax, WindowSyntax } from "../syntax/tree.js";
import { expression, type Cursor } from "./cursor.js";
import { identifier } from "./names.js";

export function sortKey(input: Cursor): SortSyntax {
  const first = input.peek();
  const expr = expression(input);
  const descending = input.acceptAny("ASC", "DESC") === "DESC";
  const nullsFirst = input.accept("NULLS") ? input.expectAny("FIRST", "LAST") === "FIRST" : undefined;
  return { kind: "sort", expr, descending, nullsFirst, position: input.since(first) };
}

function bound(input: Cursor): BoundSyntax {
  if (input.accept("CURRENT", "ROW")) return { kind: "current" };
  const offset = input.accept("UNBOUNDED") ? undefined : expression(input);
  const precedes = input.expectAny("PRECEDING", "FOLLOWING") === "PRECEDING";
  if (!offset) return { kind: precedes ? "unboundedPreceding" : "unboundedFollowing" };
  return { kind: precedes ? "preceding" : "following", offset };
}

function frame(input: Cursor): WindowSyntax["frame"] {
  const word = input.acceptAny("ROWS", "RANGE");
  if (!word) return undefined;
  const unit = word === "ROWS" ? "rows" : "range";
  if (!input.accept("BETWEEN")) return { unit, start: bound(input), end: { kind: "current" } };
  const start = bound(input);
  input.expect("AND");
  return { unit, start, end: bound(input) };
}

/** What follows OVER. */
export function windowSpecification(input: Cursor): WindowSyntax {
  const first = input.peek();
  const named = (): WindowSyntax => ({
    name: identifier(input),
    partitionBy: [],
    orderBy: [],
    position: input.since(first),
  });
  if (!input.sees("(")) return named();
  if (input.peek(1).key !== ")" && input.peek(2).key === ")") return input.parenthesized(named);
  const window = input.parenthesized(() => ({
    partitionBy: ["PARTITION", "DISTRIBUTE", "CLUSTER"].some((key) => input.accept(key, "BY"))
      ? input.list(expression)
      : [],
    orderBy: input.accept("ORDER", "BY") || input.accept("SORT", "BY") ? input.list(sortKey) : [],
    frame: frame(input),
  }));
  return { ...window, position: input.since(first) };
}

export function windowClause(input: Cursor): [name: string, window: WindowSyntax][] | undefined {
  const first = input.peek();
  if (!input.accept("WINDOW")) return undefined;
  const windows = input.list((): [string, WindowSyntax] => {
    const name = identifier(input);
    input.expect("AS");
    return [name, windowSpecification(input)];
  });
  if (new Map(windows).size < windows.length) {
    input.reject("INVALID_SQL_SYNTAX.REPETITIVE_WINDOW_DEFINITION", "Give each window a name of its own.", first);
  }
  return windows;
}
