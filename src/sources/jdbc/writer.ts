import type { DataSourceWriter, DataSourceWriteRequest } from "../../sql/data-sources/contract.js";
import { SqlError } from "../../sql/errors.js";
import { Connection } from "./connection.js";
import type { Database } from "./database.js";
import { definitionOf, nameParts, storedType, unquoted } from "./definition.js";
import type { Column } from "./dialect.js";
import { insertRows, type Inserted } from "./inserting.js";
import { choiceOption, flagOption, invalidOptions, wholeOption, type Options } from "./options.js";
import { ATTEMPT_COLUMN, columnsOfTable, Staging, type Preparation } from "./staging.js";
import { columnNamed } from "./table.js";

export const WRITE_OPTIONS: readonly string[] = [
  ...["batchsize", "isolationLevel", "truncate", "cascadeTruncate"],
  ...["createTableOptions", "createTableColumnTypes", "staging"],
];

const BATCH_ROWS = 1000;
const ISOLATION_LEVELS = {
  NONE: "NONE",
  READ_UNCOMMITTED: "READ UNCOMMITTED",
  READ_COMMITTED: "READ COMMITTED",
  REPEATABLE_READ: "REPEATABLE READ",
  SERIALIZABLE: "SERIALIZABLE",
};

export async function jdbcWriter(
  database: Database,
  options: Options,
  { schema, mode, signal }: DataSourceWriteRequest,
): Promise<DataSourceWriter<Inserted> | undefined> {
  if (options.dbtable === undefined)
    throw invalidOptions("The option dbtable is missing. It names the table to write.");
  const { fields } = schema.plain;
  if (fields.length === 0) throw new SqlError("EMPTY_SCHEMA_NOT_SUPPORTED_FOR_DATASOURCE", "A table needs a column.");
  const parts = nameParts(options.dbtable.trim());
  const table = parts.join(".");
  const level = choiceOption(options, "isolationLevel", ISOLATION_LEVELS) ?? ISOLATION_LEVELS.READ_COMMITTED;
  const batchRows = wholeOption(options, "batchsize", 1) ?? BATCH_ROWS;
  const maxTasks = wholeOption(options, "numPartitions", 1);
  const [truncates, cascades] = [flagOption(options, "truncate"), flagOption(options, "cascadeTruncate")];
  if (cascades && database.address.scheme !== "postgresql")
    throw invalidOptions("Only PostgreSQL has cascadeTruncate.");
  const isStaged = flagOption(options, "staging", true);
  const writing = (into: string, columns: readonly Column[], attemptColumn?: string): DataSourceWriter<Inserted> => {
    const [types, isolation] = [fields.map(({ type }) => type), level === "NONE" ? undefined : level];
    const insertion = { database, table: into, columns, types, attemptColumn, batchRows, isolation };
    return { maxTasks, write: insertRows.bind(undefined, insertion) };
  };

  return Connection.using(database, { signal, mayCreate: true }, async (connection) => {
    const { dialect } = connection;
    const existing = await columnsOfTable(connection, table);
    if (existing && mode === "ignore") return undefined;
    if (existing && mode === "error")
      throw new SqlError(
        "TABLE_OR_VIEW_ALREADY_EXISTS",
        `${table} exists. Choose the mode append, overwrite or ignore.`,
      );
    for (const field of fields) storedType(field, dialect);
    const isKept = existing && (mode === "append" || truncates);
    const columns = isKept
      ? fields.map(({ name }) => columnNamed(existing, name, `What is written to ${table}`))
      : fields;

    if (!isStaged) {
      if (!existing || mode !== "append")
        throw invalidOptions("staging=false is only for appending to a table that exists.");
      return writing(table, columns);
    }
    const obstacle =
      existing && mode === "overwrite" && (await dialect.obstacleToOverwrite?.(parts.map(unquoted), connection.run));
    if (obstacle) throw new SqlError("FAILED_JDBC.OVERWRITE", `${table} cannot be overwritten: ${obstacle}.`);

    const kept: Preparation = mode === "append" ? { kind: "keep" } : { kind: "clear", cascades };
    const preparation: Preparation = isKept
      ? kept
      : { kind: "create", definition: definitionOf(fields, options, dialect), ifExists: mode };
    const staging = new Staging(database, parts, preparation);
    try {
      return {
        ...writing(
          staging.table,
          await staging.create(
            connection,
            columns.map(({ name }) => name),
          ),
          ATTEMPT_COLUMN,
        ),
        commit: (inserted) => staging.commit(inserted, signal),
        abort: () => staging.drop(),
      };
    } catch (error) {
      await staging.drop();
      throw error;
    }
  });
}
