/** CREATE, DROP and USE. */
import type { Statement } from "../syntax/statement.js";
import type { CreateFunction, FunctionBody, Properties } from "../syntax/table-statement.js";
import { structOf } from "../types/data-type.js";
import { expression, query, type Cursor } from "./cursor.js";
import { dataType, fieldDefinition } from "./data-types.js";
import { string } from "./literals.js";
import { seesQuery, tableName } from "./names.js";
import { columnDefinition, DATABASE_WORDS, properties, tableClauses, writtenText } from "./table-clauses.js";
import { createStoredView, createTemporaryView } from "./view-statements.js";

function createDatabase(input: Cursor): Statement {
  const ifNotExists = input.accept("IF", "NOT", "EXISTS");
  const name = tableName(input);
  const clauses: { comment?: string; location?: string; properties: Properties } = { properties: {} };
  for (;;) {
    if (input.accept("COMMENT")) clauses.comment = string(input);
    else if (input.accept("LOCATION")) clauses.location = string(input);
    else if (input.accept("WITH") && input.expectAny("DBPROPERTIES", "PROPERTIES"))
      clauses.properties = properties(input);
    else return { kind: "createDatabase", name, ifNotExists, ...clauses };
  }
}

function createTable(input: Cursor, isExternal: boolean): Statement {
  const ifNotExists = input.accept("IF", "NOT", "EXISTS");
  const first = input.peek();
  const name = tableName(input);
  const position = input.since(first);
  const like = input.accept("LIKE") ? tableName(input) : undefined;
  const listed = input.sees("(") && !seesQuery(input, 1) ? input.listInParentheses(columnDefinition) : [];
  const { partitionColumns, ...clauses } = tableClauses(input);
  if (isExternal && (clauses.location ?? clauses.options.path) === undefined)
    input.reject("CREATE_EXTERNAL_TABLE_WITHOUT_LOCATION", "An external table needs a LOCATION.", first);
  const all = [...listed, ...partitionColumns];
  const columns = all.length > 0 ? all : undefined;
  const hasQuery = !like && (input.accept("AS") || input.sees("(") || seesQuery(input));
  if (columns && (hasQuery || like))
    input.reject("INVALID_SQL_SYNTAX", "This table takes its columns from elsewhere. Leave out their types.", first);
  return {
    kind: "createTable",
    name,
    ifNotExists,
    columns,
    like,
    ...clauses,
    query: hasQuery ? query(input) : undefined,
    position,
  };
}

function moduleBody(input: Cursor): FunctionBody {
  const first = input.peek();
  const exported = string(input);
  if (!input.accept("USING", "FILE"))
    input.refuse(
      "Hive's Java functions",
      "Name a JavaScript module's export: AS 'shout' USING FILE './udfs.js'.",
      first,
    );
  return { language: "javascript", export: exported, module: string(input) };
}

/** What these say is known from the function's body. */
const TRAITS = [
  "LANGUAGE SQL",
  "DETERMINISTIC",
  "NOT DETERMINISTIC",
  "CONTAINS SQL",
  "READS SQL DATA",
  "CALLED ON NULL INPUT",
  "SQL SECURITY DEFINER",
];

function sqlBody(input: Cursor): Pick<CreateFunction, "body" | "comment"> {
  const parameters = input.accept("(", ")") ? [] : input.listInParentheses(columnDefinition);
  const givesRows = input.accept("RETURNS", "TABLE");
  const columns = givesRows && input.sees("(") ? structOf(input.listInParentheses(fieldDefinition)) : undefined;
  const returns = !givesRows && input.accept("RETURNS") ? dataType(input) : columns;
  let comment: string | undefined;
  while (!input.accept("RETURN")) {
    if (input.accept("COMMENT")) comment = string(input);
    else if (!TRAITS.some((words) => input.accept(...words.split(" ")))) input.fail("`RETURN`");
  }
  const isQuery = givesRows || seesQuery(input);
  const written = writtenText(input, isQuery ? query : expression);
  const text = isQuery && !givesRows ? `(${written})` : written;
  return { comment, body: { language: "sql", parameters, returns, givesRows, text } };
}

