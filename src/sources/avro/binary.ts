/** Avro's numbers, which are zigzag varints, and what follows such a length. */
import { ByteCursor } from "../../storage/byte-cursor.js";
import { ByteOutput } from "../../storage/byte-output.js";

export const LONGEST_NUMBER_BYTES = 10;

/** Doubled, a `number` below this is still exact. */
const EXACT_LIMIT = 2n ** 52n;

export class AvroInput extends ByteCursor {
  /** An int, a length or a count. */
  number(): number {
    let byte = this.byte();
    if (byte < 0x80) return (byte >>> 1) ^ -(byte & 1);
    const isNegative = (byte & 1) === 1;
    let half = (byte & 0x7f) >>> 1;
    for (let scale = 64; byte >= 0x80; scale *= 128) {
      if (scale > 2 ** 62) throw new Error("a number is too long");
      byte = this.byte();
      half += (byte & 0x7f) * scale;
    }
    return isNegative ? -half - 1 : half;
  }

  long(): bigint {
    const start = this.at;
    const near = this.number();
    if (Number.isSafeInteger(near)) return BigInt(near);
    let zigzag = 0n;
    for (let at = this.at - 1; at >= start; at--) zigzag = (zigzag << 7n) | BigInt(this.bytes[at] & 0x7f);
    return BigInt.asIntN(64, (zigzag >> 1n) ^ -(zigzag & 1n));
  }

  string(): string {
    return this.text(this.number());
  }

  binary(): Buffer {
    return this.slice(this.number());
  }

  /** How many items of an array or a map come next. They end with 0. */
  run(): number {
    const count = this.number();
    if (count < 0) this.number(); // Their size in bytes.
    return this.items(Math.abs(count));
  }
}

export class AvroOutput extends ByteOutput {
  number(value: number): void {
    let rest = value < 0 ? -2 * value - 1 : 2 * value;
    // Bitwise operators keep the low bits of any whole number.
    for (; rest >= 0x80; rest = Math.floor(rest / 128)) this.byte((rest & 0x7f) | 0x80);
    this.byte(rest);
  }

  long(value: bigint): void {
    if (value < EXACT_LIMIT && value > -EXACT_LIMIT) return this.number(Number(value));
    let rest = (value << 1n) ^ (value >> 63n);
    for (; rest >= 0x80n; rest >>= 7n) this.byte(Number(rest & 0x7fn) | 0x80);
    this.byte(Number(rest));
  }

  float(value: number): void {
    const at = this.extend(4);
    this.bytes.writeFloatLE(value, at);
  }

  double(value: number): void {
    const at = this.extend(8);
    this.bytes.writeDoubleLE(value, at);
  }

  string(value: string): void {
    const length = Buffer.byteLength(value);
    this.number(length);
    this.utf8(value, length);
  }

  binary(value: Uint8Array): void {
    this.number(value.length);
    this.append(value);
  }
}
