/** What a value must be to be stored in a column, and what becomes of it. */
import { findColumn } from "../catalog/columns.js";
import type { ColumnRecord } from "../catalog/records.js";
import { fittedToLength } from "../catalog/sized-text.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { SqlError } from "../errors.js";
import { contextOf } from "../functions/bind.js";
import { cast } from "../functions/casts/cast.js";
import { partsSql } from "../functions/casts/nested.js";
import { alwaysFits, isDatetime, isExact } from "../functions/casts/rules.js";
import { parseDeclaredType, parseExpression, parseType } from "../parser/parse.js";
import { call, raise, sql } from "../plan/call.js";
import { isConstant } from "../plan/constant.js";
import { literal, type Expr } from "../plan/expr.js";
import { ifElse, isNull } from "../plan/logic.js";
import { exprsOf } from "../plan/plan-tree.js";
import { fieldAt, makeStruct } from "../plan/structs.js";
import type { SqlSettings } from "../settings.js";
import { selectOf } from "../syntax/build.js";
import { isNested, isNumeric, sameType, STRING, typeSql, type DataType, type StructType } from "../types/data-type.js";
import { typeDdl } from "../types/type-texts.js";

interface Target {
  /** The column, and the fields down to this value. */
  readonly path: string;
  readonly byName: boolean;
  readonly settings: SqlSettings;
}

function incompatible(subclass: string, { path }: Target, problem: string): SqlError {
  return new SqlError(`INCOMPATIBLE_DATA_FOR_TABLE.${subclass}`, `The table's column \`${path}\` ${problem}`);
}

function isAssignable(from: DataType, to: DataType): boolean {
  if (isNested(from) || isNested(to)) return false;
  if (from.kind === to.kind || to.kind === "string") return true;
  return (isNumeric(from) && isNumeric(to)) || (isDatetime(from) && isDatetime(to));
}

function assignedStruct(value: Expr, from: StructType, to: StructType, target: Target): Expr {
  const places = to.fields.map(({ name }, at) => {
    const found = target.byName ? findColumn(from.fields, name, target.settings) : from.fields.at(at);
    if (found) return from.fields.indexOf(found);
    throw incompatible(
      target.byName ? "CANNOT_FIND_DATA" : "STRUCT_MISSING_FIELDS",
      target,
      `has the field \`${name}\`, which the value lacks. Add it.`,
    );
  });
  if (from.fields.length > to.fields.length)
    throw incompatible("EXTRA_STRUCT_FIELDS", target, `is ${typeSql(to)}, but the value has more fields. Drop them.`);
  const struct = makeStruct(
    to.fields.map(({ name, type }, at) => [
      name,
      assigned(fieldAt(value, places[at]), type, { ...target, path: `${target.path}.${name}` }),
    ]),
  );
  const type = parseType(typeDdl(to));
  return ifElse(isNull(value), literal(null, type), { ...struct, type });
}

function assignedScalar(value: Expr, to: DataType, target: Target): Expr {
  const { type: from } = value;
  const context = contextOf(target.settings);
  if (target.settings.conf.read("spark.sql.storeAssignmentPolicy") === "LEGACY")
    return cast(value, to, "legacy", context);
  if (!isAssignable(from, to))
    throw incompatible(
      "CANNOT_SAFELY_CAST",
      target,
      `is ${typeSql(to)}, and cannot safely take ${typeSql(from)}. Cast the value.`,
    );
  if (!isExact(to) || (to.kind === "decimal" && alwaysFits(from, to))) return cast(value, to, "ansi", context);
  const fitted = cast(value, to, "try", context);
  const problem = ` does not fit in \`${target.path}\`, which is ${typeSql(to)}. Use try_cast to store NULL.`;
  const failure = raise("CAST_OVERFLOW_IN_TABLE_INSERT", value, problem);
  return call("store", [value], to, sql`CASE WHEN ${value} IS NOT NULL THEN coalesce(${fitted}, ${failure}) END`);
}

/** @param to May hold CHAR and VARCHAR. */
function assigned(value: Expr, to: DataType, target: Target): Expr {
  const { type: from } = value;
  if (sameType(from, to)) return value;
  const plain = parseType(typeDdl(to));
  if (from.kind === "void") return contextOf(target.settings).cast(value, plain);
  if (to.kind === "string" && to.declared)
    return fittedToLength(assigned(value, STRING, target), to.declared, target.path);
  if (from.kind === "struct" && to.kind === "struct") return assignedStruct(value, from, to, target);
  if (from.kind !== to.kind || !isNested(to)) return assignedScalar(value, plain, target);
  return call(
    "store",
    [value],
    plain,
    partsSql(value, to, (part, type) => assigned(part, type, target)),
  );
}

export function storedValue(value: Expr, { name, type }: ColumnRecord, byName: boolean, settings: SqlSettings): Expr {
  return assigned(value, parseDeclaredType(type), { path: name, byName, settings });
}

export function defaultValue(session: SqlSession, column: ColumnRecord): Expr {
  if (column.default === undefined) return literal(null, parseType(column.type));
  const invalid = (subclass: string, problem: string): SqlError =>
    new SqlError(`INVALID_DEFAULT_VALUE.${subclass}`, `The default ${column.default} of \`${column.name}\` ${problem}`);
  try {
    const environment = session.resolver.environment({ ...session.vantage, seesTemporary: false });
    const [value] = exprsOf(session.analyze(selectOf([parseExpression(column.default)]), environment).plan);
    if (!isConstant(value)) throw invalid("NOT_CONSTANT", "is not a constant. Give one.");
    return storedValue(value, column, false, session.settings);
  } catch (error) {
    if (!(error instanceof SqlError) || error.errorClass.startsWith("INVALID_DEFAULT_VALUE")) throw error;
    throw invalid(
      error.errorClass.startsWith("INCOMPATIBLE") ? "DATA_TYPE" : "UNRESOLVED_EXPRESSION",
      `cannot be stored. ${error.message}`,
    );
  }
}
