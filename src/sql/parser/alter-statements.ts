/** ALTER and COMMENT ON. */
import type { Statement } from "../syntax/statement.js";
import type { Alteration, Name, PartitionSpec } from "../syntax/table-statement.js";
import { expression, query, type Cursor } from "./cursor.js";
import { declaredType } from "./data-types.js";
import { string } from "./literals.js";
import { identifier, tableName } from "./names.js";
import { columnDefinition, DATABASE_WORDS, optionalComment, options, partitionSpec } from "./table-clauses.js";
import { properties, propertyKey, writtenText } from "./table-clauses.js";

const REWRITE = "Files keep their columns. Write a new table with CREATE TABLE … AS SELECT.";

function requiredPartition(input: Cursor): PartitionSpec {
  return input.sees("PARTITION", "(") ? partitionSpec(input) : input.fail("`PARTITION (…)`");
}

function changeColumn(input: Cursor): Alteration {
  input.accept("COLUMN");
  const change = { kind: "changeColumn", column: identifier(input) } as const;
  if (input.accept("SET", "DEFAULT")) return { ...change, default: writtenText(input, expression) };
  if (input.accept("DROP", "DEFAULT")) return { ...change, default: null };
  if (input.accept("DROP", "NOT", "NULL")) return change;
  if (input.accept("TYPE")) return { ...change, type: declaredType(input) };
  if (input.sees("COMMENT")) return { ...change, comment: optionalComment(input) };
  if (/^(SET|FIRST|AFTER)$/.test(input.peek().key)) input.refuse("this change of a column", REWRITE);
  return { ...change, name: identifier(input), type: declaredType(input), comment: optionalComment(input) };
}

function alteration(input: Cursor): Alteration {
  if (input.accept("RENAME", "TO")) return { kind: "rename", to: tableName(input) };
  if (input.accept("SET", "LOCATION")) return { kind: "setLocation", location: string(input) };
  if (input.accept("SET", "SERDEPROPERTIES")) return { kind: "setOptions", options: options(input) };
  for (const word of ["TBLPROPERTIES", "DBPROPERTIES", "PROPERTIES"]) {
    if (input.accept("SET", word)) return { kind: "setProperties", properties: properties(input) };
    if (!input.accept("UNSET", word)) continue;
    input.accept("IF", "EXISTS");
    return { kind: "unsetProperties", keys: input.listInParentheses(propertyKey) };
  }
  if (input.accept("ADD", "COLUMN") || input.accept("ADD", "COLUMNS")) {
    const columns = input.sees("(") ? input.listInParentheses(columnDefinition) : input.list(columnDefinition);
    return { kind: "addColumns", columns };
  }
  if (input.acceptAny("ALTER", "CHANGE")) return changeColumn(input);
  if (!/^(DROP|RENAME|REPLACE|SET|ADD|CLUSTER|WITH)$/.test(input.peek().key))
    input.fail("RENAME, ADD, ALTER, SET or UNSET");
  const remedy = input.peek(1).key.startsWith("COLUMN") ? REWRITE : undefined;
  return input.refuse(`ALTER … ${input.peek().key} ${input.peek(1).key}`, remedy);
}

function partitionChange(input: Cursor, name: Name): Statement | undefined {
  if (input.accept("RECOVER", "PARTITIONS")) return { kind: "repair", name, adds: true, drops: false };
  if (input.sees("PARTITION", "(")) {
    const partition = partitionSpec(input);
    if (input.sees("RENAME"))
      input.refuse("renaming a partition", "Insert its rows into the new one, and drop the old.");
    input.expect("SET", "LOCATION");
    return { kind: "movePartition", name, partition, location: string(input) };
  }
  const verb = /^(PARTITION|IF)$/.test(input.peek(1).key) ? input.acceptAny("ADD", "DROP") : undefined;
  if (!verb) return undefined;
  if (verb === "DROP") {
    const ifExists = input.accept("IF", "EXISTS");
    const specs = input.list(requiredPartition);
    input.accept("PURGE");
    return { kind: "dropPartitions", name, ifExists, specs };
  }
  const ifNotExists = input.accept("IF", "NOT", "EXISTS");
  const partitions = [];
  do
    partitions.push({ spec: requiredPartition(input), location: input.accept("LOCATION") ? string(input) : undefined });
  while (input.sees("PARTITION"));
  return { kind: "addPartitions", name, ifNotExists, partitions };
}

export function alter(input: Cursor): Statement {
  if (input.acceptAny(...DATABASE_WORDS))
    return { kind: "alterDatabase", name: tableName(input), change: alteration(input) };
  const of = input.expectAny("TABLE", "VIEW");
  const name = tableName(input);
  if (of === "VIEW" && (input.accept("AS") || input.sees("SELECT")))
    return { kind: "alterViewQuery", name, text: writtenText(input, query) };
  return partitionChange(input, name) ?? { kind: "alter", name, of, change: alteration(input) };
}

export function comment(input: Cursor): Statement {
  input.expect("ON");
  const of = input.expectAny("TABLE", "COLUMN", ...DATABASE_WORDS);
  const name = tableName(input);
  input.expect("IS");
  const text = input.accept("NULL") ? "" : string(input);
  if (of === "COLUMN") {
    if (name.length < 2) input.reject("INVALID_SQL_SYNTAX", "Name the column with its table, as in items.price.");
    const change: Alteration = { kind: "changeColumn", column: name[name.length - 1], comment: text };
    return { kind: "alter", name: name.slice(0, -1), of: "TABLE", change };
  }
  const change: Alteration = { kind: "setProperties", properties: { comment: text } };
  return of === "TABLE" ? { kind: "alter", name, of, change } : { kind: "alterDatabase", name, change };
}
