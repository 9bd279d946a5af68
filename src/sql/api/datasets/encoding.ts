/** Between a program's records and the columns of a Dataset. */
import { node } from "../../../rdd/handle.js";
import type { RDD } from "../../../rdd/rdd.js";
import type { SqlSession } from "../../catalog/sql-session.js";
import { SqlError } from "../../errors.js";
import { rowsPlan } from "../../execution/rdd-input.js";
import { newAttribute } from "../../plan/expr.js";
import { asValues } from "../../rows/rdd-rows.js";
import { layoutOf, mergedOutline, NO_RECORDS, outlineOfRecords, type Outline } from "../../rows/record-outline.js";
import { rowWriter } from "../../rows/writing.js";
import { aliasOf, callOf, castOf, STAR } from "../../syntax/build.js";
import type { Syntax } from "../../syntax/tree.js";
import { structOf, typeName, type DataType } from "../../types/data-type.js";
import { joined, type JoinOn } from "../combinations.js";
import { Struct } from "../data-types.js";
import { columnsFor, Encoder } from "../encoders.js";
import { Frame } from "../frame-handle.js";
import { reconciled } from "../reshaping.js";

/** An encoder that needs no data. */
export type FullEncoder = Encoder<unknown> & { readonly type: DataType };

export function isFull(encoder: Encoder<unknown> | undefined): encoder is FullEncoder {
  return encoder?.type !== undefined;
}

export function encoderOfFrame({ form, output }: Frame): FullEncoder {
  return new Encoder(form, form.kind === "value" ? output[0].type : structOf(output)) as FullEncoder;
}

function completed(outline: Outline, partial?: Encoder<unknown>): FullEncoder {
  const { form, type } = layoutOf(outline);
  const isKept = partial?.form.kind === "row" && partial.form.type && form.kind === "row";
  return new Encoder(isKept ? partial.form : form, type) as FullEncoder;
}

/** Reads all the records, unless the encoder has its type. */
export async function learntEncoder(records: RDD<unknown>, given?: Encoder<unknown>): Promise<FullEncoder> {
  if (isFull(given)) return given;
  const outlines = await records.mapPartitions(outlineOfRecords).collect();
  return completed(
    outlines.reduce((a, b) => mergedOutline(a, b), NO_RECORDS),
    given,
  );
}

export function encodedFrame(session: SqlSession, records: RDD<unknown>, { form, type }: FullEncoder): Frame {
  const fields = columnsFor(form, type);
  const values = asValues(records[node], { fields, isBare: form.kind === "value" });
  return new Frame(session, { plan: rowsPlan(values, fields) }, form);
}

/** The frame, or how to find it. */
export function frameOfRecords(
  session: SqlSession,
  records: RDD<unknown>,
  given?: Encoder<unknown>,
): Frame | (() => Promise<Frame>) {
  if (isFull(given)) return encodedFrame(session, records, given);
  return async () => encodedFrame(session, records, await learntEncoder(records, given));
}

export function localDataset(session: SqlSession, records: readonly unknown[], given?: Encoder<unknown>): Frame {
  if (records.length === 0 && !isFull(given)) {
    const message = "There are no records to learn a schema from. Give an encoder, such as Encoders.STRING().";
    throw new SqlError("CANNOT_INFER_EMPTY_SCHEMA", message);
  }
  const { form, type } = isFull(given) ? given : completed(outlineOfRecords(records)[0], given);
  const fields = columnsFor(form, type);
  const rows = records.map(rowWriter(fields, form.kind === "value"));
  return new Frame(session, { plan: { kind: "local", output: fields.map(newAttribute), rows } }, form);
}

/** Rows are matched by name, and tuples and bare values by position. */
export function viewedAs(source: Frame, { form, type }: Encoder<unknown>): Frame {
  if (form.kind === "row") return (type?.kind === "struct" ? reconciled(source, new Struct(type)) : source).as(form);
  const [have, count] = [source.output, form.kind === "tuple" ? form.parts.length : 1];
  if (have.length !== count) {
    throw new SqlError(
      "UNSUPPORTED_DESERIALIZER.FIELD_NUMBER_MISMATCH",
      `The encoder does not fit the columns ${have.map(({ name }) => name).join(", ")}. Select ${count} first.`,
    );
  }
  if (!type) return source.as(form);
  const items = columnsFor(form, type).map((wanted, at) => {
    const column = source.column(have[at]);
    const fits = typeName(wanted.type) === typeName(have[at].type);
    return fits ? column : aliasOf(castOf(column, wanted.type), have[at].name);
  });
  return source.select(items).as(form);
}

/** Each side is packed before the join, so that a missing one is null, and not a record of nulls. */
export function joinedInPairs(left: Frame, right: Frame, on: JoinOn, how: string): Frame {
  if (/semi|anti/i.test(how))
    throw new SqlError("INVALID_JOIN_TYPE_FOR_JOINWITH", `joinWith cannot make a ${how} join. Use join.`);
  const names = ["the left record", "the right record"];
  const [first, second] = [left, right].map((side, at) => {
    const record = side.form.kind === "value" ? side.columns[0] : callOf("struct", side.columns);
    return side.select([STAR, aliasOf(record, names[at])]);
  });
  const pair = names.map((name, at): Syntax => aliasOf({ kind: "name", parts: [name] }, `_${at + 1}`));
  return joined(first, second, on, how)
    .select(pair)
    .as({ kind: "tuple", parts: [left.form, right.form] });
}
