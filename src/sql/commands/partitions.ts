/** The commands that list, add, empty and drop partitions. */
import { absolutePath, storageFor } from "../../storage/storage.js";
import { dirname } from "../../storage/paths.js";
import { fieldOf } from "../catalog/columns.js";
import { fullName } from "../catalog/names.js";
import {
  hasValues,
  partitionFolders,
  partitionName,
  partitionsOf,
  shownName,
  usualFolder,
  type Partition,
} from "../catalog/partitions.js";
import type { PartitionRecord, PartitionValues, TableRecord } from "../catalog/records.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { SqlError, unsupported } from "../errors.js";
import { newAttribute } from "../plan/expr.js";
import type { Plan } from "../plan/plan.js";
import type { Name } from "../syntax/statement.js";
import type { PartitionSpec } from "../syntax/table-statement.js";
import { answer } from "./answers.js";
import { invalidate, tableNamed, type Of, type SomeCommands } from "./command.js";
import { onePartition, requirePartitioned, wantedBy } from "./partition-specs.js";
import { makeFolder, relist, writeRows, writeTable } from "./table-writing.js";

async function partitionedTable(session: SqlSession, name: Name, operation: string): Promise<TableRecord> {
  const table = await tableNamed(session, name, operation);
  requirePartitioned(table);
  if (table.location === undefined) throw unsupported(`${operation} for a table of ${table.provider}`);
  return table;
}

export async function partitionsMatching(
  session: SqlSession,
  table: TableRecord,
  spec: PartitionSpec,
  mustExist: boolean,
): Promise<Partition[]> {
  const wanted = await wantedBy(session, table, spec);
  const found = (await partitionsOf(table, session.settings)).filter(({ values }) => hasValues(values, wanted));
  if (found.length > 0 || !mustExist) return found;
  const named = table.partitionBy.flatMap((name, at) => (wanted[at] === undefined ? [] : `${name} = ${wanted[at]}`));
  throw new SqlError(
    "PARTITIONS_NOT_FOUND",
    `${fullName(table)} has no partition (${named.join(", ")}). SHOW PARTITIONS lists them.`,
  );
}

function existsAlready(table: TableRecord, values: PartitionValues): SqlError {
  return new SqlError(
    "PARTITIONS_ALREADY_EXIST",
    `${fullName(table)} has the partition ${partitionName(table, values)} already.`,
  );
}

async function addPartitions(
  session: SqlSession,
  { name, partitions, ifNotExists }: Of<"addPartitions">,
): Promise<void> {
  const table = await partitionedTable(session, name, "ADD PARTITION");
  const existing = new Set(
    (await partitionsOf(table, session.settings)).map(({ values }) => partitionName(table, values)),
  );
  const usual: PartitionValues[] = [];
  const elsewhere: PartitionRecord[] = [];
  for (const { spec, location: given } of partitions) {
    const values = await onePartition(session, table, spec);
    const location = given === undefined ? usualFolder(table, values) : absolutePath(given);
    const isUsual = location === usualFolder(table, values);
    // Hive's users first put files into a folder, and then add it.
    const isKnown = existing.has(partitionName(table, values));
    if (isKnown && !ifNotExists && !(isUsual && table.type === "EXTERNAL")) throw existsAlready(table, values);
    if (!isKnown && isUsual) usual.push(values);
    else if (!isKnown) elsewhere.push({ values, location });
  }
  for (const values of usual) await makeFolder(usualFolder(table, values));
  await relist(session, table, usual, elsewhere);
}

function noRows({ columns }: TableRecord): Plan {
  return { kind: "local", output: columns.map(fieldOf).map(newAttribute), rows: [] };
}

/** An overwrite with no rows, so that readers see all of a folder's files or none. */
async function empty(session: SqlSession, table: TableRecord, location: string): Promise<void> {
  const alone = {
    ...table,
    columns: table.columns.slice(0, table.columns.length - table.partitionBy.length),
    partitionBy: [],
    location,
  };
  await writeRows(session, alone, noRows(alone), { mode: "overwrite" });
}

