/** As in Spark, no word is reserved: what follows a keyword shows whether it is meant as a name. */
import type { Syntax } from "../syntax/tree.js";
import { Cursor, expression } from "./cursor.js";

const words = (text: string): ReadonlySet<string> => new Set(text.split(" "));

const SET_OPERATORS = "UNION INTERSECT EXCEPT MINUS";
const JOIN_WORDS = "JOIN INNER CROSS LEFT RIGHT FULL SEMI ANTI NATURAL LATERAL ON USING";
const NEVER_A_TABLE_ALIAS = words(`${SET_OPERATORS} ${JOIN_WORDS}`);
const AFTER_A_QUERY = words(`${SET_OPERATORS} ORDER SORT CLUSTER DISTRIBUTE LIMIT OFFSET WINDOW |> )`);
const CLAUSES = words(
  `${SET_OPERATORS} SELECT FROM WHERE GROUP HAVING QUALIFY WINDOW ORDER SORT CLUSTER DISTRIBUTE LIMIT OFFSET ` +
    "LATERAL PIVOT UNPIVOT TABLESAMPLE INSERT FOR",
);
const AFTER_A_NAME = words(", ) . [ = == != <> < <= > >= / % || :: AS IS IN");

export function seesIdentifier(input: Cursor, ahead: number = 0): boolean {
  const { kind } = input.peek(ahead);
  return kind === "word" || kind === "quoted";
}

function constantText(expr: Syntax): string | undefined {
  if (expr.kind === "literal") return typeof expr.value === "string" ? expr.value : undefined;
  if (expr.kind !== "call" || expr.name !== "concat") return undefined;
  const parts = expr.args.map(constantText);
  return parts.includes(undefined) ? undefined : parts.join("");
}

/** One word, or all the parts that `IDENTIFIER('a.b')` stands for. */
function nameParts(input: Cursor): string[] {
  if (!seesIdentifier(input)) input.fail("a name");
  const first = input.next();
  if (first.key === "IDENTIFIER" && input.sees("(")) {
    const text = constantText(input.parenthesized(expression));
    if (text === undefined) {
      input.reject("NOT_A_CONSTANT_STRING", "IDENTIFIER takes strings and parameters, joined by ||.", first);
    }
    const inner = new Cursor(text, input.grammar);
    const parts = qualifiedName(inner);
    return inner.peek().kind === "end" ? parts : inner.fail("the end of the name");
  }
  if (first.kind === "word" && /\W/.test(first.value)) {
    input.reject("INVALID_IDENTIFIER", `Put the name ${first.value} in backticks: it is not plain ASCII.`, first);
  }
  return [first.value];
}

export function identifier(input: Cursor): string {
  const first = input.peek();
  const [name, ...more] = nameParts(input);
  if (more.length > 0) input.reject("IDENTIFIER_TOO_MANY_NAME_PARTS", "This name must have one part.", first);
  return name;
}

export function qualifiedName(input: Cursor): string[] {
  const parts = nameParts(input);
  while (input.sees(".") && seesIdentifier(input, 1) && input.accept(".")) parts.push(...nameParts(input));
  return parts;
}

/** For where no subtraction can be meant. */
export function unhyphenated<T>(input: Cursor, name: (input: Cursor) => T): T {
  const first = input.peek();
  const result = name(input);
  if (input.sees("-") && seesIdentifier(input, 1)) {
    input.reject("INVALID_IDENTIFIER", "Put a name that has a hyphen in backticks.", first);
  }
  return result;
}

export function tableName(input: Cursor): string[] {
  return unhyphenated(input, qualifiedName);
}

/** Whether an alias without AS is next. */
export function seesAlias(input: Cursor, of: "column" | "table"): boolean {
  const { key } = input.peek();
  if (!seesIdentifier(input) || (of === "table" && NEVER_A_TABLE_ALIAS.has(key))) return false;
  if (!CLAUSES.has(key)) return true;
  const after = input.peek(1).key;
  return (
    input.seesEnd(1) ||
    after === "," ||
    after === ")" ||
    (after === "FROM" && seesIdentifier(input, 2) && key !== "SELECT" && !NEVER_A_TABLE_ALIAS.has(key))
  );
}

/** Whether a query starts there, and not an expression or a join that only begins with one. */
export function seesQuery(input: Cursor, ahead: number = 0): boolean {
  const { key } = input.peek(ahead);
  if (key === "(") return AFTER_A_QUERY.has(input.peek(input.beyond(ahead)).key) && seesQuery(input, ahead + 1);
  return ["SELECT", "WITH", "VALUES", "FROM", "TABLE"].includes(key) && !AFTER_A_NAME.has(input.peek(ahead + 1).key);
}

/** An expression with its alias, if it has one. */
export function namedExpression(input: Cursor): Syntax {
  const first = input.peek();
  const expr = expression(input);
  if (!input.accept("AS") && !seesAlias(input, "column")) return expr;
  const names = input.sees("(") ? input.listInParentheses(identifier) : [unhyphenated(input, identifier)];
  return { kind: "alias", expr, names, position: input.since(first) };
}
