/** DuckDB does not read Parquet's first LZ4 codec, so its pages are unpacked here. */
import type { BlockCodec } from "../../storage/compression/block-codec.js";
import { blockCodec } from "../../storage/compression/blocks.js";
import { writeThrift } from "./thrift-writer.js";
import { ThriftReader, type Thrift, type Wiring } from "./thrift.js";

/** A column chunk without compression. */
export async function unpackChunk(chunk: Buffer): Promise<Buffer> {
  const lz4 = await blockCodec("lz4");
  const wiring: Wiring = new Map();
  const reader = new ThriftReader(chunk, wiring);
  const pages: Buffer[] = [];
  while (reader.at < chunk.length) {
    const header = reader.struct();
    const { 2: size, 3: packedSize, 8: second = [] } = header;
    // In the second kind of data page, the levels come first and are never packed.
    const { 5: definitions = 0, 6: repetitions = 0, 7: isPacked = true } = second as Thrift[];
    const body = reader.take(packedSize as number);
    const levels = isPacked ? (definitions as number) + (repetitions as number) : body.length;
    const values = unpackPage(body.subarray(levels), (size as number) - levels, lz4);
    [header[3], header[4]] = [size, undefined];
    pages.push(writeThrift(header, wiring), body.subarray(0, levels), ...values);
  }
  return Buffer.concat(pages);
}

/** Hadoop puts lengths around its blocks. Early C++ writers gave one bare block the same name. */
function unpackPage(page: Buffer, size: number, lz4: BlockCodec): Buffer[] {
  if (size === 0) return [];
  let blocks: Buffer[];
  try {
    blocks = framedBlocks(page, size, lz4);
  } catch {
    blocks = [lz4.decompress(page, size)];
  }
  if (blocks.reduce((sum, block) => sum + block.length, 0) === size) return blocks;
  throw new Error("an LZ4 page is shorter than its header says");
}

function framedBlocks(page: Buffer, size: number, lz4: BlockCodec): Buffer[] {
  const blocks: Buffer[] = [];
  for (let at = 0, room = size; at < page.length;) {
    let left = page.readUInt32BE(at);
    if ((room -= left) < 0) throw new Error("not Hadoop's framing");
    for (at += 4; left > 0; left -= blocks[blocks.length - 1].length) {
      const end = at + 4 + page.readUInt32BE(at);
      blocks.push(lz4.decompress(page.subarray(at + 4, end), left));
      at = end;
    }
  }
  return blocks;
}
