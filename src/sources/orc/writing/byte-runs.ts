import { ByteOutput, type Encoder, type Mark } from "./byte-output.js";

const [SHORTEST_REPEAT, LONGEST_REPEAT, MOST_LITERALS] = [3, 130, 128];
const MOST_PENDING = 4096;

export class ByteRunEncoder implements Encoder {
  private readonly output: ByteOutput = new ByteOutput();
  private pending: number[] = [];

  get size(): number {
    return this.output.size + this.pending.length;
  }

  add(byte: number): void {
    if (this.pending.push(byte) === MOST_PENDING) this.flush();
  }

  mark(): Mark {
    this.flush();
    return [this.output.size, 0];
  }

  finish(): Buffer {
    this.flush();
    return this.output.finish();
  }

  private flush(): void {
    const { pending, output } = this;
    const repeatsAt = (at: number): boolean =>
      at + SHORTEST_REPEAT <= pending.length && pending[at] === pending[at + 1] && pending[at] === pending[at + 2];
    for (let start = 0, end = 0; start < pending.length; start = end) {
      if (repeatsAt(start)) {
        while (end < pending.length && end - start < LONGEST_REPEAT && pending[end] === pending[start]) end++;
        output.byte(end - start - SHORTEST_REPEAT);
        output.byte(pending[start]);
      } else {
        while (end < pending.length && end - start < MOST_LITERALS && !repeatsAt(end)) end++;
        output.byte(start - end);
        for (let at = start; at < end; at++) output.byte(pending[at]);
      }
    }
    this.pending = [];
  }
}

export class BitRunEncoder implements Encoder {
  private readonly bytes: ByteRunEncoder = new ByteRunEncoder();
  private current: number = 0;
  private filled: number = 0;

  get size(): number {
    return this.bytes.size;
  }

  add(bit: boolean): void {
    if (bit) this.current |= 128 >> this.filled;
    if (++this.filled < 8) return;
    this.bytes.add(this.current);
    this.current = this.filled = 0;
  }

  /** A byte that is partly filled will start the next run. */
  mark(): Mark {
    return [...this.bytes.mark(), this.filled];
  }

  finish(): Buffer {
    while (this.filled > 0) this.add(false);
    return this.bytes.finish();
  }
}
