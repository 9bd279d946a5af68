/** 32-bit MurmurHash3 as Spark has it: each byte after the last whole word is mixed in as a word of its own. */

function rotate(word: number, bits: number): number {
  return (word << bits) | (word >>> (32 - bits));
}

function mix(hash: number, word: number): number {
  const scrambled = Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
  return (Math.imul(rotate(hash ^ scrambled, 13), 5) + 0xe6546b64) | 0;
}

function finish(hash: number, length: number): number {
  hash ^= length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

export const murmur3 = {
  int: (value: number, seed: number): number => finish(mix(seed, value), 4),

  long: (value: bigint, seed: number): number =>
    finish(mix(mix(seed, Number(BigInt.asIntN(32, value))), Number(value >> 32n)), 8),

  bytes(bytes: Buffer, seed: number): number {
    let hash = seed;
    let at = 0;
    for (; at + 4 <= bytes.length; at += 4) hash = mix(hash, bytes.readInt32LE(at));
    for (; at < bytes.length; at++) hash = mix(hash, bytes.readInt8(at));
    return finish(hash, bytes.length);
  },
} as const;
