/** No block of a file may be larger, packed or unpacked. So a damaged length cannot ask for more memory. */
export const LARGEST_BLOCK_BYTES: number = 256 * 1024 * 1024;

/** Only items such as nulls take no bytes, so a block holds few more items than bytes. */
const EMPTY_ITEMS = 1 << 22;

/** Up to this length, a loop finds out that text is ASCII sooner than a native call decodes it. */
const SHORT_TEXT_BYTES = 64;

/** Reads a block that is in memory. Whatever is read past its end throws a `RangeError`. */
export class ByteCursor {
  at: number = 0;
  readonly view: DataView;
  private itemsLeft: number;
  private latin1: string | undefined;

  constructor(readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.itemsLeft = bytes.length + EMPTY_ITEMS;
  }

  /** Passes `length` bytes, and gives their start. */
  pass(length: number): number {
    const start = this.at;
    if (!(length >= 0 && length <= this.bytes.length - start)) throw new RangeError("a value runs past its block");
    this.at += length;
    return start;
  }

  byte(): number {
    return this.view.getUint8(this.at++);
  }

  /** A view of the block, not a copy. */
  slice(length: number): Buffer {
    return this.bytes.subarray(this.pass(length), this.at);
  }

  text(length: number): string {
    const { bytes } = this;
    const start = this.pass(length);
    const end = start + length;
    let ascii = start;
    if (length <= SHORT_TEXT_BYTES) while (ascii < end && bytes[ascii] < 0x80) ascii++;
    if (ascii < end) return bytes.toString("utf8", start, end);
    return (this.latin1 ??= bytes.toString("latin1")).slice(start, end);
  }

  /** Checks a number of items before anything loops over them. */
  items(count: number): number {
    if (count < 0 || (this.itemsLeft -= count) < 0) throw new Error(`a block declares ${count} items`);
    return count;
  }

  requireEnd(): void {
    if (this.at !== this.bytes.length) throw new Error("a block holds more than it declares");
  }
}
