/** Decodes a stripe's columns. A column stores nothing for a row in which it, or anything around it, is null. */
import type { ColumnVector } from "../../../sql/types/vector.js";
import { dayFromHybrid } from "../times.js";
import { BitRuns, ByteRuns } from "./byte-runs.js";
import { decimalReader } from "./decimals.js";
import type { Dialect } from "./footer.js";
import type { Selected } from "./selection.js";
import { stringReader } from "./strings.js";
import type { StripeStreams } from "./stripe.js";
import { timestampReader } from "./timestamps.js";

export interface StripeSource {
  readonly streams: StripeStreams;
  readonly dialect: Dialect;
  readonly machineZone: string;
}

/** @param around Which rows have the struct that holds this column. Undefined if all do. */
export type ReadColumn = (rows: number, around?: Uint8Array) => ColumnVector;

/** @param count Of the rows that are present. */
type ReadValues = (rows: number, present: Uint8Array | undefined, count: number) => ColumnVector;

type Cells = Uint8Array | Int16Array | Int32Array;

/** In one batch. A damaged length would otherwise ask for any amount of memory. */
const MOST_ELEMENTS = 2 ** 26;

export function columnReader(column: Selected, source: StripeSource): ReadColumn {
  if (column.id < 0) return (length) => ({ kind: "nulls", length });
  const { streams } = source;
  const flags = streams.has(column.id, "present") ? new BitRuns(streams.bytes(column.id, "present")) : undefined;
  const read = valueReader(column, source);
  return (rows, around) => {
    const present = flags ? spread(flags.read(around ? sum(around) : rows), around) : around;
    const count = present ? sum(present) : rows;
    return read(rows, count === rows ? undefined : present, count);
  };
}

function valueReader(column: Selected, source: StripeSource): ReadValues {
  switch (column.kind) {
    case "struct":
    case "union":
      return structReader(column, source);
    case "array":
    case "map":
      return listReader(column, source);
    case "string":
    case "char":
    case "varchar":
    case "binary": {
      const read = stringReader(source.streams, column.id, column.type.kind === "string");
      return (_, present, count) => {
        const { bytes, starts, lengths } = read(count);
        return { kind: "bytes", present, bytes, starts: spread(starts, present), lengths: spread(lengths, present) };
      };
    }
    default: {
      const read = cellReader(column, source);
      return (rows, present, count) =>
        count === 0
          ? { kind: "nulls", length: rows }
          : { kind: "cells", present, cells: spread(read(count), present, count) };
    }
  }
}

function cellReader(column: Selected, { streams, dialect, machineZone }: StripeSource): (count: number) => Cells {
  const { id, kind, type } = column;
  if (kind === "timestamp" || kind === "instant") return timestampReader(streams, column, dialect, machineZone);
  if (type.kind === "decimal") {
    const read = decimalReader(streams, id, type);
    if (type.precision > 9) return read;
    return (count) => lowWords(read(count), new (type.precision > 4 ? Int32Array : Int16Array)(count));
  }
  if (kind === "boolean" || kind === "tinyint") {
    const runs = new (kind === "boolean" ? BitRuns : ByteRuns)(streams.bytes(id, "data"));
    return (count) => runs.read(count);
  }
  if (kind === "float" || kind === "double") {
    const input = streams.bytes(id, "data");
    return (count) => new Int32Array(new Uint8Array(input.take(count * (kind === "float" ? 4 : 8))).buffer);
  }
  const runs = streams.integers(id, "data", "signed");
  if (kind === "bigint") return (count) => runs.longs(count);
  if (kind === "smallint") return (count) => new Int16Array(runs.ints(count));
  if (kind === "date" && dialect.hasHybridCalendar) return (count) => runs.ints(count).map(dayFromHybrid);
  return (count) => runs.ints(count);
}

function structReader({ id, kind, children }: Selected, source: StripeSource): ReadValues {
  const readers = children.map((child) => columnReader(child, source));
  const tagRuns = kind === "union" ? new ByteRuns(source.streams.bytes(id, "data")) : undefined;
  return (rows, present, count) => {
    const tags = tagRuns && spread(tagRuns.read(count), present);
    const fields = children.map((child, at): ColumnVector => {
      if (!tags) return readers[at](rows, present);
      if (child.kind === "tag") return { kind: "cells", present, cells: tags };
      const chosen = tags.map((tag, row) => Number(tag === child.tag && present?.[row] !== 0));
      return readers[at](rows, chosen);
    });
    return { kind: "structs", present, fields: fields.length > 0 ? fields : [{ kind: "nulls", length: rows }] };
  };
}

function listReader({ id, kind, children }: Selected, source: StripeSource): ReadValues {
  const readers = children.map((child) => columnReader(child, source));
  const lengthRuns = source.streams.integers(id, "length", "unsigned");
  return (_, present, count) => {
    const lengths = lengthRuns.ints(count);
    const total = sum(lengths);
    if (total > MOST_ELEMENTS) throw new RangeError(`${count} of its lists are said to hold ${total} elements`);
    const fields = readers.map((read) => read(total));
    const [keys] = fields;
    if (kind === "map" && total > 0 && (keys.present || keys.kind === "nulls"))
      throw new RangeError("a map has a null for a key");
    const elements: ColumnVector = kind === "map" ? { kind: "structs", fields } : fields[0];
    return { kind: "lists", present, lengths: spread(lengths, present), elements };
  };
}

function sum(values: Uint8Array | Int32Array): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at];
  return total;
}

function lowWords(words: Int32Array, cells: Cells): Cells {
  for (let row = 0; row < cells.length; row++) cells[row] = words[2 * row];
  return cells;
}

/**
 * Moves the values to the rows that are present, and leaves zeros in the others.
 * @param count Of the values, where each takes several cells.
 */
function spread<Kind extends Cells>(
  values: Kind,
  present: Uint8Array | undefined,
  count: number = values.length,
): Kind {
  if (!present) return values;
  const width = count === 0 ? 1 : values.length / count;
  const cells = new (values.constructor as new (length: number) => Kind)(present.length * width);
  for (let row = 0, from = 0; row < present.length; row++) {
    if (present[row]) for (let to = row * width, end = to + width; to < end;) cells[to++] = values[from++];
  }
  return cells;
}
