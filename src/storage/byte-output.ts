/** Bytes that are written one value after another. */
export class ByteOutput {
  bytes: Buffer = Buffer.allocUnsafe(1024);
  length: number = 0;

  /** Adds `count` bytes, and gives their start. It may replace `bytes`, so call it before reading that. */
  extend(count: number): number {
    const start = this.length;
    if (start + count > this.bytes.length) {
      const larger = Buffer.allocUnsafe(Math.max(start + count, 2 * this.bytes.length));
      this.bytes.copy(larger, 0, 0, start);
      this.bytes = larger;
    }
    this.length += count;
    return start;
  }

  byte(value: number): void {
    const at = this.extend(1);
    this.bytes[at] = value;
  }

  append(bytes: Uint8Array): void {
    const at = this.extend(bytes.length);
    this.bytes.set(bytes, at);
  }

  /** @param length In UTF-8. */
  utf8(text: string, length: number): void {
    const at = this.extend(length);
    const { bytes } = this;
    // A native call costs as much as a few dozen turns of the loop.
    if (length !== text.length || length > 32) bytes.write(text, at);
    else for (let index = 0; index < length; index++) bytes[at + index] = text.charCodeAt(index);
  }

  /** Gives a copy of all that was written, and starts again. */
  take(): Buffer {
    const written = Buffer.from(this.bytes.subarray(0, this.length));
    this.length = 0;
    return written;
  }
}
