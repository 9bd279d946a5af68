/** Calls of functions, with the forms that put keywords between the arguments. */
import { callOf, textOf } from "../syntax/build.js";
import type { CallSyntax, Syntax } from "../syntax/tree.js";
import { expression, type Cursor } from "./cursor.js";
import { dataType } from "./data-types.js";
import type { Token } from "./lexer.js";
import { identifier, namedExpression, seesIdentifier } from "./names.js";
import { sortKey, windowSpecification } from "./windows.js";

/** An expression without AND, OR, NOT or a predicate such as IN. */
export const VALUE_LEVEL = 1;

const UNIT = /^(YEAR|QUARTER|MONTH|WEEK|DAY|DAYOFYEAR|HOUR|MINUTE|(MILLI|MICRO|NANO)?SECOND)$/;

/** Reads what is between the parentheses, or nothing if the call is an ordinary one. */
type Form = (input: Cursor, name: string) => Syntax | undefined;

const value = (input: Cursor): Syntax => expression(input, VALUE_LEVEL);

/** The keys of the call's own tokens, without those in inner parentheses. */
function keysInCall(input: Cursor): string[] {
  const keys: string[] = [];
  for (let at = 0; input.peek(at).key !== ")" && !input.seesEnd(at);) {
    keys.push(input.peek(at).key);
    at = input.peek(at).key === "(" ? input.beyond(at) : at + 1;
  }
  return keys;
}

function cast(input: Cursor, name: string): Syntax {
  const expr = expression(input);
  input.expect("AS");
  return { kind: "cast", expr, type: dataType(input), isTry: name === "try_cast" };
}

function extract(input: Cursor): Syntax | undefined {
  if (input.peek(1).key !== "FROM") return undefined;
  const field = textOf(input.next().value);
  input.next();
  return callOf("extract", [field, value(input)]);
}

/** Arguments with `keywords` between them, of which the last may be left out with its argument. */
function separatedBy(input: Cursor, keywords: readonly string[]): Syntax[] | undefined {
  const keys = keysInCall(input);
  const separator = keys.indexOf(keywords[0], 1);
  if (separator < 0 || keys.slice(0, separator).includes(",") || keys[separator - 1] === "DISTINCT") return undefined;
  const args = [value(input)];
  for (const keyword of keywords) if (input.acceptAny(keyword, ",")) args.push(value(input));
  return args;
}

function keywordForm(keywords: readonly string[], name: string): Form {
  return (input) => {
    const args = separatedBy(input, keywords);
    return args && callOf(name, args);
  };
}

function trim(input: Cursor): Syntax | undefined {
  const keys = keysInCall(input);
  if (!keys.includes("FROM") || keys.length === 1 || keys[keys.indexOf("FROM") - 1] === "DISTINCT") return undefined;
  const side = input.acceptAny("BOTH", "LEADING", "TRAILING") ?? "BOTH";
  const characters = input.sees("FROM") ? [] : [value(input)];
  input.expect("FROM");
  return callOf({ BOTH: "trim", LEADING: "ltrim", TRAILING: "rtrim" }[side], [...characters, value(input)]);
}

/** `timestampadd(DAY, 1, t)`. With two arguments, `date_add` and `datediff` are other functions. */
function withUnit(name: string, written: string): Form {
  return (input) => {
    const unit = input.peek();
    if (input.peek(1).key !== "," || keysInCall(input).filter((key) => key === ",").length !== 2) return undefined;
    if (unit.kind === "string") {
      input.reject("INVALID_PARAMETER_VALUE.DATETIME_UNIT", "Write the unit without quotes, as in DAY.");
    }
    if (!UNIT.test(unit.key)) {
      if (written !== name) return undefined;
      input.reject("UNRESOLVED_ROUTINE", "The first of three arguments must be a unit, from YEAR down to MICROSECOND.");
    }
    input.expect(unit.key, ",");
    return callOf(name, [textOf(unit.value), ...input.list(value)]);
  };
}

const FORMS = new Map<string, Form>([
  ["cast", cast],
  ["try_cast", cast],
  ["extract", extract],
  ["trim", trim],
  ["substring", keywordForm(["FROM", "FOR"], "substring")],
  ["substr", keywordForm(["FROM", "FOR"], "substring")],
  ["overlay", keywordForm(["PLACING", "FROM", "FOR"], "overlay")],
  ["position", keywordForm(["IN"], "locate")],
  ["struct", (input) => callOf("struct", input.sees(")") ? [] : input.list(namedExpression))],
  ...["timestampadd", "dateadd", "date_add"].map((name) => [name, withUnit("timestampadd", name)] as const),
  ...["timestampdiff", "datediff", "date_diff", "timediff"].map(
    (name) => [name, withUnit("timestampdiff", name)] as const,
  ),
]);

function nullTreatment(input: Cursor): boolean | undefined {
  if (input.accept("IGNORE", "NULLS")) return true;
  return input.accept("RESPECT", "NULLS") ? false : undefined;
}

/** DISTINCT or ALL, unless it is a column's name. */
export function acceptDistinct(input: Cursor): boolean {
  const isName = input.seesEnd(1) || [",", ")", ".", "FROM"].includes(input.peek(1).key);
  return !isName && input.acceptAny("DISTINCT", "ALL") === "DISTINCT";
}

function argument(input: Cursor): readonly [name: string | undefined, value: Syntax] {
  const name = seesIdentifier(input) && input.peek(1).key === "=>" ? identifier(input) : undefined;
  if (name !== undefined) input.next();
  if (input.sees("TABLE") && (input.peek(1).key === "(" || seesIdentifier(input, 1))) input.refuse("TABLE arguments");
  return [name, expression(input)];
}

/** What is between a plain call's parentheses. */
export function callArguments(input: Cursor, name: string): CallSyntax {
  const distinct = acceptDistinct(input);
  const given = input.sees(")") ? [] : input.list(argument);
  const argNames = given.some(([key]) => key !== undefined) ? given.map(([key]) => key) : undefined;
  return {
    kind: "call",
    name,
    args: given.map(([, arg]) => arg),
    argNames,
    distinct,
    ignoreNulls: nullTreatment(input),
  };
}

export function functionName(parts: readonly string[]): string {
  return parts
    .join(".")
    .toLowerCase()
    .replace(/^(system\.)?(builtin|session)\./, "");
}

export function functionCall(input: Cursor, parts: readonly string[], first: Token): Syntax {
  const name = functionName(parts);
  input.expect("(");
  const special = FORMS.get(name)?.(input, name);
  const call = special ?? callArguments(input, name);
  input.expect(")");
  if (special || call.kind !== "call") return { ...call, position: input.since(first) };
  const clause = <T>(keys: string[], inner: () => T): T | undefined => {
    if (!input.accept(...keys)) return undefined;
    const result = inner();
    input.expect(")");
    return result;
  };
  return {
    ...call,
    withinGroup: clause(["WITHIN", "GROUP", "(", "ORDER", "BY"], () => input.list(sortKey)),
    filter: clause(["FILTER", "(", "WHERE"], () => expression(input)),
    ignoreNulls: nullTreatment(input) ?? call.ignoreNulls,
    over: seesOver(input) && input.accept("OVER") ? windowSpecification(input) : undefined,
    position: input.since(first),
  };
}

function seesOver(input: Cursor): boolean {
  return input.peek(1).key === "(" || (seesIdentifier(input, 1) && input.peek(1).key !== "FROM");
}
