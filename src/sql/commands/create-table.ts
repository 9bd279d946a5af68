import { randomUUID } from "node:crypto";
import { settledEntries } from "../../storage/commit/committed.js";
import { namedValue } from "../../storage/partition-names.js";
import { basename, dirname, isWithin, join } from "../../storage/paths.js";
import { whatIsAt } from "../../storage/save-modes.js";
import { absolutePath, storageFor } from "../../storage/storage.js";
import { checkDistinct, columnRecord, fieldOf, getColumn } from "../catalog/columns.js";
import { changeAndDiscard, inNewFolder, ownFolders, type Discarding } from "../catalog/folders.js";
import { alreadyExists, checkNewName, getDatabase, qualified } from "../catalog/names.js";
import { forReading, isHive, keepsFiles, storingOf } from "../catalog/providers.js";
import { findNamed, withTable, type CatalogState, type ColumnRecord, type TableRecord } from "../catalog/records.js";
import { conformed } from "../catalog/scans.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { readPiece } from "../catalog/table-reading.js";
import { SqlError, unsupported } from "../errors.js";
import { outputOf, type Plan } from "../plan/plan.js";
import type { SqlSettings } from "../settings.js";
import type { CreateTable } from "../syntax/table-statement.js";
import { isNested, isOrderable, typeSql } from "../types/data-type.js";
import { defaultValue } from "./assignment.js";
import { invalidate, storedNamed, type Of } from "./command.js";
import { withProperties } from "./properties.js";
import { makeFolder, writeRows } from "./table-writing.js";

type Definition = Omit<CreateTable, "kind" | "ifNotExists" | "query" | "like" | "columns">;
type Layout = Pick<TableRecord, "columns" | "partitionBy" | "buckets">;

const MOST_BUCKETS = 100_000;

function layoutOf(all: readonly ColumnRecord[], { partitionBy, buckets }: Definition, settings: SqlSettings): Layout {
  checkDistinct(
    all.map(({ name }) => name),
    settings,
  );
  const among = (columns: readonly ColumnRecord[], names: readonly string[]): ColumnRecord[] => {
    checkDistinct(names, settings);
    return names.map((name) => getColumn(columns, name, settings, "COLUMN_NOT_DEFINED_IN_TABLE"));
  };
  const namesOf = (columns: readonly ColumnRecord[]): string[] => columns.map(({ name }) => name);
  const partitions = among(all, partitionBy);
  const data = all.filter((column) => !partitions.includes(column));
  if (data.length === 0) {
    const errorClass =
      all.length > 0 ? "ALL_PARTITION_COLUMNS_NOT_ALLOWED" : "EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE";
    throw new SqlError(errorClass, "A table needs a column that is not a partition column. Add one.");
  }
  for (const { name, type } of partitions.map(fieldOf)) {
    if (isNested(type) || type.kind === "interval")
      throw new SqlError(
        "INVALID_PARTITION_COLUMN_DATA_TYPE",
        `\`${name}\` is ${typeSql(type)}, which cannot name a folder.`,
      );
  }
  const layout = { columns: [...data, ...partitions], partitionBy: namesOf(partitions) };
  if (!buckets) return layout;
  const { count } = buckets;
  if (count < 1 || count > MOST_BUCKETS)
    throw new SqlError("INVALID_BUCKET_COUNT", `A table has 1 to ${MOST_BUCKETS} buckets, not ${count}.`);
  const [columns, sortColumns] = [among(data, buckets.columns), among(data, buckets.sortColumns)];
  const unordered = [...columns, ...sortColumns].map(fieldOf).find(({ type }) => !isOrderable(type));
  if (unordered)
    throw new SqlError(
      "INVALID_BUCKET_COLUMN_DATA_TYPE",
      `Buckets cannot be made by \`${unordered.name}\`, which is ${typeSql(unordered.type)}.`,
    );
  return { ...layout, buckets: { count, columns: namesOf(columns), sortColumns: namesOf(sortColumns) } };
}

/** The columns that the folders between a table's root and one of its files name. */
export function partitionsAbove(file: string | undefined, root: string | undefined): string[] {
  if (file === undefined || root === undefined || !isWithin(root, dirname(file))) return [];
  return dirname(file)
    .slice(root.length)
    .split("/")
    .flatMap((name) => namedValue(name)?.name ?? []);
}

async function inferred(session: SqlSession, table: TableRecord, definition: Definition): Promise<Layout> {
  const { format, options, delimiters } = storingOf(table);
  const { location } = table;
  if (delimiters || (location === undefined && keepsFiles(format)))
    throw new SqlError(
      "UNABLE_TO_INFER_SCHEMA",
      "This table has no data to take its columns from. List them, or add AS SELECT.",
    );
  const { schema, files } = await session.relation(format, {
    paths: location === undefined ? [] : [location],
    options: forReading(options),
  });
  const partitionBy =
    definition.partitionBy.length > 0 || options.recursivefilelookup === "true"
      ? definition.partitionBy
      : partitionsAbove(files?.[0], location);
  return layoutOf(schema.map(columnRecord), { ...definition, partitionBy }, session.settings);
}

