/** An .lz4 file has the frames of the lz4 command, or else Hadoop's blocks, which have no signature. */
import type { ByteStream } from "../byte-stream.js";
import { readHadoopBlocks } from "./hadoop-blocks.js";
import { LZ4, unpackLz4 } from "./lz4.js";
import { XxHash32 } from "./xxhash32.js";

const FRAME_MARK = 0x184d2204;
const [INDEPENDENT, BLOCK_CHECKSUMS, CONTENT_SIZE, CONTENT_CHECKSUM, DICTIONARY] = [0x20, 0x10, 0x08, 0x04, 0x01];
const PLAIN_BLOCK = 2 ** 31;
const HISTORY_BYTES = 64 * 1024;

const isSkippable = (mark: number): boolean => mark >>> 4 === 0x184d2a5;

export async function* readLz4(input: ByteStream): AsyncGenerator<Buffer> {
  const head = await input.peek(4);
  const first = head.length < 4 ? 0 : head.readUInt32LE();
  if (first !== FRAME_MARK && !isSkippable(first)) return yield* readHadoopBlocks(input, LZ4);
  while (!(await input.isAtEnd())) {
    const mark = await takeWord(input);
    if (isSkippable(mark)) await input.skip(await takeWord(input));
    else if (mark === FRAME_MARK) yield* readFrame(input);
    else throw new Error("a frame lacks its mark");
  }
}

async function* readFrame(input: ByteStream): AsyncGenerator<Buffer> {
  const [flags] = await input.peek(1);
  if (flags & DICTIONARY) throw new Error("it needs a dictionary");
  const descriptor = await input.take(flags & CONTENT_SIZE ? 10 : 2);
  verify((await input.take(1))[0], (new XxHash32().update(descriptor).digest() >>> 8) & 0xff);
  const largest = 2 ** (8 + 2 * ((descriptor[1] >>> 4) & 7));

  const content = flags & CONTENT_CHECKSUM ? new XxHash32() : undefined;
  let history: Buffer | undefined;
  for (let word = await takeWord(input); word !== 0; word = await takeWord(input)) {
    const length = word % PLAIN_BLOCK;
    if (length > largest) throw new Error(`a block declares ${length} bytes`);
    const stored = await input.take(length);
    if (flags & BLOCK_CHECKSUMS) verify(await takeWord(input), new XxHash32().update(stored).digest());
    const bytes = word >= PLAIN_BLOCK ? stored : unpackLz4(stored, largest, history);
    if (!(flags & INDEPENDENT)) history = Buffer.concat(history ? [history, bytes] : [bytes]).subarray(-HISTORY_BYTES);
    content?.update(bytes);
    yield bytes;
  }
  if (content) verify(await takeWord(input), content.digest());
}

async function takeWord(input: ByteStream): Promise<number> {
  return (await input.take(4)).readUInt32LE();
}

function verify(stored: number, computed: number): void {
  if (stored !== computed) throw new Error("a checksum differs");
}
