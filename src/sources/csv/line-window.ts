import type { TextBlock } from "../../storage/text/text-file.js";

const [LF, CR] = [0x0a, 0x0d];

/** The part of a file that is in memory: whole lines, in UTF-8. */
export class LineWindow {
  bytes: Buffer = Buffer.alloc(0);
  /** Whether the file ends where `bytes` do. */
  isLast: boolean = false;
  /** Where the lines of the range that was asked for end. Infinity until that has been read. */
  rangeEnd: number = Infinity;
  private latin1: string | undefined;

  constructor(private readonly blocks: AsyncIterator<TextBlock>) {}

  /** A character for each byte, so that offsets agree. */
  get text(): string {
    return (this.latin1 ??= this.bytes.toString("latin1"));
  }

  /** Forgets the first `count` bytes, and reads at least as many as it keeps: a long record is searched few times. */
  async slide(count: number): Promise<void> {
    const kept = this.bytes.subarray(count);
    const parts = kept.length > 0 ? [kept] : [];
    let length = kept.length;
    this.rangeEnd -= count;
    while (!this.isLast && length <= 2 * kept.length) {
      const next = await this.blocks.next();
      this.isLast = next.done === true;
      if (!next.done) length += parts[parts.push(next.value.bytes) - 1].length;
      if (next.done || next.value.endsRange) this.rangeEnd = Math.min(this.rangeEnd, length);
    }
    this.bytes = parts.length === 1 ? parts[0] : Buffer.concat(parts);
    this.latin1 = undefined;
  }

  /** Where the next line starts, given where one ends. */
  after(lineEnd: number): number {
    const { bytes } = this;
    return Math.min(bytes.length, lineEnd + (bytes[lineEnd] === CR && bytes[lineEnd + 1] === LF ? 2 : 1));
  }

  lineEndsBetween(start: number, end: number): number {
    const { bytes } = this;
    let count = 0;
    for (let at = start; at < end; at++) if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) count++;
    return count;
  }

  async close(): Promise<void> {
    await this.blocks.return?.();
  }
}
