/** One item of FROM, before any join. */
import type { CallSyntax, Query } from "../syntax/tree.js";
import { decimalText } from "../types/value.js";
import { callArguments, functionName } from "./calls.js";
import { expression, query, type Cursor } from "./cursor.js";
import type { Token } from "./lexer.js";
import { wholeNumber } from "./literals.js";
import { identifier, seesAlias, seesQuery, tableName, unhyphenated } from "./names.js";
import { fieldsOf } from "./operands.js";

/** Gives `source` itself if no alias follows. */
export function withAlias(input: Cursor, source: Query): Query {
  const first = input.peek();
  if (!input.accept("AS") && !seesAlias(input, "table")) return source;
  const name = unhyphenated(input, identifier);
  const columns = input.sees("(") ? input.listInParentheses(identifier) : undefined;
  return { kind: "aliased", input: source, name, columns, position: input.since(first) };
}

export function inlineTable(input: Cursor): Query {
  const first = input.next();
  const rows = input.list(expression).map(fieldsOf);
  return withAlias(input, { kind: "values", rows, position: input.since(first) });
}

function sampledShare(input: Cursor): number {
  if (input.accept("BUCKET")) {
    const buckets = wholeNumber(input);
    input.expect("OUT", "OF");
    const share = buckets / wholeNumber(input);
    return input.sees("ON") ? input.refuse("TABLESAMPLE on a column", "Filter on hash(column).") : share;
  }
  const first = input.peek();
  const amount = expression(input);
  input.expect("PERCENT");
  if (amount.kind !== "literal") input.reject("PARSE_SYNTAX_ERROR", "The percentage must be a number.", first);
  const { value, type } = amount;
  return Number(type.kind === "decimal" ? decimalText(value as bigint, type.scale) : value) / 100;
}

export function sampled(input: Cursor, source: Query): Query {
  const first = input.peek();
  if (input.sees("TABLESAMPLE", "SYSTEM")) input.refuse("TABLESAMPLE SYSTEM", "Leave out SYSTEM.");
  if (!input.accept("TABLESAMPLE", "(") && !input.accept("TABLESAMPLE", "BERNOULLI", "(")) return source;
  const countsRows = input.peek(input.beyond(-1) - 2).key === "ROWS";
  const amount = countsRows ? expression(input) : sampledShare(input);
  if (countsRows) input.next();
  input.expect(")");
  const seed = input.accept("REPEATABLE") ? input.parenthesized(wholeNumber) : undefined;
  const position = input.since(first);
  if (typeof amount !== "number") return { kind: "limit", input: source, count: amount, position };
  if (!(amount >= 0 && amount <= 1)) input.reject("INVALID_TABLESAMPLE_FRACTION", "Sample 0 to 100 percent.", first);
  return { kind: "sample", input: source, from: 0, to: amount, withReplacement: false, seed, position };
}

export function tableFunctionCall(input: Cursor, name: readonly string[], first: Token): CallSyntax {
  return { ...input.parenthesized(() => callArguments(input, functionName(name))), position: input.since(first) };
}

const MISSING: readonly (readonly [keys: string[], what: string])[] = [
  [["WITH", "("], "options on a table"],
  [["WITH", "ORDINALITY"], "WITH ORDINALITY"],
  [["VERSION", "AS", "OF"], "time travel"],
  [["TIMESTAMP", "AS", "OF"], "time travel"],
  [["FOR", "SYSTEM_VERSION"], "time travel"],
  [["FOR", "SYSTEM_TIME"], "time travel"],
  [["FOR", "VERSION"], "time travel"],
  [["FOR", "TIMESTAMP"], "time travel"],
  [["CHANGES", "FROM"], "CHANGES"],
];

function namedTable(input: Cursor): Query {
  const first = input.peek();
  if (input.sees("JSON_TABLE", "(")) input.refuse("JSON_TABLE", "Use from_json with inline.");
  if (input.sees("STREAM", "(")) input.refuse("STREAM");
  const name = tableName(input);
  const source: Query = input.sees("(")
    ? { kind: "tableFunction", call: tableFunctionCall(input, name, first), position: input.since(first) }
    : { kind: "table", name, position: input.since(first) };
  for (const [keys, what] of MISSING) if (input.sees(...keys)) input.refuse(what);
  return source;
}

/** @param joined Reads a join, which may stand in parentheses. */
export function table(input: Cursor, joined: (input: Cursor) => Query): Query {
  if (input.sees("VALUES") && !input.seesEnd(1)) return inlineTable(input);
  const isSubquery = input.sees("(") && seesQuery(input, 1);
  const inner = input.sees("(") ? input.parenthesized(isSubquery ? query : joined) : namedTable(input);
  const source = sampled(input, inner);
  const aliased = withAlias(input, source);
  return aliased === source && isSubquery ? { kind: "aliased", input: source } : aliased;
}
