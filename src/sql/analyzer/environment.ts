import type { Position } from "../errors.js";
import type { FunctionEntry } from "../functions/entry.js";
import type { SqlSettings } from "../settings.js";
import type { Analyzed } from "../syntax/tree.js";

export interface FoundTable extends Analyzed {
  /** Its full name, any tail of which may stand before its columns. By default, the name that was asked for. */
  readonly qualifier?: readonly string[];
}

/** All that the analyzer knows of the session. */
export interface Environment {
  readonly settings: SqlSettings;
  /** Throws if there is none. */
  table(name: readonly string[], position?: Position): FoundTable;
  /** Users' functions, by name in lower case. They hide built-in ones. */
  readonly functions: ReadonlyMap<string, FunctionEntry>;
}
