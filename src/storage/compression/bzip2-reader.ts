import { createRequire } from "node:module";
import type { Chunks } from "../contract.js";

/** Gives the next bits as a number; `null` skips to the next byte. */
type ReadBits = (count: number | null) => number;

interface BlockDecoder {
  /** Returns the stream's block size, in units of 100,000 bytes. */
  header(bits: ReadBits): number;
  /** Decodes one block. Returns the checksum so far, or `null` at the end of the stream. */
  decompress(bits: ReadBits, emit: (byte: number) => void, work: Int32Array, size: number, crc: number): number | null;
}

// The package's stream unpacks its last megabyte of input in one go, however large the result. Its decoder does not.
const decoder = createRequire(import.meta.url)("unbzip2-stream/lib/bzip2.js") as BlockDecoder;

/** The decoder cannot wait for input, so it needs the longest block ahead of it: 900,000 codes of 20 bits, and tables. */
const LONGEST_BLOCK_BYTES = 2_400_000;

const OUTPUT_CHUNK_BYTES = 64 * 1024;

/** Reads one or more bzip2 streams, a block at a time. */
export async function* readBzip2(chunks: Chunks): AsyncGenerator<Buffer> {
  const input = new BitInput();
  const work = new Int32Array(900_000);
  let blockSize = 0;
  let crc: number | null = null;

  function* nextBlock(): Generator<Buffer> {
    if (crc === null) {
      // Tapes and some uploaders pad a stream with zeros.
      if (blockSize > 0 && input.skipZeroBytes()) return;
      blockSize = 100_000 * decoder.header(input.read);
    }
    const full: Buffer[] = [];
    let chunk = Buffer.allocUnsafe(OUTPUT_CHUNK_BYTES);
    let length = 0;
    const emit = (byte: number): void => {
      chunk[length++] = byte;
      if (length < OUTPUT_CHUNK_BYTES) return;
      full.push(chunk);
      chunk = Buffer.allocUnsafe(OUTPUT_CHUNK_BYTES);
      length = 0;
    };
    crc = decoder.decompress(input.read, emit, work, blockSize, crc ?? 0);
    yield* full;
    if (length > 0) yield chunk.subarray(0, length);
  }

  for await (const chunk of chunks) {
    input.append(chunk);
    while (input.bytesLeft >= LONGEST_BLOCK_BYTES) yield* nextBlock();
  }
  while (input.bytesLeft > 0 || crc !== null) yield* nextBlock();
}

class BitInput {
  private bytes: Buffer = Buffer.alloc(0);
  private position: number = 0;

  get bytesLeft(): number {
    return this.bytes.length - (this.position >>> 3);
  }

  append(chunk: Uint8Array): void {
    this.bytes = Buffer.concat([this.bytes.subarray(this.position >>> 3), chunk]);
    this.position &= 7;
  }

  /** Says whether there were any. */
  skipZeroBytes(): boolean {
    const start = this.position;
    while (this.bytes[this.position >>> 3] === 0) this.position += 8;
    return this.position > start;
  }

  readonly read: ReadBits = (count) => {
    const end = this.position + (count ?? -this.position & 7);
    if (end > this.bytes.length * 8) throw new Error("unexpected end of file");
    let value = 0;
    for (let at = this.position; at < end; at++) value = (value << 1) | ((this.bytes[at >>> 3] >>> (~at & 7)) & 1);
    this.position = end;
    return value;
  };
}
