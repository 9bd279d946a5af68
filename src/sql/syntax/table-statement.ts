/** The statements about what the catalog stores. */
import type { DataType, Field } from "../types/data-type.js";
import type { Query, Syntax } from "./tree.js";

export type Name = readonly string[];

export type Properties = Readonly<Record<string, string>>;

export interface ColumnDefinition extends Field {
  /** As it was written. */
  readonly default?: string;
}

/** A column without a value takes each row's own. */
export type PartitionSpec = readonly (readonly [column: string, value?: Syntax])[];

export interface TableClauses {
  readonly provider?: string;
  /** Keys are in lower case. */
  readonly options: Properties;
  readonly partitionBy: readonly string[];
  readonly buckets?: {
    readonly count: number;
    readonly columns: readonly string[];
    readonly sortColumns: readonly string[];
  };
  readonly location?: string;
  readonly comment?: string;
  readonly properties: Properties;
}

export interface CreateTable extends TableClauses {
  readonly kind: "createTable";
  readonly name: Name;
  readonly ifNotExists: boolean;
  readonly columns?: readonly ColumnDefinition[];
  readonly query?: Query;
  readonly like?: Name;
}

export interface Insert {
  readonly kind: "insert";
  readonly name: Name;
  readonly overwrite: boolean;
  readonly partition: PartitionSpec;
  /** Leaves a partition that exists alone. */
  readonly ifNotExists?: boolean;
  readonly columns?: readonly string[] | "byName";
  readonly options?: Properties;
  readonly query: Query;
}

export interface InsertDirectory extends Pick<TableClauses, "provider" | "options" | "location"> {
  readonly kind: "insertDirectory";
  readonly query: Query;
}

export interface CreateStoredView {
  readonly kind: "createStoredView";
  readonly name: Name;
  readonly ifExists: "fail" | "keep" | "replace";
  readonly columns?: readonly { readonly name: string; readonly comment?: string }[];
  readonly comment?: string;
  readonly properties: Properties;
  readonly text: string;
}

export type FunctionBody =
  | {
      readonly language: "sql";
      readonly parameters: readonly ColumnDefinition[];
      /** For a function that gives rows, a struct of its columns. */
      readonly returns?: DataType;
      readonly givesRows: boolean;
      readonly text: string;
    }
  | { readonly language: "javascript"; readonly export: string; readonly module: string };

export interface CreateFunction {
  readonly kind: "createFunction";
  readonly name: Name;
  readonly temporary: boolean;
  readonly ifExists: "fail" | "keep" | "replace";
  readonly comment?: string;
  readonly body: FunctionBody;
}

export type Alteration =
  | { readonly kind: "rename"; readonly to: Name }
  | { readonly kind: "setProperties"; readonly properties: Properties }
  | { readonly kind: "unsetProperties"; readonly keys: readonly string[] }
  | { readonly kind: "setOptions"; readonly options: Properties }
  | { readonly kind: "setLocation"; readonly location: string }
  | { readonly kind: "addColumns"; readonly columns: readonly ColumnDefinition[] }
  /** A null default drops it. */
  | {
      readonly kind: "changeColumn";
      readonly column: string;
      readonly name?: string;
      readonly type?: DataType;
      readonly comment?: string;
      readonly default?: string | null;
    };

export type TableStatement =
  | CreateTable
  | Insert
  | CreateStoredView
  | CreateFunction
  | {
      readonly kind: "createDatabase";
      readonly name: Name;
      readonly ifNotExists: boolean;
      readonly comment?: string;
      readonly location?: string;
      readonly properties: Properties;
    }
  | { readonly kind: "alterDatabase"; readonly name: Name; readonly change: Alteration }
  | { readonly kind: "dropDatabase"; readonly name: Name; readonly ifExists: boolean; readonly cascade: boolean }
  | { readonly kind: "describeDatabase"; readonly name: Name; readonly extended: boolean }
  | { readonly kind: "use"; readonly name: Name; readonly isCatalog?: boolean }
  | { readonly kind: "showDatabases" | "showCatalogs"; readonly pattern?: string }
  | { readonly kind: "showCurrentDatabase" }
  | { readonly kind: "alter"; readonly name: Name; readonly of: "TABLE" | "VIEW"; readonly change: Alteration }
  | { readonly kind: "alterViewQuery"; readonly name: Name; readonly text: string }
  | { readonly kind: "drop"; readonly name: Name; readonly of: "TABLE" | "VIEW"; readonly ifExists: boolean }
  | { readonly kind: "dropFunction"; readonly name: Name; readonly temporary: boolean; readonly ifExists: boolean }
  | { readonly kind: "refreshFunction"; readonly name: Name }
  | {
      readonly kind: "addPartitions";
      readonly name: Name;
      readonly ifNotExists: boolean;
      readonly partitions: readonly { readonly spec: PartitionSpec; readonly location?: string }[];
    }
  | {
      readonly kind: "dropPartitions";
      readonly name: Name;
      readonly ifExists: boolean;
      readonly specs: readonly PartitionSpec[];
    }
  | {
      readonly kind: "movePartition";
      readonly name: Name;
      readonly partition: PartitionSpec;
      readonly location: string;
    }
  | { readonly kind: "repair"; readonly name: Name; readonly adds: boolean; readonly drops: boolean }
  | { readonly kind: "truncate" | "showPartitions"; readonly name: Name; readonly partition: PartitionSpec }
  | InsertDirectory
  /** `FROM t INSERT … INSERT …`, which run one after the other. */
  | { readonly kind: "inserts"; readonly inserts: readonly (Insert | InsertDirectory)[] }
  | {
      readonly kind: "load";
      readonly name: Name;
      readonly path: string;
      readonly overwrite: boolean;
      readonly partition: PartitionSpec;
    }
  | {
      readonly kind: "analyze";
      readonly name: Name;
      readonly noScan: boolean;
      readonly columns?: readonly string[] | "all";
    }
  | { readonly kind: "analyzeDatabase"; readonly database?: Name; readonly noScan: boolean }
  | {
      readonly kind: "describeTable";
      readonly name: Name;
      readonly extended: boolean;
      readonly partition: PartitionSpec;
      readonly column?: Name;
    }
  | {
      readonly kind: "showTables" | "showViews" | "showTableDetails";
      readonly database?: Name;
      readonly pattern?: string;
    }
  | { readonly kind: "showColumns" | "showCreateTable"; readonly name: Name }
  | { readonly kind: "showProperties"; readonly name: Name; readonly key?: string };
