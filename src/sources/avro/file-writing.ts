/** Writes one Avro file, on a worker. */
import type { Field } from "../../sql/types/data-type.js";
import { gatherChunks } from "../../storage/gather-chunks.js";
import type { FileRows } from "../files/file-encoding.js";
import { AvroOutput } from "./binary.js";
import { packerOf, type AvroCodec } from "./codecs.js";
import { ContainerWriter } from "./container.js";
import { encoderOf } from "./encoder.js";
import type { Matching } from "./matching.js";
import { parseSchema } from "./schema.js";

export interface AvroSetup {
  readonly fields: readonly Field[];
  readonly schema: string;
  readonly matching: Matching;
  readonly codec: AvroCodec;
}

/** As in Avro's own writers. */
const BLOCK_BYTES = 64_000;

export function encodeAvro(setup: AvroSetup, rows: FileRows): AsyncIterable<Buffer> {
  return gatherChunks(partsOf(setup, rows), (part) => [part]);
}

async function* partsOf({ fields, schema, matching, codec }: AvroSetup, source: FileRows): AsyncGenerator<Buffer> {
  const encode = encoderOf({ kind: "struct", fields }, parseSchema(schema), matching);
  const packer = await packerOf(codec);
  const container = new ContainerWriter();
  // The version tells Spark that dates are in the Gregorian calendar.
  yield container.header({ "avro.schema": schema, "avro.codec": codec, "org.apache.spark.version": "4.0.0" });

  const output = new AvroOutput();
  let rows = 0;
  const endBlock = async (): Promise<Buffer> => {
    const block = { rows, packed: await packer.compress(output.take()) };
    rows = 0;
    return container.block(block);
  };
  for await (const batch of source.batches()) {
    for (const row of batch) {
      encode(output, row);
      if (++rows >= BLOCK_BYTES || output.length >= BLOCK_BYTES) yield endBlock();
    }
  }
  if (rows > 0) yield endBlock();
}
