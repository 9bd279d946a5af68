/** What `spark.catalog` answers with. */
import { CATALOG_NAME, type DatabaseRecord, type FunctionDefinition } from "../catalog/records.js";
import { GLOBAL_DATABASE } from "../catalog/views.js";
import { shownLocation } from "../commands/answers.js";
import { usageOf } from "../commands/functions.js";
import { isTemporary, type Listed } from "../commands/listing.js";
import type { Description } from "../functions/descriptions.js";

export interface CatalogInfo {
  name: string;
  description: string | null;
}

export interface DatabaseInfo extends CatalogInfo {
  catalog: string;
  locationUri: string;
}

interface Placed extends CatalogInfo {
  catalog: string | null;
  database: string | null;
  namespace: string[] | null;
  isTemporary: boolean;
}

export interface TableInfo extends Placed {
  tableType: "MANAGED" | "EXTERNAL" | "VIEW" | "TEMPORARY";
}

export interface ColumnInfo extends CatalogInfo {
  dataType: string;
  nullable: boolean;
  isPartition: boolean;
  isBucket: boolean;
}

export interface FunctionInfo extends Placed {
  description: string;
}

export function databaseInfo({ name, comment, location }: DatabaseRecord): DatabaseInfo {
  return { name, catalog: CATALOG_NAME, description: comment ?? "", locationUri: shownLocation(location) };
}

export function tableInfo(listed: Listed): TableInfo {
  const { name } = listed;
  if (!isTemporary(listed)) {
    const { database, comment = null, type } = listed;
    return {
      name,
      catalog: CATALOG_NAME,
      database,
      namespace: [database],
      description: comment,
      tableType: type,
      isTemporary: false,
    };
  }
  const database = listed.global ? GLOBAL_DATABASE : null;
  return {
    name,
    catalog: null,
    database,
    namespace: database ? [database] : [],
    description: null,
    tableType: "TEMPORARY",
    isTemporary: true,
  };
}

/** As in Spark, built-in functions count as temporary. */
export function functionInfo(given: string, found: Description | FunctionDefinition): FunctionInfo {
  const isDefined = "body" in found;
  const { name = given, database = null } = isDefined ? found : {};
  const description = isDefined ? (found.comment ?? "") : usageOf(name, found);
  return {
    name,
    catalog: database && CATALOG_NAME,
    database,
    namespace: database ? [database] : null,
    description,
    isTemporary: !database,
  };
}
