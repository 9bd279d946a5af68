/** Unpacks one block of bzip2. The decoders on npm refuse the randomised blocks that Hadoop writes, or cannot stream. */
import { ByteOutput } from "../byte-output.js";
import type { BitInput } from "./bit-input.js";
import { CRC_TABLE } from "./bzip2-crc.js";
import { undoRandomising } from "./bzip2-randomised.js";

const LARGEST_BLOCK = 900_000;
const LONGEST_CODE = 20;
const SYMBOLS_A_GROUP = 50;

/** A block is unpacked without waiting, so all streams share these. */
const block = new Uint8Array(LARGEST_BLOCK);
const links = new Int32Array(LARGEST_BLOCK);

/** Starts after the block's mark. */
export function unpackBlock(bits: BitInput): { bytes: Buffer; crc: number } {
  const crc = bits.int();
  const isRandomised = bits.read(1) === 1;
  const origin = bits.read(24);
  const runs = block.subarray(0, readSymbols(bits));
  verify(origin < runs.length);
  undoSorting(runs, origin);
  if (isRandomised) undoRandomising(runs);
  const bytes = expandRuns(runs);
  let found = -1;
  for (let at = 0; at < bytes.length; at++) found = (found << 8) ^ CRC_TABLE[(found >>> 24) ^ bytes[at]];
  if (~found !== crc) throw new Error("a checksum differs");
  return { bytes, crc };
}

function verify(condition: boolean): void {
  if (!condition) throw new Error("a block is damaged");
}

/** A canonical Huffman code. */
class Code {
  /** By length: the first code that is longer, padded to the longest; and what leads from a code to its rank. */
  private readonly limits: Int32Array = new Int32Array(LONGEST_CODE + 1);
  private readonly offsets: Int32Array = new Int32Array(LONGEST_CODE + 1);
  private readonly ranked: number[] = [];

  constructor(bits: BitInput, symbols: number) {
    let length = bits.read(5);
    const lengths = Array.from({ length: symbols }, () => {
      for (; length >= 1 && length <= LONGEST_CODE; length += bits.read(1) ? -1 : 1) if (!bits.read(1)) return length;
      throw new Error("a block is damaged");
    });
    for (let size = 1, code = 0; size <= LONGEST_CODE; size++, code *= 2) {
      this.offsets[size] = this.ranked.length - code;
      for (let symbol = lengths.indexOf(size); symbol !== -1; symbol = lengths.indexOf(size, symbol + 1)) {
        this.ranked.push(symbol);
        code++;
      }
      this.limits[size] = code * 2 ** (LONGEST_CODE - size);
    }
  }

  read(bits: BitInput): number {
    const ahead = bits.peek(LONGEST_CODE);
    let size = 1;
    while (size <= LONGEST_CODE && ahead >= this.limits[size]) size++;
    verify(size <= LONGEST_CODE);
    bits.position += size;
    return this.ranked[(ahead >>> (LONGEST_CODE - size)) + this.offsets[size]];
  }
}

function readAlphabet(bits: BitInput): Uint8Array {
  const rows = bits.read(16);
  const used: number[] = [];
  for (let byte = 0; byte < 256; byte++) if (rows & (0x8000 >>> (byte >>> 4)) && bits.read(1)) used.push(byte);
  verify(used.length > 0);
  return Uint8Array.from(used);
}

/** The code of each group of symbols. */
function readCodes(bits: BitInput, symbols: number): Code[] {
  const recent = Array.from({ length: bits.read(3) }, (_, code) => code);
  const choices = Array.from({ length: bits.read(15) }, () => {
    let depth = 0;
    while (depth < recent.length && bits.read(1)) depth++;
    verify(depth < recent.length);
    recent.unshift(...recent.splice(depth, 1));
    return recent[0];
  });
  const codes = recent.map(() => new Code(bits, symbols));
  return choices.map((choice) => codes[choice]);
}

/** Fills `block`, and gives its length. Symbols 0 and 1 count repeats, and others say how recently a byte was seen. */
function readSymbols(bits: BitInput): number {
  const recent = readAlphabet(bits);
  let [length, repeats, weight] = [0, 0, 1];
  for (const code of readCodes(bits, recent.length + 2)) {
    for (let left = SYMBOLS_A_GROUP; left > 0; left--) {
      const symbol = code.read(bits);
      if (symbol < 2) {
        repeats += weight << symbol;
        weight *= 2;
        verify(length + repeats <= LARGEST_BLOCK);
        continue;
      }
      for (weight = 1; repeats > 0; repeats--) block[length++] = recent[0];
      if (symbol > recent.length) return length;
      verify(length < LARGEST_BLOCK);
      const byte = recent[symbol - 1];
      for (let depth = symbol - 1; depth > 0; depth--) recent[depth] = recent[depth - 1];
      block[length++] = recent[0] = byte;
    }
  }
  throw new Error("a block lacks its end");
}

/** The inverse of the Burrows-Wheeler transform, in place. A link holds a byte, and above that the next link's place. */
function undoSorting(bytes: Uint8Array, origin: number): void {
  const starts = new Int32Array(257);
  for (let at = 0; at < bytes.length; at++) starts[bytes[at] + 1]++;
  for (let byte = 0; byte < 256; byte++) starts[byte + 1] += starts[byte];
  for (let at = 0; at < bytes.length; at++) links[starts[bytes[at]]++] = (at << 8) | bytes[at];
  for (let at = 0, link = origin << 8; at < bytes.length; at++) bytes[at] = link = links[link >>> 8];
}

/** Four equal bytes are followed by the number of further ones. */
function expandRuns(runs: Uint8Array): Buffer {
  const output = new ByteOutput();
  let from = 0;
  for (let at = 1, equal = 1; at < runs.length - 1; at++) {
    equal = runs[at] === runs[at - 1] ? equal + 1 : 1;
    if (equal < 4) continue;
    output.append(runs.subarray(from, at + 1));
    const start = output.extend(runs[at + 1]);
    output.bytes.fill(runs[at], start, output.length);
    from = at += 2;
    equal = 1;
  }
  output.append(runs.subarray(from));
  return output.bytes.subarray(0, output.length);
}
