/** What footers say of the values in their columns. */
import { isUtf8 } from "node:buffer";
import type { ColumnStatistics } from "../../sql/plan/relation.js";
import { sameType, type DataType } from "../../sql/types/data-type.js";
import type { Value } from "../../sql/types/value.js";
import { order, type ValueRange } from "../files/pruning.js";
import type { Chunk, RowGroup } from "./footer.js";
import { calendarOf, type Calendars } from "./old-calendar.js";
import { countsNanoseconds, type Leaf, type StoredField } from "./stored-schema.js";

/** A column that takes no more bits a value than this is taken to be made of codes for that many distinct values. */
const BITS_OF_A_CODE = 10;

/** One column in one row group. */
export interface ColumnPart {
  readonly group: RowGroup;
  /** Undefined if the file lacks the column. */
  readonly field?: StoredField;
  readonly calendars: Calendars;
}

export function chunksOf({ group, field }: Omit<ColumnPart, "calendars">): readonly Chunk[] {
  return field ? group.chunks.slice(field.firstLeaf, field.firstLeaf + field.leaves) : [];
}

export function rangeOf(part: ColumnPart, type: DataType): ValueRange {
  if (!part.field) return { nulls: "all" };
  const { stored } = part.field;
  const [chunk] = chunksOf(part);
  if (stored.kind !== "leaf" || !chunk) return {};
  const nulls = chunk.nulls === 0 ? "none" : chunk.nulls === part.group.rows ? "all" : undefined;
  const isSigned = (stored.physical === "INT32" || stored.physical === "INT64") && !stored.meaning.startsWith("U");
  const isAsStored = stored.type && sameType(stored.type, type) && calendarOf(stored, part.calendars) === "CORRECTED";
  if (!isAsStored || countsNanoseconds(stored) || (chunk.hasOldBounds && !isSigned)) return { nulls };
  return {
    nulls,
    min: chunk.min && valueOf(chunk.min, stored, type),
    max: chunk.max && valueOf(chunk.max, stored, type),
  };
}

/** The bounds of floating-point columns are of no use: writers leave NaN out of them. */
function valueOf(bytes: Buffer, { physical, meaning, unit }: Leaf, type: DataType): Value | undefined {
  if (type.kind === "string") return isUtf8(bytes) ? bytes.toString() : undefined;
  if (meaning.startsWith("U")) return undefined;
  if (physical === "INT32" && bytes.length === 4)
    return type.kind === "decimal" ? BigInt(bytes.readInt32LE()) : bytes.readInt32LE();
  if (physical === "INT64" && bytes.length === 8) return bytes.readBigInt64LE() * BigInt(unit);
  if (type.kind !== "decimal" || bytes.length === 0) return undefined;
  return BigInt.asIntN(bytes.length * 8, BigInt(`0x${bytes.toString("hex")}`));
}

/** @param scale How many times larger the table is than these parts. */
export function columnStatistics(parts: readonly ColumnPart[], type: DataType, scale: number): ColumnStatistics {
  const chunks = parts.flatMap(chunksOf);
  const total = (measure: (chunk: Chunk) => number | undefined): number =>
    chunks.reduce((sum, chunk) => sum + (measure(chunk) ?? NaN), 0);
  const ranges = parts.map((part) => rangeOf(part, type)).filter(({ nulls }) => nulls !== "all");
  const extreme = (end: "min" | "max", sign: number): Value | undefined =>
    ranges.some((range) => range[end] === undefined)
      ? undefined
      : ranges.reduce((best, range) => (sign * order(range[end], best) > 0 ? range[end] : best), ranges[0]?.[end]);
  const nulls = total((chunk) => chunk.nulls) * scale;
  const bits = (8 * total((chunk) => chunk.uncompressedBytes)) / parts.reduce((sum, { group }) => sum + group.rows, 0);
  const counted = chunks.reduce((most, chunk) => Math.max(most, chunk.distinct ?? NaN), 0) || undefined;
  return {
    bytes: total((chunk) => chunk.bytes) * scale,
    nulls: Number.isNaN(nulls) ? undefined : nulls,
    distinct:
      type.kind === "string" ? (counted ?? (bits <= BITS_OF_A_CODE ? Math.ceil(2 ** bits) : undefined)) : undefined,
    min: extreme("min", -1),
    max: extreme("max", 1),
  };
}
