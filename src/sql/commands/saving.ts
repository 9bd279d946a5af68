/** `df.write.saveAsTable`. */
import { isDeepStrictEqual } from "node:util";
import type { WriteRequest } from "../api/formats.js";
import { columnRecord, fieldOf } from "../catalog/columns.js";
import { alreadyExists, fullName, getDatabase, notATable, qualified } from "../catalog/names.js";
import { keepsFiles } from "../catalog/providers.js";
import { findNamed, type TableRecord } from "../catalog/records.js";
import { conformed } from "../catalog/scans.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { SqlError } from "../errors.js";
import { outputOf } from "../plan/plan.js";
import type { Name } from "../syntax/statement.js";
import { addTable, newTable } from "./create-table.js";
import { insertInto } from "./insert.js";
import { writeTable } from "./table-writing.js";

type Request = Omit<WriteRequest, "settings" | "engine" | "runner">;

function isAlike(a: unknown, b: unknown): boolean {
  const plain = (value: unknown): unknown => JSON.parse(JSON.stringify(value ?? null).toLowerCase());
  return isDeepStrictEqual(plain(a), plain(b));
}

/** What the writer leaves unsaid is as the table has it. */
async function append(
  session: SqlSession,
  table: TableRecord,
  provider: string | undefined,
  request: Request,
): Promise<void> {
  const { plan, partitionBy, buckets, options, path } = request;
  const differences: [what: string, given: unknown, own: unknown][] = [
    ["format", provider, table.provider],
    ["partitionBy", partitionBy.length > 0 ? partitionBy : undefined, table.partitionBy],
    ["bucketBy", buckets, table.buckets],
    [
      "path",
      path === undefined
        ? undefined
        : (await newTable(session, { ...table, name: [table.name], location: path }, table.columns)).location,
      table.location,
    ],
  ];
  const [what, , own] = differences.find(([, given, own]) => given !== undefined && !isAlike(given, own)) ?? [];
  if (what) {
    const message = `The writer's ${what} is not that of ${fullName(table)}, which is ${JSON.stringify(own ?? null)}.`;
    throw new SqlError("TABLE_LAYOUT_MISMATCH", `${message} Leave it out, or overwrite the table.`);
  }
  if (outputOf(plan).length < table.columns.length) {
    const message = `An append to ${fullName(table)} needs all of (${table.columns.map(({ name }) => name).join(", ")}).`;
    throw new SqlError("INSERT_COLUMN_ARITY_MISMATCH.NOT_ENOUGH_DATA_COLUMNS", `${message} Add the missing ones.`);
  }
  await insertInto(session, table, {
    overwrite: false,
    partition: [],
    columns: "byName",
    options,
    query: { kind: "analyzed", analyzed: { plan } },
  });
}

function definitionOf({
  type,
  provider,
  options,
  columns,
  partitionBy,
  buckets,
  comment,
  properties,
  partitions,
}: TableRecord): string {
  return JSON.stringify([type, provider, options, columns, partitionBy, buckets, comment, properties, partitions]);
}

export async function saveAsTable(
  session: SqlSession,
  name: Name,
  provider: string | undefined,
  request: Request,
): Promise<void> {
  const { plan, mode, path, options, partitionBy, buckets } = request;
  const wanted = qualified(name, session.database);
  const state = await session.metastore.load();
  getDatabase(state, wanted.database);
  const old = findNamed(state.tables, wanted);
  if (old && mode === "ignore") return;
  if (old && mode === "error") throw alreadyExists(wanted);
  if (old?.type === "VIEW") throw notATable(fullName(old), "saveAsTable");
  if (old && mode === "append") return append(session, old, provider, request);
  const definition = { name, provider, options, location: path, partitionBy, buckets, properties: {} };
  const table = await newTable(session, definition, outputOf(plan).map(columnRecord));
  if (old && definitionOf(old) === definitionOf(table) && (path === undefined || table.location === old.location)) {
    // It keeps its folder.
    const rows = conformed(plan, old.columns.map(fieldOf), old.name, session.settings);
    return writeTable(session, old, rows, [], { mode, overwrites: partitionBy.length > 0 ? [] : undefined });
  }
  try {
    const ifExists = mode === "overwrite" ? "replace" : mode === "ignore" ? "keep" : "fail";
    await addTable(session, table, { rows: plan, ifExists, appends: mode === "append" });
  } catch (error) {
    // Another application has made the table meanwhile. Rows that went to a folder of their own are gone with it.
    const wasOvertaken = error instanceof SqlError && error.errorClass === "TABLE_OR_VIEW_ALREADY_EXISTS";
    if (!wasOvertaken || mode !== "append") throw error;
    if (table.type === "MANAGED" && keepsFiles(table.provider)) await saveAsTable(session, name, provider, request);
  }
}
