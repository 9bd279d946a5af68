import { absolutePath } from "../../storage/storage.js";
import { checkDistinct, columnRecord, dataColumns, fieldOf, findColumn, getColumn } from "../catalog/columns.js";
import { fullName } from "../catalog/names.js";
import { hasValues, partitionsOf } from "../catalog/partitions.js";
import { isHive } from "../catalog/providers.js";
import type { ColumnRecord, PartitionValues, TableRecord } from "../catalog/records.js";
import { projected } from "../catalog/scans.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { readPiece } from "../catalog/table-reading.js";
import { nameOf, nameText, type View } from "../catalog/views.js";
import { SqlError, unsupported } from "../errors.js";
import { contextOf } from "../functions/bind.js";
import { parseExpression } from "../parser/parse.js";
import { literal, ref, type Attribute, type Expr } from "../plan/expr.js";
import { outputOf, type Plan } from "../plan/plan.js";
import { sourcesOf } from "../plan/scan-source.js";
import type { SqlSettings } from "../settings.js";
import { castOf } from "../syntax/build.js";
import type { SourceSyntax } from "../syntax/statement.js";
import type { Insert } from "../syntax/table-statement.js";
import type { Query, Syntax } from "../syntax/tree.js";
import { STRING, VOID } from "../types/data-type.js";
import { defaultValue, storedValue } from "./assignment.js";
import { refresh } from "./caching.js";
import { tableNamed, type Of } from "./command.js";
import { newTable, partitionsAbove } from "./create-table.js";
import { onePartition, wantedBy } from "./partition-specs.js";
import { writeInto, writeRows, writeTable, type Intent } from "./table-writing.js";

type Insertion = Omit<Insert, "kind" | "name">;

/** Puts each column's default in the place of the word DEFAULT. */
function withDefaults(query: Query, columns: readonly ColumnRecord[]): Query {
  const filled = (cell: Syntax, at: number): Syntax => {
    if (cell.kind !== "name" || cell.parts.join(".").toUpperCase() !== "DEFAULT" || at >= columns.length) return cell;
    if (cell.position?.text[cell.position.start] === "`") return cell;
    const written = columns[at].default;
    return written === undefined
      ? { kind: "literal", value: null, type: VOID }
      : castOf(parseExpression(written), fieldOf(columns[at]).type);
  };
  if (query.kind === "values") return { ...query, rows: query.rows.map((row) => row.map(filled)) };
  if (query.kind === "with") return { ...query, input: withDefaults(query.input, columns) };
  return query.kind === "select" ? { ...query, items: query.items.map(filled) } : query;
}

function byPosition(
  table: TableRecord,
  columns: readonly ColumnRecord[],
  output: readonly Attribute[],
  hasFixed: boolean = false,
): Map<ColumnRecord, Attribute> {
  if (output.length === columns.length) return new Map(columns.map((column, at) => [column, output[at]]));
  const subclass = `${output.length < columns.length ? "NOT_ENOUGH" : "TOO_MANY"}_DATA_COLUMNS`;
  throw new SqlError(
    hasFixed ? "INSERT_PARTITION_COLUMN_ARITY_MISMATCH" : `INSERT_COLUMN_ARITY_MISMATCH.${subclass}`,
    `This write to ${fullName(table)} needs (${columns.map(({ name }) => name).join(", ")}), but has (${output.map(({ name }) => name).join(", ")}). ` +
      "Give a value for each, or list the columns after the table's name.",
  );
}

function byName(
  table: TableRecord,
  columns: readonly ColumnRecord[],
  output: readonly Attribute[],
  settings: SqlSettings,
): Map<ColumnRecord, Attribute> {
  if (output.length > columns.length) byPosition(table, columns, output);
  checkDistinct(
    output.map(({ name }) => name),
    settings,
  );
  return new Map(
    output.map((given) => [
      getColumn(columns, given.name, settings, "INCOMPATIBLE_DATA_FOR_TABLE.EXTRA_COLUMNS"),
      given,
    ]),
  );
}

async function fixedValues(
  session: SqlSession,
  table: TableRecord,
  { partition }: Insertion,
): Promise<PartitionValues> {
  const wanted = await wantedBy(session, table, partition);
  const fixed = wanted.slice(0, wanted.findLastIndex((value) => value !== undefined) + 1);
  if (!fixed.includes(undefined)) return fixed as PartitionValues;
  const message = `The partition columns with values must come first in (${table.partitionBy.join(", ")}). Select the others' values in the query.`;
  throw new SqlError("INVALID_PARTITION_SPEC", message);
}

