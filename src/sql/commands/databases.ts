import { join } from "../../storage/paths.js";
import { absolutePath } from "../../storage/storage.js";
import { changeAndDiscard, DATABASE_SUFFIX, ownFolders } from "../catalog/folders.js";
import { checkNewName, databaseName, findDatabase, getDatabase } from "../catalog/names.js";
import {
  CATALOG_NAME,
  DEFAULT_DATABASE,
  type DatabaseRecord,
  type TableRecord,
  type ViewRecord,
} from "../catalog/records.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { GLOBAL_DATABASE, nameText } from "../catalog/views.js";
import { SqlError, unsupported } from "../errors.js";
import { userName } from "../functions/system/session.js";
import type { Analyzed } from "../syntax/tree.js";
import { answer, matches, shownLocation, shownProperties } from "./answers.js";
import type { Of, SomeCommands } from "./command.js";
import { forget } from "./drop.js";
import { withProperties, withPropertiesChanged } from "./properties.js";

function usualFolder({ metastore }: SqlSession, name: string): string {
  return join(metastore.warehouse, name + DATABASE_SUFFIX);
}

async function createDatabase(session: SqlSession, statement: Of<"createDatabase">): Promise<void> {
  const name = databaseName(statement.name);
  checkNewName(name);
  if ([GLOBAL_DATABASE, "session"].includes(name))
    throw new SqlError("RESERVED_DATABASE_NAME", `${name} names temporary views. Choose another name.`);
  const location = statement.location === undefined ? usualFolder(session, name) : absolutePath(statement.location);
  const record = withProperties<DatabaseRecord>(
    { name, location, comment: statement.comment, owner: userName(), properties: {} },
    statement.properties,
  );
  await session.metastore.change((state) => {
    if (!findDatabase(state, name)) return { ...state, databases: [...state.databases, record] };
    if (statement.ifNotExists) return state;
    throw new SqlError(
      "SCHEMA_ALREADY_EXISTS",
      `The database ${name} exists already. Choose another name, or add IF NOT EXISTS.`,
    );
  });
}

async function alterDatabase(session: SqlSession, { name, change }: Of<"alterDatabase">): Promise<void> {
  await session.metastore.change((state) => {
    const old = getDatabase(state, databaseName(name));
    const changed =
      change.kind === "setLocation"
        ? { ...old, location: absolutePath(change.location) }
        : withPropertiesChanged(old, change);
    if (!changed) throw unsupported("this change of a database", "Only its properties and its location can change.");
    return { ...state, databases: state.databases.map((database) => (database === old ? changed : database)) };
  });
}

async function dropDatabase(session: SqlSession, statement: Of<"dropDatabase">): Promise<void> {
  const name = databaseName(statement.name);
  if (name === DEFAULT_DATABASE)
    throw new SqlError("UNSUPPORTED_FEATURE.DROP_DATABASE", "The default database cannot be dropped.");
  let tables: (TableRecord | ViewRecord)[] = [];
  await changeAndDiscard(session.metastore, (state) => {
    const isElsewhere = ({ database }: { database: string }): boolean => database !== name;
    tables = state.tables.filter((table) => !isElsewhere(table));
    if (statement.ifExists && !findDatabase(state, name)) return [state, []];
    const old = getDatabase(state, name);
    if (!statement.cascade && (tables.length > 0 || !state.functions.every(isElsewhere)))
      throw new SqlError(
        "SCHEMA_NOT_EMPTY",
        `The database ${name} is not empty. Add CASCADE to drop all that it holds.`,
      );
    const next = {
      ...state,
      databases: state.databases.filter((database) => database !== old),
      tables: state.tables.filter(isElsewhere),
      functions: state.functions.filter(isElsewhere),
    };
    return [next, [...ownFolders(tables), usualFolder(session, name)]];
  });
  for (const table of tables) forget(session, table);
}

async function describeDatabase(session: SqlSession, { name, extended }: Of<"describeDatabase">): Promise<Analyzed> {
  const database = getDatabase(await session.metastore.load(), databaseName(name));
  const pairs = shownProperties(database.properties).map(([key, value]) => `(${key},${value})`);
  return answer(
    ["info_name", "info_value"],
    [
      ["Catalog Name", CATALOG_NAME],
      ["Namespace Name", database.name],
      ["Comment", database.comment ?? ""],
      ["Location", shownLocation(database.location)],
      ["Owner", database.owner],
      ...(extended ? [["Properties", pairs.length > 0 ? `(${pairs.join(", ")})` : ""]] : []),
    ],
  );
}

async function use(session: SqlSession, { name, isCatalog }: Of<"use">): Promise<void> {
  if (nameText(name).toLowerCase() === CATALOG_NAME) return;
  if (isCatalog)
    throw new SqlError("CATALOG_NOT_FOUND", `There is no catalog ${nameText(name)}, only ${CATALOG_NAME}.`);
  session.database = getDatabase(await session.metastore.load(), databaseName(name)).name;
}

export const DATABASE_COMMANDS = {
  createDatabase,
  alterDatabase,
  dropDatabase,
  describeDatabase,
  use,
  async showDatabases(session, { pattern }) {
    const names = (await session.metastore.load()).databases
      .map(({ name }) => name)
      .filter((name) => matches(pattern, name));
    return answer(
      ["namespace"],
      names.sort().map((name) => [name]),
    );
  },
  showCatalogs: (_, { pattern }) => answer(["catalog"], matches(pattern, CATALOG_NAME) ? [[CATALOG_NAME]] : []),
  showCurrentDatabase: ({ database }) => answer(["catalog", "namespace"], [[CATALOG_NAME, database]]),
} satisfies SomeCommands;
