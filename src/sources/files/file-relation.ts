/** Adds partition columns, and pruning by them, to any file format. */
import { SqlError } from "../../sql/errors.js";
import { usesAny, usesOnly } from "../../sql/optimizer/conditions.js";
import { foldConstant } from "../../sql/optimizer/fold-constants.js";
import { call, joinSql, sql } from "../../sql/plan/call.js";
import { rewrite, substitute } from "../../sql/plan/expr-tree.js";
import type { Expr } from "../../sql/plan/expr.js";
import type { OpenScan, Reading, Relation, ScanRequest, Split, Statistics } from "../../sql/plan/relation.js";
import { nullableField, type Field } from "../../sql/types/data-type.js";
import { sameName, type DataFile, type FileSet } from "./discovery.js";
import { mayPass } from "./pruning.js";

export interface FileSplit extends Split {
  readonly file: DataFile;
}

export interface FileReading extends Reading {
  /** From a format that `tellsFilesApart`: the files, and each row's place among them, counted from 0. */
  readonly origin?: { readonly files: readonly DataFile[]; readonly index: Expr };
}

/** Its requests name only its own columns, and never an empty file. */
export interface FileFormat<S extends FileSplit> {
  readonly name: string;
  readonly schema: readonly Field[];
  /** By default, the files' size. */
  readonly statistics?: Statistics;
  splits(file: DataFile, request: ScanRequest, targetBytes: number): S[] | Promise<S[]>;
  read(splits: readonly S[], request: ScanRequest): FileReading[];
  /** Otherwise `read` gets the splits of one partition at a time. */
  readonly tellsFilesApart?: boolean;
  readonly open?: OpenScan;
}

const FILES_AT_ONCE = 32;

export async function mapFiles<Result>(
  files: readonly DataFile[],
  work: (file: DataFile) => Result | Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let from = 0; from < files.length; from += FILES_AT_ONCE) {
    results.push(...(await Promise.all(files.slice(from, from + FILES_AT_ONCE).map(async (file) => work(file)))));
  }
  return results;
}

export function noSchema(format: string, { paths }: FileSet): SqlError {
  return new SqlError(
    "UNABLE_TO_INFER_SCHEMA",
    `There is no ${format} data in ${paths.join(", ")} to take a schema from. Check the path, or give a schema.`,
  );
}

export function fileRelation<S extends FileSplit>(fileSet: FileSet, format: FileFormat<S>): Relation<S> {
  const { paths, files, partitionColumns, settings } = fileSet;
  // Whatever a schema says, a file may hold a null anywhere.
  const schema = format.schema.map(nullableField);
  // A partition column hides a stored one of its name, and takes its place.
  const partitionAt = new Map<number, number>();
  partitionColumns.forEach((column, index) => {
    const hidden = format.schema.findIndex(({ name }) => sameName(name, column.name, settings));
    const place = hidden < 0 ? schema.length : hidden;
    schema[place] = column;
    partitionAt.set(place, index);
  });

  const storedPart = ({ columns, attributes, filters, limit }: ScanRequest): ScanRequest => {
    const stored = attributes.filter((_, index) => !partitionAt.has(columns[index]));
    const ids = new Set(stored.map(({ id }) => id));
    return {
      columns: columns.filter((place) => !partitionAt.has(place)),
      attributes: stored,
      limit,
      filters: filters.filter((filter) => usesOnly(filter, ids)),
    };
  };

  const mayHoldRows = (partition: readonly Expr[], { columns, attributes, filters }: ScanRequest): boolean => {
    const values = new Map<number, Expr>();
    attributes.forEach(({ id }, index) => {
      const at = partitionAt.get(columns[index]);
      if (at !== undefined) values.set(id, partition[at]);
    });
    const ids = new Set(values.keys());
    return filters.every(
      (filter) => !usesAny(filter, ids) || mayPass(rewrite(substitute(filter, values), foldConstant), () => undefined),
    );
  };

  const { columns: stored = [], ...size } = format.statistics ?? {
    bytes: files.reduce((sum, file) => sum + file.size, 0),
  };
  const partitions = [...new Set(files.map(({ partition }) => partition))];
  return {
    description: `${format.name} ${paths.slice(0, 2).join(", ")}${paths.length > 2 ? ` and ${paths.length - 2} more` : ""}`,
    files: files.map(({ path }) => path),
    schema,
    statistics: {
      ...size,
      columns: schema.map((_, place) =>
        partitionAt.has(place) ? { bytes: 0, distinct: partitions.length } : stored[place],
      ),
    },
    open: format.open,
    async splits(request, targetBytes) {
      const wanted = new Set(partitions.filter((partition) => mayHoldRows(partition, request)));
      const chosen = files.filter(({ size, partition }) => size > 0 && wanted.has(partition));
      const own = storedPart(request);
      return (await mapFiles(chosen, (file) => format.splits(file, own, targetBytes))).flat();
    },
    read(splits, request) {
      const own = storedPart(request);
      const isOneRun = format.tellsFilesApart || own.columns.length === request.columns.length;
      return runsOf(splits, ({ file }) => isOneRun || file.partition).flatMap((run) =>
        format.read(run, own).map(({ from, columns, origin }) => {
          const stored = [...columns];
          const columnAt = (place: number): Expr => {
            const at = partitionAt.get(place);
            if (at === undefined) return stored.shift() as Expr;
            return origin
              ? lookUp(
                  origin.files.map(({ partition }) => partition[at]),
                  origin.index,
                )
              : run[0].file.partition[at];
          };
          return { from, columns: request.columns.map(columnAt) };
        }),
      );
    },
  };
}

function lookUp(values: readonly Expr[], index: Expr): Expr {
  if (values.every((value) => value === values[0])) return values[0];
  return call("partition", [index], values[0].type, sql`[${joinSql(values)}][${index} + 1]`, { nullable: true });
}

/** Neighbours with the same key, in their order. */
export function runsOf<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const runs: Item[][] = [];
  items.forEach((item, index) => {
    if (index === 0 || keyOf(item) !== keyOf(items[index - 1])) runs.push([]);
    runs[runs.length - 1].push(item);
  });
  return runs;
}
