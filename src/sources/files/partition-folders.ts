/** Folders named `column=value`. */
import { namedValue } from "../../storage/partition-names.js";
import { basename, dirname } from "../../storage/paths.js";
import { SqlError } from "../../sql/errors.js";

export interface PartitionFolder {
  /** The folder above the first that names a column. */
  readonly root: string;
  readonly names: readonly string[];
  readonly values: readonly (string | null)[];
}

/** Reads the last run of such names that lies below one of `bases`. */
export function partitionFolder(folder: string, bases: ReadonlySet<string>): PartitionFolder | undefined {
  const names: string[] = [];
  const values: (string | null)[] = [];
  let root = folder;
  for (; !bases.has(root) && root !== dirname(root); root = dirname(root)) {
    const { name, value = null } = namedValue(basename(root)) ?? {};
    if (name === undefined && names.length > 0) break;
    if (name === undefined) continue;
    if (name === "" || value === "") {
      throw new SqlError(
        "EMPTY_PARTITION_COLUMN_VALUE",
        `The name of ${root} is not column=value. Rename it, or set the option recursiveFileLookup to read without partition columns.`,
      );
    }
    names.unshift(name);
    values.unshift(value);
  }
  return names.length > 0 ? { root, names, values } : undefined;
}

export function requireOneLayout(folders: ReadonlyMap<string, PartitionFolder>, caseSensitive: boolean): void {
  const columnsOf = ({ names }: PartitionFolder): string =>
    caseSensitive ? names.join(", ") : names.join(", ").toLowerCase();
  const [[firstPath, first], ...others] = folders;
  for (const [path, folder] of others) {
    if (folder.root !== first.root) {
      throw new SqlError(
        "CONFLICTING_DIRECTORY_STRUCTURES",
        `There are partition folders under both ${first.root} and ${folder.root}. ` +
          "If they are one table, give its root as the option basePath. Otherwise read each alone, and take the union.",
      );
    }
    if (columnsOf(folder) !== columnsOf(first)) {
      throw new SqlError(
        "CONFLICTING_PARTITION_COLUMN_NAMES",
        `${firstPath} is partitioned by (${columnsOf(first)}), but ${path} by (${columnsOf(folder)}). ` +
          "Move the files that do not belong to the table, or read each layout alone.",
      );
    }
  }
}
