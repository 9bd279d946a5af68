/** Puts rows that have a table's columns into it. */
import { SUCCESS_NAME } from "../../storage/commit/traces.js";
import { join } from "../../storage/paths.js";
import { storageFor } from "../../storage/storage.js";
import type { WriteRequest } from "../api/formats.js";
import { lineOfFields } from "../catalog/delimited-text.js";
import { changeAndDiscard } from "../catalog/folders.js";
import { fullName } from "../catalog/names.js";
import { hasValues, partitionName } from "../catalog/partitions.js";
import { storingOf } from "../catalog/providers.js";
import type { PartitionValues, TableRecord } from "../catalog/records.js";
import { projected } from "../catalog/scans.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { unsupported } from "../errors.js";
import { contextOf } from "../functions/bind.js";
import { ref } from "../plan/expr.js";
import { outputOf, type Plan } from "../plan/plan.js";
import { changedMeanwhile, invalidate } from "./command.js";

type Layout = Pick<TableRecord, "provider" | "options" | "partitionBy" | "buckets" | "location">;
export type Intent = Pick<WriteRequest, "mode" | "overwrites"> & Partial<Pick<WriteRequest, "options" | "isTable">>;

/** Storage has no empty folders. */
export async function makeFolder(folder: string): Promise<void> {
  const storage = storageFor(folder);
  if (!(await storage.stat(folder))) await storage.createIfAbsent(join(folder, SUCCESS_NAME), "");
}

/** @param plan Its partition columns come last. */
export async function writeRows(session: SqlSession, layout: Layout, plan: Plan, intent: Intent): Promise<void> {
  const { partitionBy, buckets, location: path } = layout;
  const { format, options, delimiters } = storingOf({ ...layout, options: { ...layout.options, ...intent.options } });
  const request = { isTable: true, ...intent, plan, path, options, partitionBy, buckets };
  if (!delimiters) return session.write(format, request);
  const columns = outputOf(plan).map(ref);
  const data = columns.splice(0, columns.length - partitionBy.length);
  const line = lineOfFields(data, delimiters, contextOf(session.settings));
  const lines = projected(plan, [["delimited line", line], ...columns.map((column) => [column.name, column] as const)]);
  return session.write(format, { ...request, plan: lines });
}

/** A partition with a location of its own is written alone, and one that was dropped comes back only by ADD PARTITION. */
async function writeInto(
  session: SqlSession,
  table: TableRecord,
  plan: Plan,
  fixed: PartitionValues,
  intent: Intent,
): Promise<void> {
  const listed = table.partitions?.find(({ values }) => hasValues(values, fixed));
  if (!listed) return writeRows(session, table, plan, intent);
  const name = partitionName(table, listed.values);
  if (listed.location === undefined || fixed.length < table.partitionBy.length) {
    const state =
      listed.location === undefined ? "was dropped with its files left behind" : "has a location of its own";
    const remedy = `Give every partition column a value${listed.location ? "" : ", or bring it back with ADD PARTITION"}.`;
    throw unsupported(`a write that may reach ${name} of ${fullName(table)}, which ${state}`, remedy);
  }
  const data = outputOf(plan)
    .slice(0, -fixed.length)
    .map((column) => [column.name, ref(column)] as const);
  const alone = { ...table, location: listed.location, partitionBy: [] };
  return writeRows(session, alone, projected(plan, data), { ...intent, overwrites: undefined });
}

/** @param fixed The values that all rows have in the first partition columns. */
export async function writeTable(
  session: SqlSession,
  table: TableRecord,
  plan: Plan,
  fixed: PartitionValues,
  intent: Intent,
): Promise<void> {
  const writing = writeInto(session, table, plan, fixed, intent);
  await writing.catch(() => undefined);
  invalidate(session, table);
  let isGone = false;
  await changeAndDiscard(session.metastore, (state) => {
    const current = state.tables.find(({ id }) => id === table.id) as TableRecord | undefined;
    isGone = !current || current.location !== table.location;
    // The write may have made the folder again after it was deleted.
    const isOrphan =
      !current && table.type === "MANAGED" && !state.claims.some(({ location }) => location === table.location);
    if (!current?.statistics) return [state, isOrphan && table.location ? [table.location] : []];
    return [
      {
        ...state,
        tables: state.tables.map((other) => (other === current ? { ...current, statistics: undefined } : other)),
      },
      [],
    ];
  });
  if (isGone) throw changedMeanwhile(table);
  await writing;
}
