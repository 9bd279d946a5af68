/** What a PARTITION (…) clause says. */
import { fieldOf, findColumn, partitionColumns } from "../catalog/columns.js";
import { fullName } from "../catalog/names.js";
import type { PartitionValues, TableRecord } from "../catalog/records.js";
import { projected } from "../catalog/scans.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { SqlError } from "../errors.js";
import { contextOf } from "../functions/bind.js";
import { constantOf, isConstant } from "../plan/constant.js";
import { exprsOf } from "../plan/plan-tree.js";
import { oneRow } from "../analyzer/scope.js";
import { selectOf } from "../syntax/build.js";
import type { PartitionSpec } from "../syntax/table-statement.js";
import type { Syntax } from "../syntax/tree.js";
import type { ColumnRecord } from "../catalog/records.js";
import { STRING } from "../types/data-type.js";
import { storedValue } from "./assignment.js";

/** For each partition column, its text. Undefined leaves it open. */
export type Wanted = readonly (string | null | undefined)[];

export function requirePartitioned(table: TableRecord): void {
  if (table.partitionBy.length > 0) return;
  throw new SqlError("INVALID_PARTITION_OPERATION.PARTITION_SCHEMA_IS_EMPTY", `${fullName(table)} is not partitioned.`);
}

async function valueText(session: SqlSession, syntax: Syntax, column: ColumnRecord): Promise<string | null> {
  const { settings } = session;
  const [given] = exprsOf(session.analyze(selectOf([syntax])).plan);
  if (!isConstant(given))
    throw new SqlError("PARSE_SYNTAX_ERROR", "A partition's value must be a constant.", syntax.position);
  const { cast } = contextOf({ ...settings, ansi: true });
  const text = cast(storedValue(cast(cast(given, STRING), fieldOf(column).type), column, false, settings), STRING);
  const constant = constantOf(text);
  const value =
    constant === undefined
      ? (await session.runner.collect(projected(oneRow().plan, [["value", text]]), settings))[0][0]
      : constant;
  if (value !== "") return value as string | null;
  throw new SqlError("INVALID_PARTITION_SPEC", "A partition's value cannot be empty text. Use NULL.", syntax.position);
}

export async function wantedBy(session: SqlSession, table: TableRecord, spec: PartitionSpec): Promise<Wanted> {
  const columns = partitionColumns(table);
  const wanted: (string | null | undefined)[] = columns.map(() => undefined);
  for (const [name, syntax] of spec) {
    const column = findColumn(columns, name, session.settings);
    if (!column) {
      const others =
        columns.length > 0 ? `It is partitioned by (${table.partitionBy.join(", ")}).` : "It is not partitioned.";
      throw new SqlError("PARTITIONS_NOT_FOUND", `\`${name}\` is no partition column of ${fullName(table)}. ${others}`);
    }
    if (syntax) wanted[columns.indexOf(column)] = await valueText(session, syntax, column);
  }
  return wanted;
}

export async function onePartition(
  session: SqlSession,
  table: TableRecord,
  spec: PartitionSpec,
): Promise<PartitionValues> {
  const wanted = await wantedBy(session, table, spec);
  if (!wanted.includes(undefined)) return wanted as PartitionValues;
  throw new SqlError(
    "INVALID_PARTITION_SPEC",
    `Give a value for each of ${table.partitionBy.join(", ")} in PARTITION (…).`,
  );
}
