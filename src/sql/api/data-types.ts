/** Types as programs see them. Inside, a type is plain data. */
import { inspect } from "node:util";
import { checkBoolean, checkWholeNumber, invalidArgument } from "../../rdd/arguments.js";
import { SqlError } from "../errors.js";
import { parseSchema, parseType } from "../parser/parse.js";
import * as plain from "../types/data-type.js";
import { jsonValue, longName, treeString, typeDdl, fieldDdl } from "../types/type-texts.js";

/** A type, its constructor as in Scala's `StringType`, or text such as `"array<int>"`. */
export type TypeLike = DataType | (() => DataType) | string;

/** A struct, its fields, or text such as `"id INT, name STRING"`. */
export type SchemaLike = Struct | readonly Field[] | string;

export class DataType {
  /** Takes a type such as `"array<int>"`, or a schema such as `"id INT, name STRING"`. */
  static fromDDL(text: string): DataType {
    return publicType(typeOrSchema(text));
  }

  /** @internal */
  constructor(readonly plain: plain.DataType) {}

  /** As in `long` or `array`. */
  typeName(): string {
    return longName(this.plain).replace(/\(.*/, "");
  }

  /** As in `bigint` or `array<string>`. */
  simpleString(): string {
    return plain.typeName(this.plain);
  }

  get sql(): string {
    return typeDdl(this.plain);
  }

  /** In Spark's format. */
  json(): string {
    return JSON.stringify(this);
  }

  jsonValue(): unknown {
    return this.toJSON();
  }

  toNullable(): this {
    return publicType(plain.nullableType(this.plain)) as this;
  }

  equals(other: unknown): boolean {
    return other instanceof DataType && other.json() === this.json();
  }

  toJSON(): unknown {
    return jsonValue(this.plain);
  }

  toString(): string {
    return this.simpleString();
  }

  [inspect.custom](): string {
    return this.simpleString();
  }
}

export class Field {
  /** @internal */
  constructor(
    readonly name: string,
    readonly dataType: DataType,
    readonly nullable: boolean,
    readonly metadata: Readonly<Record<string, unknown>>,
  ) {}

  /** As in `id:bigint`. */
  simpleString(): string {
    return `${this.name}:${this.dataType.simpleString()}`;
  }

  toDDL(): string {
    return fieldDdl(plainSchema([this]).fields[0]);
  }

  /** In Spark's format. */
  json(): string {
    return JSON.stringify(this.jsonValue());
  }

  jsonValue(): unknown {
    return { name: this.name, type: this.dataType.toJSON(), nullable: this.nullable, metadata: this.metadata };
  }
}

export class Struct extends DataType {
  declare readonly plain: plain.StructType;
  readonly fields: readonly Field[];

  /** @internal */
  constructor(type: plain.StructType) {
    super(type);
    this.fields = type.fields.map((one) => new Field(one.name, publicType(one.type), one.nullable, one.metadata ?? {}));
  }

  get names(): string[] {
    return this.fields.map(({ name }) => name);
  }

  get length(): number {
    return this.fields.length;
  }

  fieldNames(): string[] {
    return this.names;
  }

  fieldIndex(name: string): number {
    const index = this.names.indexOf(name);
    if (index >= 0) return index;
    throw new SqlError("FIELD_NOT_FOUND", `There is no field \`${name}\`. There are ${this.names.join(", ")}.`);
  }

  /** The field of that name. */
  apply(name: string): Field {
    return this.fields[this.fieldIndex(name)];
  }

  /** Gives a new struct. */
  add(field: Field): Struct;
  add(name: string, type: TypeLike, nullable?: boolean, metadata?: Field["metadata"]): Struct;
  add(field: Field | string, type?: TypeLike, nullable?: boolean, metadata?: Field["metadata"]): Struct {
    const added = typeof field === "string" ? newField(field, type as TypeLike, nullable, metadata) : field;
    return new Struct(plainSchema([...this.fields, added]));
  }

  printTreeString(): void {
    console.log(this.treeString());
  }

  toDDL(): string {
    return this.plain.fields.map(fieldDdl).join(",");
  }

  treeString(levels: number = Infinity): string {
    return treeString(this.plain, levels === Infinity ? levels : checkWholeNumber("The number of levels", levels, 0));
  }

  [Symbol.iterator](): Iterator<Field> {
    return this.fields[Symbol.iterator]();
  }
}

export function newField(
  name: string,
  type: TypeLike,
  nullable: boolean = true,
  metadata: Field["metadata"] = {},
): Field {
  if (typeof name !== "string") throw invalidArgument("A field's name", "a string", name);
  return new Field(name, publicType(plainType(type)), checkBoolean("nullable", nullable), checkMetadata(metadata));
}

export function checkMetadata(metadata: Field["metadata"]): Field["metadata"] {
  if (typeof metadata === "object" && metadata !== null && !Array.isArray(metadata)) return metadata;
  throw invalidArgument("Metadata", 'an object, such as { comment: "In euros" }', metadata);
}

export function publicType(type: plain.DataType): DataType {
  if (type.kind === "struct") return new Struct(type);
  const own = new DataType(type);
  if (type.kind === "decimal") return Object.assign(own, { precision: type.precision, scale: type.scale });
  if (type.kind === "array")
    return Object.assign(own, { elementType: publicType(type.element), containsNull: type.containsNull });
  if (type.kind !== "map") return own;
  const { key, value, valueContainsNull } = type;
  return Object.assign(own, { keyType: publicType(key), valueType: publicType(value), valueContainsNull });
}

export function plainType(type: TypeLike): plain.DataType {
  if (typeof type === "string") return parseType(type);
  const given: unknown = typeof type === "function" ? type() : type;
  if (given instanceof DataType) return given.plain;
  throw invalidArgument("A type", 'text such as "int", or a type such as IntegerType()', type);
}

export function typeOrSchema(text: string): plain.DataType {
  try {
    return parseType(text);
  } catch {
    return parseSchema(text);
  }
}

export function plainSchema(schema: SchemaLike): plain.StructType {
  if (typeof schema === "string") return parseSchema(schema);
  if (schema instanceof Struct) return schema.plain;
  if (!Array.isArray(schema) || !schema.every((field) => field instanceof Field)) {
    throw invalidArgument(
      "A schema",
      'text such as "id INT, name STRING", or a StructType with an array of StructFields',
      schema,
    );
  }
  return plain.structOf(
    schema.map(({ name, dataType, nullable, metadata }) =>
      plain.field(name, dataType.plain, nullable, Object.keys(metadata).length > 0 ? metadata : undefined),
    ),
  );
}
