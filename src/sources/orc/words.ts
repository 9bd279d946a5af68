/** 64-bit integers as two 32-bit words each, the low one first. A bigint for each would cost more than all else. */

export const WORD = 2 ** 32;

/** Exact up to 2^53. */
export function numberAt(words: Int32Array, index: number): number {
  return words[2 * index + 1] * WORD + (words[2 * index] >>> 0);
}

export function setNumber(words: Int32Array, index: number, value: number): void {
  words[2 * index] = value;
  words[2 * index + 1] = Math.floor(value / WORD);
}

/** Sets one to the sum of another and of a value given in words. It wraps around, as the writers' sums do. */
export function setSum(words: Int32Array, index: number, other: number, low: number, high: number): void {
  const sum = (words[2 * other] + low) | 0;
  words[2 * index + 1] = words[2 * other + 1] + high + (sum >>> 0 < low >>> 0 ? 1 : 0);
  words[2 * index] = sum;
}

/** From 0, 1, 2, 3 to 0, -1, 1, -2. */
export function unzigzag(words: Int32Array, start: number, end: number): void {
  for (let at = 2 * start; at < 2 * end; at += 2) {
    const sign = -(words[at] & 1);
    words[at] = ((words[at] >>> 1) | (words[at + 1] << 31)) ^ sign;
    words[at + 1] = (words[at + 1] >>> 1) ^ sign;
  }
}

export function zigzag(words: Int32Array, start: number, end: number): void {
  for (let at = 2 * start; at < 2 * end; at += 2) {
    const sign = words[at + 1] >> 31;
    words[at + 1] = ((words[at + 1] << 1) | (words[at] >>> 31)) ^ sign;
    words[at] = (words[at] << 1) ^ sign;
  }
}
