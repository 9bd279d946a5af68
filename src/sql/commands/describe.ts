/** DESCRIBE TABLE, and the SHOW commands about tables. */
import { fieldOf, findColumn, partitionColumns } from "../catalog/columns.js";
import { fullName } from "../catalog/names.js";
import { CATALOG_NAME, type TableFigures, type TableRecord, type ViewRecord } from "../catalog/records.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { freshFigures, readTable } from "../catalog/table-reading.js";
import { GLOBAL_DATABASE } from "../catalog/views.js";
import { SqlError, withoutUrlSecrets } from "../errors.js";
import { outputOf } from "../plan/plan.js";
import { selectOf } from "../syntax/build.js";
import type { Name } from "../syntax/statement.js";
import type { Properties } from "../syntax/table-statement.js";
import type { Analyzed } from "../syntax/tree.js";
import { BOOLEAN, structOf, type Field } from "../types/data-type.js";
import { treeString } from "../types/type-texts.js";
import type { Value } from "../types/value.js";
import { answer, COLUMN_FACTS, columnRows, shownLocation, shownProperties } from "./answers.js";
import { storedNamed, tableNamed, type Of, type SomeCommands } from "./command.js";
import { isTemporary, propertiesOf, tablesIn, type Listed } from "./listing.js";
import { onePartition } from "./partition-specs.js";
import { partitionsMatching } from "./partitions.js";

type Facts = [name: string, value: string | undefined][];

/** A stored view has its columns even if its tables are gone. */
export async function fieldsNamed(session: SqlSession, name: Name): Promise<readonly Field[]> {
  const stored = await storedNamed(session, name);
  return stored ? stored.columns.map(fieldOf) : outputOf((await session.resolve({ kind: "table", name })).plan);
}

async function figuresOf(
  session: SqlSession,
  stored: TableRecord | ViewRecord | undefined,
): Promise<TableFigures | undefined> {
  if (!stored || stored.type === "VIEW" || !stored.statistics) return undefined;
  return freshFigures(stored, (await readTable(session, stored)).files);
}

function quotedList(names: readonly string[]): string {
  return `[${names.map((name) => `\`${name.replaceAll("`", "``")}\``).join(", ")}]`;
}

function pairList(properties: Properties): string | undefined {
  const pairs = shownProperties(properties).map(([key, value]) => `${key}=${value}`);
  return pairs.length > 0 ? `[${pairs.join(", ")}]` : undefined;
}

/** As Java prints a date. */
function timeText(iso: string): string {
  const [weekday, day, month, year, time] = new Date(iso).toUTCString().split(/,? /);
  return `${weekday} ${month} ${day} ${time} UTC ${year}`;
}

function viewFacts(view: ViewRecord): Facts {
  return [
    ["Comment", view.comment],
    ["View Text", withoutUrlSecrets(view.text)],
    ["View Original Text", withoutUrlSecrets(view.text)],
    ["View Schema Mode", "COMPENSATION"],
    ["View Catalog and Namespace", `${CATALOG_NAME}.${view.context.database}`],
    ["View Query Output Columns", quotedList(view.queryColumns)],
    ["Table Properties", pairList(view.properties)],
  ];
}

function tableFacts(table: TableRecord, figures: TableFigures | undefined): Facts {
  const { buckets, location } = table;
  return [
    ["Provider", table.provider],
    ["Num Buckets", buckets && String(buckets.count)],
    ["Bucket Columns", buckets && quotedList(buckets.columns)],
    ["Sort Columns", buckets && quotedList(buckets.sortColumns)],
    ["Comment", table.comment],
    ["Table Properties", pairList(table.properties)],
    ["Statistics", figures && `${figures.bytes} bytes${figures.rows === undefined ? "" : `, ${figures.rows} rows`}`],
    ["Location", location && shownLocation(location)],
    ["Storage Properties", pairList(table.options)],
  ];
}

async function factsOf(session: SqlSession, stored: TableRecord | ViewRecord): Promise<Facts> {
  const facts: Facts = [
    ["Catalog", CATALOG_NAME],
    ["Database", stored.database],
    ["Table", stored.name],
    ["Created Time", timeText(stored.createdAt)],
    ["Last Access", "UNKNOWN"],
    ["Created By", "Firesteel"],
    ["Type", stored.type],
    ...(stored.type === "VIEW" ? viewFacts(stored) : tableFacts(stored, await figuresOf(session, stored))),
  ];
  return facts.filter(([, value]) => value !== undefined);
}

function section(title: string, rows: Value[][]): Value[][] {
  return rows.length > 0 ? [["", "", ""], [`# ${title}`, "", ""], ...rows] : [];
}

