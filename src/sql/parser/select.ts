import type { GroupSyntax, HintSyntax, Query, Select, Syntax } from "../syntax/tree.js";
import { acceptDistinct } from "./calls.js";
import { expression, type Cursor } from "./cursor.js";
import { fromClause, withLateralViews } from "./joins.js";
import { identifier, namedExpression } from "./names.js";
import { operand } from "./operands.js";
import { windowClause } from "./windows.js";

function hints(input: Cursor): HintSyntax[] {
  const all: HintSyntax[] = [];
  while (input.accept("/*+")) {
    do {
      const first = input.peek();
      const name = identifier(input);
      all.push({ name, args: input.sees("(") ? input.listInParentheses(operand) : [], position: input.since(first) });
      input.accept(",");
    } while (!input.accept("*/"));
  }
  return all;
}

function groupingSet(input: Cursor): Syntax[] {
  if (input.accept("(", ")")) return [];
  const isList = input.sees("(") && [",", ")"].includes(input.peek(input.beyond(0)).key);
  return isList ? input.listInParentheses(expression) : [expression(input)];
}

/** The sets that a ROLLUP or a CUBE inside GROUPING SETS stands for. */
function expanded(input: Cursor, group: GroupSyntax): readonly (readonly Syntax[])[] {
  if (group.kind === "key") return [[group.expr]];
  const { kind, sets } = group;
  if (kind === "sets") return sets;
  if (kind === "rollup") return [...sets.map((_, dropped) => sets.slice(0, sets.length - dropped).flat()), []];
  if (sets.length > 12)
    input.refuse("a CUBE of more than 12 keys inside GROUPING SETS", "List the sets that you need.");
  return sets.reduceRight<Syntax[][]>((rest, set) => [...rest.map((others) => [...set, ...others]), ...rest], [[]]);
}

function analytics(input: Cursor): GroupSyntax | undefined {
  if (input.accept("GROUPING", "SETS")) {
    const sets = input.listInParentheses(() => {
      const inner = analytics(input);
      return inner ? expanded(input, inner) : [groupingSet(input)];
    });
    return { kind: "sets", sets: sets.flat() };
  }
  const word = input.peek(1).key === "(" && input.acceptAny("ROLLUP", "CUBE");
  return word ? { kind: word === "CUBE" ? "cube" : "rollup", sets: input.listInParentheses(groupingSet) } : undefined;
}

export function groupBy(input: Cursor): Select["groupBy"] {
  if (!input.accept("GROUP", "BY")) return undefined;
  if (![",", "."].includes(input.peek(1).key) && input.accept("ALL")) return "all";
  const groups = input.list((): GroupSyntax => analytics(input) ?? { kind: "key", expr: expression(input) });
  const keys = groups.flatMap((group) => (group.kind === "key" ? [[group.expr]] : []));
  if (keys.length < groups.length) return groups;
  if (input.accept("WITH")) {
    return [{ kind: input.expectAny("ROLLUP", "CUBE") === "CUBE" ? "cube" : "rollup", sets: keys }];
  }
  const sets = input.sees("GROUPING", "SETS") && analytics(input);
  return sets && sets.kind === "sets" ? [{ ...sets, keys: keys.flat() }] : groups;
}

/** `SELECT a, FROM t` reads as a column `from` with the alias `t`. */
function hasTrailingComma(items: readonly Syntax[]): boolean {
  const last = items[items.length - 1];
  if (items.length === 1 || last.kind !== "alias" || last.expr.kind !== "name") return false;
  return last.expr.parts.join().toLowerCase() === "from";
}

export function selectList(input: Cursor): Select {
  const first = input.next();
  if (input.sees("TRANSFORM", "(") && input.peek(input.beyond(1)).key === "USING") {
    input.refuse("SELECT TRANSFORM", "Use a UDF, or rdd.pipe.");
  }
  const head = { hints: hints(input), distinct: acceptDistinct(input), items: input.list(namedExpression) };
  return { kind: "select", ...head, position: input.since(first) };
}

/** @param given The FROM clause, where it came before SELECT. */
export function select(input: Cursor, given?: Query): Select {
  const head = selectList(input);
  const source = given ?? (input.accept("FROM") ? fromClause(input) : undefined);
  if (!source && hasTrailingComma(head.items)) {
    input.reject("TRAILING_COMMA_IN_SELECT", "Remove the comma before FROM.", input.peek(-2));
  }
  const clause = (key: string): Syntax | undefined => (input.accept(key) ? expression(input) : undefined);
  const from = input.sees("LATERAL", "VIEW")
    ? withLateralViews(input, source ?? { kind: "values", rows: [[]] })
    : source;
  return {
    ...head,
    from,
    where: clause("WHERE"),
    groupBy: groupBy(input),
    having: clause("HAVING"),
    windows: windowClause(input),
    qualify: clause("QUALIFY"),
  };
}
