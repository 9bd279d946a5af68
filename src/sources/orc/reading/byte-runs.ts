/** Bytes in runs: a header below 128 repeats the next byte, and another counts bytes that follow as they are. */
import type { ByteInput } from "./byte-input.js";

const SHORTEST_REPEAT = 3;
const LONGEST_RUN_BYTES = 129;

export class ByteRuns {
  private left: number = 0;
  /** Negative in a run of literals. */
  private repeated: number = -1;

  constructor(private readonly input: ByteInput) {}

  read(count: number): Uint8Array {
    const { input } = this;
    const values = new Uint8Array(count);
    for (let done = 0; done < count;) {
      if (this.left === 0) {
        input.have(LONGEST_RUN_BYTES);
        const header = input.bytes[input.at++] | 0;
        this.left = header < 128 ? header + SHORTEST_REPEAT : 256 - header;
        this.repeated = header < 128 ? input.bytes[input.at++] | 0 : -1;
      }
      const end = Math.min(count, done + this.left);
      this.left -= end - done;
      if (this.repeated >= 0) values.fill(this.repeated, done, (done = end));
      while (done < end) values[done++] = input.bytes[input.at++];
      input.check();
    }
    return values;
  }
}

/** Eight to a byte, the highest bit first. */
export class BitRuns {
  private readonly bytes: ByteRuns;
  private current: number = 0;
  private left: number = 0;

  constructor(input: ByteInput) {
    this.bytes = new ByteRuns(input);
  }

  /** Gives a 0 or a 1 for each. */
  read(count: number): Uint8Array {
    let { current, left } = this;
    const bytes = this.bytes.read(Math.ceil(Math.max(0, count - left) / 8));
    const bits = new Uint8Array(count);
    for (let row = 0, at = 0; row < count; row++) {
      if (left === 0) {
        current = bytes[at++];
        left = 8;
      }
      bits[row] = (current >> --left) & 1;
    }
    this.current = current;
    this.left = left;
    return bits;
  }
}
