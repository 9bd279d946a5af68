/** Integers in runs, in both versions of the encoding. They are decoded into words (see words.ts). */
import { LONGEST_RUN, RUN, widthFor, WIDTHS } from "../layout.js";
import { setSum, unzigzag } from "../words.js";
import type { ByteInput } from "./byte-input.js";

const MOST_PATCHES = 31;
const LONGEST_RUN_BYTES = 8 * (LONGEST_RUN + MOST_PATCHES) + 32;
const SHORTEST_REPEAT = 3;

export class IntegerRuns {
  private readonly run: Int32Array = new Int32Array(2 * LONGEST_RUN);
  private readonly spare: Int32Array = new Int32Array(2 * MOST_PATCHES);
  private length: number = 0;
  private used: number = 0;

  constructor(
    private readonly input: ByteInput,
    private readonly version: 1 | 2,
    private readonly isSigned: boolean,
  ) {}

  /** Two words for each. */
  longs(count: number): Int32Array {
    const { run } = this;
    const words = new Int32Array(2 * count);
    for (let done = 0; done < count;) {
      const taken = this.available(count - done);
      for (let from = 2 * this.used, to = 2 * done, end = to + 2 * taken; to < end;) words[to++] = run[from++];
      this.used += taken;
      done += taken;
    }
    return words;
  }

  /** Throws for one that needs more than 32 bits, or that is negative where none can be. */
  ints(count: number): Int32Array {
    const { run } = this;
    const values = new Int32Array(count);
    const signMask = this.isSigned ? 0 : -1;
    for (let done = 0; done < count;) {
      const taken = this.available(count - done);
      let excess = 0;
      for (let from = 2 * this.used, end = done + taken; done < end; from += 2) {
        const sign = (values[done++] = run[from]) >> 31;
        excess |= (run[from + 1] ^ sign) | (sign & signMask);
      }
      if (excess !== 0) throw new RangeError("a number is too large for its column");
      this.used += taken;
    }
    return values;
  }

  private available(wanted: number): number {
    if (this.used === this.length) {
      this.input.have(LONGEST_RUN_BYTES);
      this.length = this.version === 1 ? this.oldRun() : this.newRun();
      this.used = 0;
      this.input.check();
    }
    return Math.min(wanted, this.length - this.used);
  }

  /** Each of these decodes a run, and gives its length. */
  private oldRun(): number {
    const header = this.byte();
    if (header < 128) {
      const step = (this.byte() << 24) >> 24;
      this.varint(this.run, 0, this.isSigned);
      return this.steps(header + SHORTEST_REPEAT, step, step >> 31);
    }
    for (let index = 0; index < 256 - header; index++) this.varint(this.run, index, this.isSigned);
    return 256 - header;
  }

  private newRun(): number {
    const header = this.byte();
    if (header >> 6 === RUN.repeat) {
      this.unpack(this.run, 0, 1, 8 * (((header >> 3) & 7) + 1));
      if (this.isSigned) unzigzag(this.run, 0, 1);
      return this.steps((header & 7) + SHORTEST_REPEAT, 0, 0);
    }
    const code = (header >> 1) & 31;
    const length = (((header & 1) << 8) | this.byte()) + 1;
    if (header >> 6 === RUN.delta) return this.deltas(length, code === 0 ? 0 : WIDTHS[code]);
    if (header >> 6 === RUN.patched) return this.patched(length, WIDTHS[code]);
    this.unpack(this.run, 0, length, WIDTHS[code]);
    if (this.isSigned) unzigzag(this.run, 0, length);
    return length;
  }

  private steps(length: number, low: number, high: number): number {
    for (let index = 1; index < length; index++) setSum(this.run, index, index - 1, low, high);
    return length;
  }

