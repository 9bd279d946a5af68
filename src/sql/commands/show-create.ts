/** SHOW CREATE TABLE. Its answer can be run, but for the secrets that it hides. */
import { commentOf } from "../catalog/columns.js";
import { fullName } from "../catalog/names.js";
import type { ColumnRecord, TableRecord, ViewRecord } from "../catalog/records.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { nameText } from "../catalog/views.js";
import { SqlError, withoutUrlSecrets } from "../errors.js";
import type { Name } from "../syntax/statement.js";
import type { Properties } from "../syntax/table-statement.js";
import type { Analyzed } from "../syntax/tree.js";
import { quoteIfNeeded } from "../types/data-type.js";
import { answer, shownLocation, shownProperties } from "./answers.js";
import { storedNamed } from "./command.js";

type Line = string | false | undefined;

function quoted(text: string): string {
  const escaped = text
    .replace(/['\\]/g, "\\$&")
    .replace(/\p{Cc}/gu, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `'${escaped}'`;
}

function block(items: readonly string[]): string {
  return `(\n${items.map((item) => `  ${item}`).join(",\n")})`;
}

function pairs(word: string, properties: Properties): Line {
  const items = shownProperties(properties).map(([key, value]) => `${quoted(key)} = ${quoted(value)}`);
  return items.length > 0 && `${word} ${block(items)}`;
}

function commented(text: string, column: ColumnRecord): string {
  const comment = commentOf(column);
  return comment === null ? text : `${text} COMMENT ${quoted(comment)}`;
}

function tableLines(table: TableRecord): Line[] {
  const { buckets, partitionBy, location, comment } = table;
  const list = (names: readonly string[]): string => `(${names.map(quoteIfNeeded).join(", ")})`;
  const columns = table.columns.map((column) =>
    commented(
      `${quoteIfNeeded(column.name)} ${column.type}${column.default === undefined ? "" : ` DEFAULT ${column.default}`}`,
      column,
    ),
  );
  return [
    `CREATE TABLE ${fullName(table)} ${block(columns)}`,
    `USING ${table.provider}`,
    pairs("OPTIONS", table.options),
    partitionBy.length > 0 && `PARTITIONED BY ${list(partitionBy)}`,
    buckets && `CLUSTERED BY ${list(buckets.columns)}`,
    buckets && buckets.sortColumns.length > 0 && `SORTED BY ${list(buckets.sortColumns)}`,
    buckets && `INTO ${buckets.count} BUCKETS`,
    comment && `COMMENT ${quoted(comment)}`,
    table.type === "EXTERNAL" && location && `LOCATION ${quoted(shownLocation(location))}`,
    pairs("TBLPROPERTIES", table.properties),
  ];
}

function viewLines({ database, name, columns, comment, properties, text }: ViewRecord): Line[] {
  return [
    `CREATE VIEW ${nameText([database, name])} ${block(columns.map((column) => commented(quoteIfNeeded(column.name), column)))}`,
    comment && `COMMENT ${quoted(comment)}`,
    pairs("TBLPROPERTIES", properties),
    "WITH SCHEMA COMPENSATION",
    `AS ${withoutUrlSecrets(text)}`,
  ];
}

export async function showCreateTable(session: SqlSession, { name }: { readonly name: Name }): Promise<Analyzed> {
  const stored = await storedNamed(session, name);
  if (!stored)
    throw new SqlError("EXPECT_PERMANENT_VIEW_NOT_TEMP", `${nameText(name)} is a temporary view. Use DESCRIBE.`);
  const lines = stored.type === "VIEW" ? viewLines(stored) : tableLines(stored);
  return answer(["createtab_stmt"], [[`${lines.filter(Boolean).join("\n")}\n`]]);
}
