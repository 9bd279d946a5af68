import type { ExplainMode, Statement } from "../syntax/statement.js";
import { expression, query, type Cursor } from "./cursor.js";
import { string } from "./literals.js";
import { identifier, qualifiedName, seesIdentifier, seesQuery, tableName } from "./names.js";
import { alter, comment } from "./alter-statements.js";
import { analyze, insert, load, refuseRowChange, repair, seesInsert, truncate } from "./data-statements.js";
import { create, drop, use } from "./definition-statements.js";
import { DATABASE_WORDS, partitionSpec, propertyKey } from "./table-clauses.js";
import { cache, uncache } from "./view-statements.js";

/** The first words of Spark's other statements. */
const MISSING = new Set(
  "ADD BEGIN CALL CLOSE COMMIT DECLARE DFS EXECUTE EXPORT FETCH GRANT IMPORT LIST LOCK OPEN REVOKE ROLLBACK START UNLOCK".split(
    " ",
  ),
);

/** A setting's name and value are not made of tokens. */
function restOfText(input: Cursor): string {
  const { start } = input.peek();
  let end = start;
  while (input.peek().kind !== "end") {
    const token = input.next();
    if (token.key !== ";") end = token.end;
  }
  return input.text.slice(start, end);
}

const unquoted = (text: string): string => (/^`.*`$/s.test(text) ? text.slice(1, -1).replaceAll("``", "`") : text);

function set(input: Cursor): Statement {
  if (input.accept("TIME", "ZONE"))
    return { kind: "setTimeZone", zone: input.accept("LOCAL") ? undefined : expression(input) };
  const first = input.peek();
  if ((seesIdentifier(input, 1) || input.peek(1).kind === "string") && input.accept("CATALOG"))
    return { kind: "use", name: [seesIdentifier(input) ? identifier(input) : string(input)], isCatalog: true };
  if (/^(VAR|VARIABLE|ROLE|COLLATION)$/.test(first.key) && seesIdentifier(input, 1)) input.refuse(`SET ${first.key}`);
  const text = restOfText(input);
  if (text === "") return { kind: "set" };
  if (text === "-v") return { kind: "describeSettings" };
  const [, key, value] = /^(`(?:[^`]|``)*`|[\w.:-]+)\s*(?:=([^]*))?$/.exec(text) ?? [];
  if (key === undefined || (value?.includes(";") && !value.trim().startsWith("`"))) {
    input.reject(
      "INVALID_SET_SYNTAX",
      "Write SET key=value. Put either in backticks if it has other characters.",
      first,
    );
  }
  return { kind: "set", key: unquoted(key), value: value === undefined ? undefined : unquoted(value.trim()) };
}

function explain(input: Cursor): Statement {
  const mode = input.acceptAny("EXTENDED", "CODEGEN", "COST", "FORMATTED")?.toLowerCase() ?? "simple";
  const first = input.peek();
  const inner = input.nested(() => statement(input));
  const explained = "query" in inner ? inner.query : undefined;
  if (!explained) input.refuse("EXPLAIN of a command that has no query", "Run the command itself.", first);
  return { kind: "explain", mode: mode as ExplainMode, query: explained };
}

function describe(input: Cursor): Statement {
  const isKeyword = (): boolean => !input.seesEnd(1);
  if (isKeyword() && input.accept("FUNCTION")) {
    const extended = input.accept("EXTENDED");
    const first = input.peek();
    const name = seesIdentifier(input) ? qualifiedName(input).join(".") : input.next().value;
    return { kind: "describeFunction", name, extended, position: input.since(first) };
  }
  if (isKeyword() && input.acceptAny(...DATABASE_WORDS))
    return { kind: "describeDatabase", extended: isKeyword() && input.accept("EXTENDED"), name: tableName(input) };
  if (isKeyword() && input.sees("PROCEDURE")) input.refuse("DESCRIBE PROCEDURE");
  if ((isKeyword() && input.accept("QUERY")) || input.sees("(") || (seesQuery(input) && !input.sees("TABLE"))) {
    return { kind: "describe", query: query(input) };
  }
  if (isKeyword()) input.accept("TABLE");
  const extended = isKeyword() && input.acceptAny("EXTENDED", "FORMATTED") !== undefined;
  const first = input.peek();
  const name = tableName(input);
  const position = input.since(first);
  const partition = partitionSpec(input);
  if (input.sees("AS", "JSON")) input.refuse("DESCRIBE … AS JSON", "Use DESCRIBE EXTENDED, or spark.catalog.");
  const column = input.seesEnd() ? undefined : qualifiedName(input);
  return { kind: "describeTable", name, extended, partition, column, position };
}