  /** The first step is given in full. The others have its sign, or are the same if they have no width. */
  private deltas(length: number, width: number): number {
    const { run, spare } = this;
    this.varint(run, 0, this.isSigned);
    this.varint(spare, 0, true);
    if (width === 0) return this.steps(length, spare[0], spare[1]);
    this.steps(2, spare[0], spare[1]);
    this.unpack(run, 2, length, width);
    for (let index = 2; index < length; index++) {
      const low = run[2 * index];
      const high = run[2 * index + 1];
      if (spare[1] >= 0) setSum(run, index, index - 1, low, high);
      else setSum(run, index, index - 1, -low | 0, negatedHigh(low, high));
    }
    return length;
  }

  /** Distances from the least value, with the high bits of a few large ones listed apart. */
  private patched(length: number, width: number): number {
    const { run, spare } = this;
    const [third, fourth] = [this.byte(), this.byte()];
    const [baseBits, patchBits, gapBits] = [8 * ((third >> 5) + 1), WIDTHS[third & 31], (fourth >> 5) + 1];
    if (patchBits + gapBits > 64) throw new RangeError("a run of numbers has patches that are too wide");
    this.unpack(spare, 0, 1, baseBits);
    // The base's highest bit is its sign.
    const [signWord, signBit] = [(baseBits - 1) >> 5, 1 << ((baseBits - 1) & 31)];
    const isNegative = (spare[signWord] & signBit) !== 0;
    spare[signWord] &= ~signBit;
    const [low, high] = isNegative ? [-spare[0] | 0, negatedHigh(spare[0], spare[1])] : [spare[0], spare[1]];

    this.unpack(run, 0, length, width);
    const patches = new BigUint64Array(spare.buffer, 0, fourth & 31);
    const values = new BigUint64Array(run.buffer);
    this.unpack(spare, 0, patches.length, widthFor(patchBits + gapBits));
    let index = 0;
    for (const patch of patches) {
      index += Number(patch >> BigInt(patchBits));
      if (index >= length) throw new RangeError("a run of numbers has a patch beyond its end");
      values[index] |= BigInt.asUintN(patchBits, patch) << BigInt(width);
    }
    for (index = 0; index < length; index++) setSum(run, index, index, low, high);
    return length;
  }

  private byte(): number {
    return this.input.bytes[this.input.at++] | 0;
  }

  private varint(words: Int32Array, index: number, isSigned: boolean): void {
    let low = 0;
    let high = 0;
    for (let shift = 0, byte = 128; byte > 127; shift += 7) {
      if (shift > 63) throw new RangeError("a number has more than 64 bits");
      const bits = (byte = this.byte()) & 127;
      if (shift < 32) low |= bits << shift;
      if (shift >= 28) high |= shift === 28 ? bits >> 4 : bits << (shift - 32);
    }
    words[2 * index] = low;
    words[2 * index + 1] = high;
    if (isSigned) unzigzag(words, index, index + 1);
  }

  /** The highest bit comes first. Widths above 30 are whole bytes. */
  private unpack(words: Int32Array, start: number, end: number, width: number): void {
    const { bytes } = this.input;
    let { at } = this.input;
    if (width % 8 === 0) {
      for (let index = start; index < end; index++) {
        let low = 0;
        let high = 0;
        for (let left = width; left > 32; left -= 8) high = (high << 8) | bytes[at++];
        for (let left = Math.min(width, 32); left > 0; left -= 8) low = (low << 8) | bytes[at++];
        words[2 * index] = low;
        words[2 * index + 1] = high;
      }
    } else {
      for (let index = start, current = 0, unread = 0; index < end; index++) {
        let value = 0;
        let needed = width;
        for (; needed > unread; current = bytes[at++] | 0, unread = 8) {
          value = (value << unread) | (current & ((1 << unread) - 1));
          needed -= unread;
        }
        unread -= needed;
        words[2 * index] = (value << needed) | ((current >> unread) & ((1 << needed) - 1));
        words[2 * index + 1] = 0;
      }
    }
    this.input.at = at;
  }
}

function negatedHigh(low: number, high: number): number {
  return low === 0 ? -high | 0 : ~high;
}
