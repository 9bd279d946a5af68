/** From a program's exact values to a database's cells. */
import { SqlError } from "../../sql/errors.js";
import { dateText, timestampText } from "../../sql/functions/temporal/datetime-text.js";
import { offsetOf, offsetText, UTC, type Zone } from "../../sql/functions/temporal/zones.js";
import type { Decimal } from "../../sql/rows/decimal.js";
import { DAY_MILLIS } from "../../sql/rows/reading.js";
import { isIntegral, type DataType } from "../../sql/types/data-type.js";
import type { Cell, Column, Dialect } from "./dialect.js";

type Encode = (value: never) => Cell;

/** @param column The one that the values are written to or compared with. */
export function encoder(type: DataType, column: Column, dialect: Dialect, zone: Zone): (value: unknown) => Cell {
  const encode = encoding(type, column, dialect, zone);
  return (value) => (value === null ? null : encode(value as never));
}

export function textWithOffset(micros: bigint, zone: Zone): string {
  return timestampText(micros, zone) + offsetText(offsetOf(micros, zone));
}

function encoding(type: DataType, column: Column, dialect: Dialect, zone: Zone): Encode {
  switch (type.kind) {
    case "boolean":
      return (value: boolean) => Number(value);
    case "float":
    case "double":
      return (value: number) => {
        if (dialect.hasNaN || !Number.isNaN(value)) return value;
        throw new SqlError(
          "FAILED_JDBC.VALUE",
          `\`${column.name}\` holds NaN, which this database cannot store. Replace it with nanvl.`,
        );
      };
    case "decimal":
      // PostgreSQL does not take 1.00 for an integer.
      if (isIntegral(column.type)) return (value: Decimal) => value.toString().replace(/\.0+$/, "");
      return (value: Decimal) => value.toString();
    case "date":
      return (value: Date) => withEra(dateText(value.getTime() / DAY_MILLIS));
    case "timestamp":
      return (micros: bigint) => withEra(dialect.timestampCell(micros, zone, column));
    case "timestamp_ntz":
      return (micros: bigint) => withEra(timestampText(micros, UTC));
    case "array": {
      const element = encoder(type.element, column, dialect, zone);
      const item = (cell: Cell): string =>
        type.element.kind === "array" && cell !== null ? String(cell) : arrayItem(cell);
      return (values: unknown[]) => `{${values.map((value) => item(element(value))).join(",")}}`;
    }
    default:
      return (value: Cell) => value;
  }
}

/** Databases have no year 0, and no sign before a year. */
function withEra(cell: Cell): Cell {
  if (typeof cell !== "string" || /^[1-9]/.test(cell)) return cell;
  return cell.replace(/^([+-]?\d+)(.*)$/, (_, written: string, rest: string) => {
    const year = Number(written);
    return `${String(year > 0 ? year : 1 - year).padStart(4, "0")}${rest}${year > 0 ? "" : " BC"}`;
  });
}

function arrayItem(cell: Cell): string {
  if (cell === null) return "NULL";
  const text = cell instanceof Uint8Array ? `\\x${Buffer.from(cell).toString("hex")}` : String(cell);
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}
