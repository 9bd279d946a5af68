/** From the engine's values to those that programs see. */
import type { Conf } from "../../config/conf.js";
import { SqlError } from "../errors.js";
import type { DataType, Field } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import { Decimal } from "./decimal.js";
import { rowMaker, type Row } from "./row.js";

/** The settings that choose between JavaScript's types. */
export interface RowMapping {
  readonly bigint: "number" | "bigint";
  readonly timestamp: "date" | "micros";
}

export const DAY_MILLIS = 86_400_000;

type Reader = (value: never) => unknown;

export function rowMapping(conf: Conf): RowMapping {
  return { bigint: conf.read("firesteel.sql.bigint"), timestamp: conf.read("firesteel.sql.timestamp") };
}

function exactNumber(value: bigint, place: string): number {
  if (value >= -(2n ** 53n) && value <= 2n ** 53n) return Number(value);
  throw new SqlError(
    "BIGINT_OUT_OF_RANGE",
    `\`${place}\` holds ${value}, and a JavaScript number is exact only to 2^53. ` +
      "Set firesteel.sql.bigint=bigint, or cast the column to STRING.",
  );
}

function dateAt(millis: number, place: string): Date {
  const date = new Date(millis);
  if (!Number.isNaN(date.getTime())) return date;
  throw new SqlError("DATETIME_OVERFLOW", `\`${place}\` holds a day that no Date can. Cast the column to STRING.`);
}

/** Gives nothing where the two are the same. */
function conversion(type: DataType, mapping: RowMapping, place: string): Reader | undefined {
  switch (type.kind) {
    case "bigint":
    case "dayTime":
      return mapping.bigint === "bigint" ? undefined : (value: bigint) => exactNumber(value, place);
    case "decimal":
      return (value: bigint) => new Decimal(value, type.scale);
    case "date":
      return (days: number) => dateAt(days * DAY_MILLIS, place);
    case "timestamp":
    case "timestamp_ntz":
      if (mapping.timestamp === "micros") return undefined;
      return (micros: bigint) => dateAt(Number((micros < 0n ? micros - 999n : micros) / 1000n), place);
    case "interval": {
      const micros = valueReader({ kind: "bigint" }, mapping, place);
      return ([months, days, rest]: Value[]) => ({ months, days, microseconds: micros(rest) });
    }
    case "array": {
      const element = valueReader(type.element, mapping, place);
      return (elements: Value[]) => elements.map(element);
    }
    case "map": {
      const [key, value] = [type.key, type.value].map((inner) => valueReader(inner, mapping, place));
      return (pairs: Value[][]) => new Map(pairs.map((pair) => [key(pair[0]), value(pair[1])]));
    }
    case "struct":
      return rowReader(type.fields, mapping, `${place}.`);
    default:
      return undefined;
  }
}

/** @param place What errors call the value. */
export function valueReader(type: DataType, mapping: RowMapping, place: string): (value: Value) => unknown {
  const convert = conversion(type, mapping, place);
  return convert ? (value) => (value === null ? null : convert(value as never)) : (value) => value;
}

export function rowReader(
  fields: readonly Field[],
  mapping: RowMapping,
  prefix: string = "",
): (values: Value[]) => Row {
  const readers = fields.map(({ name, type }) => valueReader(type, mapping, prefix + name));
  const makeRow = rowMaker(fields.map(({ name }) => name));
  return (values) => makeRow(readers.map((read, index) => read(values[index])));
}
