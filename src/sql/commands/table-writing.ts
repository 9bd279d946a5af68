/** Puts rows that have a table's columns into it. */
import { settledEntries } from "../../storage/commit/committed.js";
import { SUCCESS_NAME } from "../../storage/commit/traces.js";
import { inParallel } from "../../storage/in-parallel.js";
import { isWithin, join } from "../../storage/paths.js";
import { storageFor } from "../../storage/storage.js";
import type { WriteRequest } from "../api/formats.js";
import { lineOfFields } from "../catalog/delimited-text.js";
import { changeAndDiscard } from "../catalog/folders.js";
import { fullName } from "../catalog/names.js";
import { hasValues, partitionName, partitionsOf, usualFolder, type Partition } from "../catalog/partitions.js";
import { storingOf } from "../catalog/providers.js";
import type { PartitionRecord, PartitionValues, TableRecord } from "../catalog/records.js";
import { projected } from "../catalog/scans.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { unsupported } from "../errors.js";
import { contextOf } from "../functions/bind.js";
import { ref } from "../plan/expr.js";
import { outputOf, type Plan } from "../plan/plan.js";
import { changedMeanwhile, changeTable, invalidate } from "./command.js";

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
  if (buckets) throw unsupported("writing buckets of delimited text", "Store the table as Parquet, or USING csv.");
  const columns = outputOf(plan).map(ref);
  const data = columns.splice(0, columns.length - partitionBy.length);
  const line = lineOfFields(data, delimiters, contextOf(session.settings));
  const lines = projected(plan, [["delimited line", line], ...columns.map((column) => [column.name, column] as const)]);
  return session.write(format, { ...request, plan: lines });
}

/** Takes `removed` off the table's list of exceptions, and puts `added` on it. */
export async function relist(
  session: SqlSession,
  table: TableRecord,
  removed: readonly PartitionValues[],
  added: readonly PartitionRecord[],
): Promise<void> {
  const names = new Set(
    [...removed, ...added.map(({ values }) => values)].map((values) => partitionName(table, values)),
  );
  await changeTable(session, table, (current) => {
    const kept = current.partitions?.filter(({ values }) => !names.has(partitionName(table, values))) ?? [];
    if (added.length === 0 && kept.length === (current.partitions?.length ?? 0)) return current;
    return { ...current, partitions: kept.length + added.length > 0 ? [...kept, ...added] : undefined };
  });
  invalidate(session, table);
}

/** The partitions that a write would miss: those with a location of their own, and folders such as `month=01`. */
async function unusualPartitions(
  session: SqlSession,
  table: TableRecord,
  fixed: PartitionValues,
  { mode, overwrites }: Intent,
): Promise<Partition[]> {
  const isExact = fixed.length === table.partitionBy.length;
  const spellingCounts = table.type === "EXTERNAL" && (isExact || mode === "overwrite");
  if (table.location === undefined || table.partitionBy.length === 0 || !(table.partitions || spellingCounts))
    return [];
  const reached = overwrites === "written" ? undefined : usualFolder(table, fixed);
  return (await partitionsOf(table, session.settings)).filter(({ values, location, isElsewhere }) => {
    const isMissed = isElsewhere || (spellingCounts && !isWithin(reached ?? usualFolder(table, values), location));
    return isMissed && hasValues(values, fixed);
  });
}

export async function writeInto(
  session: SqlSession,
  table: TableRecord,
  plan: Plan,
  fixed: PartitionValues,
  intent: Intent,
): Promise<void> {
  const [unusual] = await unusualPartitions(session, table, fixed, intent);
  if (!unusual) {
    await writeRows(session, table, plan, intent);
    // A partition that is named exists afterwards, even without rows.
    const isNamed = fixed.length > 0 && fixed.length === table.partitionBy.length && table.location !== undefined;
    return isNamed ? makeFolder(usualFolder(table, fixed)) : undefined;
  }
  if (fixed.length < table.partitionBy.length) {
    const what = `a write that may reach ${partitionName(table, unusual.values)} of ${fullName(table)}, which lies in ${unusual.location}`;
    throw unsupported(what, "Give every partition column a value in PARTITION (…).");
  }
  const data = outputOf(plan)
    .slice(0, -fixed.length)
    .map((column) => [column.name, ref(column)] as const);
  const alone = { ...table, location: unusual.location, partitionBy: [] };
  return writeRows(session, alone, projected(plan, data), { ...intent, overwrites: undefined });
}

/** As in Spark, a dropped partition whose files stayed comes back when it is written to. */
async function reviving(session: SqlSession, table: TableRecord, write: () => Promise<void>): Promise<void> {
  const dropped = table.partitions?.filter(({ location }) => location === undefined) ?? [];
  const contents = (): Promise<string[]> =>
    inParallel(dropped, async ({ values }) =>
      (await settledEntries(usualFolder(table, values)))
        .map(({ path }) => path)
        .sort()
        .join(),
    );
  const before = await contents();
  await write();
  const after = await contents();
  const written = dropped.filter((_, at) => before[at] !== after[at]).map(({ values }) => values);
  if (written.length > 0) await relist(session, table, written, []);
}

/** @param fixed The values that all rows have in the first partition columns. */
export async function writeTable(
  session: SqlSession,
  table: TableRecord,
  plan: Plan,
  fixed: PartitionValues,
  intent: Intent,
): Promise<void> {
  const writing = reviving(session, table, () => writeInto(session, table, plan, fixed, intent));
  await writing.catch(() => undefined);
  invalidate(session, table);
  let isGone = false;
  await changeAndDiscard(session.metastore, (state) => {
    const current = state.tables.find(({ id }) => id === table.id) as TableRecord | undefined;
    isGone = !current || current.location !== table.location;
    // The write may have made the folder again after it was deleted.
    const isOrphan =
      isGone &&
      current?.type !== "EXTERNAL" &&
      table.type === "MANAGED" &&
      !state.claims.some(({ location }) => location === table.location);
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
