/** The wire format of Protocol Buffers, in which ORC describes itself. Fields are known by their numbers. */

const [VARINT, FIXED_64, BYTES, FIXED_32] = [0, 1, 2, 5];
const LONGEST_VARINT = 10;

type Wire = number | bigint | Buffer;

/** Throws a RangeError for bytes that are no message, and for a field that is not of the kind asked for. */
export class Message {
  private readonly fields: Map<number, Wire[]> = new Map();

  constructor(bytes: Buffer) {
    for (const cursor = new Cursor(bytes); !cursor.isDone;) {
      const tag = Number(cursor.varint());
      const [id, value] = [Math.floor(tag / 8), cursor.value(tag % 8)];
      const known = this.fields.get(id);
      if (known) known.push(value);
      else this.fields.set(id, [value]);
    }
  }

  number(id: number): number | undefined {
    return this.numbers(id).at(-1);
  }

  /** Packed or not. */
  numbers(id: number): number[] {
    const numbers: number[] = [];
    for (const value of this.fields.get(id) ?? []) {
      if (typeof value !== "object") numbers.push(Number(value));
      else for (const cursor = new Cursor(value); !cursor.isDone;) numbers.push(Number(cursor.varint()));
    }
    return numbers;
  }

  signed(id: number): bigint | undefined {
    const value = this.fields.get(id)?.at(-1);
    if (typeof value === "object") throw new RangeError(WRONG_KIND);
    return value === undefined ? undefined : (BigInt(value) >> 1n) ^ -(BigInt(value) & 1n);
  }

  double(id: number): number | undefined {
    return this.buffers(id).at(-1)?.readDoubleLE();
  }

  text(id: number): string | undefined {
    return this.buffers(id).at(-1)?.toString();
  }

  message(id: number): Message | undefined {
    return this.messages(id).at(-1);
  }

  messages(id: number): Message[] {
    return this.buffers(id).map((bytes) => new Message(bytes));
  }

  buffers(id: number): Buffer[] {
    const values = this.fields.get(id) ?? [];
    if (values.every((value) => typeof value === "object")) return values;
    throw new RangeError(WRONG_KIND);
  }
}

const WRONG_KIND = "its description has a field of the wrong kind";

class Cursor {
  private at: number = 0;

  constructor(private readonly bytes: Buffer) {}

  get isDone(): boolean {
    return this.at >= this.bytes.length;
  }

  value(wire: number): Wire {
    if (wire === VARINT) return this.varint();
    if (wire !== BYTES && wire !== FIXED_64 && wire !== FIXED_32) throw new RangeError(WRONG_KIND);
    const length = wire === BYTES ? Number(this.varint()) : wire === FIXED_64 ? 8 : 4;
    if (this.at + length > this.bytes.length) throw new RangeError("its description ends early");
    return this.bytes.subarray(this.at, (this.at += length));
  }

  varint(): number | bigint {
    const start = this.at;
    for (let value = 0, weight = 1; !this.isDone && this.at - start < LONGEST_VARINT; weight *= 128) {
      const byte = this.bytes[this.at++];
      value += (byte & 127) * weight;
      if (byte > 127) continue;
      if (Number.isSafeInteger(value)) return value;
      return this.bytes.subarray(start, this.at).reduceRight((sum, part) => (sum << 7n) | BigInt(part & 127), 0n);
    }
    throw new RangeError("its description ends early");
  }
}

/** A number or a boolean is unsigned, and a bigint signed. An array repeats its field. */
export type FieldValue = undefined | boolean | number | bigint | string | Uint8Array | { readonly double: number };

export function message(fields: Readonly<Record<number, FieldValue | readonly FieldValue[]>>): Buffer {
  const parts: Uint8Array[] = [];
  for (const [id, values] of Object.entries(fields)) {
    const tag = (wire: number): Uint8Array => varints([Number(id) * 8 + wire]);
    for (const value of [values].flat()) {
      if (value === undefined) continue;
      if (typeof value === "string" || value instanceof Uint8Array) {
        const bytes = typeof value === "string" ? Buffer.from(value) : value;
        parts.push(tag(BYTES), varints([bytes.length]), bytes);
      } else if (typeof value === "object")
        parts.push(tag(FIXED_64), Buffer.from(Float64Array.of(value.double).buffer));
      else
        parts.push(tag(VARINT), varints([typeof value === "bigint" ? (value << 1n) ^ (value >> 63n) : Number(value)]));
    }
  }
  return Buffer.concat(parts);
}

/** The value of a packed field. */
export function varints(values: readonly (number | bigint)[]): Uint8Array {
  const bytes: number[] = [];
  for (const value of values) {
    let rest = BigInt(value);
    for (; rest > 127n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128);
    bytes.push(Number(rest));
  }
  return Uint8Array.from(bytes);
}
