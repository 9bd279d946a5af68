import type { Chunks } from "../contract.js";
import { BitOutput } from "./bit-output.js";
import { CRC_TABLE, withBlock } from "./bzip2-crc.js";
import { writeSymbols } from "./bzip2-huffman.js";
import { sortRotations } from "./sort-rotations.js";

/** In units of 100,000 bytes. Larger blocks pack a little better, but their sort no longer fits the processor's cache. */
const LEVEL = 3;

/** Leaves room for the last run, which takes up to five bytes. */
const BLOCK_BYTES = LEVEL * 100_000 - 20;

const LONGEST_RUN = 255;

/** Writes one bzip2 stream. The compressors on npm are under the GPL, need a compiler, or cannot stream. */
export async function* writeBzip2(chunks: Chunks): AsyncGenerator<Buffer> {
  const output = new BitOutput();
  let block = new Block();
  let streamCrc = 0;
  const endBlock = (): void => {
    streamCrc = withBlock(streamCrc, block.crc);
    writeBlock(output, block);
    block = new Block();
  };

  for (const byte of Buffer.from(`BZh${LEVEL}`)) output.write(8, byte);
  for await (const chunk of chunks) {
    for (let at = block.fill(chunk, 0); at < chunk.length; at = block.fill(chunk, at)) {
      endBlock();
      yield output.takeBytes();
    }
  }
  if (block.length > 0) endBlock();
  writeHeading(output, 0x177245, 0x385090, streamCrc);
  output.write(7, 0); // Completes the last byte.
  yield output.takeBytes();
}

/** A block's input, in which four equal bytes are followed by the number of further ones. */
class Block {
  readonly bytes: Uint8Array = new Uint8Array(LEVEL * 100_000);
  length: number = 0;
  crc: number = 0;
  private runByte: number = -1;
  private runLength: number = 0;

  /** Takes bytes until the block is full, and returns where it stopped. */
  fill(chunk: Uint8Array, from: number): number {
    let crc = ~this.crc;
    let at = from;
    for (; at < chunk.length && this.length < BLOCK_BYTES; at++) {
      const byte = chunk[at];
      crc = (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ byte];
      this.runLength = byte === this.runByte && this.runLength < LONGEST_RUN ? this.runLength + 1 : 1;
      this.runByte = byte;
      if (this.runLength > 4) this.bytes[this.length - 1]++;
      else this.bytes[this.length++] = byte;
      if (this.runLength === 4) this.bytes[this.length++] = 0;
    }
    this.crc = ~crc;
    return at;
  }
}

function writeBlock(output: BitOutput, block: Block): void {
  const bytes = block.bytes.subarray(0, block.length);
  const rotations = sortRotations(bytes);
  writeHeading(output, 0x314159, 0x265359, block.crc);
  output.write(1, 0); // Not randomised.
  output.write(24, rotations.indexOf(0));

  const used = new Uint8Array(256);
  for (let at = 0; at < bytes.length; at++) used[bytes[at]] = 1;
  const rows = Array.from({ length: 16 }, (_, row) => used.subarray(row * 16, row * 16 + 16));
  for (const row of rows) output.write(1, row.includes(1) ? 1 : 0);
  for (const row of rows) if (row.includes(1)) row.forEach((bit) => output.write(1, bit));

  const alphabet = Uint8Array.from(used.keys()).filter((byte) => used[byte] === 1);
  writeSymbols(output, moveToFront(bytes, rotations, alphabet), alphabet.length + 2);
}

/** Codes the byte before each rotation by how recently it was seen. Symbols 0 and 1 count repeats; the last ends all. */
function moveToFront(bytes: Uint8Array, rotations: Int32Array, alphabet: Uint8Array): Uint16Array {
  const recent = alphabet.slice();
  const symbols = new Uint16Array(bytes.length + 1);
  let count = 0;
  let repeats = 0;
  const endRepeats = (): void => {
    for (; repeats > 0; repeats = (repeats - 1) >>> 1) symbols[count++] = (repeats - 1) & 1;
  };

  for (let row = 0; row < rotations.length; row++) {
    const byte = bytes[(rotations[row] || bytes.length) - 1];
    if (byte === recent[0]) {
      repeats++;
      continue;
    }
    endRepeats();
    let depth = 0;
    for (let moved = recent[0]; moved !== byte;) {
      const next = recent[++depth];
      recent[depth] = moved;
      moved = next;
    }
    recent[0] = byte;
    symbols[count++] = depth + 1;
  }
  endRepeats();
  symbols[count++] = alphabet.length + 1;
  return symbols.subarray(0, count);
}

function writeHeading(output: BitOutput, magicHigh: number, magicLow: number, crc: number): void {
  output.write(24, magicHigh);
  output.write(24, magicLow);
  output.write(16, crc >>> 16);
  output.write(16, crc & 0xffff);
}
