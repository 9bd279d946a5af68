import { murmur3 } from "./murmur3.js";

const SCRAMBLE_SEED = 0x3c074a61;

/** The generator behind Spark's `rand`: a 64-bit xorshift, here in two words. */
export class XorShift {
  private constructor(
    private high: number,
    private low: number,
    private spareGaussian?: number,
  ) {}

  static seeded(seed: bigint): XorShift {
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64BE(BigInt.asIntN(64, seed));
    const low = murmur3.bytes(bytes, SCRAMBLE_SEED);
    return new XorShift(murmur3.bytes(bytes, low), low);
  }

  copy(): XorShift {
    return new XorShift(this.high, this.low, this.spareGaussian);
  }

  nextInt(): number {
    this.xorShiftedLeft(21);
    this.low ^= this.high >>> 3;
    this.xorShiftedLeft(4);
    return this.low;
  }

  nextDouble(): number {
    return ((this.nextInt() & (2 ** 26 - 1)) * 2 ** 27 + (this.nextInt() & (2 ** 27 - 1))) / 2 ** 53;
  }

  /** Marsaglia's polar method, which gives two at a time. */
  nextGaussian(): number {
    const spare = this.spareGaussian;
    this.spareGaussian = undefined;
    if (spare !== undefined) return spare;
    for (;;) {
      const x = 2 * this.nextDouble() - 1;
      const y = 2 * this.nextDouble() - 1;
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      this.spareGaussian = y * factor;
      return x * factor;
    }
  }

  private xorShiftedLeft(bits: number): void {
    this.high ^= (this.high << bits) | (this.low >>> (32 - bits));
    this.low ^= this.low << bits;
  }
}
