/** The statements that fill, empty and measure tables. */
import type { Statement } from "../syntax/statement.js";
import type { InsertDirectory, Insert } from "../syntax/table-statement.js";
import type { Query } from "../syntax/tree.js";
import { query, type Cursor } from "./cursor.js";
import { fromClause } from "./joins.js";
import { string } from "./literals.js";
import { identifier, seesQuery, tableName } from "./names.js";
import { organized } from "./organization.js";
import { withClause } from "./queries.js";
import { select } from "./select.js";
import { options, partitionSpec, tableClauses } from "./table-clauses.js";

/** Also behind a WITH or a FROM. */
export function seesInsert(input: Cursor): boolean {
  if (!input.sees("WITH") && !input.sees("FROM")) return input.sees("INSERT");
  for (let ahead = 1; !input.seesEnd(ahead); ahead = input.peek(ahead).key === "(" ? input.beyond(ahead) : ahead + 1) {
    if (input.peek(ahead).key === "INSERT" && /^(INTO|OVERWRITE)$/.test(input.peek(ahead + 1).key)) return true;
  }
  return false;
}

function insertDirectory(input: Cursor, rows: () => Query): Statement & (Insert | InsertDirectory) {
  const first = input.peek();
  const location = first.kind === "string" ? string(input) : undefined;
  const { provider = "hive", options, partitionColumns: _, ...others } = tableClauses(input);
  if (Object.values(others).some((clause) => Object.keys(clause).length > 0))
    input.reject("PARSE_SYNTAX_ERROR", "A directory takes only USING and OPTIONS, or ROW FORMAT and STORED AS.", first);
  return { kind: "insertDirectory", provider, options, location, query: rows() };
}

function oneInsert(input: Cursor, rows: () => Query): Statement & (Insert | InsertDirectory) {
  input.expect("INSERT");
  const overwrite = input.expectAny("INTO", "OVERWRITE") === "OVERWRITE";
  if (overwrite && (input.accept("LOCAL", "DIRECTORY") || input.accept("DIRECTORY")))
    return insertDirectory(input, rows);
  input.accept("TABLE");
  const first = input.peek();
  const name = tableName(input);
  const position = input.since(first);
  const given = input.sees("WITH", "(") && input.accept("WITH") ? options(input) : undefined;
  const partition = partitionSpec(input);
  const ifNotExists = overwrite && partition.length > 0 && input.accept("IF", "NOT", "EXISTS");
  const listed = input.sees("(") && !seesQuery(input, 1) ? input.listInParentheses(identifier) : undefined;
  const columns = listed ?? (input.accept("BY", "NAME") ? "byName" : undefined);
  if (input.sees("REPLACE")) input.refuse("INSERT … REPLACE", "Use INSERT OVERWRITE with a PARTITION.");
  return {
    kind: "insert",
    name,
    overwrite,
    partition,
    ifNotExists,
    columns,
    options: given,
    query: rows(),
    position,
  };
}

export function insert(input: Cursor): Statement {
  const complete = input.sees("WITH") ? withClause(input) : (body: Query): Query => body;
  if (!input.accept("FROM")) return oneInsert(input, () => complete(query(input)));
  const from = fromClause(input);
  const rows = (): Query =>
    input.sees("SELECT") ? complete(organized(input, select(input, from))) : input.fail("`SELECT`");
  const inserts = [oneInsert(input, rows)];
  while (input.sees("INSERT")) inserts.push(oneInsert(input, rows));
  return { kind: "inserts", inserts };
}

/** Spark refuses them too, for tables of files. */
export function refuseRowChange(input: Cursor): never {
  const first = input.peek(-1);
  const message = `Firesteel's tables do not support ${first.key}. Write the rows that are to stay with INSERT OVERWRITE.`;
  return input.reject("UNSUPPORTED_FEATURE.TABLE_OPERATION", message, first);
}

export function load(input: Cursor): Statement {
  input.expect("DATA");
  input.accept("LOCAL");
  input.expect("INPATH");
  const path = string(input);
  const overwrite = input.accept("OVERWRITE");
  input.expect("INTO", "TABLE");
  return { kind: "load", path, overwrite, name: tableName(input), partition: partitionSpec(input) };
}

export function truncate(input: Cursor): Statement {
  input.expect("TABLE");
  return { kind: "truncate", name: tableName(input), partition: partitionSpec(input) };
}

export function repair(input: Cursor): Statement {
  input.expect("TABLE");
  const name = tableName(input);
  const mode = input.acceptAny("ADD", "DROP", "SYNC");
  if (mode) input.expect("PARTITIONS");
  return { kind: "repair", name, adds: mode !== "DROP", drops: mode === "DROP" || mode === "SYNC" };
}

export function analyze(input: Cursor): Statement {
  if (input.expectAny("TABLE", "TABLES") === "TABLES") {
    const database = input.acceptAny("FROM", "IN") && tableName(input);
    input.expect("COMPUTE", "STATISTICS");
    return { kind: "analyzeDatabase", database, noScan: input.accept("NOSCAN") };
  }
  const name = tableName(input);
  if (input.sees("PARTITION", "(")) input.refuse("statistics of single partitions", "Analyze the whole table.");
  input.expect("COMPUTE", "STATISTICS");
  if (input.accept("FOR", "ALL", "COLUMNS")) return { kind: "analyze", name, noScan: false, columns: "all" };
  if (input.accept("FOR", "COLUMNS")) return { kind: "analyze", name, noScan: false, columns: input.list(identifier) };
  return { kind: "analyze", name, noScan: input.accept("NOSCAN") };
}
