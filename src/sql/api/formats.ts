import type { Engine } from "../../rdd/engine.js";
import type { RddNode } from "../../rdd/node.js";
import type { SaveMode } from "../../storage/save-modes.js";
import type { QueryRunner } from "../execution/query-runner.js";
import type { Plan } from "../plan/plan.js";
import type { Relation } from "../plan/relation.js";
import type { SqlSettings } from "../settings.js";
import type { StructType } from "../types/data-type.js";

export interface ReadRequest {
  /** As the user gave them. */
  readonly paths: readonly string[];
  /** Keys are in lower case. `path` is not among them. */
  readonly options: Readonly<Record<string, string>>;
  /** Without it, the format finds one. */
  readonly schema?: StructType;
  readonly settings: SqlSettings;
  readonly engine: Engine;
}

export interface Buckets {
  readonly count: number;
  readonly columns: readonly string[];
  readonly sortColumns: readonly string[];
}

export interface WriteRequest {
  /** Its output has the names and types to store, partition columns included. */
  readonly plan: Plan;
  readonly path?: string;
  /** Keys are in lower case. `path` is not among them. */
  readonly options: Readonly<Record<string, string>>;
  readonly mode: SaveMode;
  readonly partitionBy: readonly string[];
  readonly buckets?: Buckets;
  /** A table's options also serve its readers, so those that mean nothing to a writer are passed over. */
  readonly isTable?: boolean;
  /**
   * Narrows an overwrite to the partitions that get rows, or to those below these values of the first partition
   * columns, given as text.
   */
  readonly overwrites?: "written" | readonly (string | null)[];
  readonly settings: SqlSettings;
  readonly engine: Engine;
  readonly runner: QueryRunner;
}

/** A kind of stored data, such as Parquet. */
export interface Format {
  relation(request: ReadRequest): Promise<Relation>;
  /** Reads the records of an RDD of strings. The request has no paths. */
  parse?(strings: RddNode, request: ReadRequest): Promise<Plan>;
  write?(request: WriteRequest): Promise<void>;
}

/** By name, in lower case. A format is loaded when it is first read. */
export type Formats = Readonly<Record<string, () => Promise<Format>>>;
