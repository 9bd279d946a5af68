/** Reads bits, the highest first. Past the end they are zeros, until `checkEnd` is called. */
export class BitInput {
  constructor(
    private readonly bytes: Uint8Array,
    public position: number,
  ) {}

  /** At most 24. */
  peek(count: number): number {
    const { bytes, position } = this;
    const at = position >>> 3;
    const word = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
    return (word << (position & 7)) >>> (32 - count);
  }

  read(count: number): number {
    const value = this.peek(count);
    this.position += count;
    return value;
  }

  int(): number {
    return (this.read(16) << 16) | this.read(16);
  }

  checkEnd(): void {
    if (this.position > 8 * this.bytes.length) throw new Error("unexpected end of file");
  }
}
