/** A table's partitions are its folders, with the exceptions that the catalog lists. */
import { settledEntries } from "../../storage/commit/committed.js";
import { inParallel } from "../../storage/in-parallel.js";
import { folderOf, namedValue } from "../../storage/partition-names.js";
import { basename, join } from "../../storage/paths.js";
import { contextOf } from "../functions/bind.js";
import { text } from "../plan/call.js";
import { constantOf } from "../plan/constant.js";
import type { SqlSettings } from "../settings.js";
import { STRING, type DataType } from "../types/data-type.js";
import { fieldOf, partitionColumns } from "./columns.js";
import type { PartitionValues, TableRecord } from "./records.js";

export interface Partition {
  readonly values: PartitionValues;
  readonly location: string;
  /** Whether it lies where the catalog says, and not in the table's folder. */
  readonly isElsewhere?: boolean;
}

export function partitionName({ partitionBy }: TableRecord, values: PartitionValues): string {
  return folderOf(partitionBy, values);
}

export function usualFolder(table: TableRecord, values: PartitionValues): string {
  return join(table.location as string, partitionName(table, values));
}

/** As its folders spell it. */
export function shownName(table: TableRecord, { values, location, isElsewhere }: Partition): string {
  return isElsewhere ? partitionName(table, values) : location.slice(join(table.location as string, "/").length);
}

/** Whether they agree wherever `wanted` has a value. */
export function hasValues(values: PartitionValues, wanted: readonly (string | null | undefined)[]): boolean {
  return wanted.every((value, at) => value === undefined || value === values[at]);
}

/** So that the folder `month=01` is the partition 1. */
function canonical(value: string | null, type: DataType, settings: SqlSettings): string | null {
  if (value === null) return null;
  const { cast } = contextOf(settings);
  return (constantOf(cast(cast(text(value), type, "try"), STRING)) as string | null | undefined) ?? value;
}

export async function partitionFolders(table: TableRecord, settings: SqlSettings): Promise<Partition[]> {
  let level: Partition[] = [{ values: [], location: table.location as string }];
  for (const { name, type } of partitionColumns(table).map(fieldOf)) {
    const below = async ({ values, location }: Partition): Promise<Partition[]> =>
      (await settledEntries(location)).flatMap(({ kind, path }) => {
        const found = kind === "folder" ? namedValue(basename(path)) : undefined;
        if (found?.name.toLowerCase() !== name.toLowerCase()) return [];
        return [{ values: [...values, canonical(found.value, type, settings)], location: path }];
      });
    level = (await inParallel(level, below)).flat();
  }
  return level;
}

export async function partitionsOf(table: TableRecord, settings: SqlSettings): Promise<Partition[]> {
  const { partitions: listed = [] } = table;
  const names = new Set(listed.map(({ values }) => partitionName(table, values)));
  return [
    ...(await partitionFolders(table, settings)).filter(({ values }) => !names.has(partitionName(table, values))),
    ...listed.flatMap(({ values, location }) =>
      location === undefined ? [] : [{ values, location, isElsewhere: true }],
    ),
  ];
}