/** The query's rows, with the table's columns. */
async function rowsFor(
  session: SqlSession,
  table: TableRecord,
  { columns: listed, query }: Insertion,
  fixed: PartitionValues,
): Promise<Plan> {
  const { settings } = session;
  const fixedColumns = table.columns.slice(dataColumns(table).length).slice(0, fixed.length);
  const open = table.columns.filter((column) => !fixedColumns.includes(column));
  const names = listed === "byName" ? undefined : listed;
  checkDistinct(names ?? [], settings);
  const repeated = names?.find((name) => findColumn(fixedColumns, name, settings));
  if (repeated)
    throw new SqlError(
      "INSERT_PARTITION_COLUMN_ARITY_MISMATCH",
      `\`${repeated}\` has a value in PARTITION. Take it off the list.`,
    );
  const targets = names?.map((name) => getColumn(open, name, settings)) ?? open;
  const { plan } = await session.resolve(listed === "byName" ? query : withDefaults(query, targets));
  const given =
    listed === "byName"
      ? byName(table, open, outputOf(plan), settings)
      : byPosition(table, targets, outputOf(plan), fixed.length > 0);
  const valueOf = (column: ColumnRecord): Expr => {
    const attribute = given.get(column);
    if (attribute) return storedValue(ref(attribute), column, listed !== undefined, settings);
    if (!fixedColumns.includes(column)) return defaultValue(session, column);
    return contextOf(settings).cast(literal(fixed[fixedColumns.indexOf(column)], STRING), fieldOf(column).type);
  };
  return projected(
    plan,
    table.columns.map((column) => [column.name, valueOf(column)]),
  );
}

/** Hive's tables always keep the partitions that get no rows. */
function intentOf(
  { settings }: SqlSession,
  table: TableRecord,
  { overwrite, options }: Insertion,
  fixed: PartitionValues,
): Intent {
  if (!overwrite) return { mode: "append", options };
  const chosen =
    options?.partitionoverwritemode ??
    table.options.partitionoverwritemode ??
    settings.conf.read("spark.sql.sources.partitionOverwriteMode");
  const isDynamic =
    fixed.length < table.partitionBy.length && (chosen.toUpperCase() === "DYNAMIC" || isHive(table.provider));
  return {
    mode: "overwrite",
    options,
    overwrites: isDynamic ? "written" : table.partitionBy.length > 0 ? fixed : undefined,
  };
}

export async function insertInto(session: SqlSession, table: TableRecord, insertion: Insertion): Promise<void> {
  const fixed = await fixedValues(session, table, insertion);
  const plan = await rowsFor(session, table, insertion, fixed);
  if (insertion.ifNotExists) {
    const values = await onePartition(session, table, insertion.partition);
    if ((await partitionsOf(table, session.settings)).some((partition) => hasValues(partition.values, values))) return;
  }
  await writeTable(session, table, plan, fixed, intentOf(session, table, insertion, fixed));
}

/** A temporary view that was made with USING is written as a table of its source would be. */
async function insertIntoSource(
  session: SqlSession,
  view: View,
  { format, options }: SourceSyntax,
  insertion: Insertion,
): Promise<void> {
  const { plan } = view.current();
  const sources = sourcesOf(plan);
  const partitionBy =
    options.path === undefined ? [] : partitionsAbove(sources[0].files?.[0], absolutePath(options.path));
  const definition = { name: ["temporary_view"], provider: format, options, partitionBy, properties: {} };
  const table = { ...(await newTable(session, definition, outputOf(plan).map(columnRecord))), name: view.name };
  const fixed = await fixedValues(session, table, insertion);
  await writeInto(
    session,
    table,
    await rowsFor(session, table, insertion, fixed),
    fixed,
    intentOf(session, table, insertion, fixed),
  );
  await refresh(session, { kind: "refresh", name: nameOf(view) });
}

export async function insert(session: SqlSession, statement: Of<"insert">): Promise<void> {
  const view = session.views.find(statement.name);
  if (!view) return insertInto(session, await tableNamed(session, statement.name, "INSERT"), statement);
  if (view.source) return insertIntoSource(session, view, view.source, statement);
  const message = `${nameText(statement.name)} is a temporary view. Insert into a table, or use df.write.`;
  throw new SqlError(
    view.definition ? "EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE" : "UNSUPPORTED_INSERT.RDD_BASED",
    message,
  );
}

export async function insertDirectory(session: SqlSession, statement: Of<"insertDirectory">): Promise<void> {
  const { path, ...options } = statement.options;
  if ((path === undefined) === (statement.location === undefined))
    throw new SqlError("INVALID_SQL_SYNTAX", "Give the directory once: after DIRECTORY, or as the option path.");
  const location = absolutePath(statement.location ?? path);
  const { plan } = await session.resolve(statement.query);
  await writeRows(session, { provider: statement.provider ?? "hive", options, location, partitionBy: [] }, plan, {
    mode: "overwrite",
    isTable: false,
  });
}

/** Reads the files as the table reads its own, and inserts their rows. So a load is whole or absent, and they stay. */
export async function load(session: SqlSession, { name, path, overwrite, partition }: Of<"load">): Promise<void> {
  const table = await tableNamed(session, name, "LOAD DATA");
  if (table.location === undefined) throw unsupported(`LOAD DATA into a table of ${table.provider}`, "Use INSERT.");
  const values = await onePartition(session, table, partition);
  const { plan } = await readPiece(session, table, { paths: [path], values });
  const data = outputOf(plan)
    .slice(0, dataColumns(table).length)
    .map((column) => [column.name, ref(column)] as const);
  await insertInto(session, table, {
    overwrite,
    partition,
    query: { kind: "analyzed", analyzed: { plan: projected(plan, data) } },
  });
}
