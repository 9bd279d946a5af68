/** Operators, from OR down to the unary signs. */
import { callOf, textOf } from "../syntax/build.js";
import type { Syntax } from "../syntax/tree.js";
import { BOOLEAN } from "../types/data-type.js";
import { VALUE_LEVEL } from "./calls.js";
import { expression, query, type Cursor } from "./cursor.js";
import type { Token } from "./lexer.js";
import { string } from "./literals.js";
import { seesQuery } from "./names.js";
import { fieldsOf, operand } from "./operands.js";
import { seesParameter } from "./parameters.js";

/** From the loosest to the tightest. Each is a function's name, or else mapped to one by NAMES. */
const BINARY = ["= == != <> < <= > >= !< !> <=>", "|", "^", "&", "<< >> >>>", "+ - ||", "* / % DIV"];
const LEVELS = new Map(BINARY.flatMap((keys, at) => keys.split(" ").map((key) => [key, VALUE_LEVEL + at] as const)));
const NAMES: Readonly<Record<string, string>> = {
  "==": "=",
  "!=": "=",
  "<>": "=",
  "!<": ">=",
  "!>": "<=",
  "||": "concat",
  DIV: "div",
};
const UNARY: Readonly<Record<string, string>> = { "-": "negative", "+": "positive", "~": "~" };
const PREDICATES = new Set(["BETWEEN", "IN", "LIKE", "ILIKE", "RLIKE", "REGEXP"]);

function not(expr: Syntax, isNegated: boolean = true): Syntax {
  return isNegated ? callOf("not", [expr], expr.position) : expr;
}

/** Otherwise the operator's word is an alias. */
function hasOperand(input: Cursor): boolean {
  return input.peek().kind !== "word" || !(input.seesEnd(1) || [",", ")"].includes(input.peek(1).key));
}

function unary(input: Cursor): Syntax {
  const first = input.peek();
  if (!(first.key in UNARY) || (first.key === "-" && input.peek(1).kind === "number")) return operand(input);
  input.next();
  const call = callOf(UNARY[first.key], [input.nested(() => unary(input))], input.since(first));
  return first.key === "-" ? { ...call, isMinus: true } : call;
}

function binary(input: Cursor, least: number): Syntax {
  const first = input.peek();
  let left = unary(input);
  for (;;) {
    const { key } = input.peek();
    const level = LEVELS.get(key);
    if (level === undefined || level < least || !hasOperand(input)) return left;
    input.next();
    const applied = callOf(NAMES[key] ?? key, [left, binary(input, level + 1)], input.since(first));
    left = not(applied, key === "!=" || key === "<>");
  }
}

function is(input: Cursor, value: Syntax, first: Token): Syntax {
  const isNegated = !!input.acceptAny("NOT", "!");
  const what = input.expectAny("NULL", "UNKNOWN", "TRUE", "FALSE", "DISTINCT");
  if (what === "NULL" || what === "UNKNOWN") {
    return callOf(isNegated ? "isnotnull" : "isnull", [value], input.since(first));
  }
  if (what === "DISTINCT") {
    input.expect("FROM");
    return not(callOf("<=>", [value, binary(input, VALUE_LEVEL)], input.since(first)), !isNegated);
  }
  const truth: Syntax = { kind: "literal", value: what === "TRUE", type: BOOLEAN };
  return not(callOf("<=>", [value, truth], input.since(first)), isNegated);
}

function like(input: Cursor, name: string, value: Syntax, first: Token, isNegated: boolean): Syntax {
  const quantifier = input.peek(1).key === "(" && input.acceptAny("ANY", "SOME", "ALL");
  if (quantifier) {
    const patterns = input.listInParentheses(expression);
    const tests = patterns.map((pattern) => not(callOf(name, [value, pattern], input.since(first)), isNegated));
    return tests.length === 1 ? tests[0] : callOf(quantifier === "ALL" ? "and" : "or", tests, input.since(first));
  }
  const args = [value, binary(input, VALUE_LEVEL)];
  if ((input.peek(1).kind === "string" || seesParameter(input, 1)) && input.accept("ESCAPE")) {
    const start = input.peek();
    const escape = string(input);
    if (escape.length !== 1) input.reject("INVALID_ESC", "ESCAPE takes exactly one character.", start);
    args.push(textOf(escape));
  }
  return not(callOf(name, args, input.since(first)), isNegated);
}

function among(input: Cursor, value: Syntax, first: Token): Syntax {
  if (!seesQuery(input, 1)) return callOf("in", [value, ...input.listInParentheses(expression)], input.since(first));
  const inner = input.parenthesized(query);
  return { kind: "subquery", mode: "in", query: inner, args: fieldsOf(value), position: input.since(first) };
}

function predicate(input: Cursor): Syntax {
  const first = input.peek();
  const value = binary(input, VALUE_LEVEL);
  if (!hasOperand(input)) return value;
  if (input.accept("IS")) return is(input, value, first);
  const isNegated = PREDICATES.has(input.peek(1).key) && !!input.acceptAny("NOT", "!");
  if (!PREDICATES.has(input.peek().key)) return value;
  const { key } = input.next();
  if (key === "LIKE" || key === "ILIKE") return like(input, key.toLowerCase(), value, first, isNegated);
  if (key === "IN") return not(among(input, value, first), isNegated);
  const args = [value, binary(input, VALUE_LEVEL)];
  if (key === "BETWEEN") {
    input.expect("AND");
    args.push(binary(input, VALUE_LEVEL));
  }
  return not(callOf(key === "BETWEEN" ? "between" : "rlike", args, input.since(first)), isNegated);
}

function negation(input: Cursor): Syntax {
  const first = input.peek();
  if (!hasOperand(input) || !input.acceptAny("NOT", "!")) return predicate(input);
  return callOf("not", [input.nested(() => negation(input))], input.since(first));
}

function chain(input: Cursor, key: string, item: (input: Cursor) => Syntax): Syntax {
  const first = input.peek();
  const items = [item(input)];
  while (hasOperand(input) && input.accept(key)) items.push(item(input));
  return items.length === 1 ? items[0] : callOf(key.toLowerCase(), items, input.since(first));
}

function conjunction(input: Cursor): Syntax {
  return chain(input, "AND", negation);
}

export function operatorExpression(input: Cursor, level?: number): Syntax {
  return level === VALUE_LEVEL ? binary(input, level) : chain(input, "OR", conjunction);
}
