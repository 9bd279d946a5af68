/** From the paths that a user gave to the files of a table, with their partition columns. */
import { basename, dirname, isWithin } from "../../storage/paths.js";
import { warn } from "../../config/log.js";
import { SqlError } from "../../sql/errors.js";
import type { Expr } from "../../sql/plan/expr.js";
import type { Skipping } from "../../sql/plan/skipping.js";
import type { SqlSettings } from "../../sql/settings.js";
import { field, type Field, type StructType } from "../../sql/types/data-type.js";
import { committedTree } from "../../storage/commit/committed.js";
import { nameMatcher } from "../../storage/glob.js";
import { inParallel } from "../../storage/in-parallel.js";
import { asInput, byPath, foldersAmong, resolvePath, type InputFile } from "../../storage/listing.js";
import { pathNotFound } from "../../storage/missing-path.js";
import { absolutePath, type Entry } from "../../storage/storage.js";
import { modificationFilter } from "./modification-filter.js";
import { flagOption, type Options } from "../../sql/functions/formats/options.js";
import { skippingOf } from "./options.js";
import { partitionFolder, requireOneLayout, type PartitionFolder } from "./partition-folders.js";
import { partitionType, partitionValue } from "./partition-types.js";
import { refuseTableFormats } from "./table-formats.js";

export interface FileRequest {
  readonly paths: readonly string[];
  readonly options: Options;
  readonly schema?: StructType;
  readonly settings: SqlSettings;
}

export interface DataFile extends InputFile {
  /** A constant for each partition column. The files of a folder share one array. */
  readonly partition: readonly Expr[];
}

export interface FileSet {
  readonly paths: readonly string[];
  readonly files: readonly DataFile[];
  readonly partitionColumns: readonly Field[];
  /** The user's schema, if there is one, without the partition columns. */
  readonly dataSchema?: readonly Field[];
  readonly skipping: Skipping;
  readonly settings: SqlSettings;
}

export function sameName(a: string, b: string, { caseSensitive }: SqlSettings): boolean {
  return caseSensitive ? a === b : a.toLowerCase() === b.toLowerCase();
}

export async function findFiles(request: FileRequest): Promise<FileSet> {
  const { options, schema, settings } = request;
  const paths = request.paths.map(absolutePath);
  if (paths.length === 0 && !schema)
    throw new SqlError("UNABLE_TO_INFER_SCHEMA", "No path was given to read from. Give at least one.");
  const roots = await inParallel(paths, async (path) => {
    const entries = await resolvePath(path);
    if (entries.length === 0) throw await pathNotFound(path);
    return entries;
  });
  const isWanted = options.pathglobfilter === undefined ? () => true : nameMatcher(options.pathglobfilter);
  const isInTime = modificationFilter(options, settings);
  const found = (await filesBelow(roots.flat()))
    .filter((entry) => isWanted(basename(entry.path)) && isInTime(entry))
    .map(asInput);
  const { files, partitionColumns } = flagOption(options, "recursiveFileLookup")
    ? unpartitioned(found)
    : partitioned(found, roots.flat(), request);
  const dataSchema = schema?.fields.filter(
    ({ name }) => !partitionColumns.some((it) => sameName(it.name, name, settings)),
  );
  return { paths, files, partitionColumns, dataSchema, skipping: skippingOf(request), settings };
}

async function filesBelow(roots: readonly Entry[]): Promise<Entry[]> {
  const tree = await committedTree(foldersAmong(roots), isVisible);
  const walk = async (entries: readonly Entry[]): Promise<Entry[]> => {
    const found: Entry[][] = [];
    for (const entry of entries) {
      const inside = entry.kind === "folder" ? (tree.get(entry.path) ?? []) : undefined;
      await refuseTableFormats(inside ?? []);
      found.push(inside ? await walk(inside.filter(isVisible).sort(byPath)) : [entry]);
    }
    return found.flat();
  };
  return walk(roots);
}

/** A partition column's name may start with an underscore. */
function isVisible({ path }: Entry): boolean {
  return !/^\.|^_[^=]*$|\._COPYING_$/.test(basename(path));
}

type Layout = Pick<FileSet, "files" | "partitionColumns">;

function unpartitioned(files: readonly InputFile[]): Layout {
  const partition: Expr[] = [];
  return { files: files.map((file) => ({ ...file, partition })), partitionColumns: [] };
}

function partitioned(found: readonly InputFile[], roots: readonly Entry[], request: FileRequest): Layout {
  const { options, schema, settings } = request;
  const tops = new Set(roots.map(({ kind, path }) => (kind === "folder" ? path : dirname(path))));
  const bases = options.basepath === undefined ? tops : new Set([checkedBase(options.basepath, tops)]);
  const folders = new Map<string, PartitionFolder>();
  for (const path of new Set(found.map((file) => dirname(file.path)))) {
    const folder = partitionFolder(path, bases);
    if (folder) folders.set(path, folder);
  }
  if (folders.size === 0) return unpartitioned(filesIn(tops, found));

  requireOneLayout(folders, settings.caseSensitive);
  const all = [...folders.values()];
  const partitionColumns = all[0].names.map((name, index) => {
    const given = schema?.fields.find((it) => sameName(it.name, name, settings));
    return field(given?.name ?? name, given?.type ?? partitionType(all.map(({ values }) => values[index])));
  });
  const zoned = { ...settings, timeZone: options.timezone ?? settings.timeZone };
  const partitions = new Map<string, Expr[]>();
  for (const [path, { values }] of folders) {
    partitions.set(
      path,
      values.map((value, index) => partitionValue(value, partitionColumns[index], zoned)),
    );
  }
  const files = filesIn(folders, found).map((file) => ({
    ...file,
    partition: partitions.get(dirname(file.path)) ?? [],
  }));
  return { files, partitionColumns };
}

/** Spark leaves the others out too, though silently. */
function filesIn(folders: { has(path: string): boolean }, files: readonly InputFile[]): InputFile[] {
  const stray = files.find(({ path }) => !folders.has(dirname(path)));
  if (stray) {
    warn(
      `${stray.path} and files like it are not read: they lie outside the table's layout. To read them, set the option recursiveFileLookup.`,
    );
  }
  return files.filter(({ path }) => folders.has(dirname(path)));
}

function checkedBase(given: string, tops: ReadonlySet<string>): string {
  const base = absolutePath(given);
  const outside = [...tops].find((top) => !isWithin(base, top));
  if (outside === undefined) return base;
  throw new SqlError(
    "INVALID_OPTIONS",
    `The basePath ${base} must be a folder above all that is read, but ${outside} is not in it.`,
  );
}
