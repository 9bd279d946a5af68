import type { CreateView, Statement } from "../syntax/statement.js";
import type { CreateStoredView, Properties } from "../syntax/table-statement.js";
import { structOf } from "../types/data-type.js";
import { query, type Cursor } from "./cursor.js";
import { fieldDefinition } from "./data-types.js";
import { identifier, qualifiedName, tableName } from "./names.js";
import { optionalComment, options, properties, writtenText } from "./table-clauses.js";

function optionalOptions(input: Cursor): Properties {
  return input.accept("OPTIONS") ? options(input) : {};
}

/** All between a view's name and its query. */
function heading(input: Cursor): Pick<CreateStoredView, "columns" | "comment" | "properties"> {
  const columns = input.sees("(")
    ? input.listInParentheses(() => ({ name: identifier(input), comment: optionalComment(input) }))
    : undefined;
  let comment: string | undefined;
  let given: Properties = {};
  while (!input.accept("AS")) {
    if (input.sees("COMMENT")) comment = optionalComment(input);
    else if (input.accept("TBLPROPERTIES")) given = properties(input);
    else if (!input.accept("WITH", "SCHEMA")) input.fail("`AS`");
    else if (!input.accept("COMPENSATION")) input.refuse("this schema mode", "Leave it out, or use COMPENSATION.");
  }
  return { columns, comment, properties: given };
}

function viewDefinition(input: Cursor): Pick<CreateView, "columns" | "definition"> {
  if (input.peek(input.sees("(") ? input.beyond(0) : 0).key !== "USING")
    return { columns: heading(input).columns, definition: query(input) };
  const schema = input.sees("(") ? structOf(input.listInParentheses(fieldDefinition)) : undefined;
  input.next();
  return {
    definition: { kind: "source", format: qualifiedName(input).join("."), options: optionalOptions(input), schema },
  };
}

export function createTemporaryView(input: Cursor, global: boolean, replace: boolean): Statement {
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

export function createStoredView(input: Cursor, ifExists: CreateStoredView["ifExists"]): Statement {
  return {
    kind: "createStoredView",
    name: tableName(input),
    ifExists,
    ...heading(input),
    text: writtenText(input, query),
  };
}

export function cache(input: Cursor): Statement {
  const lazy = input.accept("LAZY");
  input.expect("TABLE");
  const first = input.peek();
  const name = tableName(input);
  const position = input.since(first);
  const { storagelevel: level, ...others } = optionalOptions(input);
  if (Object.keys(others).length > 0) input.refuse(`the option ${Object.keys(others)[0]}`, "Use storageLevel.", first);
  const hasQuery = input.accept("AS") || !input.seesEnd();
  return { kind: "cache", name, lazy, level, query: hasQuery ? query(input) : undefined, position };
}

export function uncache(input: Cursor): Statement {
  input.expect("TABLE");
  const ifExists = input.accept("IF", "EXISTS");
  const first = input.peek();
  return { kind: "uncache", ifExists, name: tableName(input), position: input.since(first) };
}
