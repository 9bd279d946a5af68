/** An Avro schema, with its names resolved. A recursive one has cycles. */
import { messageOf } from "../../config/errors.js";
import { SqlError } from "../../sql/errors.js";

const PRIMITIVES = ["null", "boolean", "int", "long", "float", "double", "bytes", "string"] as const;
type Primitive = (typeof PRIMITIVES)[number];

/** Where Spark notes the interval that a number stands for. */
export const SQL_TYPE_PROPERTY = "spark.sql.catalyst.type";

const NOTED_TYPES = {
  int: /^interval (year( to month)?|month)$/,
  long: /^(timestamp_ntz|interval (day( to (hour|minute|second))?|hour( to (minute|second))?|minute( to second)?|second))$/,
};

export interface Meaning {
  /** One that does not suit its type is left out, as Avro's specification asks. */
  readonly logical?: string;
  readonly decimal?: { readonly precision: number; readonly scale: number };
  readonly sqlType?: string;
}

interface Named {
  /** Without the namespace, like the aliases. */
  readonly name: string;
  readonly aliases: readonly string[];
}

export interface AvroField extends Named {
  readonly type: AvroType;
  /** As JSON. */
  readonly default: unknown;
}

export type AvroRecord = Named & { readonly kind: "record"; readonly fields: AvroField[] };
export type AvroEnum = Named & { readonly kind: "enum"; readonly symbols: string[]; readonly default: unknown };
export type AvroUnion = { readonly kind: "union"; readonly branches: readonly AvroType[] };

export type AvroType = Meaning &
  (
    | { [Kind in Primitive]: { readonly kind: Kind } }[Primitive]
    | (Named & { readonly kind: "fixed"; readonly size: number })
    | { readonly kind: "array"; readonly items: AvroType }
    | { readonly kind: "map"; readonly values: AvroType }
    | AvroRecord
    | AvroEnum
    | AvroUnion
  );

type JsonObject = Record<string, unknown>;

/** Throws a plain `Error`, to which the caller adds where the text is from. */
export function parseSchema(text: string): AvroType {
  return new SchemaParser().type(JSON.parse(text), "");
}

export function parseGivenSchema(text: string): AvroType {
  try {
    return parseSchema(text);
  } catch (cause) {
    throw new SqlError("INVALID_AVRO_SCHEMA", `The schema in avroSchema is not valid: ${messageOf(cause)}.`);
  }
}

export function presentBranches({ branches }: AvroUnion): AvroType[] {
  return branches.filter(({ kind }) => kind !== "null");
}

/** Spark makes a struct of a union, unless one type holds all its values. */
export function isStructUnion(union: AvroUnion): boolean {
  const kinds = presentBranches(union).map(({ kind }) => kind);
  return kinds.length > 1 && !["int,long", "double,float"].includes(kinds.sort().join());
}

export function describeType(type: AvroType): string {
  if (type.kind === "union") return `[${type.branches.map(describeType).join(", ")}]`;
  if (type.decimal) return `decimal(${type.decimal.precision},${type.decimal.scale})`;
  return "name" in type ? `${type.kind} ${type.name}` : (type.logical ?? type.kind);
}

class SchemaParser {
  private readonly named: Map<string, AvroType> = new Map();

  type(json: unknown, namespace: string): AvroType {
    if (Array.isArray(json)) return { kind: "union", branches: json.map((branch) => this.type(branch, namespace)) };
    if (typeof json === "string") return this.type({ type: json }, namespace);
    const object = asObject(json);
    const { type } = object;
    if (type === undefined) throw new Error("a type is missing");
    if (typeof type !== "string") return this.type(type, namespace);
    if (type === "array") return { kind: type, items: this.type(object.items, namespace) };
    if (type === "map") return { kind: type, values: this.type(object.values, namespace) };
    if (["record", "error", "enum", "fixed"].includes(type)) return this.define(object, namespace);
    const primitive = PRIMITIVES.find((kind) => kind === type);
    if (primitive) return { kind: primitive, ...meaningOf(object) };
    const known = this.named.get(`${namespace}.${type}`) ?? this.named.get(type) ?? this.named.get(`.${type}`);
    if (!known) throw new Error(`the type ${type} is not defined`);
    return known;
  }

  private define(object: JsonObject, outer: string): AvroType {
    const given = asName(object.name);
    const names = { name: shortName(given), aliases: aliasesOf(object) };
    const own = typeof object.namespace === "string" ? object.namespace : outer;
    const namespace = given.includes(".") ? given.slice(0, given.lastIndexOf(".")) : own;
    const register = <Type extends AvroType>(type: Type): Type => {
      this.named.set(`${namespace}.${names.name}`, type);
      return type;
    };
    if (object.type === "enum") {
      const symbols = asList(object.symbols, `the symbols of ${given}`).map(asName);
      return register({ kind: "enum", ...names, symbols, default: object.default });
    }
    if (object.type === "fixed") {
      if (!isCount(object.size)) throw new Error(`${given} lacks its size`);
      return register({ kind: "fixed", ...names, size: object.size, ...meaningOf(object) });
    }
    const record = register<AvroRecord>({ kind: "record", ...names, fields: [] });
    for (const field of asList(object.fields, `the fields of ${given}`).map(asObject)) {
      const type = this.type(field.type, namespace);
      record.fields.push({ name: asName(field.name), aliases: aliasesOf(field), type, default: field.default });
    }
    return record;
  }
}

function meaningOf({ type, logicalType, precision, scale = 0, [SQL_TYPE_PROPERTY]: sqlType }: JsonObject): Meaning {
  if (type === "bytes" || type === "fixed") {
    const isDecimal = logicalType === "decimal" && isCount(precision) && isCount(scale);
    return isDecimal && precision >= Math.max(1, scale) ? { decimal: { precision, scale } } : {};
  }
  const suits = type === "int" ? /^date$/ : /^(local-)?timestamp-(millis|micros|nanos)$/;
  if (type !== "int" && type !== "long") return {};
  if (typeof logicalType === "string" && suits.test(logicalType)) return { logical: logicalType };
  return typeof sqlType === "string" && NOTED_TYPES[type].test(sqlType) ? { sqlType } : {};
}

function isCount(json: unknown): json is number {
  return Number.isSafeInteger(json) && (json as number) >= 0;
}

function shortName(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

function aliasesOf({ aliases = [] }: JsonObject): string[] {
  return asList(aliases, "aliases").map(asName).map(shortName);
}

function asObject(json: unknown): JsonObject {
  if (typeof json === "object" && json !== null) return json as JsonObject;
  throw new Error(json === undefined ? "a type is missing" : `${JSON.stringify(json)} is not a type or a field`);
}

function asName(json: unknown): string {
  if (typeof json === "string" && json !== "") return json;
  throw new Error("a name is missing");
}

function asList(json: unknown, what: string): unknown[] {
  if (Array.isArray(json)) return json;
  throw new Error(`${what} must be an array`);
}
