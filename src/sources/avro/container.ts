/** An Avro file is a header and blocks of rows. Each of them ends with the file's own random mark. */
import { randomBytes } from "node:crypto";
import { SqlError } from "../../sql/errors.js";
import { LARGEST_BLOCK_BYTES } from "../../storage/byte-cursor.js";
import { ByteStream } from "../../storage/byte-stream.js";
import { asCorruptFile } from "../../storage/corrupt-file.js";
import { describeFormat } from "../../storage/file-signatures.js";
import { streamInput } from "../../storage/input-bytes.js";
import type { InputFile } from "../../storage/listing.js";
import { AvroInput, AvroOutput, LONGEST_NUMBER_BYTES } from "./binary.js";
import { parseSchema, type AvroType } from "./schema.js";

const SIGNATURE = Buffer.from("Obj\x01", "latin1");
const MARK_BYTES = 16;

export interface Header {
  readonly metadata: ReadonlyMap<string, string>;
  readonly schema: AvroType;
  readonly mark: Buffer;
}

export interface Block {
  readonly rows: number;
  readonly packed: Buffer;
}

export class ContainerReader {
  private constructor(
    private readonly file: InputFile,
    private readonly input: ByteStream,
    readonly header: Header,
  ) {}

  static async open(file: InputFile): Promise<ContainerReader> {
    const input = new ByteStream(streamInput(file, 0));
    try {
      return new ContainerReader(file, input, await readHeader(input, file));
    } catch (cause) {
      throw asCorruptFile(cause, "Avro file", file.path);
    }
  }

  /** Those after a mark that starts from `start` up to `end`. It can be called once. */
  async *blocks(start: number, end: number): AsyncGenerator<Block> {
    const { file, header } = this;
    const input = start > this.input.position ? new ByteStream(streamInput(file, start), start) : this.input;
    if (!(await input.seek(header.mark, end))) return;
    while (input.position < end) {
      input.advance(MARK_BYTES);
      if (await input.isAtEnd()) return;
      const rows = await takeNumber(input);
      const packed = await takeBytes(input, file);
      if (!(await input.startsWith(header.mark))) throw new Error("a block lacks its end mark");
      yield { rows, packed };
    }
  }
}

/** Stops before the mark. */
async function readHeader(input: ByteStream, file: InputFile): Promise<Header> {
  const head = await input.peek(MARK_BYTES);
  if (!head.subarray(0, SIGNATURE.length).equals(SIGNATURE.subarray(0, head.length))) {
    const explanation = describeFormat(head) ?? "it lacks Avro's header. Choose the files with pathGlobFilter.";
    throw new SqlError("FAILED_READ_FILE.NOT_AVRO", `Cannot read ${file.path} as Avro: ${explanation}`);
  }
  await input.skip(SIGNATURE.length);
  const metadata = new Map<string, string>();
  for (let count = await takeNumber(input); count !== 0; count = await takeNumber(input)) {
    if (count < 0) await takeNumber(input);
    if (Math.abs(count) > 1e5) throw new Error(`its header declares ${count} entries`);
    for (let left = Math.abs(count); left > 0; left--) {
      metadata.set(String(await takeBytes(input, file)), String(await takeBytes(input, file)));
    }
  }
  const mark = (await input.peek(MARK_BYTES)).subarray(0, MARK_BYTES);
  const schema = metadata.get("avro.schema");
  if (mark.length < MARK_BYTES || schema === undefined) throw new Error("its header is incomplete");
  return { metadata, schema: parseSchema(schema), mark };
}

async function takeNumber(input: ByteStream): Promise<number> {
  const cursor = new AvroInput(await input.peek(LONGEST_NUMBER_BYTES));
  const value = cursor.number();
  input.advance(cursor.at);
  return value;
}

async function takeBytes(input: ByteStream, { size }: InputFile): Promise<Buffer> {
  const length = await takeNumber(input);
  if (length > size - input.position) throw new Error("unexpected end of file");
  if (length < 0 || length > LARGEST_BLOCK_BYTES) throw new Error(`a block declares ${length} bytes`);
  return input.take(length);
}

export class ContainerWriter {
  private readonly mark: Buffer = randomBytes(MARK_BYTES);
  private readonly output: AvroOutput = new AvroOutput();

  header(metadata: Readonly<Record<string, string>>): Buffer {
    const { output } = this;
    output.append(SIGNATURE);
    output.number(Object.keys(metadata).length);
    for (const text of Object.entries(metadata).flat()) output.string(text);
    output.number(0);
    output.append(this.mark);
    return output.take();
  }

  block({ rows, packed }: Block): Buffer {
    this.output.number(rows);
    this.output.binary(packed);
    this.output.append(this.mark);
    return this.output.take();
  }
}
