const [P1, P2, P3, P4, P5] = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f, 0x165667b1];
const STRIPE_BYTES = 16;

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** XXH32 with the seed 0: the checksum of LZ4's frames. */
export class XxHash32 {
  private readonly lanes: Int32Array = Int32Array.of(P1 + P2, P2, 0, -P1);
  private tail: Buffer = Buffer.alloc(0);
  private length: number = 0;

  update(chunk: Buffer): this {
    const { lanes } = this;
    const bytes = this.tail.length === 0 ? chunk : Buffer.concat([this.tail, chunk]);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const end = bytes.length - (bytes.length % STRIPE_BYTES);
    for (let at = 0; at < end; at += 4) {
      const lane = (at >>> 2) & 3;
      lanes[lane] = Math.imul(rotate(lanes[lane] + Math.imul(view.getInt32(at, true), P2), 13), P1);
    }
    this.tail = bytes.subarray(end);
    this.length += chunk.length;
    return this;
  }

  digest(): number {
    const { lanes, tail, length } = this;
    const joined = rotate(lanes[0], 1) + rotate(lanes[1], 7) + rotate(lanes[2], 12) + rotate(lanes[3], 18);
    let hash = (length < STRIPE_BYTES ? P5 : joined) + length;
    let at = 0;
    for (; at + 4 <= tail.length; at += 4) hash = Math.imul(rotate(hash + Math.imul(tail.readInt32LE(at), P3), 17), P4);
    for (; at < tail.length; at++) hash = Math.imul(rotate(hash + Math.imul(tail[at], P5), 11), P1);
    hash = Math.imul(hash ^ (hash >>> 15), P2);
    hash = Math.imul(hash ^ (hash >>> 13), P3);
    return (hash ^ (hash >>> 16)) >>> 0;
  }
}
