/** What differs between databases. */
import type { Zone } from "../../sql/functions/temporal/zones.js";
import type { DataType } from "../../sql/types/data-type.js";
import type { Address } from "./address.js";

/** A value as a driver gives or takes it. */
export type Cell = string | number | bigint | Uint8Array | null;

export interface Column {
  readonly name: string;
  readonly type: DataType;
  /** The SQL that reads it, if that is not its name. */
  readonly selected?: string;
  /** How its cells are written, where the type alone does not say. */
  readonly form?: "hex" | "json" | "bits" | "unixSeconds" | "loose";
  /**
   * How the database compares its values: as the engine does, or nearly (it may round, or be in another zone), or in
   * some other way that agrees at least on what is null.
   */
  readonly comparison?: "same" | "near" | "nulls";
  /** For text: SQL that compares by code point, and the values for which `=` on the column itself loses no row. */
  readonly text?: { readonly binary: string; readonly indexed?: RegExp };
  /** The length of a CHAR, to which spaces fill it. */
  readonly padding?: number;
  /** Whether a timestamp is stored as an instant. */
  readonly hasZone?: boolean;
  readonly hasNullZeroDates?: boolean;
  /** The microseconds in 1, where a time is stored as a whole number. */
  readonly epochUnit?: bigint;
}

export interface Statement {
  readonly sql: string;
  readonly parameters?: readonly Cell[];
}

/** Gives about so many more of a query's rows. None means the end. */
export type Fetch = (count: number) => Promise<Cell[][]>;

/** One connection of a driver. It does one thing at a time. */
export interface Link {
  run(statement: Statement): Promise<Cell[][]>;
  /** Takes several statements, where the database allows that. */
  runScript(sql: string): Promise<unknown>;
  /** @param select Gives the query with a limit of so many rows. */
  describe(select: (limit: number) => string): Promise<Column[]>;
  open(statement: Statement): Promise<Fetch>;
  /** Ends any transaction without committing it. @param isBusy Whether a statement may be running, which is stopped. */
  close(isBusy: boolean): Promise<void>;
}

export type Fault = "noTable" | "denied" | "passing" | "lasting";

export interface Dialect {
  /** The URL's parameters, beside `user` and `password`. */
  readonly properties: readonly string[];
  /** What the option `driver` may name. */
  readonly drivers: RegExp;
  connect(address: Address, use: { mayCreate: boolean; timeZone: string }): Promise<Link>;
  faultOf(error: unknown): Fault;
  /** What to do about a failed statement, where an option helps. */
  remedyOf?(error: unknown): string | undefined;

  quote(name: string): string;
  /** Adds a value to a statement's parameters, and gives what stands for it. */
  bind(parameters: Cell[], cell: Cell): string;
  readonly mostParameters: number;
  /** The function that finds one text in another. */
  readonly position: string;
  /** What makes a parameter a double. */
  readonly asDouble: string;
  readonly hasNaN: boolean;
  /** @param column The one that it is written to or compared with. */
  timestampCell(micros: bigint, zone: Zone, column?: Column): Cell;

  /** Undefined if there is no such type. */
  typeName(type: DataType): string | undefined;
  /** Starts a transaction, at an isolation level such as READ COMMITTED. */
  begin(level?: string): string[];
  /** What a connection runs before it writes to these columns. */
  beforeWriting?(columns: readonly Column[]): string[];
  /** Whether a transaction that writes makes all others wait. */
  readonly hasOneWriter?: boolean;
  readonly createStaging: string;
  /** Empties a table in a way that a rollback undoes. */
  clear(table: string, cascades: boolean, run: Link["run"]): Promise<string>;
  /** Only where a rollback does not undo DROP and CREATE. Puts the table `fresh` in the place of `table` in one step. */
  swap?(names: { fresh: string; table: string; retired?: string }): string;
  /** Says why an overwrite would harm more than the table, if it would. */
  obstacleToOverwrite?(nameParts: readonly string[], run: Link["run"]): Promise<string | undefined>;
}

export function doubleQuoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function bytesOf(cell: Cell): number {
  return typeof cell === "string" || cell instanceof Uint8Array ? cell.length : 8;
}
