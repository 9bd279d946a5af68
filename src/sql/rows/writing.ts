/** From a program's values to the engine's. Nothing is changed quietly: what does not fit its type is an error. */
import { types } from "node:util";
import { preview } from "../../rdd/arguments.js";
import { SqlError } from "../errors.js";
import { BIGINT, INT, typeSql, type DataType, type DecimalType, type Field } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import { Decimal } from "./decimal.js";
import { DAY_MILLIS } from "./reading.js";
import { OrderedRow, Row } from "./row.js";

/** Gives undefined for what it cannot take. */
type Conversion = readonly [expected: string, convert: (given: unknown) => Value | undefined];

const BITS = { tinyint: 8, smallint: 16, int: 32, yearMonth: 32, bigint: 64, dayTime: 64 } as const;

function whole(bits: number): Conversion {
  const convert = (given: unknown): Value | undefined => {
    const isExact = typeof given === "bigint" || (Number.isInteger(given) && Math.abs(given as number) <= 2 ** 53);
    const value = isExact ? BigInt(given as number) : undefined;
    if (value === undefined || BigInt.asIntN(bits, value) !== value) return undefined;
    return bits === 64 ? value : Number(value);
  };
  return [
    bits === 64 ? "a whole number up to 2^53, or a bigint of 64 bits" : `a whole number of ${bits} bits`,
    convert,
  ];
}

function decimal({ precision, scale }: DecimalType): Conversion {
  const limit = 10n ** BigInt(precision);
  const convert = (given: unknown): Value | undefined => {
    const isText = typeof given === "string" && /^[+-]?(\d+\.?\d*|\.\d+)$/.test(given);
    if (!(given instanceof Decimal || typeof given === "bigint" || Number.isFinite(given) || isText)) return undefined;
    const { unscaled } = Decimal.from(given as Decimal).round(scale);
    return unscaled < limit && unscaled > -limit ? unscaled : undefined;
  };
  return [`a Decimal with at most ${precision - scale} digits before the point`, convert];
}

function millisOf(given: unknown): number | undefined {
  return types.isDate(given) && !Number.isNaN(given.getTime()) ? given.getTime() : undefined;
}

export function isRecord(given: unknown): given is Row {
  if (typeof given !== "object" || given === null || given instanceof Decimal) return false;
  return Object.prototype.toString.call(given) === "[object Object]";
}

function struct(fields: readonly Field[], prefix: string): Conversion {
  const writers = fields.map(({ name, type, nullable }) => valueWriter(type, nullable, prefix + name));
  const names = fields.map(({ name }) => name);
  // Getters of a class count, and what every object inherits does not.
  const isInherited = names.map((name) => name in Object.prototype);
  const convert = (given: unknown): Value | undefined => {
    const isOrdered = given instanceof OrderedRow && Row.names(given).join("\0") === names.join("\0");
    const values = isOrdered ? Row.values(given) : given;
    if (Array.isArray(values)) {
      return values.length === fields.length ? writers.map((write, index) => write(values[index])) : undefined;
    }
    if (
      !isRecord(values) ||
      (names.length > 0 && !names.some((name) => name in values) && Object.keys(values).length > 0)
    ) {
      return undefined;
    }
    return names.map((name, index) =>
      writers[index](isInherited[index] && !Object.hasOwn(values, name) ? null : values[name]),
    );
  };
  return [`an object with the properties ${names.join(", ")}, or an array of ${names.length}`, convert];
}

function conversion(type: DataType, place: string): Conversion {
  switch (type.kind) {
    case "void":
      return ["null", () => undefined];
    case "boolean":
      return ["true or false", (given) => (typeof given === "boolean" ? given : undefined)];
    case "string":
      return [
        "a string",
        (given) => (/^(string|number|bigint|boolean)$/.test(typeof given) ? String(given) : undefined),
      ];
    case "float":
    case "double": {
      const rounded = type.kind === "float" ? Math.fround : Number;
      return ["a number", (given) => (/^(number|bigint)$/.test(typeof given) ? rounded(Number(given)) : undefined)];
    }
    case "decimal":
      return decimal(type);
    case "binary":
      return ["a Uint8Array", (given) => (types.isUint8Array(given) ? new Uint8Array(given) : undefined)];
    case "date":
      return [
        "a valid Date",
        (given) => (millisOf(given) === undefined ? undefined : Math.floor(Number(given) / DAY_MILLIS)),
      ];
    case "timestamp":
    case "timestamp_ntz": {
      const [, micros] = whole(64);
      const convert = (given: unknown): Value | undefined => {
        const millis = millisOf(given);
        return millis === undefined ? (typeof given === "bigint" ? micros(given) : undefined) : BigInt(millis) * 1000n;
      };
      return ["a valid Date, or a bigint of microseconds", convert];
    }
    case "interval": {
      const parts = Object.entries({ months: INT, days: INT, microseconds: BIGINT });
      return struct(
        parts.map(([name, part]) => ({ name, type: part, nullable: false })),
        `${place}.`,
      );
    }
    case "array": {
      const element = valueWriter(type.element, type.containsNull, `${place}[]`);
      const isList = (given: unknown): given is Iterable<unknown> =>
        Array.isArray(given) || types.isSet(given) || types.isTypedArray(given);
      return ["an array", (given) => (isList(given) ? Array.from(given, (item) => element(item)) : undefined)];
    }
    case "map": {
      const key = valueWriter(type.key, false, `a key of ${place}`);
      const value = valueWriter(type.value, type.valueContainsNull, `${place}[]`);
      const entries = (given: unknown): [unknown, unknown][] | undefined =>
        types.isMap(given) ? [...given] : isRecord(given) ? Object.entries(given) : undefined;
      return ["a Map", (given) => entries(given)?.map((entry) => [key(entry[0]), value(entry[1])])];
    }
    case "struct":
      return struct(type.fields, place && `${place}.`);
    default:
      return whole(BITS[type.kind]);
  }
}

/** `undefined` is null. @param place What errors call the value. Without one, it is a whole row. */
export function valueWriter(type: DataType, nullable: boolean, place: string): (given: unknown) => Value {
  const [expected, convert] = conversion(type, place);
  const subject = place ? `\`${place}\` (${typeSql(type)})` : "A row";
  return (given) => {
    if (given === null || given === undefined) {
      if (nullable) return null;
      throw new SqlError("FIELD_NOT_NULLABLE", `${subject} may not be null. Give it a value, or change the schema.`);
    }
    const value = convert(given);
    if (value !== undefined) return value;
    throw new SqlError(
      "FIELD_DATA_TYPE_UNACCEPTABLE",
      `${subject} must be ${expected}, but is ${preview(given)}. Convert the value, or change the schema.`,
    );
  };
}

/** @param isBare Whether each record is the one column's value, and not a row. */
export function rowWriter(fields: readonly Field[], isBare: boolean): (record: unknown) => Value[] {
  const whole = valueWriter({ kind: "struct", fields }, false, "");
  const isRow = (record: unknown): boolean => fields.length !== 1 || Array.isArray(record) || isRecord(record);
  return (record) => whole(isBare || !isRow(record) ? [record] : record) as Value[];
}
