/** Three framings share the extension .snappy. Hadoop's is the one without a signature. */
import type { ByteStream } from "../byte-stream.js";
import { LONGEST_PIECE, readHadoopBlocks, takePiece } from "./hadoop-blocks.js";
import { SNAPPY } from "./snappy.js";

const FRAMED_SIGNATURE = Buffer.from("\xff\x06\0\0sNaPpY", "latin1");
const JAVA_SIGNATURE = Buffer.from("\x82SNAPPY\0", "latin1");
const JAVA_HEADER_BYTES = 16;

const FRAME_BYTES = 64 * 1024;
const [PACKED, PLAIN, FIRST_SKIPPABLE] = [0, 1, 0x80];

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0x82f63b78 : crc >>> 1;
  return crc;
});

export async function* readSnappy(input: ByteStream): AsyncGenerator<Buffer> {
  if (await input.startsWith(FRAMED_SIGNATURE)) yield* readFrames(input);
  else if (await input.startsWith(JAVA_SIGNATURE)) yield* readJavaStream(input);
  else yield* readHadoopBlocks(input, SNAPPY);
}

/** Snappy's own framing format. */
async function* readFrames(input: ByteStream): AsyncGenerator<Buffer> {
  while (!(await input.isAtEnd())) {
    const header = await input.take(4);
    const frame = await input.take(header.readUIntLE(1, 3));
    if (header[0] >= FIRST_SKIPPABLE) continue;
    if (header[0] !== PACKED && header[0] !== PLAIN) throw new Error("a frame is of an unknown kind");
    const bytes = header[0] === PACKED ? SNAPPY.decompress(frame.subarray(4), FRAME_BYTES) : frame.subarray(4);
    if (maskedCrc32c(bytes) !== frame.readInt32LE()) throw new Error("a checksum differs");
    yield bytes;
  }
}

/** What snappy-java's SnappyOutputStream writes. */
async function* readJavaStream(input: ByteStream): AsyncGenerator<Buffer> {
  while (!(await input.isAtEnd())) {
    if (await input.startsWith(JAVA_SIGNATURE)) await input.skip(JAVA_HEADER_BYTES);
    else yield SNAPPY.decompress(await takePiece(input), LONGEST_PIECE);
  }
}

function maskedCrc32c(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ bytes[at]) & 0xff];
  crc = ~crc;
  return (((crc >>> 15) | (crc << 17)) + 0xa282ead8) | 0;
}
