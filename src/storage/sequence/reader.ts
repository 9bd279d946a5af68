import { PermanentError } from "../../config/errors.js";
import { BATCH_BYTES, BATCH_RECORDS } from "../../records/batches.js";
import { LARGEST_BLOCK_BYTES } from "../byte-cursor.js";
import { ByteStream } from "../byte-stream.js";
import { wholeCodec, type WholeCodec } from "../compression/whole-streams.js";
import { asCorruptFile } from "../corrupt-file.js";
import { streamInput } from "../input-bytes.js";
import type { InputFile } from "../listing.js";
import { HadoopInput } from "./hadoop-data.js";
import { readHeader, takeBytes, takeNumber, type Header } from "./header.js";
import type { Writable } from "./writable-names.js";
import { readWritable, type Reading } from "./writables.js";

/** The records after the marks that start from `start` up to `end`; from 0, also those before the first mark. */
export interface SequenceSplit {
  readonly file: InputFile;
  readonly start: number;
  readonly end: number;
}

export interface SequenceReading {
  readonly bigint: boolean;
  /** What the user expects. */
  readonly keyClass?: Writable;
  readonly valueClass?: Writable;
}

type Pair = [key: unknown, value: unknown];

export async function* readSequenceSplit(
  { file, start, end }: SequenceSplit,
  options: SequenceReading,
): AsyncGenerator<Pair[]> {
  try {
    let input = new ByteStream(streamInput(file, 0));
    const header = await readHeader(input, file.path);
    checkClasses(header, options, file.path);
    if (start > input.position) input = new ByteStream(streamInput(file, start), start);
    if (start > 0 && !(await input.seek(header.mark, end))) return;
    const codec = header.compression && (await wholeCodec(header.compression));
    const reader = new PairReader(input, end, header, { path: file.path, bigint: options.bigint });
    yield* codec && header.inBlocks ? reader.blocks(codec) : reader.records(codec);
  } catch (cause) {
    throw asCorruptFile(cause, "SequenceFile", file.path);
  }
}

function checkClasses(header: Header, expected: SequenceReading, path: string): void {
  for (const role of ["keyClass", "valueClass"] as const) {
    if ((expected[role] ?? header[role]) === header[role]) continue;
    throw new PermanentError(
      "FAILED_READ_FILE.WRITABLE_MISMATCH",
      `The ${role} of ${path} is ${header[role]}, not ${expected[role]}. Name that class, or leave the classes out.`,
    );
  }
}

class PairReader {
  constructor(
    private readonly input: ByteStream,
    private readonly end: number,
    private readonly header: Header,
    private readonly reading: Reading,
  ) {}

  /** A record is its length, its key's length, its key and its value. */
  async *records(codec: WholeCodec | undefined): AsyncGenerator<Pair[]> {
    const { input, header, reading } = this;
    while (!(await input.isAtEnd())) {
      const length = (await input.peek(4)).readInt32BE();
      if (length === -1) {
        if (await this.passMark()) continue;
        return;
      }
      if (length < 0 || length > LARGEST_BLOCK_BYTES) throw new Error(`a record declares ${length} bytes`);

      // Those that have arrived are read without waiting.
      const cursor = new HadoopInput(await input.peek(8 + length));
      const batch: Pair[] = [];
      let unpackedBytes = 0;
      do {
        const recordEnd = cursor.int() + 4 + cursor.at;
        const keyEnd = cursor.int() + cursor.at;
        const key = readWritable(header.keyClass, cursor, reading);
        if (cursor.at !== keyEnd) throw new Error("a key differs from its length");
        const unpacked = codec?.decompress(cursor.slice(recordEnd - keyEnd), LARGEST_BLOCK_BYTES);
        const source = unpacked ? new HadoopInput(unpacked instanceof Promise ? await unpacked : unpacked) : cursor;
        batch.push([key, readWritable(header.valueClass, source, reading)]);
        if (unpacked) unpackedBytes += source.at;
        if (cursor.at !== recordEnd) throw new Error("a value differs from its length");
      } while (batch.length < BATCH_RECORDS && unpackedBytes < BATCH_BYTES && hasWholeRecord(cursor));
      input.advance(cursor.at);
      yield batch;
    }
  }

  /** A block is a mark, a count, and four compressed parts: the keys' lengths, the keys, and the same for values. */
  async *blocks(codec: WholeCodec): AsyncGenerator<Pair[]> {
    const { input, header } = this;
    const takePart = async (): Promise<HadoopInput> =>
      new HadoopInput(await codec.decompress(await takeBytes(input, LARGEST_BLOCK_BYTES), LARGEST_BLOCK_BYTES));
    while (!(await input.isAtEnd()) && (await this.passMark())) {
      const count = await takeNumber(input);
      const parts = [await takePart(), await takePart(), await takePart(), await takePart()];
      for (let left = parts[0].items(count); left > 0; left -= BATCH_RECORDS) {
        yield Array.from({ length: Math.min(left, BATCH_RECORDS) }, (): Pair => [
          this.sized(header.keyClass, parts[0], parts[1]),
          this.sized(header.valueClass, parts[2], parts[3]),
        ]);
      }
      for (const part of parts) part.requireEnd();
    }
  }

  private sized(writable: Writable, lengths: HadoopInput, source: HadoopInput): unknown {
    const end = source.at + lengths.vint();
    const value = readWritable(writable, source, this.reading);
    if (source.at !== end) throw new Error("a value differs from its length");
    return value;
  }

  /** Says whether what follows belongs to this split. The mark is checked either way: no other split would miss it. */
  private async passMark(): Promise<boolean> {
    const isOurs = this.input.position < this.end;
    if (!this.header.mark.equals(await this.input.take(this.header.mark.length))) throw new Error("a mark is damaged");
    return isOurs;
  }
}

function hasWholeRecord({ at, bytes, view }: HadoopInput): boolean {
  return at + 8 <= bytes.length && at + 8 + view.getUint32(at) <= bytes.length;
}
