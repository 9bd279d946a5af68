/** How Hadoop frames Snappy and LZ4: a block's unpacked length, then its pieces, each after its packed length. */
import type { ByteStream } from "../byte-stream.js";
import type { BlockCodec } from "./block-codec.js";

/** Packed or not, a piece must fit the 256 KiB that Hadoop's readers have for it. */
const PIECE_BYTES = 192 * 1024;

/** That room is a setting, so longer pieces are read. */
export const LONGEST_PIECE: number = 64 * 1024 * 1024;

export async function* writeHadoopBlocks(input: ByteStream, codec: BlockCodec): AsyncGenerator<Buffer> {
  if (await input.isAtEnd()) yield Buffer.alloc(4);
  for await (const piece of input.pieces(PIECE_BYTES)) {
    const packed = codec.compress(piece);
    const lengths = Buffer.alloc(8);
    lengths.writeUInt32BE(piece.length, 0);
    lengths.writeUInt32BE(packed.length, 4);
    yield Buffer.concat([lengths, packed]);
  }
}

export async function* readHadoopBlocks(input: ByteStream, codec: BlockCodec): AsyncGenerator<Buffer> {
  while (!(await input.isAtEnd())) {
    for (let left = (await input.take(4)).readUInt32BE(); left > 0;) {
      const piece = codec.decompress(await takePiece(input), Math.min(left, LONGEST_PIECE));
      left -= piece.length;
      yield piece;
    }
  }
}

export async function takePiece(input: ByteStream): Promise<Buffer> {
  const length = (await input.take(4)).readUInt32BE();
  if (length > LONGEST_PIECE) throw new Error(`a block declares ${length} bytes`);
  return input.take(length);
}