async function deleteFolder(session: SqlSession, table: TableRecord, location: string): Promise<void> {
  await empty(session, table, location);
  await storageFor(location).delete(location);
  for (let above = dirname(location); above.length > (table.location as string).length; above = dirname(above))
    await storageFor(above).deleteIfEmpty(above);
}

/** Only files in a managed table's own folder are deleted. */
async function dropPartitions(session: SqlSession, { name, specs, ifExists }: Of<"dropPartitions">): Promise<void> {
  const table = await partitionedTable(session, name, "DROP PARTITION");
  const dropped: PartitionValues[] = [];
  for (const spec of specs)
    dropped.push(...(await partitionsMatching(session, table, spec, !ifExists)).map(({ values }) => values));
  const folders = (await partitionFolders(table, session.settings)).filter(({ values }) =>
    dropped.some((other) => hasValues(values, other)),
  );
  if (table.type === "MANAGED") for (const { location } of folders) await deleteFolder(session, table, location);
  await relist(session, table, dropped, table.type === "MANAGED" ? [] : folders.map(({ values }) => ({ values })));
}

async function movePartition(
  session: SqlSession,
  { name, partition, location: given }: Of<"movePartition">,
): Promise<void> {
  const table = await partitionedTable(session, name, "SET LOCATION of a partition");
  const values = await onePartition(session, table, partition);
  await partitionsMatching(session, table, partition, true);
  const location = absolutePath(given);
  await relist(session, table, [values], location === usualFolder(table, values) ? [] : [{ values, location }]);
}

/** Folders count as partitions at once, so only those that were dropped are left to find. */
async function repair(session: SqlSession, { name, adds, drops }: Of<"repair">): Promise<void> {
  const table = await tableNamed(session, name, "REPAIR TABLE");
  if (table.partitionBy.length === 0)
    throw new SqlError("NOT_A_PARTITIONED_TABLE", `${fullName(table)} has no partitions to repair.`);
  const removed: PartitionValues[] = [];
  for (const { values, location } of table.partitions ?? []) {
    if (location === undefined ? adds : drops && !(await storageFor(location).stat(location))) removed.push(values);
  }
  await relist(session, table, removed, []);
}

/** As in Spark, the partitions stay. */
async function truncate(session: SqlSession, { name, partition }: Of<"truncate" | "showPartitions">): Promise<void> {
  const table = await tableNamed(session, name, "TRUNCATE");
  if (table.type === "EXTERNAL")
    throw new SqlError(
      "TRUNCATE_TABLE_ON_EXTERNAL_TABLE",
      `${fullName(table)} is external, so its files are not the catalog's to delete.`,
    );
  if (partition.length > 0) requirePartitioned(table);
  const isSplit = table.partitionBy.length > 0 && table.location !== undefined;
  const partitions = isSplit
    ? await partitionsMatching(session, table, partition, partition.length === table.partitionBy.length)
    : [];
  const outside = partitions.find(({ isElsewhere }) => isElsewhere);
  if (outside)
    throw unsupported(
      `truncating ${outside.location}, which lies outside the table's folder`,
      "Drop that partition first.",
    );
  if (partition.length > 0) for (const { location } of partitions) await empty(session, table, location);
  else
    await writeTable(session, { ...table, partitions: undefined }, noRows(table), [], {
      mode: "overwrite",
      overwrites: isSplit ? [] : undefined,
    });
  for (const { location } of partitions) await makeFolder(location);
  invalidate(session, table);
}

export async function partitionNames(session: SqlSession, name: Name, spec: PartitionSpec): Promise<string[]> {
  const table = await partitionedTable(session, name, "SHOW PARTITIONS");
  return (await partitionsMatching(session, table, spec, false)).map((found) => shownName(table, found)).sort();
}

export const PARTITION_COMMANDS = {
  addPartitions,
  dropPartitions,
  movePartition,
  repair,
  truncate,
  showPartitions: async (session, { name, partition }) =>
    answer(
      ["partition"],
      (await partitionNames(session, name, partition)).map((found) => [found]),
    ),
} satisfies SomeCommands;
