/** What is noted of a column's values in a row group, a stripe or a file. Other engines skip rows on its word. */
import type { DataType } from "../../../sql/types/data-type.js";
import { decimalText, type Value } from "../../../sql/types/value.js";
import { message, varints } from "../protobuf.js";

type Bound = number | bigint | string;

/** A longer string is stood for by a shorter bound. */
const LONGEST_BOUND = 256;

export class Tally {
  count: number = 0;
  hasNull: boolean = false;
  /** Of the floating-point numbers, which is how readers learn of a NaN; of the lengths in bytes; or of the trues. */
  sum: number = 0;
  bytesOnDisk: number | undefined;
  private min: Bound | undefined;
  private max: Bound | undefined;

  /** NaN is left out. */
  bound(values: readonly Value[]): void {
    let { min, max } = this;
    for (const value of values as readonly Bound[]) {
      if (min === undefined || max === undefined) min = max = Number.isNaN(value) ? undefined : value;
      else if (typeof value === "string") {
        if (precedes(value, min as string)) min = value;
        else if (precedes(max as string, value)) max = value;
      } else if (value < (min as number)) min = value;
      else if (value > (max as number)) max = value;
    }
    [this.min, this.max] = [min, max];
  }

  add(other: Tally): this {
    this.count += other.count;
    this.hasNull ||= other.hasNull;
    this.sum += other.sum;
    if (other.bytesOnDisk !== undefined) this.bytesOnDisk = (this.bytesOnDisk ?? 0) + other.bytesOnDisk;
    if (other.min !== undefined && other.max !== undefined) this.bound([other.min, other.max]);
    return this;
  }

  encoded(type: DataType): Buffer {
    return message({ 1: this.count, ...this.ofType(type), 10: this.hasNull, 11: this.bytesOnDisk });
  }

  private ofType(type: DataType): Record<number, Buffer> {
    const { min, max, sum, count } = this;
    const both = (write: (bound: Bound) => bigint | string, first: number = 1): Buffer =>
      message(min === undefined || max === undefined ? {} : { [first]: write(min), [first + 1]: write(max) });
    switch (type.kind) {
      case "array":
      case "map":
      case "struct":
        return {};
      case "boolean":
        return { 5: message({ 1: varints([sum]) }) };
      case "float":
      case "double": {
        // Java puts -0 before 0, and NaN after all else.
        const least = { double: min === 0 ? -0 : Number(min) };
        const greatest = { double: Number.isNaN(sum) ? NaN : Number(max) + 0 };
        return { 3: message({ ...(count > 0 && { 1: least, 2: greatest }), 3: { double: sum } }) };
      }
      case "string": {
        const bounds = count > 0 ? textBounds(String(min), String(max)) : {};
        return bounds ? { 4: message({ ...bounds, 3: BigInt(sum) }) } : {};
      }
      case "binary":
        return { 8: message({ 1: BigInt(sum) }) };
      case "decimal":
        return { 6: both((bound) => decimalText(BigInt(bound), type.scale)) };
      case "date":
        return { 7: both(BigInt) };
      case "timestamp":
        return { 9: both(BigInt, 3) };
      default:
        return { 2: both(BigInt) };
    }
  }
}

/** By code point, as UTF-8 is ordered. JavaScript's own order puts surrogates too early. */
function precedes(a: string, b: string): boolean {
  const shared = Math.min(a.length, b.length);
  for (let at = 0; at < shared; at++) {
    if (a.charCodeAt(at) !== b.charCodeAt(at)) return (a.codePointAt(at) as number) < (b.codePointAt(at) as number);
  }
  return a.length < b.length;
}

/**
 * Java's reader orders text by UTF-16 and others by UTF-8, which differ from U+D800 on. So bounds end before such a
 * character, and there are none if the greatest string starts with one.
 */
function textBounds(min: string, max: string): Record<number, string> | undefined {
  const [lower, upper] = [min, max].map((text) => text.slice(0, LONGEST_BOUND).replace(/[\ud7ff-\uffff].*/s, ""));
  const least = { [lower === min ? 1 : 4]: lower };
  if (upper === max) return { ...least, 2: max };
  if (upper === "") return undefined;
  return { ...least, 5: upper.slice(0, -1) + String.fromCharCode(upper.charCodeAt(upper.length - 1) + 1) };
}
