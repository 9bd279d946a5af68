/** What footers say of the values in their columns. Bounds that a writer is known to have got wrong are passed over. */
import { isUtf8 } from "node:buffer";
import type { ColumnStatistics } from "../../../sql/plan/relation.js";
import { sameType, type DataType } from "../../../sql/types/data-type.js";
import type { Value } from "../../../sql/types/value.js";
import { order, type ValueRange } from "../../files/pruning.js";
import { Message } from "../protobuf.js";
import { dayFromHybrid, START_OF_1900 } from "../times.js";
import type { Footer } from "./footer.js";
import { idsOf, type Selected } from "./selection.js";

/** The versions of Java's writer from which these are right. */
const TRUSTED_SINCE = { any: 1, timestamps: 6, decimals: 7 };
/** Bounds are cut to milliseconds, and some writers are a second out before 1970. */
const SLACK_MILLIS = 2000n;
/** A clock in an unknown zone may be this far from the instant. */
const ZONE_MILLIS = 86_400_000n;

export interface Described {
  readonly footer: Footer;
  readonly column: Selected;
}

/**
 * @param statistics Those of a stripe or the file, by column.
 * @param zone In which timestamps are read.
 */
export function rangeOf(
  { footer, column }: Described,
  statistics: readonly Buffer[],
  wanted: DataType,
  zone: string,
): ValueRange {
  if (column.kind === "missing") return { nulls: "all" };
  const encoded = statistics[column.id] as Buffer | undefined;
  if (!encoded || footer.writerVersion < TRUSTED_SINCE.any || !sameType(column.type, wanted)) return {};
  const own = new Message(encoded);
  const [count, hasNull] = [own.number(1), own.number(10)];
  const nulls = hasNull === 0 ? "none" : hasNull === 1 && count === 0 ? "all" : undefined;
  const [min, max] = count ? boundsOf(own, { footer, column }, zone) : [];
  return { nulls, min, max };
}

function boundsOf(own: Message, { footer, column: { kind, type } }: Described, zone: string): (Value | undefined)[] {
  const { dialect, writerVersion } = footer;
  const both = <Bound>(id: number, read: (part: Message, id: number) => Bound): Bound[] => {
    const part = own.message(id);
    return part ? [read(part, 1), read(part, 2)] : [];
  };
  const narrow = (value: bigint | undefined): number | undefined => (value === undefined ? value : Number(value));
  switch (kind) {
    case "tinyint":
    case "smallint":
    case "int":
      return both(2, (part, id) => narrow(part.signed(id)));
    case "bigint":
      return both(2, (part, id) => part.signed(id));
    case "float":
    case "double":
      // Only the sum betrays a NaN.
      return Number.isFinite(own.message(3)?.double(3)) ? both(3, (part, id) => part.double(id)) : [];
    case "string":
    case "varchar":
      return both(4, (part, id) => part.buffers(id).find(isUtf8)?.toString());
    case "decimal":
      if (type.kind !== "decimal" || (dialect.isFromJava && writerVersion < TRUSTED_SINCE.decimals)) return [];
      return both(6, (part, id) => unscaled(part.text(id) ?? "", type.scale));
    case "date":
      return both(7, (part, id) => narrow(part.signed(id))).map((day) =>
        day !== undefined && dialect.hasHybridCalendar ? dayFromHybrid(day) : day,
      );
    case "timestamp":
    case "instant": {
      if (writerVersion < TRUSTED_SINCE.timestamps) return [];
      const slack = SLACK_MILLIS + (zone === "UTC" ? 0n : ZONE_MILLIS);
      return both(9, (part, id) => {
        const millis = part.signed(id + 2);
        if (millis === undefined || millis < START_OF_1900 * 1000) return undefined;
        return (id === 1 ? millis - slack : millis + slack) * 1000n;
      });
    }
    default:
      return [];
  }
}

function unscaled(text: string, scale: number): bigint | undefined {
  const [, whole, fraction = ""] = /^(-?\d{1,38})(?:\.(\d+))?$/.exec(text) ?? [];
  return whole && fraction.length <= scale ? BigInt(whole + fraction.padEnd(scale, "0")) : undefined;
}

/** The part of a file's bytes that these columns take. Where the writer does not say, all columns count alike. */
export function shareOf({ statistics, root }: Footer, columns: readonly Selected[]): number {
  const sizes = statistics.map((encoded) => new Message(encoded).number(11) ?? 0);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  if (total === 0) return Math.min(1, columns.length / Math.max(1, root.children.length));
  return idsOf(columns).reduce((sum, id) => sum + (sizes[id] ?? 0), 0) / total;
}

/** @param scale How many times larger the table is than these files. */
export function columnStatistics(
  parts: readonly Described[],
  type: DataType,
  { scale, zone }: { scale: number; zone: string },
): ColumnStatistics {
  const total = (measure: (part: Described) => number): number =>
    scale * parts.reduce((sum, part) => sum + measure(part), 0);
  const ranges = parts
    .filter(({ footer }) => footer.rows > 0)
    .map((part) => rangeOf(part, part.footer.statistics, type, zone))
    .filter(({ nulls }) => nulls !== "all");
  const extreme = (end: "min" | "max", sign: number): Value | undefined =>
    ranges.some((range) => range[end] === undefined)
      ? undefined
      : ranges.reduce((best, range) => (sign * order(range[end], best) > 0 ? range[end] : best), ranges[0]?.[end]);
  const nulls = total(({ footer: { rows, statistics }, column: { id } }) =>
    id < 0 ? rows : rows - (new Message(statistics[id] ?? Buffer.alloc(0)).number(1) ?? NaN),
  );
  return {
    bytes: total(({ footer, column }) => shareOf(footer, [column]) * (footer.stripes.at(-1)?.end ?? 0)),
    nulls: nulls >= 0 ? nulls : undefined,
    min: extreme("min", -1),
    max: extreme("max", 1),
  };
}
