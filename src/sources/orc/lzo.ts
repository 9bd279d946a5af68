/** Unpacks a block of LZO1X: copies of earlier output, each followed by up to three literal bytes, and longer literals. */

const END_DISTANCE = 16_384;
/** Stands for any number of literals above three. */
const MANY = 4;

export function unpackLzo(block: Uint8Array, maxBytes: number): Buffer {
  const output = Buffer.allocUnsafe(maxBytes);
  let [at, size] = [0, 0];
  const require = (holds: boolean): void => {
    if (!holds) throw new RangeError("an LZO block is damaged");
  };
  const next = (): number => {
    require(at < block.length);
    return block[at++];
  };
  /** A field of zero means that the length goes on in the bytes that follow. */
  const lengthIn = (code: number, mask: number): number => {
    if ((code & mask) > 0) return code & mask;
    for (let length = mask; ; length += 255) {
      const byte = next();
      if (byte > 0) return length + byte;
    }
  };
  const copyLiterals = (count: number): number => {
    require(at + count <= block.length && size + count <= maxBytes);
    for (const end = at + count; at < end;) output[size++] = block[at++];
    return Math.min(count, MANY);
  };

  let literals = block[0] > 17 ? copyLiterals(next() - 17) : 0;
  for (;;) {
    const code = next();
    let [length, distance, following] = [0, 0, code & 3];
    if (code >= 64) {
      length = (code >> 5) + 1;
      distance = (next() << 3) + ((code >> 2) & 7) + 1;
    } else if (code >= 16) {
      length = lengthIn(code, code >= 32 ? 31 : 7) + 2;
      const word = next() | (next() << 8);
      distance = (word >> 2) + (code >= 32 ? 1 : END_DISTANCE + ((code & 8) << 11));
      following = word & 3;
      if (code < 32 && distance === END_DISTANCE) return output.subarray(0, size);
    } else if (literals === 0) {
      literals = copyLiterals(lengthIn(code, 15) + 3);
      continue;
    } else {
      length = literals === MANY ? 3 : 2;
      distance = (next() << 2) + (code >> 2) + (literals === MANY ? 2049 : 1);
    }
    require(distance <= size && size + length <= maxBytes);
    for (const end = size + length; size < end; size++) output[size] = output[size - distance];
    literals = copyLiterals(following);
  }
}
