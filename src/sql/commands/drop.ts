import { changeAndDiscard, ownFolders } from "../catalog/folders.js";
import { fullName, getRelation, qualified } from "../catalog/names.js";
import { findNamed, type TableRecord, type ViewRecord } from "../catalog/records.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { dropView } from "../catalog/view-definitions.js";
import { SqlError } from "../errors.js";
import { planIfAny } from "./caching.js";
import type { Of } from "./command.js";

/** Frees what is cached of a table that is gone. */
export function forget(session: SqlSession, dropped: TableRecord | ViewRecord): void {
  session.runner.cache.invalidate(({ table }) => table === dropped.id, true);
  session.shared.tableScans.forget(dropped);
}

/** For a view that is about to go or change. */
export async function uncacheView(session: SqlSession, view: TableRecord | ViewRecord | undefined): Promise<void> {
  const plan = view?.type === "VIEW" && (await planIfAny(session, [view.database, view.name]));
  if (plan) session.runner.cache.remove(plan);
}

/** As in Spark, DROP TABLE drops a view too. */
export async function drop(session: SqlSession, { name, of, ifExists }: Of<"drop">): Promise<void> {
  if (dropView(session, name)) return;
  const wanted = qualified(name, session.database);
  await uncacheView(session, findNamed((await session.metastore.load()).tables, wanted));
  let dropped: TableRecord | ViewRecord | undefined;
  await changeAndDiscard(session.metastore, (state) => {
    dropped = ifExists ? findNamed(state.tables, wanted) : getRelation(state, wanted);
    if (!dropped) return [state, []];
    if (of === "VIEW" && dropped.type !== "VIEW")
      throw new SqlError("WRONG_COMMAND_FOR_OBJECT_TYPE", `${fullName(dropped)} is a table. Use DROP TABLE.`);
    return [{ ...state, tables: state.tables.filter((table) => table !== dropped) }, ownFolders([dropped])];
  });
  if (dropped) forget(session, dropped);
}
