/** A table is analyzed from its definition alone. Each query then lists its files as it starts. */
import { createHash } from "node:crypto";
import { FiresteelError } from "../../config/errors.js";
import { join } from "../../storage/paths.js";
import type { ReadRequest } from "../api/formats.js";
import { SqlError } from "../errors.js";
import { contextOf } from "../functions/bind.js";
import { text } from "../plan/call.js";
import { constantOf } from "../plan/constant.js";
import { literal, newAttribute, ref, type Expr } from "../plan/expr.js";
import { FILE_FIELDS } from "../plan/file-fields.js";
import { outputOf, type Plan, type ScanSource } from "../plan/plan.js";
import type { ColumnStatistics, Relation } from "../plan/relation.js";
import type { SqlSettings } from "../settings.js";
import { field, STRING, structOf, type Field } from "../types/data-type.js";
import { dataColumns, fieldOf, partitionColumns } from "./columns.js";
import { fieldsOfLine } from "./delimited-text.js";
import type { Metastore } from "./metastore.js";
import { fullName, getTable } from "./names.js";
import { partitionsOf, type Partition } from "./partitions.js";
import { forReading, keepsFiles, storingOf } from "./providers.js";
import type { CatalogState, TableFigures, TableRecord } from "./records.js";
import { allFields, conformed, folderOfPath, projected, scanFrom, wholeScan } from "./scans.js";
import { paddedOnRead } from "./sized-text.js";

/** What reading tables needs of a session. */
export interface TableHost {
  readonly settings: SqlSettings;
  readonly metastore: Metastore;
  relation(format: string, request: Pick<ReadRequest, "paths" | "options" | "schema">): Promise<Relation>;
}

export interface TableRows {
  /** The table's columns, then any that tell of a row's file. */
  readonly plan: Plan;
  readonly files: readonly string[];
}

/** Where a part of a table lies. */
interface Piece {
  readonly paths: readonly string[];
  /** The folder above the paths' partition folders. */
  readonly base?: string;
  /** For files whose folders do not name their partition. */
  readonly values?: Partition["values"];
}

export function filesDigest({ location = "" }: TableRecord, files: readonly string[]): string {
  const names = files.map((file) => file.replace(join(location, "/"), ""));
  return createHash("sha256").update(names.sort().join("\0")).digest("hex").slice(0, 16);
}

export function freshFigures(table: TableRecord, files: readonly string[]): TableFigures | undefined {
  return table.statistics && table.statistics.files === filesDigest(table, files) ? table.statistics : undefined;
}

function withFigures(relation: Relation, figures: TableFigures | undefined, settings: SqlSettings): Relation {
  if (!figures) return relation;
  const { bytes, rows, columns = [] } = relation.statistics;
  const measured = relation.schema.map(({ name, type }, at): ColumnStatistics | undefined => {
    const found = figures.columns.find((column) => column.name === name);
    if (!found) return columns[at];
    const [min, max] = [found.min, found.max].map((bound) =>
      bound === null ? undefined : constantOf(contextOf(settings).cast(text(bound), type, "try")),
    );
    return { ...columns[at], min, max, nulls: found.nulls, distinct: found.distinct };
  });
  const statistics = { bytes, rows: figures.rows ?? rows, columns: measured };
  return { ...relation, splits: relation.splits.bind(relation), read: relation.read.bind(relation), statistics };
}

function fileColumnsOf({ provider }: TableRecord): readonly Field[] {
  return keepsFiles(provider) ? Object.values(FILE_FIELDS) : [];
}

export async function readPiece(host: TableHost, table: TableRecord, piece: Piece): Promise<TableRows> {
  const { paths, base } = piece;
  const { settings } = host;
  const context = contextOf(settings);
  const { format, options, delimiters } = storingOf(table);
  const [data, partitions] = [dataColumns(table).map(fieldOf), partitionColumns(table).map(fieldOf)];
  const values =
    piece.values ?? (paths.length === 0 && keepsFiles(table.provider) ? partitions.map(() => null) : undefined);
  const stored = [...(delimiters ? [field("delimited line", STRING)] : data), ...(values ? [] : partitions)];
  const relation = await host.relation(format, {
    paths,
    options: { ...forReading(options), ...(base === undefined ? {} : { basepath: base }) },
    schema: table.inferred && !keepsFiles(table.provider) ? undefined : structOf(stored),
  });
  const files = relation.files ?? [];
  const scan = wholeScan(withFigures(relation, freshFigures(table, files), settings));
  const ofFile = fileColumnsOf(table);
  const input = conformed(scan, [...stored, ...ofFile], fullName(table), settings);
  const found: Expr[] = outputOf(input).map(ref);
  const own = delimiters
    ? fieldsOfLine(found.shift() as Expr, data, delimiters, context)
    : found.splice(0, data.length);
  const constants = values?.map((value, at) => context.cast(literal(value, STRING), partitions[at].type)) ?? [];
  const fields = [...data, ...partitions, ...ofFile];
  const columns = [...own, ...constants, ...found].map(
    (value, at) => [fields[at].name, paddedOnRead(value, fields[at], context)] as const,
  );
  return { plan: projected(input, columns), files };
}