function onExisting(input: Cursor, replace: boolean, errorClass: string): CreateFunction["ifExists"] {
  const first = input.peek();
  if (!input.accept("IF", "NOT", "EXISTS")) return replace ? "replace" : "fail";
  return replace ? input.reject(errorClass, "Give OR REPLACE or IF NOT EXISTS, not both.", first) : "keep";
}

function createFunction(input: Cursor, temporary: boolean, replace: boolean): Statement {
  const ifExists = onExisting(input, replace, "INVALID_SQL_SYNTAX.CREATE_ROUTINE_WITH_IF_NOT_EXISTS_AND_REPLACE");
  const first = input.peek();
  const name = tableName(input);
  if (temporary && name.length > 1)
    input.reject("INVALID_TEMP_OBJ_QUALIFIER", "A temporary function's name has one part.", first);
  const definition = input.accept("AS") ? { body: moduleBody(input) } : sqlBody(input);
  return { kind: "createFunction", name, temporary, ifExists, ...definition };
}

function refuseObject(input: Cursor, verb: string): never {
  if (input.peek().kind !== "word") input.fail("TABLE, VIEW, DATABASE or FUNCTION");
  const isModified = /^(MATERIALIZED|STREAMING)$/.test(input.peek().key);
  return input.refuse(`${verb} ${input.peek().key}${isModified ? ` ${input.peek(1).key}` : ""}`);
}

export function create(input: Cursor, replace: boolean = input.accept("OR", "REPLACE")): Statement {
  const start = input.peek(-1);
  const global = input.accept("GLOBAL");
  const temporary =
    (global ? input.expectAny("TEMPORARY", "TEMP") : input.acceptAny("TEMPORARY", "TEMP")) !== undefined;
  if (temporary && input.acceptAny("VIEW", "TABLE")) return createTemporaryView(input, global, replace);
  if (!global && input.accept("FUNCTION")) return createFunction(input, temporary, replace);
  if (temporary) refuseObject(input, "CREATE TEMPORARY");
  if (input.accept("VIEW"))
    return createStoredView(input, onExisting(input, replace, "CREATE_VIEW_WITH_IF_NOT_EXISTS_AND_REPLACE"));
  if (!replace && input.acceptAny(...DATABASE_WORDS)) return createDatabase(input);
  const isExternal = input.accept("EXTERNAL");
  if (!input.accept("TABLE")) refuseObject(input, "CREATE");
  if (replace) input.refuse("REPLACE TABLE", 'Use INSERT OVERWRITE, or write.mode("overwrite").saveAsTable.', start);
  return createTable(input, isExternal);
}

export function drop(input: Cursor): Statement {
  const temporary = input.acceptAny("TEMPORARY", "TEMP") !== undefined;
  const of = temporary ? input.expectAny("FUNCTION") : input.acceptAny("TABLE", "VIEW", "FUNCTION");
  if (!of && !input.acceptAny(...DATABASE_WORDS)) refuseObject(input, "DROP");
  const ifExists = input.accept("IF", "EXISTS");
  const first = input.peek();
  const target = { name: tableName(input), ifExists, position: input.since(first) };
  if (!of) return { kind: "dropDatabase", ...target, cascade: input.acceptAny("CASCADE", "RESTRICT") === "CASCADE" };
  if (of === "FUNCTION") return { kind: "dropFunction", ...target, temporary };
  // There is no trash to skip.
  if (of === "TABLE") input.accept("PURGE");
  return { kind: "drop", ...target, of };
}

export function use(input: Cursor): Statement {
  const word = input.seesEnd(1) ? undefined : input.acceptAny("CATALOG", ...DATABASE_WORDS);
  return { kind: "use", name: tableName(input), isCatalog: word === "CATALOG" };
}
