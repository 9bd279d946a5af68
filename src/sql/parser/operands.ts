/** What operators apply to. */
import { callOf } from "../syntax/build.js";
import type { Syntax } from "../syntax/tree.js";
import { functionCall, VALUE_LEVEL } from "./calls.js";
import { expression, query, type Cursor } from "./cursor.js";
import { dataType, skipCollation } from "./data-types.js";
import type { Token } from "./lexer.js";
import { literal } from "./literals.js";
import { identifier, namedExpression, qualifiedName, seesIdentifier, seesQuery } from "./names.js";

/** The values of `(a, b)`, or else the one value. */
export function fieldsOf(expr: Syntax): readonly Syntax[] {
  if (expr.kind !== "call" || expr.name !== "struct") return [expr];
  return expr.args.map((arg) => (arg.kind === "alias" ? arg.expr : arg));
}

function caseExpression(input: Cursor): Syntax {
  const first = input.next();
  const subject = input.sees("WHEN") ? undefined : expression(input);
  const args: Syntax[] = [];
  do {
    input.expect("WHEN");
    const test = expression(input);
    input.expect("THEN");
    args.push(subject ? callOf("=", [subject, test], test.position) : test, expression(input));
  } while (input.sees("WHEN"));
  if (input.accept("ELSE")) args.push(expression(input));
  input.expect("END");
  return callOf("case", args, input.since(first));
}

function star(input: Cursor, qualifier: string[], first: Token): Syntax {
  const hasExceptions = input.sees("EXCEPT", "(") && !seesQuery(input, 2) && input.accept("EXCEPT");
  const except = hasExceptions ? input.listInParentheses(qualifiedName) : undefined;
  return { kind: "star", qualifier, except, position: input.since(first) };
}

function lambda(input: Cursor): Syntax {
  const first = input.peek();
  const params = input.sees("(") ? input.listInParentheses(identifier) : [identifier(input)];
  input.expect("->");
  return { kind: "lambda", params, body: expression(input), position: input.since(first) };
}

function subquery(input: Cursor, mode: "scalar" | "exists", first: Token): Syntax {
  return { kind: "subquery", mode, query: input.parenthesized(query), args: [], position: input.since(first) };
}

function inParentheses(input: Cursor): Syntax {
  const first = input.peek();
  if (input.peek(input.beyond(0)).key === "->") return lambda(input);
  if (seesQuery(input, 1)) return subquery(input, "scalar", first);
  const items = input.listInParentheses(namedExpression);
  if (items.length > 1) return { ...callOf("struct", items, input.since(first)), isRow: true };
  return items[0].kind === "alias"
    ? input.reject("PARSE_SYNTAX_ERROR", "An alias cannot stand here.", first)
    : items[0];
}

function primary(input: Cursor): Syntax {
  const first = input.peek();
  const after = input.peek(1);
  if (first.key === "(") return inParentheses(input);
  if (input.accept("*")) return star(input, [], first);
  if (first.key === "CASE" && !input.seesEnd(1) && !/^([,.)=<>]|FROM|AS)$/.test(after.key))
    return caseExpression(input);
  const constant = literal(input);
  if (constant) return constant;
  if (!seesIdentifier(input)) input.fail("an expression");
  if (after.key === "->") return lambda(input);
  if (after.key === "(" && seesQuery(input, 2) && input.accept("EXISTS")) return subquery(input, "exists", first);
  const parts = qualifiedName(input);
  if (input.sees("(")) return functionCall(input, parts, first);
  return input.accept(".", "*") ? star(input, parts, first) : { kind: "name", parts, position: input.since(first) };
}

export function operand(input: Cursor): Syntax {
  const first = input.peek();
  let expr = primary(input);
  for (;;) {
    skipCollation(input);
    if (input.accept("[")) {
      const index = expression(input, VALUE_LEVEL);
      input.expect("]");
      expr = callOf("[]", [expr, index], input.since(first));
    } else if (input.accept(".")) {
      expr = { kind: "field", expr, name: identifier(input), position: input.since(first) };
    } else if (input.accept("::")) {
      expr = { kind: "cast", expr, type: dataType(input), isTry: false, position: input.since(first) };
    } else if (input.sees(":") && seesIdentifier(input, 1)) {
      input.refuse("paths into a VARIANT", "Use get_json_object or from_json.");
    } else return expr;
  }
}
