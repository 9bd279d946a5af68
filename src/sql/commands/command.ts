import { notATable, getRelation, getTable, qualified } from "../catalog/names.js";
import { withTable, type TableRecord, type ViewRecord } from "../catalog/records.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { nameText } from "../catalog/views.js";
import { SqlError } from "../errors.js";
import type { Name, Statement } from "../syntax/statement.js";
import type { Analyzed } from "../syntax/tree.js";

export type Of<Kind extends Statement["kind"]> = Statement & { readonly kind: Kind };

export type Command<Kind extends Statement["kind"]> = (
  session: SqlSession,
  statement: Of<Kind>,
) => Analyzed | void | Promise<Analyzed | void>;

export type Commands<Kinds extends Statement["kind"]> = { readonly [Kind in Kinds]: Command<Kind> };

export type SomeCommands = Partial<Commands<Statement["kind"]>>;

/** A table or a stored view. Gives nothing for a temporary view, which hides them. */
export async function storedNamed(session: SqlSession, name: Name): Promise<TableRecord | ViewRecord | undefined> {
  if (session.views.find(name)) return undefined;
  return getRelation(await session.metastore.load(), qualified(name, session.database));
}

export async function tableNamed(session: SqlSession, name: Name, operation: string): Promise<TableRecord> {
  const found = await storedNamed(session, name);
  if (!found || found.type === "VIEW") throw notATable(nameText(name), operation);
  return found;
}

export function changedMeanwhile({ name }: TableRecord): SqlError {
  const message = `Another statement dropped, replaced or moved the table ${name} while this one ran. Run it again.`;
  return new SqlError("CONCURRENT_CATALOG_CHANGE", message);
}

/** @param edit Gets the table as it is by then. */
export async function changeTable(
  session: SqlSession,
  table: TableRecord,
  edit: (table: TableRecord) => TableRecord,
): Promise<void> {
  await session.metastore.change((state) => {
    const current = getTable(state, table, "This statement");
    if (current.id !== table.id) throw changedMeanwhile(table);
    const edited = edit(current);
    return edited === current ? state : withTable(state, edited);
  });
}

/** Has all that is cached of a table computed again. */
export function invalidate(session: SqlSession, { id }: { readonly id: string }): void {
  session.runner.cache.invalidate(({ table }) => table === id);
}
