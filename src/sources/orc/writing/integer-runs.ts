/** The second version of the encoding of integers, without its patched runs, which gain little once compressed. */
import { LONGEST_RUN, RUN, WIDTHS } from "../layout.js";
import { setNumber, zigzag } from "../words.js";
import { ByteOutput, type Encoder, type Mark } from "./byte-output.js";

const [SHORTEST_REPEAT, LONGEST_SHORT_REPEAT] = [3, 10];
/** A shorter stretch of equal steps costs more in headers than it saves. */
const SHORTEST_STRETCH = 8;
/** Codecs find repeats only in whole bytes. */
const ALIGNED_WIDTHS = [1, 2, 4, 8, 16, 24, 32, 40, 48, 56, 64];

export class IntegerRunEncoder implements Encoder {
  private readonly output: ByteOutput = new ByteOutput();
  private readonly words: Int32Array = new Int32Array(2 * LONGEST_RUN);
  private readonly longs: BigInt64Array = new BigInt64Array(this.words.buffer);
  /** From each value's predecessor to it. NaN if that is too far to be of use. */
  private readonly steps: Float64Array = new Float64Array(LONGEST_RUN);
  private count: number = 0;

  constructor(private readonly sign: "signed" | "unsigned") {}

  get size(): number {
    return this.output.size + this.count;
  }

  add(value: number): void {
    setNumber(this.words, this.count, value);
    if (++this.count === LONGEST_RUN) this.flush();
  }

  addLong(value: bigint): void {
    this.longs[this.count] = value;
    if (++this.count === LONGEST_RUN) this.flush();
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
    const { words, steps, count } = this;
    for (let at = 1; at < count; at++) {
      const step =
        (words[2 * at + 1] - words[2 * at - 1]) * 2 ** 32 + ((words[2 * at] >>> 0) - (words[2 * at - 2] >>> 0));
      steps[at] = Math.abs(step) < 2 ** 50 ? step : NaN;
    }
    if (this.sign === "signed") zigzag(words, 0, count);
    let done = 0;
    for (let start = 0; start < count - 1;) {
      let end = start + 1;
      while (end < count && steps[end] === steps[start + 1]) end++;
      const isAll = end - start === count && count >= SHORTEST_REPEAT;
      if (end - start >= SHORTEST_STRETCH || isAll) {
        this.uneven(done, start);
        this.even(start, end);
        done = start = end;
      } else start = Math.max(start + 1, end - 1);
    }
    this.uneven(done, count);
    this.count = 0;
  }

  private even(start: number, end: number): void {
    if (this.steps[start + 1] !== 0 || end - start > LONGEST_SHORT_REPEAT) return this.deltaHead(start, end, 0);
    const bytes = Math.ceil(this.widthOf(start, start + 1) / 8);
    this.output.byte((RUN.repeat << 6) | ((bytes - 1) << 3) | (end - start - SHORTEST_REPEAT));
    this.pack(start, start + 1, 8 * bytes);
  }

  private uneven(start: number, end: number): void {
    if (start === end) return;
    const { steps } = this;
    const direction = end - start >= SHORTEST_STRETCH ? Math.sign(steps[start + 1]) : 0;
    let at = start + 1;
    while (direction && at < end && steps[at] * direction >= 0) at++;
    if (!direction || at < end) {
      const width = this.widthOf(start, end);
      this.head(RUN.direct, WIDTHS.indexOf(width), end - start);
      return this.pack(start, end, width);
    }
    for (at = start + 2; at < end; at++) setNumber(this.words, at, Math.abs(steps[at]));
    // The code of one bit means equal steps here.
    const width = Math.max(2, this.widthOf(start + 2, end));
    this.deltaHead(start, end, WIDTHS.indexOf(width));
    this.pack(start + 2, end, width);
  }

  private head(kind: number, widthCode: number, length: number): void {
    this.output.byte((kind << 6) | (widthCode << 1) | ((length - 1) >> 8));
    this.output.byte(length - 1);
  }

  private deltaHead(start: number, end: number, widthCode: number): void {
    const { words, output } = this;
    const step = this.steps[start + 1];
    this.head(RUN.delta, widthCode, end - start);
    output.varint(words[2 * start], words[2 * start + 1]);
    setNumber(words, start, step < 0 ? -2 * step - 1 : 2 * step);
    output.varint(words[2 * start], words[2 * start + 1]);
  }

  private widthOf(start: number, end: number): number {
    let low = 0;
    let high = 0;
    for (let at = start; at < end; at++) {
      low |= this.words[2 * at];
      high |= this.words[2 * at + 1];
    }
    const bits = high === 0 ? 32 - Math.clz32(low) : 64 - Math.clz32(high);
    return ALIGNED_WIDTHS.find((width) => width >= bits) ?? 64;
  }

  private pack(start: number, end: number, width: number): void {
    const { words, output } = this;
    output.reserve(8 * (end - start));
    const { bytes } = output;
    for (let at = start; at < end;) {
      if (width < 8) {
        let byte = 0;
        for (let shift = 8 - width; shift >= 0 && at < end; shift -= width) byte |= words[2 * at++] << shift;
        bytes[output.size++] = byte;
      } else {
        for (let shift = width - 8; shift >= 0; shift -= 8)
          bytes[output.size++] = words[2 * at + (shift >> 5)] >> (shift & 31);
        at++;
      }
    }
  }
}