async function piecesOf(table: TableRecord, settings: SqlSettings): Promise<Piece[]> {
  const { location: base, partitions: listed = [] } = table;
  // Without partition folders, a format with fixed columns would take the partition columns for its own.
  const needsFolders = table.partitionBy.length > 0 && /text|binaryfile|libsvm/i.test(storingOf(table).format);
  if (base === undefined) return [{ paths: [] }];
  if (listed.length === 0 && !needsFolders) return [{ paths: [base] }];
  const all = await partitionsOf(table, settings);
  if (listed.length === 0) return [{ paths: all.length > 0 ? [base] : [] }];
  const paths = all.filter(({ isElsewhere }) => !isElsewhere).map(({ location }) => location);
  const elsewhere = all
    .filter(({ isElsewhere }) => isElsewhere)
    .map(({ location, values }) => ({ paths: [location], values }));
  return [{ paths, base: paths.length > 0 ? base : undefined }, ...elsewhere];
}

/** As in Spark, a folder that is not there yet holds no rows. */
export async function readTable(host: TableHost, table: TableRecord): Promise<TableRows> {
  const parts: TableRows[] = [];
  for (const piece of await piecesOf(table, host.settings)) {
    const orEmpty = (error: unknown): Promise<TableRows> => {
      const isAbsent = error instanceof FiresteelError && error.errorClass === "PATH_NOT_FOUND";
      if (!isAbsent || piece.paths.length !== 1 || piece.base !== undefined) throw error;
      return readPiece(host, table, { ...piece, paths: [] });
    };
    parts.push(await readPiece(host, table, piece).catch(orEmpty));
  }
  if (parts.length === 1) return parts[0];
  const output = outputOf(parts[0].plan).map((column) => newAttribute({ ...column, nullable: true }));
  return {
    plan: { kind: "union", inputs: parts.map(({ plan }) => plan), output },
    files: parts.flatMap(({ files }) => files),
  };
}

function successor(state: CatalogState, table: TableRecord): TableRecord {
  const same = state.tables.find(({ id }) => id === table.id);
  return getTable(state, same ?? table, "This query");
}

/** A table leaves the catalog before its files go. So if it is still there after the listing, that was whole. */
async function readCurrent(host: TableHost, analyzed: TableRecord): Promise<TableRows> {
  for (let table = successor(await host.metastore.load(), analyzed); ;) {
    const reading = readTable(host, table);
    await reading.catch(() => undefined);
    const after = successor(await host.metastore.load(), analyzed);
    if (after.id === table.id && after.location === table.location) return reading;
    table = after;
  }
}

/** One relation for each table and set of columns, so that all sessions' plans of it are equal, and share a cache. */
export class TableScans {
  private readonly relations = new Map<string, { readonly columns: string; readonly relation: Relation }>();

  relationOf(table: TableRecord): Relation {
    const columns = JSON.stringify(table.columns);
    const known = this.relations.get(table.id);
    if (known?.columns === columns) return known.relation;
    const unlisted = (): never => {
      throw new SqlError("INTERNAL_ERROR", `${fullName(table)} was planned before its files were listed.`);
    };
    const relation: Relation = {
      description: `${table.provider} ${fullName(table)}`,
      schema: table.columns.map(fieldOf),
      fileColumns: fileColumnsOf(table),
      statistics: { bytes: table.statistics?.bytes ?? 0 },
      splits: unlisted,
      read: unlisted,
    };
    this.relations.set(table.id, { columns, relation });
    return relation;
  }

  scan(host: TableHost, table: TableRecord): Plan {
    const relation = this.relationOf(table);
    const source: ScanSource = {
      key: relation,
      table: table.id,
      paths: [table, ...(table.partitions ?? [])].flatMap(({ location }) => (location ? [folderOfPath(location)] : [])),
      async current() {
        const { plan, files } = await readCurrent(host, table);
        source.files = files;
        return conformed(plan, allFields(relation), fullName(table), host.settings);
      },
    };
    return scanFrom(relation, source);
  }

  forget(table: { readonly id: string }): void {
    this.relations.delete(table.id);
  }
}