/** A table that is not in the catalog yet. Without `columns`, its data gives them. */
export async function newTable(
  session: SqlSession,
  definition: Definition,
  columns?: readonly ColumnRecord[],
): Promise<TableRecord> {
  const { provider = "parquet", comment, properties } = definition;
  const name = qualified(definition.name, session.database);
  checkNewName(name.name);
  const { path, ...options } = definition.options;
  if (path !== undefined && definition.location !== undefined)
    throw new SqlError("INVALID_SQL_SYNTAX", "Give LOCATION or the option path, not both.");
  if (isHive(provider) && /^skip\.(header|footer)\./m.test(Object.keys(properties).join("\n")))
    throw unsupported("skipping lines of a delimited table", "Use USING csv OPTIONS (header true).");
  await session.format(storingOf({ provider, options }).format);
  const given = definition.location ?? path;
  const location = given !== undefined && keepsFiles(provider) ? absolutePath(given) : given;
  const type = location === undefined ? "MANAGED" : "EXTERNAL";
  const identity = { id: randomUUID(), ...name, type, createdAt: new Date().toISOString() } as const;
  const bare: TableRecord = {
    ...identity,
    provider,
    options,
    location,
    columns: [],
    partitionBy: [],
    comment,
    properties: {},
  };
  const layout = columns
    ? layoutOf(columns, definition, session.settings)
    : { ...(await inferred(session, bare, definition)), inferred: true };
  for (const column of layout.columns) defaultValue(session, column);
  return withProperties({ ...bare, ...layout }, properties);
}

export async function holdsFiles(path: string): Promise<boolean> {
  const entry = await storageFor(path).stat(path);
  if (entry?.kind !== "folder") return entry !== undefined;
  return (await settledEntries(path)).some((inner) => !/^\.|^_[^=]*$/.test(basename(inner.path)));
}

/** What a table is filled with, and what becomes of one that has its name. */
export interface Filling {
  readonly rows?: Plan;
  readonly ifExists: "fail" | "keep" | "replace";
  /** Whether its rows may go into a location that has some. */
  readonly appends?: boolean;
}

async function fill(session: SqlSession, table: TableRecord, { rows, ifExists, appends }: Filling): Promise<void> {
  const { location, provider } = table;
  if (!rows) {
    // Its format checks the columns' types and the options.
    await readPiece(session, table, { paths: keepsFiles(provider) || location === undefined ? [] : [location] });
    if (table.type === "MANAGED" && location !== undefined) await makeFolder(location);
    return;
  }
  const plan = conformed(rows, table.columns.map(fieldOf), table.name, session.settings);
  if (ifExists === "replace")
    return writeRows(session, table, plan, {
      mode: "overwrite",
      overwrites: table.partitionBy.length > 0 ? [] : undefined,
    });
  if (!appends && keepsFiles(provider) && (await holdsFiles(location as string))) {
    const remedy = "Choose an empty folder, or create the table without a query and use INSERT OVERWRITE.";
    throw new SqlError("LOCATION_ALREADY_EXISTS", `${location} already holds data. ${remedy}`);
  }
  // Of two applications that fill one new folder, the second fails.
  const isThere = keepsFiles(provider) && (await whatIsAt(location as string)) !== undefined;
  await writeRows(session, table, plan, { mode: appends || isThere ? "append" : "error" });
}

/** The catalog learns of a table only once its data is whole, and a table that it replaces stays until then. */
export async function addTable(session: SqlSession, table: TableRecord, filling: Filling): Promise<void> {
  const { metastore } = session;
  let { id } = table;
  const adopt = (state: CatalogState, location: string | undefined): Discarding => {
    getDatabase(state, table.database);
    const old = findNamed(state.tables, table);
    if (old && filling.ifExists === "keep") return [state, ownFolders([{ ...table, location }])];
    if (old && (filling.ifExists === "fail" || old.type === "VIEW")) throw alreadyExists(table);
    id = old?.id ?? table.id;
    const inferred = table.inferred ?? (filling.rows && !keepsFiles(table.provider) ? true : undefined);
    return [withTable(state, { ...table, id, location, inferred }), ownFolders([old])];
  };
  if (table.type === "MANAGED" && keepsFiles(table.provider)) {
    const wanted = join(getDatabase(await metastore.load(), table.database).location, table.name);
    await inNewFolder(metastore, wanted, (location) => fill(session, { ...table, location }, filling), adopt);
  } else {
    await fill(session, table, filling);
    await changeAndDiscard(metastore, (state) => adopt(state, table.location));
  }
  invalidate(session, { id });
}

async function tableLike(session: SqlSession, statement: CreateTable, like: readonly string[]): Promise<TableRecord> {
  const model = await storedNamed(session, like);
  if (!model || model.type === "VIEW")
    return newTable(
      session,
      statement,
      outputOf((await session.resolve({ kind: "table", name: like })).plan).map(columnRecord),
    );
  const { partitionBy, buckets, provider, options } = model;
  const storing = statement.provider === undefined ? { provider, options: { ...options, ...statement.options } } : {};
  return newTable(session, { ...statement, partitionBy, buckets, ...storing }, model.columns);
}

export async function createTable(session: SqlSession, statement: Of<"createTable">): Promise<void> {
  const { query, like, ifNotExists } = statement;
  const name = qualified(statement.name, session.database);
  const state = await session.metastore.load();
  getDatabase(state, name.database);
  if (findNamed(state.tables, name)) {
    if (ifNotExists) return;
    throw alreadyExists(name);
  }
  const rows = query && (await session.resolve(query)).plan;
  const columns = (rows ? outputOf(rows) : statement.columns)?.map(columnRecord);
  const table = await (like ? tableLike(session, statement, like) : newTable(session, statement, columns));
  await addTable(session, table, { rows, ifExists: ifNotExists ? "keep" : "fail" });
}
