/** Reads Avro's plain values as SQL's. */
import { SqlError } from "../../sql/errors.js";
import { typeSql, type DataType, type DecimalType } from "../../sql/types/data-type.js";
import { decimalText, type Value } from "../../sql/types/value.js";
import type { AvroInput } from "./binary.js";
import type { AvroType, Meaning } from "./schema.js";

export type Decode<Result = Value> = (input: AvroInput) => Result;

/** Spark's words: leave old dates as they are, move them from the Julian calendar, or fail where that would matter. */
export const CALENDARS = ["CORRECTED", "LEGACY", "EXCEPTION"] as const;
export type Calendar = (typeof CALENDARS)[number];

export interface LeafPlace {
  readonly path: string;
  readonly column: string;
  readonly calendar: Calendar;
}

const FIRST_GREGORIAN_DAY = -141_427;
const MICROS_A_DAY = 86_400_000_000n;
const START_OF_1900 = -25_567n * MICROS_A_DAY;
const LATEST_MICROS = 2n ** 63n - 1n;

/**
 * `undefined` if the one cannot be read as the other.
 * @param read What the reader's schema has promoted `stored` to.
 */
export function leafDecoder(stored: AvroType, read: AvroType, type: DataType, place: LeafPlace): Decode | undefined {
  // The writer knew best what the numbers mean.
  const meaning: Meaning = stored.logical || stored.decimal ? stored : read;
  switch (stored.kind) {
    case "boolean":
      return type.kind === "boolean" ? (input) => input.byte() !== 0 : undefined;
    case "int":
    case "long":
      if (read.kind === "float") return isAsWide(type, "float") ? (input) => Math.fround(input.number()) : undefined;
      if (read.kind === "double") return type.kind === "double" ? (input) => Number(input.long()) : undefined;
      return read.kind === "int" ? intDecoder(meaning, type, place) : longDecoder(meaning, type, place);
    case "float":
      return isAsWide(type, read.kind) ? (input) => input.view.getFloat32(input.pass(4), true) : undefined;
    case "double":
      return type.kind === "double" ? (input) => input.view.getFloat64(input.pass(8), true) : undefined;
    case "string":
    case "bytes":
    case "fixed": {
      const lengthOf: Decode<number> = stored.kind === "fixed" ? () => stored.size : (input) => input.number();
      if (type.kind === "binary") return (input) => input.slice(lengthOf(input));
      if (!meaning.decimal) return type.kind === "string" ? (input) => input.text(lengthOf(input)) : undefined;
      return type.kind === "decimal" ? decimalDecoder(lengthOf, meaning.decimal.scale, type, place) : undefined;
    }
    default:
      return undefined;
  }
}

function isAsWide({ kind }: DataType, read: AvroType["kind"]): boolean {
  return kind === "double" || kind === read;
}

function intDecoder({ logical }: Meaning, type: DataType, place: LeafPlace): Decode | undefined {
  const within =
    (bits: number): Decode =>
    (input) => {
      const value = input.number();
      if ((value << (32 - bits)) >> (32 - bits) === value) return value;
      throw bits === 32 ? new Error("an int is too long") : outOfRange(String(value), type, place);
    };
  switch (type.kind) {
    // Both are written as ints, so a table of them must be able to read its own files.
    case "tinyint":
    case "smallint":
      return within(type.kind === "tinyint" ? 8 : 16);
    case "int":
    case "double":
    case "yearMonth":
      return within(32);
    case "bigint":
      return (input) => input.long();
    case "date":
      return (input) => dayOf(input.number(), place);
    case "timestamp_ntz":
      return logical === "date" ? (input) => BigInt(dayOf(input.number(), place)) * MICROS_A_DAY : undefined;
    default:
      return undefined;
  }
}

function longDecoder({ logical, sqlType }: Meaning, type: DataType, place: LeafPlace): Decode | undefined {
  if (type.kind === "bigint" || type.kind === "dayTime") return (input) => input.long();
  const isLocal = type.kind === "timestamp_ntz";
  if (type.kind !== "timestamp" && !isLocal) return undefined;
  const unit = logical ?? (sqlType === "timestamp_ntz" ? "micros" : "millis");
  if (logical && !logical.startsWith(isLocal ? "local-timestamp" : "timestamp")) return undefined;
  const micros: Decode<bigint> = unit.endsWith("micros")
    ? (input) => input.long()
    : unit.endsWith("nanos")
      ? (input) => floorDivide(input.long(), 1000n)
      : (input) => {
          const value = input.long() * 1000n;
          if (value < LATEST_MICROS && value > -LATEST_MICROS) return value;
          throw outOfRange(`${value / 1000n} milliseconds`, type, place);
        };
  if (isLocal || place.calendar === "CORRECTED") return micros;
  // Old timestamps also depend on how the writer's Java saw its time zone before 1900, so they are refused.
  return (input) => {
    const value = micros(input);
    if (value < START_OF_1900) throw ancient("a time before 1900", place);
    return value;
  };
}

export function floorDivide(value: bigint, divisor: bigint): bigint {
  return (value < 0n ? value - divisor + 1n : value) / divisor;
}

/** The calendars drift apart by three days in four centuries, counted from March of the year 0. */
function dayOf(stored: number, place: LeafPlace): number {
  if (stored >= FIRST_GREGORIAN_DAY || place.calendar === "CORRECTED") return stored;
  if (place.calendar === "EXCEPTION") throw ancient("a date before 1582-10-15", place);
  const century = Math.floor((4 * (stored + 719_470) + 3) / 146_100);
  return stored - (century - Math.floor(century / 4) - 2);
}

function decimalDecoder(lengthOf: Decode<number>, scale: number, type: DecimalType, place: LeafPlace): Decode {
  const limit = 10n ** BigInt(type.precision);
  const factor = 10n ** BigInt(Math.min(Math.abs(type.scale - scale), 1000));
  return (input) => {
    const stored = bigEndian(input, lengthOf(input));
    const half = stored < 0n ? -factor / 2n : factor / 2n;
    const value = type.scale === scale ? stored : type.scale > scale ? stored * factor : (stored + half) / factor;
    if (value < limit && value > -limit) return value;
    throw outOfRange(decimalText(stored, Math.min(scale, 1000)), type, place);
  };
}

function bigEndian(input: AvroInput, length: number): bigint {
  const start = input.pass(length);
  if (length <= 6) return length === 0 ? 0n : BigInt(input.bytes.readIntBE(start, length));
  if (length === 8) return input.view.getBigInt64(start);
  if (length > 1024) throw new Error(`a decimal has ${length} bytes`);
  return BigInt.asIntN(8 * length, BigInt(`0x${input.bytes.toString("hex", start, start + length)}`));
}

function outOfRange(value: string, type: DataType, { path, column }: LeafPlace): SqlError {
  return new SqlError(
    "NUMERIC_VALUE_OUT_OF_RANGE",
    `\`${column}\` in ${path} has the value ${value}, which does not fit ${typeSql(type)}. Give a schema with a wider type.`,
  );
}

function ancient(what: string, { path, column }: LeafPlace): SqlError {
  return new SqlError(
    "INCONSISTENT_BEHAVIOR_CROSS_VERSION.READ_ANCIENT_DATETIME",
    `\`${column}\` in ${path} has ${what}, which may be in the calendar of Spark 2. Have Spark write it again with its rebase modes set to CORRECTED.`,
  );
}
