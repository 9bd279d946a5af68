/** One message's bytes in Thrift's binary protocol, on their way in or out. */
import { formatBytes } from "../../config/value-types.js";
import { ProtocolError, type ByteSource } from "./byte-source.js";

export const WIRE = {
  stop: 0,
  bool: 2,
  byte: 3,
  double: 4,
  i16: 6,
  i32: 8,
  i64: 10,
  string: 11,
  struct: 12,
  map: 13,
  set: 14,
  list: 15,
};

const WIDTHS = new Map([
  [WIRE.bool, 1],
  [WIRE.byte, 1],
  [WIRE.i16, 2],
  [WIRE.i32, 4],
  [WIRE.i64, 8],
  [WIRE.double, 8],
]);
const MOST_DEPTH = 16;

export interface Limits {
  readonly bytes: number;
  /** Fields and elements, which take time however small they are. */
  readonly values: number;
}

/** Refuses a length that is past the limits as soon as it is declared. */
export class Input {
  private bytesRead: number = 0;
  private valuesRead: number = 0;

  constructor(
    private readonly source: ByteSource,
    private readonly limits: Limits,
  ) {}

  async bytes(count: number): Promise<Buffer> {
    if (count < 0 || (this.bytesRead += count) > this.limits.bytes) {
      throw new ProtocolError(`A request may have at most ${formatBytes(this.limits.bytes)}. Send a shorter one.`);
    }
    return this.source.take(count);
  }

  async integer(width: number): Promise<number> {
    return (await this.bytes(width)).readIntBE(0, width);
  }

  /** The length of a list or a map. */
  async count(): Promise<number> {
    return this.counted(await this.integer(4));
  }

  async field(): Promise<{ wire: number; id: number } | undefined> {
    const wire = await this.integer(1);
    if (wire === WIRE.stop) return undefined;
    this.counted(1);
    return { wire, id: await this.integer(2) };
  }

  /** Passes over a value that a newer client knows and this server does not. */
  async skip(wire: number, depth: number = 0): Promise<void> {
    if (depth > MOST_DEPTH) throw new ProtocolError(`A request may be nested at most ${MOST_DEPTH} deep.`);
    if (WIDTHS.has(wire) || wire === WIRE.string) {
      await this.bytes(WIDTHS.get(wire) ?? (await this.integer(4)));
    } else if (wire === WIRE.struct) {
      for (let field; (field = await this.field());) await this.skip(field.wire, depth + 1);
    } else if (wire === WIRE.map || wire === WIRE.set || wire === WIRE.list) {
      const parts = await this.bytes(wire === WIRE.map ? 2 : 1);
      for (let left = await this.count(); left > 0; left--) for (const part of parts) await this.skip(part, depth + 1);
    } else {
      throw new ProtocolError(`Thrift has no type ${wire}.`);
    }
  }

  private counted(count: number): number {
    if (count >= 0 && (this.valuesRead += count) <= this.limits.values) return count;
    throw new ProtocolError(`A request may hold at most ${this.limits.values} values.`);
  }
}

export class Output {
  private buffer: Buffer = Buffer.allocUnsafe(256);
  private length: number = 0;

  get written(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  /** @param write Gives the offset after what it wrote. */
  put(most: number, write: (buffer: Buffer, offset: number) => number): void {
    if (this.length + most > this.buffer.length) {
      this.buffer = Buffer.concat([this.written], Math.max(2 * this.buffer.length, this.length + most));
    }
    this.length = write(this.buffer, this.length);
  }

  integer(width: number, value: number): void {
    this.put(width, (buffer, offset) => buffer.writeIntBE(value, offset, width));
  }
}
