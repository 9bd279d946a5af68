/** From a database's cells to a program's values. What does not fit its column's type is an error. */
import { currentTask } from "../../executor/worker/task-run.js";
import { preview } from "../../rdd/arguments.js";
import { SqlError } from "../../sql/errors.js";
import { dayOf, MICROS } from "../../sql/functions/temporal/calendar.js";
import { readTimestamp } from "../../sql/functions/temporal/datetime-text.js";
import { toInstant, toLocal, type Zone } from "../../sql/functions/temporal/zones.js";
import { Decimal } from "../../sql/rows/decimal.js";
import { DAY_MILLIS } from "../../sql/rows/reading.js";
import { typeSql, type DataType, type DecimalType } from "../../sql/types/data-type.js";
import type { Cell, Column } from "./dialect.js";

/** Gives undefined for what it cannot read. */
type Decode = (cell: NonNullable<Cell>) => unknown;

const BITS = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };
const NUMBER = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?\s*$/i;
const ZERO_DATE = /^(0000-00-\d\d|\d{4}-00-\d\d|\d{4}-\d\d-00)/;
const INFINITIES: ReadonlyMap<unknown, string> = new Map([
  ["infinity", "9999-12-31 23:59:59.999"],
  ["-infinity", "0001-01-01 00:00:00"],
]);
const JULIAN_DAY_OF_1970 = 2_440_587.5;
/** As milliseconds, a smaller number is before 1974. It is more likely seconds. */
const LEAST_LIKELY_MILLIS = 10n ** 11n;

export function decoder(column: Column, zone: Zone): (cell: Cell) => unknown {
  const decode = decoding(column.type, column, zone);
  return (cell) => {
    if (cell === null) return null;
    const value = decode(column.form === "json" ? (JSON.parse(cell as string) as string) : cell);
    if (value !== undefined) return value;
    const message = `The column \`${column.name}\` holds ${preview(cell)}, which is no ${typeSql(column.type)}.`;
    throw new SqlError("FAILED_JDBC.VALUE", `${message} ${remedyFor(cell, column)}`);
  };
}

function remedyFor(cell: Cell, { name, type, form }: Column): string {
  if (typeof cell === "string" && ZERO_DATE.test(cell) && form !== "loose")
    return "Add zeroDateTimeBehavior=CONVERT_TO_NULL to the URL to read it as null.";
  if (typeof cell === "bigint" && /date|timestamp/.test(type.kind))
    return "Add date_precision=seconds or date_precision=milliseconds to the URL to say what it counts.";
  return `Choose another type with the option customSchema, as in "${name} STRING".`;
}

function decoding(type: DataType, column: Column, zone: Zone): Decode {
  switch (type.kind) {
    case "string": {
      const { padding } = column;
      if (padding) return (cell) => String(cell) + " ".repeat(Math.max(0, padding - [...String(cell)].length));
      return (cell) => (cell instanceof Uint8Array ? Buffer.from(cell).toString() : String(cell));
    }
    case "binary":
      return (cell) => {
        if (cell instanceof Uint8Array) return cell;
        const isHex = column.form === "hex" || (column.form === "json" && String(cell).startsWith("\\x"));
        return isHex ? Buffer.from(String(cell).slice(2), "hex") : Buffer.from(String(cell));
      };
    case "boolean":
      return (cell) => {
        if (typeof cell === "string" && /^(t|true|f|false)$/i.test(cell)) return /^t/i.test(cell);
        const whole = wholeOf(cell, column);
        return whole === undefined ? undefined : whole !== 0n;
      };
    case "tinyint":
    case "smallint":
    case "int":
    case "bigint":
      return (cell) => {
        const whole = wholeOf(cell, column);
        return whole !== undefined && BigInt.asIntN(BITS[type.kind], whole) === whole ? whole : undefined;
      };
    case "float":
    case "double":
      return (cell) => {
        if (typeof cell !== "string") return typeof cell === "object" ? undefined : Number(cell);
        return NUMBER.test(cell) || /^(NaN|-?Infinity)$/.test(cell) ? Number(cell) : undefined;
      };
    case "decimal":
      return decimalDecoding(type, column);
    case "date":
    case "timestamp":
    case "timestamp_ntz":
      return (cell) => {
        if (column.hasNullZeroDates && ZERO_DATE.test(String(cell))) return null;
        const time = timeOf(cell, column, zone);
        if (!time) return undefined;
        if (type.kind === "timestamp") return time.instant ?? toInstant(time.local, zone);
        return type.kind === "date" ? new Date(dayOf(time.local) * DAY_MILLIS) : time.local;
      };
    case "array": {
      const element = decoding(type.element, column, zone);
      return (cell) => {
        if (!Array.isArray(cell) || (type.element.kind !== "array" && cell.some(Array.isArray))) return undefined;
        const elements = (cell as Cell[]).map((one) => (one === null ? null : element(one)));
        return elements.includes(undefined) ? undefined : elements;
      };
    }
    default:
      return () => undefined;
  }
}

