/** What the catalog stores. This is a stored format: see docs/tables.md before changing it. Names are in lower case. */
import type { Properties, TableClauses } from "../syntax/table-statement.js";

export const CATALOG_NAME = "spark_catalog";
export const DEFAULT_DATABASE = "default";

export interface Described {
  readonly comment?: string;
  readonly properties: Properties;
}

export interface DatabaseRecord extends Described {
  readonly name: string;
  /** Where its new managed tables get their folders. */
  readonly location: string;
  readonly owner: string;
}

export interface QualifiedName {
  readonly database: string;
  readonly name: string;
}

export interface ColumnRecord {
  readonly name: string;
  /** In SQL, with the lengths of CHAR and VARCHAR. */
  readonly type: string;
  /** Its comment, among others. */
  readonly metadata?: Readonly<Record<string, unknown>>;
  /** In SQL. */
  readonly default?: string;
}

/** What stored SQL means depends on where and how it was written. */
export interface SqlContext {
  readonly database: string;
  readonly settings: Properties;
}

interface RelationRecord extends QualifiedName, Described {
  /** Stays when it is renamed. */
  readonly id: string;
  readonly createdAt: string;
  /** Partition columns come last. */
  readonly columns: readonly ColumnRecord[];
}

export interface ColumnFigures {
  readonly name: string;
  /** As text. */
  readonly min: string | null;
  readonly max: string | null;
  readonly nulls: number;
  readonly distinct: number;
  readonly averageLength: number;
  readonly maxLength: number;
}

export interface TableFigures {
  /** A digest of the names of the files that were measured. The figures hold only for those. */
  readonly files: string;
  readonly bytes: number;
  readonly rows?: number;
  readonly columns: readonly ColumnFigures[];
}

/** For each partition column, as text. */
export type PartitionValues = readonly (string | null)[];

/** A table's partitions are its folders, but for these. One without a location was dropped, and its files stay. */
export interface PartitionRecord {
  readonly values: PartitionValues;
  readonly location?: string;
}

export interface TableRecord extends RelationRecord, Pick<TableClauses, "options" | "partitionBy" | "buckets"> {
  /** Dropping a managed table deletes its folder. */
  readonly type: "MANAGED" | "EXTERNAL";
  readonly provider: string;
  /** A source such as a database has none. */
  readonly location?: string;
  /** Whether its source gave the columns. */
  readonly inferred?: boolean;
  readonly partitions?: readonly PartitionRecord[];
  readonly statistics?: TableFigures;
}

export interface ViewRecord extends RelationRecord {
  readonly type: "VIEW";
  readonly text: string;
  readonly context: SqlContext;
  /** What its query called each column. */
  readonly queryColumns: readonly string[];
}

export interface SqlFunctionBody {
  readonly language: "sql";
  readonly parameters: readonly ColumnRecord[];
  /** In SQL. For a function that gives rows, a struct of its columns. */
  readonly returns?: string;
  readonly givesRows: boolean;
  readonly text: string;
  readonly context: SqlContext;
}

export interface ModuleBody {
  readonly language: "javascript";
  readonly export: string;
  readonly location: string;
}

export interface FunctionDefinition {
  readonly name: string;
  /** A temporary one has none. */
  readonly database?: string;
  readonly comment?: string;
  readonly body: SqlFunctionBody | ModuleBody;
}

export type FunctionRecord = FunctionDefinition & QualifiedName;

/** A folder that no table has: one process is filling it for a new table, or deleting it. */
export interface Claim {
  readonly location: string;
  readonly token: string;
  readonly host: string;
  readonly pidNamespace: string;
  readonly pid: number;
  readonly since: string;
}

export interface CatalogState {
  readonly databases: readonly DatabaseRecord[];
  readonly tables: readonly (TableRecord | ViewRecord)[];
  readonly functions: readonly FunctionRecord[];
  readonly claims: readonly Claim[];
}

export function findNamed<Record extends QualifiedName>(
  records: readonly Record[],
  wanted: QualifiedName,
): Record | undefined {
  return records.find(({ database, name }) => name === wanted.name && database === wanted.database);
}

/** Takes the place of any that has its name. */
export function withNamed<Record extends QualifiedName>(records: readonly Record[], added: Record): Record[] {
  const old = findNamed(records, added);
  return old ? records.map((record) => (record === old ? added : record)) : [...records, added];
}

export function withTable(state: CatalogState, table: TableRecord | ViewRecord): CatalogState {
  return { ...state, tables: withNamed(state.tables, table) };
}
