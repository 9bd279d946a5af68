/** `FROM t |> WHERE a > 1 |> SELECT a`: each operator becomes a query over the one before. */
import { aliasOf, selectOf, STAR } from "../syntax/build.js";
import type { Query, Syntax } from "../syntax/tree.js";
import { expression, type Cursor } from "./cursor.js";
import { join, reshaped } from "./joins.js";
import { identifier, namedExpression, qualifiedName } from "./names.js";
import { organized } from "./organization.js";
import { groupBy, selectList } from "./select.js";
import { sampled } from "./tables.js";
import { windowClause } from "./windows.js";

function assignments(input: Cursor, source: Query): Query {
  const pairs = input.list((): [string, Syntax] => {
    const name = identifier(input);
    input.expect("=");
    return [name, aliasOf(expression(input), name)];
  });
  return pairs.reduce((from, replace) => selectOf([{ kind: "star", qualifier: [], replace }], from), source);
}

/** A whole number without an alias counts the input's columns. */
function counted(key: Syntax): Syntax {
  const isOrdinal = key.kind === "literal" && key.type.kind === "int" && key.value !== null;
  return isOrdinal ? { kind: "ordinal", place: Number(key.value), position: key.position } : key;
}

function aggregationKey(input: Cursor): Syntax {
  const isSet = input.sees("ROLLUP", "(") || input.sees("CUBE", "(") || input.sees("GROUPING", "SETS");
  if (isSet || (input.sees("ALL") && input.peek(1).key !== "."))
    input.refuse(`GROUP BY ${input.peek().key} in AGGREGATE`, "Use |> SELECT ... GROUP BY.");
  return counted(namedExpression(input));
}

/** The keys come first in the result. */
function aggregation(input: Cursor, from: Query): Query {
  const aggregates = input.sees("GROUP", "BY") ? [] : input.list(namedExpression);
  const keys = input.accept("GROUP", "BY") ? input.list(aggregationKey) : [];
  return { ...selectOf([...keys, ...aggregates], from), groupBy: keys.map((expr) => ({ kind: "key", expr })) };
}

const OPERATORS: Readonly<Record<string, (input: Cursor, from: Query) => Query>> = {
  EXTEND: (input, from) => selectOf([STAR, ...input.list(namedExpression)], from),
  SET: assignments,
  DROP: (input, from) => selectOf([{ kind: "star", qualifier: [], except: input.list(qualifiedName) }], from),
  AS: (input, from) => ({ kind: "aliased", input: from, name: identifier(input) }),
  WHERE: (input, from) => ({ ...selectOf([STAR], from), where: expression(input) }),
  AGGREGATE: aggregation,
};

/** @param combined Reads the set operations that follow a query. */
export function piped(input: Cursor, source: Query, combined: (input: Cursor, left: Query) => Query): Query {
  let from = source;
  while (input.accept("|>")) {
    const { key } = input.peek();
    const before = from;
    if (key === "SELECT") from = { ...selectList(input), from, groupBy: groupBy(input), windows: windowClause(input) };
    else if (key in OPERATORS) from = OPERATORS[input.next().key](input, from);
    else from = join(input, from) ?? reshaped(input, from) ?? organized(input, combined(input, sampled(input, from)));
    if (from === before) input.fail("an operator such as SELECT, WHERE, EXTEND, AGGREGATE, JOIN or ORDER BY");
  }
  return from;
}
