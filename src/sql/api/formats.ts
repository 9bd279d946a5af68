import type { Engine } from "../../rdd/engine.js";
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

/** A kind of stored data, such as Parquet. */
export interface Format {
  relation(request: ReadRequest): Promise<Relation>;
}

/** By name, in lower case. A format is loaded when it is first read. */
export type Formats = Readonly<Record<string, () => Promise<Format>>>;