function wholeOf(cell: NonNullable<Cell>, { form }: Column): bigint | undefined {
  if (typeof cell === "bigint") return cell;
  if (typeof cell === "number") return Number.isInteger(cell) ? BigInt(cell) : undefined;
  if (typeof cell !== "string") return form === "bits" ? BigInt(`0x${Buffer.from(cell).toString("hex")}`) : undefined;
  if (/^-?\d+$/.test(cell)) return BigInt(cell);
  const number = NUMBER.test(cell) ? new Decimal(cell) : undefined;
  return number?.round().minus(number).unscaled === 0n ? number.round().unscaled : undefined;
}

function decimalDecoding(type: DecimalType, { name, form }: Column): Decode {
  const limit = 10n ** BigInt(type.precision);
  // A double's last digits are noise, so rounding them loses nothing.
  let mayWarn = form !== "loose";
  return (cell) => {
    if (typeof cell === "object" || !NUMBER.test(String(cell))) return undefined;
    const exact = new Decimal(cell);
    const rounded = exact.scale === type.scale ? exact : exact.round(type.scale);
    if (mayWarn && exact.scale > type.scale && rounded.minus(exact).unscaled !== 0n) {
      mayWarn = false;
      currentTask()?.warn(
        `Values of \`${name}\` were rounded to fit ${typeSql(type)}. The option customSchema sets another type.`,
      );
    }
    return rounded.unscaled < limit && rounded.unscaled > -limit ? rounded : undefined;
  };
}

/** The time on a clock, and the instant if the cell settles it. */
function timeOf(cell: NonNullable<Cell>, column: Column, zone: Zone): { local: bigint; instant?: bigint } | undefined {
  if (typeof cell === "object") return undefined;
  const instant = instantOf(cell, column);
  if (instant !== undefined) return { local: toLocal(instant, zone), instant };
  if (typeof cell !== "string") return undefined;
  const written = readTimestamp(cell.endsWith(" BC") ? withSignedYear(cell) : (INFINITIES.get(cell) ?? cell));
  if (!written) return undefined;
  const local = BigInt(written.days ?? 0) * MICROS.day + written.time;
  return { local, instant: written.zone && toInstant(local, written.zone) };
}

function instantOf(cell: string | number | bigint, { form, epochUnit }: Column): bigint | undefined {
  if (form === "unixSeconds") return NUMBER.test(String(cell)) ? new Decimal(cell).round(6).unscaled : undefined;
  if (form !== "loose" || typeof cell === "string") return undefined;
  if (typeof cell === "bigint") {
    const isMillis = cell === 0n || cell >= LEAST_LIKELY_MILLIS || cell <= -LEAST_LIKELY_MILLIS;
    return epochUnit === undefined && !isMillis ? undefined : cell * (epochUnit ?? 1000n);
  }
  if (!Number.isFinite(cell)) return undefined;
  if (epochUnit !== undefined) return BigInt(Math.round(cell * Number(epochUnit)));
  const isJulianDay = cell >= 0 && cell < 3 * JULIAN_DAY_OF_1970;
  return isJulianDay ? BigInt(Math.round((cell - JULIAN_DAY_OF_1970) * DAY_MILLIS)) * 1000n : undefined;
}

function withSignedYear(text: string): string {
  return text.replace(/^(\d+)(.*) BC$/, (_, year, rest) => `-${String(year - 1).padStart(4, "0")}${rest}`);
}
