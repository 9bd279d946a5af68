import { callOf } from "../syntax/build.js";
import type { Query, Syntax } from "../syntax/tree.js";
import type { Cursor } from "./cursor.js";
import { identifier, namedExpression, qualifiedName, seesIdentifier } from "./names.js";

function column(input: Cursor): Syntax {
  const first = input.peek();
  return { kind: "name", parts: qualifiedName(input), position: input.since(first) };
}

function oneOrMore<T>(input: Cursor, item: (input: Cursor) => T): T[] {
  return input.sees("(") ? input.listInParentheses(item) : [item(input)];
}

export function pivot(input: Cursor, source: Query): Query | undefined {
  const first = input.peek();
  if (!input.accept("PIVOT", "(")) return undefined;
  const aggregates = input.list(namedExpression);
  input.expect("FOR");
  const columns = oneOrMore(input, column);
  input.expect("IN");
  const values = input.listInParentheses(namedExpression);
  input.expect(")");
  const key = columns.length === 1 ? columns[0] : callOf("struct", columns);
  return { kind: "pivot", input: source, aggregates, column: key, values, position: input.since(first) };
}

export function unpivot(input: Cursor, source: Query): Query | undefined {
  const first = input.peek();
  if (!input.accept("UNPIVOT")) return undefined;
  const includeNulls = !input.accept("EXCLUDE", "NULLS") && input.accept("INCLUDE", "NULLS");
  input.expect("(");
  const valueColumns = oneOrMore(input, identifier);
  input.expect("FOR");
  const nameColumn = identifier(input);
  input.expect("IN");
  const groups = input.listInParentheses(() => ({
    columns: oneOrMore(input, column),
    name: input.accept("AS") || seesIdentifier(input) ? identifier(input) : undefined,
  }));
  input.expect(")");
  return {
    kind: "unpivot",
    input: source,
    groups,
    nameColumn,
    valueColumns,
    includeNulls,
    position: input.since(first),
  };
}
