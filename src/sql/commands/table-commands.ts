/** The commands about what the catalog stores. They are loaded with the first of them. */
import type { TableStatement } from "../syntax/table-statement.js";
import { alter } from "./alter.js";
import type { Commands } from "./command.js";
import { createTable } from "./create-table.js";
import { DATABASE_COMMANDS } from "./databases.js";
import { DESCRIBING_COMMANDS } from "./describe.js";
import { drop } from "./drop.js";
import { FUNCTION_COMMANDS } from "./function-definitions.js";
import { insert, insertDirectory, load } from "./insert.js";
import { PARTITION_COMMANDS } from "./partitions.js";
import { showCreateTable } from "./show-create.js";
import { analyze, analyzeDatabase } from "./statistics.js";
import { alterViewQuery, createStoredView } from "./stored-views.js";

export const TABLE_COMMANDS: Commands<TableStatement["kind"]> = {
  ...DATABASE_COMMANDS,
  ...DESCRIBING_COMMANDS,
  ...FUNCTION_COMMANDS,
  ...PARTITION_COMMANDS,
  createTable,
  createStoredView,
  alter,
  alterViewQuery,
  drop,
  insert,
  insertDirectory,
  async inserts(session, { inserts }) {
    for (const one of inserts) await (one.kind === "insert" ? insert(session, one) : insertDirectory(session, one));
  },
  load,
  analyze,
  analyzeDatabase,
  showCreateTable,
};
