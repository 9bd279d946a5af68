/** DataFrames from a program's own data. */
import { checkPartitionCount, invalidArgument } from "../../rdd/arguments.js";
import { engineOf } from "../../rdd/engine.js";
import { node } from "../../rdd/handle.js";
import { RDD } from "../../rdd/rdd.js";
import type { SqlSession } from "../catalog/sql-session.js";
import { SqlError } from "../errors.js";
import { rowsPlan } from "../execution/rdd-input.js";
import { newAttribute } from "../plan/expr.js";
import { mergedType, typeOfRecords } from "../rows/inference.js";
import { asValues } from "../rows/rdd-rows.js";
import { rowWriter } from "../rows/writing.js";
import { callOf } from "../syntax/build.js";
import { VOID, type DataType, type Field } from "../types/data-type.js";
import type { SchemaLike, TypeLike } from "./data-types.js";
import { columnsFor, encoderOf } from "./encoders.js";
import { Frame } from "./frame-handle.js";
import { valueSyntax } from "./operands.js";
import { withNames } from "./projections.js";

/** A schema, the type of bare values, or only the columns' names. */
export type Shape = SchemaLike | TypeLike | readonly string[];

interface Layout {
  readonly fields: readonly Field[];
  /** Whether each record is the one column's value, and not a row. */
  readonly isBare: boolean;
}

function isNames(shape: Shape | undefined): shape is readonly string[] {
  return Array.isArray(shape) && shape.length > 0 && shape.every((name) => typeof name === "string");
}

function givenLayout(shape: SchemaLike | TypeLike): Layout {
  const { form, type = VOID } = encoderOf(shape);
  return { fields: columnsFor(form, type), isBare: form.kind === "value" };
}

export function localRecords(data: Iterable<unknown>): unknown[] {
  if (typeof data === "object" && Symbol.iterator in Object(data)) return [...data];
  throw invalidArgument("The data", "an array or an RDD", data);
}

export function ownRdd<T>(session: SqlSession, records: RDD<T>): RDD<T> {
  if (engineOf(records[node]) === session.shared.engine) return records;
  throw new SqlError("RDD_OF_ANOTHER_SESSION", "This RDD belongs to a session that has stopped. Make it again.");
}

/** Objects that have all the names are read by name. Anything else is renamed by position. */
function inferred(type: DataType, names: readonly string[] | undefined, build: (layout: Layout) => Frame): Frame {
  if (type.kind !== "struct") {
    const message = 'There are no rows to learn a schema from. Give one, such as "id INT, name STRING".';
    throw new SqlError("CANNOT_INFER_EMPTY_SCHEMA", message);
  }
  const found = build({ fields: type.fields, isBare: false });
  if (!names) return found;
  const present = type.fields.map(({ name }) => name);
  if (names.every((name) => present.includes(name)))
    return found.select(names.map((name) => found.columns[present.indexOf(name)]));
  return withNames(found, names);
}

export function localFrame(session: SqlSession, data: Iterable<unknown>, shape?: Shape): Frame {
  const records = localRecords(data);
  const build = ({ fields, isBare }: Layout): Frame =>
    new Frame(session, {
      plan: { kind: "local", output: fields.map(newAttribute), rows: records.map(rowWriter(fields, isBare)) },
    });
  if (shape !== undefined && !isNames(shape)) return build(givenLayout(shape));
  return inferred(typeOfRecords(records)[0], shape, build);
}

/** Without a schema it reads all the records, so that a late fraction or property cannot be missed. */
export function rddFrame(session: SqlSession, records: RDD<unknown>, shape?: Shape): Frame | Promise<Frame> {
  ownRdd(session, records);
  const build = (layout: Layout): Frame =>
    new Frame(session, { plan: rowsPlan(asValues(records[node], layout), layout.fields) });
  if (shape !== undefined && !isNames(shape)) return build(givenLayout(shape));
  return records
    .mapPartitions(typeOfRecords)
    .collect()
    .then((types) =>
      inferred(
        types.reduce((a, b) => mergedType(a, b), VOID),
        shape,
        build,
      ),
    );
}

export function rangeFrame(session: SqlSession, bounds: readonly (number | bigint)[], partitions?: number): Frame {
  const wrong = bounds.findIndex((bound) => typeof bound !== "bigint" && !Number.isSafeInteger(bound));
  if (wrong >= 0) throw invalidArgument("Each argument of range", "a whole number", bounds[wrong]);
  const args = [...bounds, ...(partitions === undefined ? [] : [checkPartitionCount(partitions)])].map(valueSyntax);
  return new Frame(session, session.analyze({ kind: "tableFunction", call: callOf("range", args) }));
}
