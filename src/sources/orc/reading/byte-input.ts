const NOTHING = Buffer.alloc(0);

/** A stream that is unpacked as it is read. Decoders ask to `have` what a run can need, and then read `bytes` freely. */
export class ByteInput {
  bytes: Buffer = NOTHING;
  at: number = 0;
  private readonly chunks: Iterator<Buffer>;
  private isDrained: boolean = false;

  constructor(chunks: Iterable<Buffer>) {
    this.chunks = chunks[Symbol.iterator]();
  }

  /** Brings so many bytes together, or all that are left. */
  have(count: number): void {
    let size = this.bytes.length - this.at;
    if (size >= count || this.isDrained) return;
    const parts = size > 0 ? [this.bytes.subarray(this.at)] : [];
    while (size < count && !this.isDrained) {
      const next = this.chunks.next();
      if (next.done) this.isDrained = true;
      else size += parts[parts.push(next.value) - 1].length;
    }
    this.bytes = parts.length === 1 ? parts[0] : Buffer.concat(parts);
    this.at = 0;
  }

  /** Throws if more was read than there is. */
  check(): void {
    if (this.at > this.bytes.length) throw new RangeError("a column's data ends early");
  }

  take(count: number): Buffer {
    this.have(count);
    this.at += count;
    this.check();
    return this.bytes.subarray(this.at - count, this.at);
  }
}
