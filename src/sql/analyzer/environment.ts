import type { Position } from "../errors.js";
import type { FunctionEntry } from "../functions/entry.js";
import type { SqlSettings } from "../settings.js";
import type { Analyzed, Query, Syntax } from "../syntax/tree.js";
import type { DataType, Field } from "../types/data-type.js";

export interface FoundTable extends Analyzed {
  /** Its full name, any tail of which may stand before its columns. By default, the name that was asked for. */
  readonly qualifier?: readonly string[];
  /** The same object until the table is defined anew. By default, this one. */
  readonly definition?: object;
}

/** What CREATE FUNCTION … RETURN has made. */
export interface SqlFunction {
  readonly kind: "sql";
  readonly name: string;
  readonly parameters: readonly (Field & { readonly default?: Syntax })[];
  /** By default, what the body gives. */
  readonly returns?: DataType;
  readonly givesRows: boolean;
  readonly body: Syntax | Query;
  /** Where the body's names are looked up. */
  readonly environment: Environment;
}

/** All that the analyzer knows of the session. */
export interface Environment {
  readonly settings: SqlSettings;
  /** Throws if there is none. */
  table(name: readonly string[], position?: Position): FoundTable;
  /** Users' functions, by name in lower case. They hide built-in ones. */
  readonly functions: ReadonlyMap<string, FunctionEntry>;
  /** One that CREATE FUNCTION has made, unless another function hides it. */
  definedFunction?(name: string): SqlFunction | FunctionEntry | undefined;
}