function show(input: Cursor): Statement {
  const start = input.peek(-1);
  const database = (): string[] | undefined => (input.acceptAny("FROM", "IN") ? qualifiedName(input) : undefined);
  const pattern = (): string | undefined => {
    if (!input.accept("LIKE") && input.seesEnd()) return undefined;
    return seesIdentifier(input) ? identifier(input) : string(input);
  };
  if (input.accept("TABLES")) return { kind: "showTables", database: database(), pattern: pattern() };
  if (input.accept("VIEWS")) return { kind: "showViews", database: database(), pattern: pattern() };
  if (input.acceptAny("DATABASES", "SCHEMAS", "NAMESPACES")) return { kind: "showDatabases", pattern: pattern() };
  if (input.accept("CATALOGS")) return { kind: "showCatalogs", pattern: pattern() };
  if (input.accept("CURRENT") && input.expectAny(...DATABASE_WORDS)) return { kind: "showCurrentDatabase" };
  if (input.accept("TABLE", "EXTENDED")) return { kind: "showTableDetails", database: database(), pattern: pattern() };
  if (input.accept("PARTITIONS"))
    return { kind: "showPartitions", name: tableName(input), partition: partitionSpec(input) };
  if (input.accept("TBLPROPERTIES"))
    return {
      kind: "showProperties",
      name: tableName(input),
      key: input.sees("(") ? input.parenthesized(propertyKey) : undefined,
    };
  if (input.accept("CREATE", "TABLE")) {
    const name = tableName(input);
    if (input.sees("AS", "SERDE")) input.refuse("SHOW CREATE TABLE … AS SERDE", "Leave out AS SERDE.");
    return { kind: "showCreateTable", name };
  }
  if (input.accept("COLUMNS")) {
    input.expectAny("FROM", "IN");
    const name = tableName(input);
    const within = database();
    return { kind: "showColumns", name: within === undefined ? name : [...within, ...name.slice(-1)] };
  }
  const scope = input.acceptAny("ALL", "USER", "SYSTEM") ?? "ALL";
  if (!input.accept("FUNCTIONS")) {
    if (!seesIdentifier(input)) input.fail("TABLES, VIEWS, COLUMNS, FUNCTIONS or DATABASES");
    input.refuse(`SHOW ${input.next().key}`, undefined, start);
  }
  return {
    kind: "showFunctions",
    scope: scope.toLowerCase() as Lowercase<typeof scope>,
    database: database(),
    pattern: pattern(),
  };
}

const COMMANDS: Readonly<Record<string, (input: Cursor) => Statement>> = {
  CREATE: create,
  DROP: drop,
  ALTER: alter,
  COMMENT: comment,
  USE: use,
  LOAD: load,
  TRUNCATE: truncate,
  ANALYZE: analyze,
  REPAIR: repair,
  MSCK(input) {
    input.expect("REPAIR");
    return repair(input);
  },
  UPDATE: refuseRowChange,
  DELETE: refuseRowChange,
  MERGE: refuseRowChange,
  REPLACE: (input) => create(input, true),
  SET: set,
  RESET: (input) => ({ kind: "reset", key: unquoted(restOfText(input)) || undefined }),
  EXPLAIN: explain,
  DESCRIBE: describe,
  DESC: describe,
  SHOW: show,
  CACHE: cache,
  UNCACHE: uncache,
  CLEAR(input) {
    input.expect("CACHE");
    return { kind: "clearCache" };
  },
  REFRESH(input) {
    if (input.accept("TABLE")) return { kind: "refresh", name: tableName(input) };
    if (input.accept("FUNCTION")) return { kind: "refreshFunction", name: tableName(input) };
    if (input.seesEnd()) input.fail("TABLE, FUNCTION or a path");
    return { kind: "refreshPath", path: input.peek().kind === "string" ? string(input) : restOfText(input) };
  },
};

export function statement(input: Cursor): Statement {
  const { key } = input.peek();
  if (input.seesEnd()) input.reject("PARSE_EMPTY_STATEMENT", "There is no statement here.");
  if (MISSING.has(key)) input.refuse(key === "BEGIN" ? "SQL scripts" : key);
  if (seesInsert(input)) return insert(input);
  return key in COMMANDS ? COMMANDS[input.next().key](input) : { kind: "query", query: query(input) };
}
