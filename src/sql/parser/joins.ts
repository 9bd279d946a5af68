/** The FROM clause. */
import type { Query } from "../syntax/tree.js";
import { expression, type Cursor } from "./cursor.js";
import { identifier, qualifiedName, seesAlias } from "./names.js";
import { pivot, unpivot } from "./pivots.js";
import { table, tableFunctionCall, withAlias } from "./tables.js";

type Join = Extract<Query, { kind: "join" }>;

const JOIN_TYPES: readonly (readonly [keys: string[], type: Join["type"]])[] = [
  [[], "inner"],
  [["INNER"], "inner"],
  [["CROSS"], "cross"],
  [["LEFT"], "left"],
  [["LEFT", "OUTER"], "left"],
  [["RIGHT"], "right"],
  [["RIGHT", "OUTER"], "right"],
  [["FULL"], "full"],
  [["FULL", "OUTER"], "full"],
  [["SEMI"], "semi"],
  [["LEFT", "SEMI"], "semi"],
  [["ANTI"], "anti"],
  [["LEFT", "ANTI"], "anti"],
];

function rightSide(input: Cursor): Pick<Join, "right" | "lateral"> {
  const lateral = input.accept("LATERAL");
  return { lateral, right: table(input, relation) };
}

export function join(input: Cursor, left: Query): Query | undefined {
  const first = input.peek();
  if (input.sees("ASOF", "JOIN") || input.peek(1).key === "ASOF")
    input.refuse("ASOF JOIN", "Join on a range, and rank.");
  const isNatural = input.accept("NATURAL");
  const type = JOIN_TYPES.find(([keys]) => input.accept(...keys, "JOIN"))?.[1];
  if (!type) return isNatural ? input.fail("`JOIN`") : undefined;
  const position = input.since(first);
  const side = rightSide(input);
  if (input.sees("NEAREST") || input.peek(1).key === "NEAREST") input.refuse("NEAREST BY");
  const on = !isNatural && input.accept("ON") ? expression(input) : undefined;
  const using = isNatural ? "natural" : !on && input.accept("USING") ? input.listInParentheses(identifier) : undefined;
  if (isNatural && (type === "cross" || side.lateral)) {
    input.reject("INCOMPATIBLE_JOIN_TYPES", "A NATURAL join can be neither CROSS nor LATERAL. Use ON.", first);
  }
  if (side.lateral && using) input.reject("UNSUPPORTED_FEATURE.LATERAL_JOIN_USING", "A LATERAL join takes ON.", first);
  if (side.lateral && !["inner", "cross", "left"].includes(type)) {
    input.reject("INVALID_LATERAL_JOIN_TYPE", "A LATERAL join must be INNER, CROSS or LEFT.", first);
  }
  return { kind: "join", type, left, ...side, on, using, position };
}

export function reshaped(input: Cursor, source: Query): Query | undefined {
  const unpivoted = unpivot(input, source);
  const result = unpivoted ?? pivot(input, source);
  return result && withAlias(input, result);
}

function extended(input: Cursor, source: Query): Query {
  for (let result = source; ;) {
    const next = join(input, result) ?? reshaped(input, result);
    if (!next) return result;
    result = next;
  }
}

function relation(input: Cursor): Query {
  return input.nested(() => extended(input, rightSide(input).right));
}

export function withLateralViews(input: Cursor, source: Query): Query {
  let result = source;
  while (input.accept("LATERAL", "VIEW")) {
    const outer = input.accept("OUTER");
    const first = input.peek();
    const call = tableFunctionCall(input, qualifiedName(input), first);
    const name = input.sees("AS") && input.peek(2).key !== "AS" ? "" : identifier(input);
    const columns = input.accept("AS") || seesAlias(input, "column") ? input.list(identifier) : [];
    result = { kind: "lateralView", input: result, call, outer, name, columns, position: input.since(first) };
  }
  return result;
}

/** As in Spark, a comma binds as tightly as JOIN. */
export function fromClause(input: Cursor): Query {
  let result = relation(input);
  while (input.accept(","))
    result = extended(input, { kind: "join", type: "inner", left: result, ...rightSide(input) });
  return withLateralViews(input, result);
}
