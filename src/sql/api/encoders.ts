/** Says what type a Dataset's records have, so that no job has to find out. */
import { invalidArgument } from "../../rdd/arguments.js";
import { parseType } from "../parser/parse.js";
import { AS_ROWS, AS_VALUES, type RecordClass, type RecordForm } from "../rows/record-form.js";
import type { Decimal } from "../rows/decimal.js";
import type { Row } from "../rows/row.js";
import { field, structOf, type DataType, type Field } from "../types/data-type.js";
import { plainSchema, plainType, typeOrSchema, type SchemaLike, type TypeLike } from "./data-types.js";

export class Encoder<T> {
  /** Never set: it carries the type. */
  declare readonly record?: T;

  /** @internal Without a type, the data decides. */
  constructor(
    readonly form: RecordForm,
    readonly type?: DataType,
  ) {}
}

/** An encoder, a schema, or the type of bare values. */
export type Encoding<T = unknown> = Encoder<T> | SchemaLike | TypeLike;

export function encoderOf<T>(given: Encoding<T>): Encoder<T> {
  if (given instanceof Encoder) return given;
  const type =
    typeof given === "string"
      ? typeOrSchema(given)
      : Array.isArray(given)
        ? plainSchema(given)
        : plainType(given as TypeLike);
  return new Encoder(type.kind === "struct" ? AS_ROWS : AS_VALUES, type);
}

export function optionalEncoder<T>(given: Encoding<T> | undefined): Encoder<T> | undefined {
  return given === undefined ? undefined : encoderOf(given);
}

/** The columns that records of this form and type have. */
export function columnsFor(form: RecordForm, type: DataType): readonly Field[] {
  return form.kind !== "value" && type.kind === "struct" ? type.fields : [field("value", type)];
}

function ofValues<T>(type: string): () => Encoder<T> {
  return () => new Encoder(AS_VALUES, parseType(type));
}

/** With a class, records are its instances. Its constructor is not run. */
function product<T = Row>(type?: RecordClass<T>, schema?: SchemaLike): Encoder<T> {
  return new Encoder({ kind: "row", type }, schema === undefined ? undefined : plainSchema(schema));
}

function tuple<const Parts extends readonly Encoding[]>(
  ...given: Parts
): Encoder<{ -readonly [At in keyof Parts]: Parts[At] extends Encoder<infer T> ? T : unknown }> {
  const parts = given.map(encoderOf);
  const fields = parts.map(({ type }, at) => {
    if (type) return field(`_${at + 1}`, type);
    throw invalidArgument(
      "A part of a tuple",
      "an encoder with a schema, as in Encoders.product(Class, schema)",
      given[at],
    );
  });
  const form: RecordForm = { kind: "tuple", parts: parts.map((part) => part.form) };
  return new Encoder(form, structOf(fields));
}

export const Encoders = Object.freeze({
  BOOLEAN: ofValues<boolean>("boolean"),
  BYTE: ofValues<number>("tinyint"),
  SHORT: ofValues<number>("smallint"),
  INT: ofValues<number>("int"),
  LONG: ofValues<number>("bigint"),
  FLOAT: ofValues<number>("float"),
  DOUBLE: ofValues<number>("double"),
  DECIMAL: ofValues<Decimal>("decimal(38,18)"),
  STRING: ofValues<string>("string"),
  BINARY: ofValues<Uint8Array>("binary"),
  DATE: ofValues<Date>("date"),
  TIMESTAMP: ofValues<Date>("timestamp"),
  row: <T = Row>(schema: SchemaLike): Encoder<T> => product<T>(undefined, schema),
  product,
  bean: product,
  tuple,
});
