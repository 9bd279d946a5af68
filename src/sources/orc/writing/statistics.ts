/** What is noted of a column's values in a row group, a stripe or a file. Other engines skip rows on its word. */
import type { DataType } from "../../../sql/types/data-type.js";
import { decimalText, type Value } from "../../../sql/types/value.js";
import { message, varints } from "../protobuf.js";

type Bound = number | bigint | string;

/** A longer string is stood for by a shorter bound. */
const LONGEST_BOUND = 256;
const [FIRST_SURROGATE, FIRST_PRIVATE, LAST_CODE_POINT] = [0xd800, 0xe000, 0x10ffff];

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
      case "string":
        return { 4: message(count > 0 ? { ...textBounds(String(min), String(max)), 3: BigInt(sum) } : {}) };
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

function textBounds(min: string, max: string): Record<number, string> {
  const start = (text: string): number[] =>
    Array.from(text.slice(0, 2 * LONGEST_BOUND), (char) => char.codePointAt(0) as number).slice(0, LONGEST_BOUND);
  const [lower, upper] = [String.fromCodePoint(...start(min)), start(max)];
  const isWhole = String.fromCodePoint(...upper) === max;
  const last = upper.findLastIndex((point) => point < LAST_CODE_POINT);
  const least = { [lower === min ? 1 : 4]: lower };
  if (isWhole || last < 0) return { ...least, 2: max };
  const raised = upper[last] + 1 === FIRST_SURROGATE ? FIRST_PRIVATE : upper[last] + 1;
  return { ...least, 5: String.fromCodePoint(...upper.slice(0, last), raised) };
}
