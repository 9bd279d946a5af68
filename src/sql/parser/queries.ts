import { selectOf, STAR } from "../syntax/build.js";
import type { CommonTable, Query } from "../syntax/tree.js";
import { query, type Cursor } from "./cursor.js";
import { fromClause } from "./joins.js";
import { wholeNumber } from "./literals.js";
import { identifier, seesIdentifier, seesQuery, tableName } from "./names.js";
import { organized } from "./organization.js";
import { piped } from "./pipes.js";
import { select } from "./select.js";
import { inlineTable } from "./tables.js";

const OPERATORS = { UNION: "union", EXCEPT: "except", MINUS: "except", INTERSECT: "intersect" } as const;

function fromFirst(input: Cursor): Query {
  const from = fromClause(input);
  if (input.sees("SELECT")) return select(input, from);
  return input.sees("|>") ? from : selectOf([STAR], from);
}

function primary(input: Cursor): Query {
  const first = input.peek();
  if (input.sees("SELECT")) return select(input);
  if (input.sees("VALUES")) return inlineTable(input);
  if (input.sees("(")) return input.parenthesized(query);
  if (input.accept("FROM")) return fromFirst(input);
  if (input.accept("TABLE")) return { kind: "table", name: tableName(input), position: input.since(first) };
  return input.fail("a query");
}

function combined(input: Cursor, left: Query, keys: (keyof typeof OPERATORS)[], side: (input: Cursor) => Query): Query {
  let result = left;
  let inputs: Query[] = [];
  for (let first = input.peek(), key; (key = input.acceptAny(...keys)); first = input.peek()) {
    const operator = OPERATORS[key];
    const all = input.acceptAny("ALL", "DISTINCT") === "ALL";
    if (result === left || result.kind !== "setOperation" || result.operator !== operator || result.all !== all) {
      inputs = [result];
      result = { kind: "setOperation", operator, all, inputs, position: input.since(first) };
    }
    inputs.push(side(input));
  }
  return result;
}

/** INTERSECT binds more tightly than UNION and EXCEPT. */
function intersection(input: Cursor): Query {
  return combined(input, primary(input), ["INTERSECT"], primary);
}

function commonTable(input: Cursor): CommonTable {
  const first = input.peek();
  const name = identifier(input);
  const columns = input.sees("(") && !seesQuery(input, 1) ? input.listInParentheses(identifier) : undefined;
  const maxRounds = input.accept("MAX", "RECURSION", "LEVEL") ? wholeNumber(input) : undefined;
  input.accept("AS");
  return { name, columns, maxRounds, query: input.parenthesized(query), position: input.positionOf(first) };
}

function setOperations(input: Cursor, left: Query): Query {
  return combined(input, combined(input, left, ["INTERSECT"], primary), ["UNION", "EXCEPT", "MINUS"], intersection);
}

function body(input: Cursor): Query {
  return piped(input, organized(input, setOperations(input, primary(input))), setOperations);
}

/** Gives what puts the common tables before a query. */
export function withClause(input: Cursor): (query: Query) => Query {
  const first = input.next();
  const recursive = seesIdentifier(input, 1) && input.peek(1).key !== "AS" && input.accept("RECURSIVE");
  const tables = input.list(commonTable);
  if (new Set(tables.map(({ name }) => name.toLowerCase())).size < tables.length) {
    input.reject("DUPLICATED_CTE_NAMES", "Two tables of this WITH have the same name. Rename one.", first);
  }
  return (query) => ({ kind: "with", tables, recursive, input: query, position: input.positionOf(first) });
}

export function fullQuery(input: Cursor): Query {
  return input.sees("WITH") ? withClause(input)(body(input)) : body(input);
}
