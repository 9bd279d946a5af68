import type { Chunks } from "./contract.js";

/** Takes chosen numbers of bytes from chunks of any size. It holds no more than the chunks have really given. */
export class ByteStream {
  private readonly chunks: Iterator<Uint8Array> | AsyncIterator<Uint8Array>;
  private ahead: Buffer = Buffer.alloc(0);

  /** @param position Where the first chunk lies in its file. */
  constructor(
    chunks: Chunks,
    public position: number = 0,
  ) {
    this.chunks = Symbol.iterator in chunks ? chunks[Symbol.iterator]() : chunks[Symbol.asyncIterator]();
  }

  /** What lies ahead: at least `count` bytes, unless the stream ends first. */
  async peek(count: number): Promise<Buffer> {
    const parts: Uint8Array[] = [this.ahead];
    for (let length = this.ahead.length; length < count;) {
      const next = await this.chunks.next();
      if (next.done) break;
      parts.push(next.value);
      length += next.value.length;
    }
    if (parts.length > 1) this.ahead = Buffer.concat(parts);
    return this.ahead;
  }

  async isAtEnd(): Promise<boolean> {
    return (await this.peek(1)).length === 0;
  }

  async startsWith(mark: Buffer): Promise<boolean> {
    return mark.equals((await this.peek(mark.length)).subarray(0, mark.length));
  }

  async take(count: number): Promise<Buffer> {
    const bytes = await this.peek(count);
    if (bytes.length < count) throw new Error("unexpected end of file");
    this.advance(count);
    return bytes.subarray(0, count);
  }

  /** Passes bytes that `peek` has shown. */
  advance(count: number): void {
    this.ahead = this.ahead.subarray(count);
    this.position += count;
  }

  async skip(count: number): Promise<void> {
    for (let left = count; left > 0;) left -= (await this.take(Math.min(left, this.ahead.length || 1))).length;
  }

  /** Moves to the next `mark`, if one starts before the position `limit`. */
  async seek(mark: Buffer, limit: number): Promise<boolean> {
    while (this.position < limit) {
      const bytes = await this.peek(mark.length);
      if (bytes.length < mark.length) return false;
      const at = bytes.indexOf(mark);
      this.advance(at === -1 ? bytes.length - mark.length + 1 : at);
      if (at !== -1) return this.position < limit;
    }
    return false;
  }

  /** The rest, in pieces of `size` bytes but for the last. */
  async *pieces(size: number): AsyncGenerator<Buffer> {
    try {
      while (!(await this.isAtEnd())) yield this.take(Math.min(size, (await this.peek(size)).length));
    } finally {
      await this.chunks.return?.();
    }
  }
}
