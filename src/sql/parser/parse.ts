import { withCallerStack } from "../caller-stack.js";
import { SqlError } from "../errors.js";
import type { Statement } from "../syntax/statement.js";
import type { Query, Syntax } from "../syntax/tree.js";
import { structOf, type DataType, type StructType } from "../types/data-type.js";
import { Cursor, type Bindings, type Grammar } from "./cursor.js";
import { dataType, declaredType, fieldDefinition } from "./data-types.js";
import { tokenize } from "./lexer.js";
import { namedExpression, tableName } from "./names.js";
import { operatorExpression } from "./operators.js";
import { fullQuery } from "./queries.js";
import { statement } from "./statements.js";

const GRAMMAR: Grammar = { expression: operatorExpression, query: fullQuery };

function parse<T>(text: string, rule: (input: Cursor) => T, bindings?: Bindings): T {
  if (typeof text !== "string") throw new SqlError("NOT_STR", `SQL must be a string, not ${typeof text}.`);
  try {
    const input = new Cursor(text, GRAMMAR, bindings);
    const result = rule(input);
    while (input.accept(";"));
    return input.peek().kind === "end" ? result : input.fail("the end");
  } catch (error) {
    throw withCallerStack(error);
  }
}

export function parseStatement(text: string, bindings?: Bindings): Statement {
  return parse(text, statement, bindings);
}

/** It may have an alias. */
export function parseExpression(text: string): Syntax {
  return parse(text, namedExpression);
}

export function parseTableName(text: string): string[] {
  return parse(text, tableName);
}

export function parseType(text: string): DataType {
  return parse(text, dataType);
}

export function parseDeclaredType(text: string): DataType {
  return parse(text, declaredType);
}

export function parseQuery(text: string): Query {
  return parse(text, fullQuery);
}

/** `a INT, b STRING`, or `struct<a: int, b: string>`. */
export function parseSchema(text: string): StructType {
  return parse(text, (input) => {
    const isStruct = input.sees("STRUCT", "<") || input.sees("STRUCT", "<>");
    return isStruct ? (dataType(input) as StructType) : structOf(input.list(fieldDefinition));
  });
}

/** A script's statements, without their semicolons and the comments between them. */
export function splitStatements(script: string): string[] {
  const statements: string[] = [];
  let start: number | undefined;
  for (const token of tokenize(script)) {
    if (token.key !== ";" && token.kind !== "end") start ??= token.start;
    else if (start !== undefined) {
      statements.push(script.slice(start, token.start).trimEnd());
      start = undefined;
    }
  }
  return statements;
}
