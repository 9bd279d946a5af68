/** XXH64. Only a word's low 64 bits count, and they are cut out wherever higher ones would shift into them. */

const P1 = 0x9e3779b185ebca87n;
const P2 = 0xc2b2ae3d27d4eb4fn;
const P3 = 0x165667b19e3779f9n;
const P4 = 0x85ebca77c2b2ae63n;
const P5 = 0x27d4eb2f165667c5n;
const STRIPE_BYTES = 32;
const LANE_ROTATIONS = [1n, 7n, 12n, 18n];

function low(word: bigint): bigint {
  return BigInt.asUintN(64, word);
}

function rotate(word: bigint, bits: bigint): bigint {
  return low(word << bits) | (low(word) >> (64n - bits));
}

function round(lane: bigint, word: bigint): bigint {
  return low(rotate(lane + word * P2, 31n) * P1);
}

function mixLong(hash: bigint, word: bigint): bigint {
  return rotate(hash ^ round(0n, word), 27n) * P1 + P4;
}

function mixInt(hash: bigint, word: number): bigint {
  return rotate(hash ^ (BigInt(word >>> 0) * P1), 23n) * P2 + P3;
}

function finish(mixed: bigint): bigint {
  let hash = low(mixed);
  hash = low((hash ^ (hash >> 33n)) * P2);
  hash = low((hash ^ (hash >> 29n)) * P3);
  return BigInt.asIntN(64, hash ^ (hash >> 32n));
}

function mixStripes(bytes: Buffer, end: number, seed: bigint): bigint {
  let lanes = [seed + P1 + P2, seed + P2, seed, seed - P1];
  for (let at = 0; at < end; at += STRIPE_BYTES) {
    lanes = lanes.map((lane, index) => round(lane, bytes.readBigUInt64LE(at + 8 * index)));
  }
  const sum = lanes.reduce((total, lane, index) => total + rotate(lane, LANE_ROTATIONS[index]), 0n);
  return lanes.reduce((hash, lane) => low((hash ^ round(0n, lane)) * P1 + P4), sum);
}

export const xxhash64 = {
  int: (value: number, seed: bigint): bigint => finish(mixInt(seed + P5 + 4n, value)),

  long: (value: bigint, seed: bigint): bigint => finish(mixLong(seed + P5 + 8n, value)),

  bytes(bytes: Buffer, seed: bigint): bigint {
    let at = bytes.length - (bytes.length % STRIPE_BYTES);
    let hash = (at > 0 ? mixStripes(bytes, at, seed) : seed + P5) + BigInt(bytes.length);
    for (; at + 8 <= bytes.length; at += 8) hash = mixLong(hash, bytes.readBigUInt64LE(at));
    for (; at + 4 <= bytes.length; at += 4) hash = mixInt(hash, bytes.readInt32LE(at));
    for (; at < bytes.length; at++) hash = rotate(hash ^ (BigInt(bytes[at]) * P5), 11n) * P1;
    return finish(hash);
  },
} as const;
