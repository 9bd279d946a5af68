import type { CreateView, Statement } from "../syntax/statement.js";
import { structOf } from "../types/data-type.js";
import { query, type Cursor } from "./cursor.js";
import { fieldDefinition } from "./data-types.js";
import { string } from "./literals.js";
import { identifier, qualifiedName, tableName } from "./names.js";

function option(input: Cursor): [key: string, value: string] {
  const key = input.peek().kind === "string" ? input.next().value : qualifiedName(input).join(".");
  input.acceptAny("=", "==");
  const sign = input.accept("-") ? "-" : "";
  const isBare = input.peek().kind === "number" || input.sees("TRUE") || input.sees("FALSE");
  return [key.toLowerCase(), isBare ? sign + input.next().value.toLowerCase() : string(input)];
}

function options(input: Cursor): Record<string, string> {
  const first = input.peek();
  const given = input.accept("OPTIONS") ? input.listInParentheses(option) : [];
  if (new Map(given).size < given.length) input.reject("DUPLICATE_KEY", "An option is given twice.", first);
  return Object.fromEntries(given);
}

function viewDefinition(input: Cursor): Pick<CreateView, "columns" | "definition"> {
  if (input.peek(input.sees("(") ? input.beyond(0) : 0).key === "USING") {
    const schema = input.sees("(") ? structOf(input.listInParentheses(fieldDefinition)) : undefined;
    input.next();
    return { definition: { kind: "source", format: qualifiedName(input).join("."), options: options(input), schema } };
  }
  const comment = (): string | undefined => (input.accept("COMMENT") ? string(input) : undefined);
  const columns = input.sees("(")
    ? input.listInParentheses(() => ({ name: identifier(input), comment: comment() }))
    : undefined;
  comment();
  input.expect("AS");
  return { columns, definition: query(input) };
}

/** What follows CREATE or DROP, for saying that it is not supported. */
function objectKind(input: Cursor): string {
  const isModified = /^(EXTERNAL|MATERIALIZED|STREAMING|TEMP|TEMPORARY)$/.test(input.peek().key);
  if (input.peek().kind !== "word") input.fail("`VIEW`");
  return isModified ? `${input.next().key} ${input.next().key}` : input.next().key;
}

export function create(input: Cursor): Statement {
  const start = input.peek(-1);
  const replace = input.accept("OR", "REPLACE");
  const global = input.accept("GLOBAL");
  if (!input.accept("TEMP", "VIEW") && !input.accept("TEMPORARY", "VIEW")) {
    input.refuse(`CREATE ${objectKind(input)}`, "Use CREATE TEMPORARY VIEW, or df.write.parquet.", start);
  }
  if (input.sees("IF", "NOT", "EXISTS")) {
    input.reject("INVALID_SQL_SYNTAX", "A temporary view takes no IF NOT EXISTS. Use CREATE OR REPLACE.");
  }
  const first = input.peek();
  const [name, ...more] = tableName(input);
  if (more.length > 0) {
    input.reject("INVALID_TEMP_OBJ_QUALIFIER", "A temporary view's name has one part.", first);
  }
  return { kind: "createView", name, global, replace, position: input.since(first), ...viewDefinition(input) };
}

function existing(input: Cursor, kind: "dropView" | "uncache"): Statement {
  const ifExists = input.accept("IF", "EXISTS");
  const first = input.peek();
  return { kind, ifExists, name: tableName(input), position: input.since(first) };
}

export function drop(input: Cursor): Statement {
  const start = input.peek(-1);
  if (!input.acceptAny("VIEW", "TABLE")) input.refuse(`DROP ${objectKind(input)}`, undefined, start);
  return existing(input, "dropView");
}

export function cache(input: Cursor): Statement {
  const lazy = input.accept("LAZY");
  input.expect("TABLE");
  const first = input.peek();
  const name = tableName(input);
  const position = input.since(first);
  const { storagelevel: level, ...others } = options(input);
  if (Object.keys(others).length > 0) input.refuse(`the option ${Object.keys(others)[0]}`, "Use storageLevel.", first);
  const hasQuery = input.accept("AS") || !input.seesEnd();
  return { kind: "cache", name, lazy, level, query: hasQuery ? query(input) : undefined, position };
}

export function uncache(input: Cursor): Statement {
  input.expect("TABLE");
  return existing(input, "uncache");
}
