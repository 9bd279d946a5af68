/** Where a row group starts in a stream: a byte, and then what a decoder is to skip from there. */
export type Mark = readonly [offset: number, ...skipped: number[]];

/** One stream of a stripe, before it is compressed. */
export interface Encoder {
  /** Its bytes so far, roughly. */
  readonly size: number;
  /** Ends the run under way, so that a reader can start here. */
  mark(): Mark;
  finish(): Buffer;
}

export class ByteOutput implements Encoder {
  bytes: Buffer = Buffer.alloc(0);
  size: number = 0;

  /** After this, so many bytes may be put into `bytes`. */
  reserve(count: number): void {
    if (this.size + count <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(Math.ceil(1.5 * (this.size + count)));
    this.bytes.copy(larger, 0, 0, this.size);
    this.bytes = larger;
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.size++] = value;
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.size);
    this.size += bytes.length;
  }

  /** Gives the number of its bytes. */
  text(value: string): number {
    this.reserve(3 * value.length);
    const length = this.bytes.write(value, this.size);
    this.size += length;
    return length;
  }

  /** Of an unsigned value in two words. */
  varint(low: number, high: number): void {
    for (; high !== 0 || low >>> 0 > 127; high >>>= 7) {
      this.byte(low | 128);
      low = (low >>> 7) | (high << 25);
    }
    this.byte(low);
  }

  mark(): Mark {
    return [this.size];
  }

  finish(): Buffer {
    return this.bytes.subarray(0, this.size);
  }
}
