/** A table or a query, and the statements that read it. */
import type { DataSourceScan } from "../../sql/data-sources/contract.js";
import { SqlError } from "../../sql/errors.js";
import { zoneOf } from "../../sql/functions/temporal/zones.js";
import { Conditions } from "./conditions.js";
import { Connection } from "./connection.js";
import type { Database } from "./database.js";
import { decoder } from "./decoding.js";
import type { Cell, Column, Dialect, Statement } from "./dialect.js";

/** Plain data, for tasks. */
export interface Table {
  readonly database: Database;
  /** What goes before SELECT. */
  readonly prefix: string;
  readonly from: string;
  readonly columns: readonly Column[];
  readonly takesLimit: boolean;
}

/** The line break ends a comment that the query may end with. */
export function subquery(query: string): string {
  return `(${query.trim().replace(/[\s;]+$/, "")}\n) firesteel_query`;
}

/** Of two names that differ only in case, the exact one. */
export function columnNamed<Named extends { name: string }>(
  columns: readonly Named[],
  name: string,
  subject: string,
): Named {
  const found =
    columns.find((one) => one.name === name) ?? columns.find((one) => one.name.toLowerCase() === name.toLowerCase());
  if (found) return found;
  const names = columns.map((one) => one.name).join(", ");
  throw new SqlError("COLUMN_NOT_DEFINED_IN_TABLE", `${subject} names \`${name}\`, but the columns are ${names}.`);
}

export function selectOf(
  table: Table,
  dialect: Dialect,
  predicate: string | undefined,
  scan: DataSourceScan,
): Statement {
  const parameters: Cell[] = [];
  const conditions = new Conditions(table.columns, dialect, zoneOf(table.database.timeZone));
  const terms = scan.filters.flatMap((filter) => conditions.of(filter)?.write(parameters) ?? []);
  if (predicate !== undefined) terms.push(`(${predicate}\n)`);
  const items = wanted(table, scan).map(({ name, selected }) => selected ?? dialect.quote(name));
  const clauses = [
    `${table.prefix}SELECT ${items.join(", ") || "1"} FROM ${table.from}`,
    ...(terms.length > 0 ? [`WHERE ${terms.join(" AND ")}`] : []),
    ...(table.takesLimit && scan.limit !== undefined ? [`LIMIT ${scan.limit}`] : []),
  ];
  return { sql: clauses.join("\n"), parameters };
}

/** Each row has the scan's columns. */
export async function* readTable(
  table: Table,
  predicate: string | undefined,
  scan: DataSourceScan,
  { signal }: { signal: AbortSignal },
): AsyncGenerator<unknown[]> {
  const zone = zoneOf(table.database.timeZone);
  const decoders = wanted(table, scan).map((column) => decoder(column, zone));
  const connection = await Connection.open(table.database, { signal });
  try {
    for await (const batch of connection.batches(selectOf(table, connection.dialect, predicate, scan))) {
      for (const cells of batch) yield decoders.map((decode, place) => decode(cells[place]));
    }
  } finally {
    await connection.close();
  }
}

function wanted({ columns }: Table, scan: DataSourceScan): Column[] {
  const names = new Set(scan.columns);
  return columns.filter(({ name }) => names.has(name));
}
