/** Hadoop's numbers, which are big-endian, and its text. */
import { ByteCursor } from "../byte-cursor.js";
import { ByteOutput } from "../byte-output.js";

export const LONGEST_NUMBER_BYTES = 9;

/** A number from -112 to 127 is one byte. For others, that byte gives the sign and how many more follow. */
const [POSITIVE, NEGATIVE] = [-112, -120];

export class HadoopInput extends ByteCursor {
  int(): number {
    return this.view.getInt32(this.pass(4));
  }

  vint(): number {
    const first = this.view.getInt8(this.at);
    if (first < POSITIVE) return Number(this.vlong());
    this.at++;
    return first;
  }

  vlong(): bigint {
    const first = this.view.getInt8(this.at++);
    if (first >= POSITIVE) return BigInt(first);
    const isNegative = first < NEGATIVE;
    let value = 0n;
    for (let left = (isNegative ? NEGATIVE : POSITIVE) - first; left > 0; left--) {
      value = (value << 8n) | BigInt(this.byte());
    }
    return BigInt.asIntN(64, isNegative ? ~value : value);
  }

  string(): string {
    return this.text(this.vint());
  }
}

export class HadoopOutput extends ByteOutput {
  int(value: number): void {
    const at = this.extend(4);
    this.bytes.writeInt32BE(value, at);
  }

  vlong(value: number | bigint): void {
    if (value >= POSITIVE && value <= 127) return this.byte(Number(value));
    const digits: number[] = [];
    for (let rest = value < 0 ? ~BigInt(value) : BigInt(value); rest > 0n; rest >>= 8n)
      digits.unshift(Number(rest & 255n));
    this.byte((value < 0 ? NEGATIVE : POSITIVE) - digits.length);
    for (const digit of digits) this.byte(digit);
  }

  string(value: string): void {
    const length = Buffer.byteLength(value);
    this.vlong(length);
    this.utf8(value, length);
  }
}
