/** The lists of JDBC's DatabaseMetaData that come from a session's catalog. */
import { FiresteelError } from "../../config/errors.js";
import type { Session } from "../../session/session.js";
import type { ColumnInfo } from "../../sql/api/catalog-info.js";
import { parseType } from "../../sql/parser/parse.js";
import { arrayOf, mapOf, quoteIfNeeded, structOf, typeSql, VOID, type DataType } from "../../sql/types/data-type.js";
import { inParallel } from "../../storage/in-parallel.js";
import type { RequestOf } from "../calls.js";
import type { Result } from "../results/cursor.js";
import { HIVE_TYPES } from "../results/hive-types.js";
import { listing, type Entry } from "./listing.js";
import { matcher } from "./name-patterns.js";

const GLOBAL_VIEWS = "global_temp";
const RETURNS_UNKNOWN = 0;

const FRACTION_DIGITS: Partial<Record<DataType["kind"], number>> = {
  tinyint: 0,
  smallint: 0,
  int: 0,
  bigint: 0,
  float: 7,
  double: 15,
  timestamp: 6,
  timestamp_ntz: 6,
};

interface Table {
  /** A session's temporary view has none. */
  readonly schema: string | undefined;
  readonly name: string;
  readonly type: "TABLE" | "VIEW";
  readonly remarks: string;
}

async function databasesOf({ catalog }: Session): Promise<string[]> {
  return (await catalog.listDatabases()).map(({ name }) => name);
}

async function schemasMatching(spark: Session, pattern: string | undefined): Promise<string[]> {
  return [...(await databasesOf(spark)), GLOBAL_VIEWS].filter(matcher(pattern));
}

/** As in Spark, a session's temporary views match any schema. */
async function tablesMatching(spark: Session, request: { schema?: string; table?: string }): Promise<Table[]> {
  const matches = matcher(request.table);
  const tablesIn = async (schema: string | undefined): Promise<Table[]> =>
    (await spark.catalog.listTables(quoteIfNeeded(schema ?? GLOBAL_VIEWS)))
      .filter(({ name, database }) => matches(name) && (database === null) === (schema === undefined))
      .map(({ name, isTemporary, tableType, description }) => ({
        schema,
        name,
        type: isTemporary || tableType === "VIEW" ? "VIEW" : "TABLE",
        remarks: description ?? "",
      }));
  return (await Promise.all([...(await schemasMatching(spark, request.schema)), undefined].map(tablesIn))).flat();
}

export async function listSchemas(spark: Session, { schema }: RequestOf<"GetSchemas">): Promise<Result> {
  const names = await schemasMatching(spark, schema);
  return listing(
    "TABLE_SCHEM TABLE_CATALOG",
    names.map((name) => ({ TABLE_SCHEM: name, TABLE_CATALOG: "" })),
  );
}

export async function listTables(
  spark: Session,
  { tableTypes = [], ...request }: RequestOf<"GetTables">,
): Promise<Result> {
  const wanted = tableTypes.map((type) => type.toUpperCase());
  const tables = (await tablesMatching(spark, request)).filter(
    ({ type }) => wanted.length === 0 || wanted.includes(type),
  );
  return listing(
    `TABLE_CAT TABLE_SCHEM TABLE_NAME TABLE_TYPE REMARKS TYPE_CAT TYPE_SCHEM TYPE_NAME SELF_REFERENCING_COL_NAME
     REF_GENERATION`,
    tables.map(({ schema, name, type, remarks }) => ({
      TABLE_CAT: "",
      TABLE_SCHEM: schema,
      TABLE_NAME: name,
      TABLE_TYPE: type,
      REMARKS: remarks,
    })),
  );
}

/** The catalog's text does not quote the names of fields, so that of a nested type may not parse. */
function typeOf(text: string): { type: DataType; typeName: string } {
  try {
    const type = parseType(text);
    return { type, typeName: typeSql(type) };
  } catch {
    const outer = text.startsWith("array") ? arrayOf(VOID) : text.startsWith("map") ? mapOf(VOID, VOID) : structOf([]);
    return { type: outer, typeName: text };
  }
}

function columnEntry(table: Table, { name, dataType, nullable, description }: ColumnInfo, place: number): Entry {
  const { type, typeName } = typeOf(dataType);
  const { jdbc, digits } = HIVE_TYPES[type.kind];
  return {
    TABLE_SCHEM: table.schema,
    TABLE_NAME: table.name,
    COLUMN_NAME: name,
    DATA_TYPE: jdbc,
    TYPE_NAME: typeName,
    COLUMN_SIZE: type.kind === "decimal" ? type.precision : digits,
    DECIMAL_DIGITS: type.kind === "decimal" ? type.scale : FRACTION_DIGITS[type.kind],
    NUM_PREC_RADIX: digits && 10,
    NULLABLE: Number(nullable),
    REMARKS: description ?? "",
    ORDINAL_POSITION: place + 1,
    IS_NULLABLE: nullable ? "YES" : "NO",
    IS_AUTO_INCREMENT: "NO",
  };
}

export async function listColumns(
  spark: Session,
  request: RequestOf<"GetColumns">,
  log: (line: string) => void,
): Promise<Result> {
  const matches = matcher(request.column);
  const tables = await tablesMatching(spark, request);
  const entries = await inParallel(tables, async (table) => {
    const name = [table.schema ?? [], table.name].flat().map(quoteIfNeeded).join(".");
    try {
      const columns = await spark.catalog.listColumns(name);
      return columns.flatMap((column, place) => (matches(column.name) ? [columnEntry(table, column, place)] : []));
    } catch (error) {
      // One view that no longer resolves must not hide all the others from a tool.
      if (tables.length === 1 || !(error instanceof FiresteelError)) throw error;
      log(`${name} is left out: ${error.message}`);
      return [];
    }
  });
  return listing(
    `TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME DATA_TYPE:int TYPE_NAME COLUMN_SIZE:int BUFFER_LENGTH:tinyint
     DECIMAL_DIGITS:int NUM_PREC_RADIX:int NULLABLE:int REMARKS COLUMN_DEF SQL_DATA_TYPE:int SQL_DATETIME_SUB:int
     CHAR_OCTET_LENGTH:int ORDINAL_POSITION:int IS_NULLABLE SCOPE_CATALOG SCOPE_SCHEMA SCOPE_TABLE
     SOURCE_DATA_TYPE:smallint IS_AUTO_INCREMENT`,
    entries.flat(),
  );
}

/** As in Spark, the built-in ones are listed with each database. */
export async function listFunctions(spark: Session, request: RequestOf<"GetFunctions">): Promise<Result> {
  const matches = matcher(request.name);
  const functionsIn = async (schema: string): Promise<Entry[]> =>
    (await spark.catalog.listFunctions(quoteIfNeeded(schema)))
      .filter(({ name }) => matches(name))
      .map(({ name, description }) => ({
        FUNCTION_CAT: "",
        FUNCTION_SCHEM: schema,
        FUNCTION_NAME: name,
        REMARKS: description,
        FUNCTION_TYPE: RETURNS_UNKNOWN,
        SPECIFIC_NAME: name,
      }));
  const entries = await Promise.all((await databasesOf(spark)).filter(matcher(request.schema)).map(functionsIn));
  return listing("FUNCTION_CAT FUNCTION_SCHEM FUNCTION_NAME REMARKS FUNCTION_TYPE:int SPECIFIC_NAME", entries.flat());
}
