/** Shuffles whose map tasks say for themselves which block each record belongs in. */
import { readShuffle } from "../../executor/worker/shuffle-reader.js";
import type { KernelInput } from "../../rdd/kernel.js";
import { Partitioner } from "../../rdd/partitioning/partitioner.js";
import type { CollectionAccumulator } from "../../rdd/shared/built-in-accumulators.js";
import { estimateSize } from "../../records/size.js";
import type { Value } from "../types/value.js";
import type { Written } from "./run-statement.js";

export const MOST_PAGES = 4096;

type Range = readonly [first: number, end: number];

export interface Blocks {
  readonly reducers: Range;
  readonly maps: Range;
}

export class NumberedPartitioner extends Partitioner<number> {
  constructor(readonly numPartitions: number) {
    super();
  }

  getPartition(block: number): number {
    return block;
  }
}

export async function* readBlocks(
  shuffleId: number,
  { data, run }: KernelInput<never, Blocks>,
): AsyncGenerator<unknown[]> {
  for (let reducer = data.reducers[0]; reducer < data.reducers[1]; reducer++) {
    for await (const pairs of await readShuffle<[number, unknown]>(run, shuffleId, data.maps, reducer)) {
      yield pairs.map((pair) => pair[1]);
    }
  }
}

/** Numbers rows by their page, so that the driver can fetch a large partition a page at a time. */
export async function* paginate(
  { written, pageBytes }: { written: CollectionAccumulator<Written>; pageBytes: number },
  { inputs, partition }: KernelInput<Value[], void>,
): AsyncGenerator<[number, Value[]][]> {
  const bytes: number[] = [];
  let rows = 0;
  for await (const batch of await inputs[0]()) {
    if (bytes.length === 0 || (bytes[bytes.length - 1] >= pageBytes && bytes.length < MOST_PAGES)) bytes.push(0);
    const page = bytes.length - 1;
    bytes[page] += estimateSize(batch);
    rows += batch.length;
    yield batch.map((row) => [page, row]);
  }
  written.add({ partition, rows, bytes });
}
