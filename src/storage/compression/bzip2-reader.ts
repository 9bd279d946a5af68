import type { ByteStream } from "../byte-stream.js";
import { BitInput } from "./bit-input.js";
import { unpackBlock } from "./bzip2-block.js";
import { withBlock } from "./bzip2-crc.js";

/** A block is unpacked without waiting, so the longest must have arrived: 900,000 codes of 20 bits, and tables. */
const LONGEST_BLOCK_BYTES = 2_400_000;

/** The 48 bits that start a block, and those that end a stream. They may start anywhere in a byte. */
const BLOCK_MARK = [0x314159, 0x265359];
const END_MARK = [0x177245, 0x385090];
const MARK_BYTES = 6;

export interface Bzip2Block {
  /** The byte of the file in which its mark starts. */
  readonly position: number;
  readonly bytes: Buffer;
}

/** Reads one or more streams. From any position but 0, it starts with the next block. */
export async function* readBzip2Blocks(input: ByteStream): AsyncGenerator<Bzip2Block> {
  let bit: number | undefined = 0;
  let streamCrc: number | undefined;
  if (input.position > 0) bit = await seekBlock(input);
  else streamCrc = await passHeader(input);

  while (bit !== undefined) {
    const { position } = input;
    const bits: BitInput = new BitInput(await input.peek(LONGEST_BLOCK_BYTES), bit);
    const block = takeMark(bits, BLOCK_MARK) ? unpackBlock(bits) : undefined;
    if (!block) {
      if (!takeMark(bits, END_MARK)) throw new Error("a block lacks its mark");
      const stored = bits.int();
      if (streamCrc !== undefined && stored !== streamCrc) throw new Error("a checksum differs");
      bits.position += -bits.position & 7;
    }
    bits.checkEnd();
    input.advance(bits.position >>> 3);
    bit = bits.position & 7;
    if (block) {
      if (streamCrc !== undefined) streamCrc = withBlock(streamCrc, block.crc);
      yield { position, bytes: block.bytes };
    } else {
      if (!(await passPadding(input))) return;
      streamCrc = await passHeader(input);
    }
  }
}

export async function* readBzip2(input: ByteStream): AsyncGenerator<Buffer> {
  if (await input.isAtEnd()) return;
  for await (const { bytes } of readBzip2Blocks(input)) yield bytes;
}

/** Gives the checksum of no blocks. */
async function passHeader(input: ByteStream): Promise<number> {
  if (!/^BZh[1-9]$/.test((await input.take(4)).toString("latin1"))) throw new Error("a stream lacks its header");
  return 0;
}

/** Tapes and some uploaders pad a stream with zeros. Says whether more follows. */
async function passPadding(input: ByteStream): Promise<boolean> {
  while (!(await input.isAtEnd())) {
    const bytes = await input.peek(1);
    const data = bytes.findIndex((byte) => byte !== 0);
    input.advance(data === -1 ? bytes.length : data);
    if (data !== -1) return true;
  }
  return false;
}

function takeMark(bits: BitInput, [high, low]: readonly number[]): boolean {
  if (bits.peek(24) !== high) return false;
  bits.position += 24;
  if (bits.read(24) === low) return true;
  bits.position -= 48;
  return false;
}

/**
 * Moves to the byte in which the next block starts, and gives its first bit. Packed data may look like a mark, so the
 * block must also unpack. One that is really damaged is met by whoever reads on from the block before it.
 */
async function seekBlock(input: ByteStream): Promise<number | undefined> {
  for (;;) {
    const bytes = await input.peek(2 * LONGEST_BLOCK_BYTES);
    const searched = Math.min(bytes.length - MARK_BYTES, LONGEST_BLOCK_BYTES);
    if (searched <= 0) return undefined;
    const bits = new BitInput(bytes, 0);
    for (let start = 0; start < 8 * searched; start++) {
      bits.position = start;
      if (!takeMark(bits, BLOCK_MARK) || !unpacks(bits)) continue;
      input.advance(start >>> 3);
      return start & 7;
    }
    input.advance(searched);
  }
}

function unpacks(bits: BitInput): boolean {
  try {
    unpackBlock(bits);
    return true;
  } catch {
    return false;
  }
}
