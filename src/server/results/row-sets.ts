/** Columns and rows as the protocol carries them. */
import { floatText } from "../../sql/functions/casts/java-text.js";
import type { DataType, Field } from "../../sql/types/data-type.js";
import type { Value } from "../../sql/types/value.js";
import { PROTOCOL, type Column, type Description, type RowSet } from "../calls.js";
import { HIVE_TYPES } from "./hive-types.js";
import { valueText } from "./value-text.js";

/** What stands in the place of a null. */
const BLANKS: Record<keyof Column, Value> = {
  bool: false,
  byte: 0,
  i16: 0,
  i32: 0,
  i64: 0n,
  double: 0,
  string: "",
  binary: new Uint8Array(),
};

export function describeColumns(fields: readonly Field[], protocol: number): Description[] {
  return fields.map(({ name, type, metadata }, place) => {
    const isUnknown = protocol < PROTOCOL.v8 && (type.kind === "yearMonth" || type.kind === "dayTime");
    const qualifiers =
      type.kind === "decimal"
        ? { byName: new Map((["precision", "scale"] as const).map((part) => [part, { number: type[part] }])) }
        : undefined;
    const primitive = { id: HIVE_TYPES[isUnknown ? "string" : type.kind].id, qualifiers };
    const comment = typeof metadata?.comment === "string" ? metadata.comment : "";
    return { name, type: { entries: [{ primitive }] }, position: place + 1, comment };
  });
}

function carried(value: Value, type: DataType, timeZone: string): Value {
  // Widened by its digits, so that 1.1 does not arrive as 1.100000023841858.
  if (type.kind === "float") return Number(floatText(value as number));
  return HIVE_TYPES[type.kind].carrier || type.kind === "string" ? value : valueText(value, type, timeZone);
}

export function rowSetOf(fields: readonly Field[], rows: readonly Value[][], start: number, timeZone: string): RowSet {
  const columns = fields.map(({ type }, place): Column => {
    const { carrier = "string" } = HIVE_TYPES[type.kind];
    const nulls = new Uint8Array(Math.ceil(rows.length / 8));
    const values = rows.map((row, index) => {
      if (row[place] !== null) return carried(row[place], type, timeZone);
      nulls[index >> 3] |= 1 << (index & 7);
      return BLANKS[carrier];
    });
    return { [carrier]: { values, nulls } };
  });
  return { start: BigInt(start), rows: [], columns };
}
