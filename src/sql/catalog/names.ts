/** From names as they were written to what the catalog holds. */
import { nearestName } from "../../config/suggestions.js";
import { SqlError, type Position } from "../errors.js";
import type { Name } from "../syntax/statement.js";
import { CATALOG_NAME, findNamed, type CatalogState, type DatabaseRecord, type QualifiedName } from "./records.js";
import type { TableRecord, ViewRecord } from "./records.js";
import { nameText } from "./views.js";

/** Hive's limit, which leaves room in a folder's name. */
const LONGEST_NAME = 128;

export function databaseName(name: Name): string {
  const parts = name.map((part) => part.toLowerCase());
  if (parts.length === 1 || (parts.length === 2 && parts[0] === CATALOG_NAME)) return parts[parts.length - 1];
  const message = `${nameText(name)} is no database's name. The one catalog is ${CATALOG_NAME}, and its databases do not nest.`;
  throw new SqlError("REQUIRES_SINGLE_PART_NAMESPACE", message);
}

export function qualified(name: Name, current: string): QualifiedName {
  return {
    database: name.length > 1 ? databaseName(name.slice(0, -1)) : current,
    name: name[name.length - 1].toLowerCase(),
  };
}

export function fullName({ database, name }: QualifiedName): string {
  return nameText([CATALOG_NAME, database, name]);
}

/** It becomes a folder's name. */
export function checkNewName(name: string): void {
  if (/^\w+$/.test(name) && name.length <= LONGEST_NAME) return;
  const remedy = `Use up to ${LONGEST_NAME} letters from a to z, digits and underscores.`;
  throw new SqlError(
    "INVALID_SCHEMA_OR_RELATION_NAME",
    `${nameText([name.slice(0, 200)])} cannot be a name in the catalog. ${remedy}`,
  );
}

export function findDatabase({ databases }: CatalogState, name: string): DatabaseRecord | undefined {
  return databases.find((database) => database.name === name);
}

export function getDatabase(state: CatalogState, name: string): DatabaseRecord {
  const found = findDatabase(state, name);
  if (found) return found;
  const nearest = nearestName(
    name,
    state.databases.map((database) => database.name),
    2,
  );
  const remedy = nearest ? `Did you mean ${nearest}?` : "SHOW DATABASES lists those that there are.";
  throw new SqlError("SCHEMA_NOT_FOUND", `There is no database ${nameText([name])}. ${remedy}`);
}

/** @param temporary The names of the temporary views. */
export function tableNotFound(
  { tables }: CatalogState,
  name: Name,
  current: string,
  temporary: readonly Name[] = [],
  position?: Position,
): SqlError {
  const stored = tables.map((table) =>
    table.database === current && name.length === 1 ? [table.name] : [table.database, table.name],
  );
  const known = [...temporary, ...stored];
  const elsewhere = known.find((other) => other.at(-1)?.toLowerCase() === name.at(-1)?.toLowerCase());
  const nearest = elsewhere ? nameText(elsewhere) : nearestName(nameText(name), known.map(nameText), 2);
  const remedy = nearest
    ? `Did you mean ${nearest}?`
    : "Create it with CREATE TABLE or createOrReplaceTempView, or read files with FROM parquet.`path`.";
  return new SqlError("TABLE_OR_VIEW_NOT_FOUND", `There is no table or view ${nameText(name)}. ${remedy}`, position);
}

export function getRelation(state: CatalogState, name: QualifiedName): TableRecord | ViewRecord {
  const found = findNamed(state.tables, name);
  if (found) return found;
  throw tableNotFound(state, [name.database, name.name], name.database);
}

export function notATable(name: string, operation: string): SqlError {
  return new SqlError("EXPECT_TABLE_NOT_VIEW.NO_ALTERNATIVE", `${operation} needs a table, but ${name} is a view.`);
}

export function getTable(state: CatalogState, name: QualifiedName, operation: string): TableRecord {
  const found = getRelation(state, name);
  if (found.type === "VIEW") throw notATable(fullName(found), operation);
  return found;
}

export function alreadyExists(name: QualifiedName): SqlError {
  const remedy = "Choose another name, drop it first, or add IF NOT EXISTS.";
  return new SqlError("TABLE_OR_VIEW_ALREADY_EXISTS", `${fullName(name)} exists already. ${remedy}`);
}
