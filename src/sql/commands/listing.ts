import { databaseName, getDatabase } from "../catalog/names.js";
import type { TableRecord, ViewRecord } from "../catalog/records.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { GLOBAL_DATABASE, type View } from "../catalog/views.js";
import type { Name } from "../syntax/statement.js";
import type { Properties } from "../syntax/table-statement.js";
import { matches, shownProperties } from "./answers.js";

export type Listed = TableRecord | ViewRecord | View;

export function isTemporary(listed: Listed): listed is View {
  return "global" in listed;
}

/** Temporary views are listed with every database. */
export async function tablesIn(session: SqlSession, database?: Name, pattern?: string): Promise<Listed[]> {
  const name = database ? databaseName(database) : session.database;
  const stored = async (): Promise<Listed[]> => {
    const state = await session.metastore.load();
    getDatabase(state, name);
    return state.tables.filter((table) => table.database === name).sort((a, b) => (a.name < b.name ? -1 : 1));
  };
  const own = name === GLOBAL_DATABASE ? session.views.list(name) : await stored();
  return [...own, ...session.views.list()].filter((listed) => matches(pattern, listed.name));
}

/** With a table's options, and without secrets. */
export function propertiesOf(stored: TableRecord | ViewRecord | undefined): [key: string, value: string][] {
  const options: Properties = stored?.type === "VIEW" ? {} : (stored?.options ?? {});
  return shownProperties({
    ...stored?.properties,
    ...Object.fromEntries(Object.entries(options).map(([key, value]) => [`option.${key}`, value])),
  });
}
