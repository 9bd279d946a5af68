import type { ExplainMode, Statement } from "../syntax/statement.js";
import { expression, query, type Cursor } from "./cursor.js";
import { string } from "./literals.js";
import { identifier, qualifiedName, seesIdentifier, seesQuery, tableName } from "./names.js";
import { cache, create, drop, uncache } from "./view-statements.js";

/** The first words of Spark's other statements. */
const MISSING = new Set(
  (
    "ADD ALTER ANALYZE BEGIN CALL CLOSE COMMENT COMMIT DECLARE DELETE DFS EXECUTE EXPORT FETCH GRANT IMPORT INSERT LIST " +
    "LOAD LOCK MERGE MSCK OPEN REPAIR REPLACE REVOKE ROLLBACK START TRUNCATE UNLOCK UPDATE USE"
  ).split(" "),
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
  if (/^(VAR|VARIABLE|CATALOG|ROLE|COLLATION)$/.test(first.key) && seesIdentifier(input, 1))
    input.refuse(`SET ${first.key}`);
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
  if (inner.kind !== "query") input.refuse("EXPLAIN of a command", "Explain its query.", first);
  return { kind: "explain", mode: mode as ExplainMode, query: inner.query };
}

function describe(input: Cursor): Statement {
  const isKeyword = (): boolean => !input.seesEnd(1);
  if (isKeyword() && input.accept("FUNCTION")) {
    input.accept("EXTENDED");
    const first = input.peek();
    const name = seesIdentifier(input) ? qualifiedName(input).join(".") : input.next().value;
    return { kind: "describeFunction", name, position: input.since(first) };
  }
  if (isKeyword() && /^(DATABASE|SCHEMA|NAMESPACE|PROCEDURE)$/.test(input.peek().key))
    input.refuse(`DESCRIBE ${input.peek().key}`);
  if ((isKeyword() && input.accept("QUERY")) || input.sees("(") || (seesQuery(input) && !input.sees("TABLE"))) {
    return { kind: "describe", query: query(input) };
  }
  if (isKeyword()) input.accept("TABLE");
  if (isKeyword()) input.acceptAny("EXTENDED", "FORMATTED");
  const first = input.peek();
  const table = { kind: "table", name: tableName(input), position: input.since(first) } as const;
  if (input.sees("AS", "JSON") || input.sees("PARTITION", "(")) input.refuse("this form of DESCRIBE");
  return { kind: "describe", query: table, column: input.seesEnd() ? undefined : qualifiedName(input) };
}

function show(input: Cursor): Statement {
  const start = input.peek(-1);
  const database = (): string | undefined => (input.acceptAny("FROM", "IN") ? qualifiedName(input).at(-1) : undefined);
  const pattern = (): string | undefined => {
    if (!input.accept("LIKE") && input.seesEnd()) return undefined;
    return seesIdentifier(input) ? identifier(input) : string(input);
  };
  if (input.accept("TABLES")) return { kind: "showTables", database: database(), pattern: pattern() };
  if (input.accept("VIEWS")) return { kind: "showViews", database: database(), pattern: pattern() };
  if (input.acceptAny("DATABASES", "SCHEMAS", "NAMESPACES")) return { kind: "showDatabases", pattern: pattern() };
  if (input.accept("COLUMNS")) {
    input.expectAny("FROM", "IN");
    const name = tableName(input);
    const within = database();
    return { kind: "showColumns", name: within === undefined ? name : [within, ...name.slice(-1)] };
  }
  const scope = input.acceptAny("ALL", "USER", "SYSTEM") ?? "ALL";
  if (!input.accept("FUNCTIONS")) {
    if (!seesIdentifier(input)) input.fail("TABLES, VIEWS, COLUMNS, FUNCTIONS or DATABASES");
    input.refuse(`SHOW ${input.next().key}`, undefined, start);
  }
  database();
  return { kind: "showFunctions", scope: scope.toLowerCase() as Lowercase<typeof scope>, pattern: pattern() };
}

const COMMANDS: Readonly<Record<string, (input: Cursor) => Statement>> = {
  CREATE: create,
  DROP: drop,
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
    if (!input.accept("TABLE")) input.refuse("REFRESH of anything but a table");
    return { kind: "refresh", name: tableName(input) };
  },
};

export function statement(input: Cursor): Statement {
  const { key } = input.peek();
  if (input.seesEnd()) input.reject("PARSE_EMPTY_STATEMENT", "There is no statement here.");
  if (MISSING.has(key)) input.refuse(key === "BEGIN" ? "SQL scripts" : key);
  return key in COMMANDS ? COMMANDS[input.next().key](input) : { kind: "query", query: query(input) };
}
