import { randomBytes } from "node:crypto";
import type { Batches } from "../../records/batches.js";
import { wholeCodec, type WholeCodec } from "../compression/whole-streams.js";
import { HadoopOutput } from "./hadoop-data.js";
import { encodeHeader, ESCAPE, RANDOM_BYTES, type Header, type SequenceLayout } from "./header.js";
import { writeWritable } from "./writables.js";

type Pairs = Batches<readonly [key: unknown, value: unknown]>;

/** As in Hadoop. */
const BYTES_BETWEEN_MARKS = 100 * 1024;
const BLOCK_BYTES = 1_000_000;

export async function* encodeSequence(pairs: Pairs, layout: SequenceLayout): AsyncGenerator<Buffer> {
  const header: Header = { ...layout, mark: Buffer.concat([ESCAPE, randomBytes(RANDOM_BYTES)]) };
  const codec = layout.compression && (await wholeCodec(layout.compression));
  yield encodeHeader(header);
  yield* codec && layout.inBlocks ? encodeBlocks(pairs, header, codec) : encodeRecords(pairs, header, codec);
}

async function* encodeRecords(pairs: Pairs, header: Header, codec: WholeCodec | undefined): AsyncGenerator<Buffer> {
  const [output, plain] = [new HadoopOutput(), new HadoopOutput()];
  for await (const batch of pairs) {
    for (const [key, value] of batch) {
      if (output.length >= BYTES_BETWEEN_MARKS) {
        yield output.take();
        output.append(header.mark);
      }
      const start = output.extend(8);
      writeWritable(header.keyClass, output, key);
      output.bytes.writeInt32BE(output.length - start - 8, start + 4);
      writeWritable(header.valueClass, codec ? plain : output, value);
      if (codec) output.append(await codec.compress(plain.take()));
      output.bytes.writeInt32BE(output.length - start - 8, start);
    }
  }
  if (output.length > 0) yield output.take();
}

async function* encodeBlocks(pairs: Pairs, header: Header, codec: WholeCodec): AsyncGenerator<Buffer> {
  const [output, ...parts] = Array.from({ length: 5 }, () => new HadoopOutput());
  const [keyLengths, keys, valueLengths, values] = parts;
  let count = 0;
  const endBlock = async (): Promise<Buffer> => {
    output.append(header.mark);
    output.vlong(count);
    count = 0;
    for (const part of parts) {
      const packed = await codec.compress(part.take());
      output.vlong(packed.length);
      output.append(packed);
    }
    return output.take();
  };
  for await (const batch of pairs) {
    for (const [key, value] of batch) {
      const [keyStart, valueStart] = [keys.length, values.length];
      writeWritable(header.keyClass, keys, key);
      writeWritable(header.valueClass, values, value);
      keyLengths.vlong(keys.length - keyStart);
      valueLengths.vlong(values.length - valueStart);
      if (++count + keys.length + values.length >= BLOCK_BYTES) yield endBlock();
    }
  }
  if (count > 0) yield endBlock();
}
