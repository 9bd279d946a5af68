import { publicType, type Struct } from "../../sql/api/data-types.js";
import type { DataSourceReader, DataSourceReadRequest } from "../../sql/data-sources/contract.js";
import { zoneOf } from "../../sql/functions/temporal/zones.js";
import { parseSchema } from "../../sql/parser/parse.js";
import { DECLARED_TYPE_KEY, field, sameType, structOf, type DataType, type Field } from "../../sql/types/data-type.js";
import { Conditions } from "./conditions.js";
import { Connection } from "./connection.js";
import { dialectOf, type Database } from "./database.js";
import type { Column, Dialect } from "./dialect.js";
import { flagOption, invalidOptions, wholeOption, type Options } from "./options.js";
import { strides } from "./strides.js";
import { columnNamed, readTable, selectOf, subquery, type Table } from "./table.js";

export const READ_OPTIONS: readonly string[] = [
  ...["dbtable", "query", "prepareQuery", "customSchema", "preferTimestampNTZ", "pushDownPredicate", "pushDownLimit"],
  ...["partitionColumn", "lowerBound", "upperBound", "numPartitions", "predicates"],
];

export async function jdbcReader(
  database: Database,
  options: Options,
  { schema }: DataSourceReadRequest,
): Promise<DataSourceReader<string | undefined>> {
  const { dbtable, query, preparequery } = options;
  if (!dbtable?.trim() === !query?.trim()) throw invalidOptions("Give either the option dbtable or the option query.");
  const from = dbtable?.trim() || subquery(query);
  const prefix = preparequery === undefined ? "" : `${preparequery}\n`;
  const dialect = await dialectOf(database.address.scheme);
  const found = await Connection.using(database, {}, (connection) => connection.describe(from, prefix));
  const stored = flagOption(options, "preferTimestampNTZ") ? found.map(withoutZone) : found;
  const columns = schema
    ? schema.plain.fields.map(({ name, type }) => retyped(columnNamed(stored, name, "The schema"), type))
    : customized(stored, options.customschema);
  const table: Table = { database, prefix, from, columns, takesLimit: flagOption(options, "pushDownLimit", true) };
  const predicates = predicatesOf(options, stored, dialect, database);
  const conditions = new Conditions(columns, dialect, zoneOf(database.timeZone));
  const takesFilters = flagOption(options, "pushDownPredicate", true);

  return {
    schema: publicType(structOf(columns.map(fieldOf))) as Struct,
    partitions: () => (predicates.length > 0 ? predicates : [undefined]),
    read: readTable.bind(undefined, table),
    filterSupport(filter) {
      const condition = takesFilters ? conditions.of(filter) : undefined;
      return condition ? (condition.isExact ? "exact" : "partial") : "none";
    },
    describe(scan) {
      const sql = selectOf(table, dialect, undefined, scan).sql.replaceAll("\n", " ");
      return `${database.address.label}, numPartitions=${Math.max(1, predicates.length)}: ${sql}`;
    },
  };
}

function fieldOf({ name, type, padding }: Column): Field {
  return field(
    name,
    type,
    true,
    padding && type.kind === "string" ? { [DECLARED_TYPE_KEY]: `char(${padding})` } : undefined,
  );
}

/** Only for columns that store no zone. */
function withoutZone(column: Column): Column {
  if (column.type.kind !== "timestamp" || column.hasZone) return column;
  const isPlain = column.comparison === "near" && !column.hasNullZeroDates;
  return { ...column, type: { kind: "timestamp_ntz" }, comparison: isPlain ? "same" : column.comparison };
}

function customized(columns: readonly Column[], customSchema: string | undefined): readonly Column[] {
  const fields: readonly Field[] = customSchema?.trim() ? parseSchema(customSchema).fields : [];
  const types = new Map(fields.map(({ name, type }) => [columnNamed(columns, name, "customSchema"), type]));
  return columns.map((column) => retyped(column, types.get(column) ?? column.type));
}

/** The database would compare by the stored type, so it gets no filters on this one. */
function retyped(column: Column, type: DataType): Column {
  if (sameType(column.type, type)) return column;
  const { name, form, hasNullZeroDates, epochUnit } = column;
  if (type.kind === "string") return { name, type };
  // What reads a column as text or as an array may not suit another type.
  const keepsForm = form !== "json" || type.kind === "array";
  const selected = keepsForm && column.type.kind !== "string" ? column.selected : undefined;
  return { name, type, selected, form: keepsForm ? form : undefined, hasNullZeroDates, epochUnit };
}

function predicatesOf(
  options: Options,
  columns: readonly Column[],
  dialect: Dialect,
  { timeZone }: Database,
): string[] {
  const { partitioncolumn, lowerbound: lowerBound, upperbound: upperBound, predicates } = options;
  const count = wholeOption(options, "numPartitions", 1);
  const given = [partitioncolumn, lowerBound, upperBound].filter((option) => option !== undefined);
  if (given.length === 0) return predicates === undefined ? [] : parsePredicates(predicates);
  if (given.length < 3 || count === undefined || predicates !== undefined)
    throw invalidOptions("Give all of partitionColumn, lowerBound, upperBound and numPartitions, or else predicates.");
  const column = columnNamed(columns, partitioncolumn.replace(/^(["`])(.*)\1$/, "$2"), "partitionColumn");
  return strides({ column, lowerBound, upperBound, count }, dialect, zoneOf(timeZone));
}

function parsePredicates(text: string): string[] {
  try {
    const list: unknown = JSON.parse(text);
    if (Array.isArray(list) && list.length > 0 && list.every((item) => typeof item === "string")) return list;
  } catch {
    // The error below says what is wanted.
  }
  throw invalidOptions('predicates must be a list of one or more conditions, as in ["id < 10", "id >= 10"].');
}
