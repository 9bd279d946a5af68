import { PermanentError } from "../../config/errors.js";
import type { ByteStream } from "../byte-stream.js";
import type { Compression } from "../compression/codecs.js";
import { describeFormat, SIGNATURE_BYTES } from "../file-signatures.js";
import { HadoopInput, HadoopOutput, LONGEST_NUMBER_BYTES } from "./hadoop-data.js";
import { PACKAGE, writableNamed, type Writable } from "./writable-names.js";

export interface SequenceLayout {
  readonly keyClass: Writable;
  readonly valueClass: Writable;
  readonly compression?: Compression;
  /** Otherwise each value is compressed alone. */
  readonly inBlocks: boolean;
}

export interface Header extends SequenceLayout {
  /** Where a reader may start: a length of -1, and the file's own 16 random bytes. */
  readonly mark: Buffer;
}

const SIGNATURE = Buffer.from("SEQ");
/** The versions that brought each. */
const [BLOCKS, CODEC_NAMES, METADATA] = [4, 5, 6];
const LONGEST_TEXT_BYTES = 16 * 1024 * 1024;

export const ESCAPE: Buffer = Buffer.alloc(4, 0xff);
export const RANDOM_BYTES = 16;

const CODECS: Record<Compression, string> = {
  deflate: "DefaultCodec",
  gzip: "GzipCodec",
  bzip2: "BZip2Codec",
  snappy: "SnappyCodec",
  lz4: "Lz4Codec",
  zstd: "ZStandardCodec",
};

export function encodeHeader({ keyClass, valueClass, compression, inBlocks, mark }: Header): Buffer {
  const output = new HadoopOutput();
  output.append(SIGNATURE);
  output.byte(METADATA);
  output.string(PACKAGE + keyClass);
  output.string(PACKAGE + valueClass);
  output.byte(compression ? 1 : 0);
  output.byte(Number(inBlocks));
  if (compression) output.string(`${PACKAGE}compress.${CODECS[compression]}`);
  output.int(0);
  output.append(mark.subarray(ESCAPE.length));
  return output.take();
}

export async function readHeader(input: ByteStream, path: string): Promise<Header> {
  const head = await input.peek(SIGNATURE_BYTES);
  if (!head.subarray(0, SIGNATURE.length).equals(SIGNATURE.subarray(0, head.length))) {
    const explanation = describeFormat(head) ?? "it lacks the header. If it is text, use textFile.";
    throw new PermanentError(
      "FAILED_READ_FILE.NOT_SEQUENCE_FILE",
      `Cannot read ${path} as a SequenceFile: ${explanation}`,
    );
  }
  const version = (await input.take(SIGNATURE.length + 1))[SIGNATURE.length];
  if (version < BLOCKS || version > METADATA) {
    throw new PermanentError(
      "FAILED_READ_FILE.UNSUPPORTED_VERSION",
      `Cannot read ${path}: it is a SequenceFile of version ${version}. Have Hadoop write it again, in version ${METADATA}.`,
    );
  }
  const [keyName, valueName] = [await takeText(input), await takeText(input)];
  const [isCompressed, inBlocks] = await input.take(2);
  const codec = isCompressed && version >= CODEC_NAMES ? await takeText(input) : CODECS.deflate;
  const entries = version < METADATA ? 0 : (await input.take(4)).readUInt32BE();
  if (entries > 1e5) throw new Error(`its header declares ${entries} entries`);
  for (let left = 2 * entries; left > 0; left--) await takeText(input);
  return {
    mark: Buffer.concat([ESCAPE, await input.take(RANDOM_BYTES)]),
    keyClass: writableNamed(keyName, path),
    valueClass: writableNamed(valueName, path),
    compression: isCompressed ? compressionNamed(codec, path) : undefined,
    inBlocks: inBlocks !== 0,
  };
}

function compressionNamed(codec: string, path: string): Compression {
  const name = codec.slice(codec.lastIndexOf(".") + 1).replace("DeflateCodec", CODECS.deflate);
  const known = (Object.keys(CODECS) as Compression[]).find((compression) => CODECS[compression] === name);
  if (known) return known;
  throw new PermanentError(
    "CODEC_NOT_AVAILABLE",
    `Cannot read ${path}: it is compressed with ${codec}. Have Hadoop write it with one of ${Object.values(CODECS).join(", ")}.`,
  );
}

export async function takeNumber(input: ByteStream): Promise<number> {
  const cursor = new HadoopInput(await input.peek(LONGEST_NUMBER_BYTES));
  const value = cursor.vint();
  input.advance(cursor.at);
  return value;
}

/** Those that follow their length. */
export async function takeBytes(input: ByteStream, maxBytes: number): Promise<Buffer> {
  const length = await takeNumber(input);
  if (length < 0 || length > maxBytes) throw new Error(`a block declares ${length} bytes`);
  return input.take(length);
}

async function takeText(input: ByteStream): Promise<string> {
  return String(await takeBytes(input, LONGEST_TEXT_BYTES));
}
