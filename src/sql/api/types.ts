/** Spark's type constructors. Each works with `new` and without, and on the right of `instanceof`. */
import { checkBoolean, checkWholeNumber, invalidArgument } from "../../rdd/arguments.js";
import { unsupported } from "../errors.js";
import * as plain from "../types/data-type.js";
import { DataType, Field, newField, plainSchema, plainType, publicType, Struct } from "./data-types.js";
import type { SchemaLike, TypeLike } from "./data-types.js";
import { schemaFromJson } from "./schema-json.js";

export { DataType } from "./data-types.js";

export interface Constructor<Args extends unknown[], Made> {
  (...args: Args): Made;
  new (...args: Args): Made;
}

function constructorOf<Args extends unknown[], Made>(
  make: (...args: Args) => Made,
  isInstance: (value: unknown) => boolean,
): Constructor<Args, Made> {
  function construct(...args: Args): Made {
    return make(...args);
  }
  return Object.defineProperty(construct, Symbol.hasInstance, { value: isInstance }) as Constructor<Args, Made>;
}

function typeConstructor<Args extends unknown[], Made extends DataType = DataType>(
  kind: plain.DataType["kind"],
  make: (...args: Args) => plain.DataType,
): Constructor<Args, Made> {
  return constructorOf(
    (...args) => publicType(make(...args)) as Made,
    (value) => value instanceof DataType && value.plain.kind === kind,
  );
}

type Simple = Constructor<[], DataType>;

const simple = (type: plain.DataType): Simple => typeConstructor(type.kind, () => type);

export const NullType: Simple = simple(plain.VOID);
export const BooleanType: Simple = simple(plain.BOOLEAN);
export const ByteType: Simple = simple(plain.TINYINT);
export const ShortType: Simple = simple(plain.SMALLINT);
export const IntegerType: Simple = simple(plain.INT);
export const LongType: Simple = simple(plain.BIGINT);
export const FloatType: Simple = simple(plain.FLOAT);
export const DoubleType: Simple = simple(plain.DOUBLE);
export const StringType: Simple = simple(plain.STRING);
export const BinaryType: Simple = simple(plain.BINARY);
export const DateType: Simple = simple(plain.DATE);
export const TimestampType: Simple = simple(plain.TIMESTAMP);
export const TimestampNTZType: Simple = simple(plain.TIMESTAMP_NTZ);
export const CalendarIntervalType: Simple = simple(plain.INTERVAL);

function refused(name: string, remedy: string): Constructor<unknown[], never> {
  const refuse = (): never => {
    throw unsupported(name, remedy);
  };
  return constructorOf(refuse, () => false);
}

type Refused = ReturnType<typeof refused>;

export const CharType: Refused = refused("CharType", "Use StringType.");
export const VarcharType: Refused = refused("VarcharType", "Use StringType.");
export const TimeType: Refused = refused("TimeType", "Use DayTimeIntervalType, or text.");
export const VariantType: Refused = refused("VariantType", "Use a struct, or JSON text with F.get_json_object.");
export const GeometryType: Refused = refused("GeometryType", "Use BinaryType.");
export const GeographyType: Refused = refused("GeographyType", "Use BinaryType.");

type Interval = Constructor<[startField?: number, endField?: number], DataType>;

/** Spark numbers the units from 0, the largest first. */
function interval(kind: "yearMonth" | "dayTime", units: readonly string[]): Interval {
  return typeConstructor(kind, (start?: number, end: number = start ?? units.length - 1) => {
    const first = checkWholeNumber("startField", start ?? 0, 0, units.length - 1);
    const last = checkWholeNumber("endField", end, first, units.length - 1);
    return { kind, start: units[first], end: units[last] } as plain.DataType;
  });
}

export const YearMonthIntervalType: Interval = interval("yearMonth", ["year", "month"]);
export const DayTimeIntervalType: Interval = interval("dayTime", ["day", "hour", "minute", "second"]);

export type DecimalType = DataType & { readonly precision: number; readonly scale: number };
export const DecimalType: Constructor<[precision?: number, scale?: number], DecimalType> = typeConstructor(
  "decimal",
  (precision = 10, scale = 0) =>
    plain.decimalType(
      checkWholeNumber("precision", precision, 1, plain.MAX_PRECISION),
      checkWholeNumber("scale", scale, 0, precision),
    ),
);

export type ArrayType = DataType & { readonly elementType: DataType; readonly containsNull: boolean };
export const ArrayType: Constructor<[elementType: TypeLike, containsNull?: boolean], ArrayType> = typeConstructor(
  "array",
  (element, containsNull = true) => plain.arrayOf(plainType(element), checkBoolean("containsNull", containsNull)),
);

export type MapType = DataType & {
  readonly keyType: DataType;
  readonly valueType: DataType;
  readonly valueContainsNull: boolean;
};
export const MapType: Constructor<[keyType: TypeLike, valueType: TypeLike, valueContainsNull?: boolean], MapType> =
  typeConstructor("map", (key, value, containsNull = true) =>
    plain.mapOf(plainType(key), plainType(value), checkBoolean("valueContainsNull", containsNull)),
  );

export type StructField = Field;
export const StructField: Constructor<Parameters<typeof newField>, StructField> = constructorOf(
  newField,
  (value) => value instanceof Field,
);

export type StructType = Struct;
export const StructType: Constructor<[fields?: SchemaLike], StructType> & {
  fromDDL(text: string): StructType;
  fromJson(json: string | object): StructType;
} = Object.assign(
  typeConstructor<[fields?: SchemaLike], StructType>("struct", (fields = []) => plainSchema(fields)),
  {
    fromDDL(text: string): StructType {
      if (typeof text !== "string") throw invalidArgument("DDL", "a string", text);
      return new Struct(plainSchema(text));
    },
    /** Reads what `json()` gives, here or in Spark. */
    fromJson: (json: string | object): StructType => new Struct(schemaFromJson(json)),
  },
);
