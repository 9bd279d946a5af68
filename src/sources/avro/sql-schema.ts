/** The columns that Spark gives to an Avro schema. */
import { SqlError } from "../../sql/errors.js";
import { parseType } from "../../sql/parser/parse.js";
import * as types from "../../sql/types/data-type.js";
import type { DataType, Field } from "../../sql/types/data-type.js";
import { describeType, isStructUnion, presentBranches } from "./schema.js";
import type { AvroRecord, AvroType, AvroUnion } from "./schema.js";

export interface Naming {
  /** With it, a union's members are named after their types, and not numbered. */
  readonly memberPrefix?: string;
  /** How often a record may occur on one path. At 0, a recursive schema is refused. */
  readonly recursionDepth: number;
}

const PLAIN: Record<Exclude<AvroType["kind"], "record" | "array" | "map" | "union">, DataType> = {
  null: types.VOID,
  boolean: types.BOOLEAN,
  int: types.INT,
  long: types.BIGINT,
  float: types.FLOAT,
  double: types.DOUBLE,
  string: types.STRING,
  enum: types.STRING,
  bytes: types.BINARY,
  fixed: types.BINARY,
};

const LOGICAL: Partial<Record<string, DataType>> = {
  date: types.DATE,
  "timestamp-millis": types.TIMESTAMP,
  "timestamp-micros": types.TIMESTAMP,
  "local-timestamp-millis": types.TIMESTAMP_NTZ,
  "local-timestamp-micros": types.TIMESTAMP_NTZ,
};

/** A few named types that each use the one before twice would unfold without end. */
const MOST_FIELDS = 100_000;

export function columnsOf(schema: AvroType, naming: Naming, origin: string): readonly Field[] {
  const type = new Unfolding(naming, origin).typeOf(schema, []);
  if (type?.kind === "struct") return type.fields;
  throw new SqlError(
    "INVALID_AVRO_SCHEMA",
    `The Avro schema in ${origin} is ${describeType(schema)}. Only records can be read as rows.`,
  );
}

class Unfolding {
  private fields: number = 0;

  constructor(
    private readonly naming: Naming,
    private readonly origin: string,
  ) {}

  /** `undefined` for what lies too deep in a recursive schema. */
  typeOf(type: AvroType, within: readonly AvroRecord[]): DataType | undefined {
    if (type.kind === "record") return this.record(type, within);
    if (type.kind === "union") return this.union(type, within);
    if (type.kind === "array" || type.kind === "map") {
      const inner = this.typeOf(type.kind === "array" ? type.items : type.values, within);
      return inner && (type.kind === "array" ? types.arrayOf(inner) : types.mapOf(types.STRING, inner));
    }
    if (type.sqlType) return parseType(type.sqlType);
    if (!type.decimal) return LOGICAL[type.logical ?? ""] ?? PLAIN[type.kind];
    if (type.decimal.precision <= types.MAX_PRECISION) return { kind: "decimal", ...type.decimal };
    throw new SqlError(
      "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION",
      `${this.origin} has a ${describeType(type)}, but SQL's have at most ${types.MAX_PRECISION} digits. Give a schema with a narrower DECIMAL, or BINARY.`,
    );
  }

  private record(record: AvroRecord, within: readonly AvroRecord[]): DataType | undefined {
    const depth = within.filter((outer) => outer === record).length;
    if (depth > 0 && this.naming.recursionDepth === 0) {
      throw new SqlError(
        "AVRO_RECURSIVE_SCHEMA",
        `The record ${record.name} in ${this.origin} contains itself, which no SQL type can. Set the option recursiveFieldMaxDepth to the number of levels to keep.`,
      );
    }
    return depth > 0 && depth >= this.naming.recursionDepth
      ? undefined
      : this.struct(record.fields, [...within, record]);
  }

  private union(union: AvroUnion, within: readonly AvroRecord[]): DataType | undefined {
    const present = presentBranches(union);
    if (!isStructUnion(union)) {
      if (present.length === 2) return present.some(({ kind }) => kind === "long") ? types.BIGINT : types.DOUBLE;
      return present.length === 0 ? types.VOID : this.typeOf(present[0], within);
    }
    const prefix = this.naming.memberPrefix;
    const members = present.map((type, at) => ({
      name: prefix === undefined ? `member${at}` : prefix + ("name" in type ? type.name : type.kind),
      type,
    }));
    // A member is known by its place, so none can be left out.
    return types.structOf(members.map(({ name, type }) => types.field(name, this.typeOf(type, within) ?? types.VOID)));
  }

  private struct(fields: AvroRecord["fields"], within: readonly AvroRecord[]): DataType {
    if ((this.fields += fields.length) > MOST_FIELDS) {
      throw new SqlError(
        "INVALID_AVRO_SCHEMA",
        `The Avro schema in ${this.origin} unfolds to more than ${MOST_FIELDS} fields. Give a schema with those that you need.`,
      );
    }
    return types.structOf(
      fields.flatMap(({ name, type }) => {
        const own = this.typeOf(type, within);
        return own ? [types.field(name, own)] : [];
      }),
    );
  }
}