async function describeColumn(
  session: SqlSession,
  { name, extended }: Of<"describeTable">,
  parts: Name,
): Promise<Analyzed> {
  const { plan } = await session.resolve(selectOf([{ kind: "name", parts }], { kind: "table", name }));
  const [row] = columnRows(outputOf(plan));
  const rows = COLUMN_FACTS.map((fact, at) => [fact, row[at] ?? "NULL"]);
  if (!extended) return answer(["info_name", "info_value"], rows);
  const stored = await storedNamed(session, name);
  const own = parts[parts.length - 1];
  const found = findColumn((await figuresOf(session, stored))?.columns ?? [], own, session.settings);
  const fallback = findColumn(stored?.columns ?? [], own, session.settings)?.default;
  const { min, max, nulls, distinct, averageLength, maxLength } = found ?? {};
  const more = {
    min,
    max,
    num_nulls: nulls,
    distinct_count: distinct,
    avg_col_len: averageLength,
    max_col_len: maxLength,
    histogram: null,
    ...(fallback && { default: fallback }),
  };
  return answer(
    ["info_name", "info_value"],
    [...rows, ...Object.entries(more).map(([fact, value]) => [fact, String(value ?? "NULL")])],
  );
}

async function partitionFacts(session: SqlSession, { name, partition }: Of<"describeTable">): Promise<Facts> {
  const table = await tableNamed(session, name, "DESCRIBE with PARTITION");
  const values = await onePartition(session, table, partition);
  const [{ location }] = await partitionsMatching(session, table, partition, true);
  return [
    ["Database", table.database],
    ["Table", table.name],
    ["Partition Values", `[${table.partitionBy.map((column, at) => `${column}=${values[at]}`).join(", ")}]`],
    ["Location", shownLocation(location)],
  ];
}

async function describeTable(session: SqlSession, statement: Of<"describeTable">): Promise<Analyzed> {
  const { name, column, extended, partition } = statement;
  if (column && partition.length > 0)
    throw new SqlError(
      "UNSUPPORTED_FEATURE.DESC_TABLE_COLUMN_PARTITION",
      "Describe a column or a partition, not both.",
    );
  if (column) return describeColumn(session, statement, column);
  const ofPartition = partition.length > 0 ? await partitionFacts(session, statement) : undefined;
  const stored = await storedNamed(session, name);
  const rows = columnRows(await fieldsNamed(session, name));
  if (stored && stored.type !== "VIEW" && stored.partitionBy.length > 0)
    rows.push(
      ["# Partition Information", "", ""],
      ["# col_name", "data_type", "comment"],
      ...columnRows(partitionColumns(stored).map(fieldOf)),
    );
  if (!stored) return answer(COLUMN_FACTS, rows);
  const facts = (extended ? (ofPartition ?? (await factsOf(session, stored))) : []).map(([fact, value]) => [
    fact,
    value ?? null,
    "",
  ]);
  const defaults = stored.columns.flatMap((own) =>
    own.default === undefined ? [] : [[own.name, columnRows([fieldOf(own)])[0][1], own.default]],
  );
  const title = `Detailed ${ofPartition ? "Partition" : "Table"} Information`;
  return answer(COLUMN_FACTS, [...rows, ...section(title, facts), ...section("Column Default Values", defaults)]);
}

async function information(session: SqlSession, listed: Listed): Promise<string> {
  const facts: Facts = isTemporary(listed)
    ? [
        ["Table", listed.name],
        ["Type", "VIEW"],
      ]
    : await factsOf(session, listed);
  if ("partitionBy" in listed && listed.partitionBy.length > 0)
    facts.push(["Partition Columns", quotedList(listed.partitionBy)]);
  const fields = isTemporary(listed) ? outputOf(listed.current().plan) : listed.columns.map(fieldOf);
  return [...facts, ["Schema", treeString(structOf(fields), 0)]].map(([fact, value]) => `${fact}: ${value}\n`).join("");
}

async function showTables(
  session: SqlSession,
  { kind, database, pattern }: Of<"showTables" | "showViews" | "showTableDetails">,
): Promise<Analyzed> {
  const rows: Value[][] = [];
  for (const listed of await tablesIn(session, database, pattern)) {
    if (kind === "showViews" && !isTemporary(listed) && listed.type !== "VIEW") continue;
    const namespace = isTemporary(listed) ? (listed.global ? GLOBAL_DATABASE : "") : listed.database;
    rows.push([
      namespace,
      listed.name,
      isTemporary(listed),
      ...(kind === "showTableDetails" ? [await information(session, listed)] : []),
    ]);
  }
  const more = kind === "showTableDetails" ? ["information"] : [];
  return answer(
    ["namespace", kind === "showViews" ? "viewName" : "tableName", ["isTemporary", BOOLEAN], ...more],
    rows,
  );
}

async function showProperties(session: SqlSession, { name, key }: Of<"showProperties">): Promise<Analyzed> {
  const stored = await storedNamed(session, name);
  const all = propertiesOf(stored);
  if (key === undefined || !stored) return answer(["key", "value"], all);
  const value = key === "comment" ? stored.comment : new Map(all).get(key);
  return answer(["key", "value"], [[key, value ?? `Table ${fullName(stored)} does not have property: ${key}`]]);
}

export const DESCRIBING_COMMANDS = {
  describeTable,
  showTables,
  showViews: showTables,
  showTableDetails: showTables,
  showProperties,
  showColumns: async (session, { name }) =>
    answer(
      ["col_name"],
      (await fieldsNamed(session, name)).map((column) => [column.name]),
    ),
} satisfies SomeCommands;
