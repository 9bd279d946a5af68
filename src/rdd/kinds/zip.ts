import { PermanentError } from "../../config/errors.js";
import { expand, type Batches } from "../../records/batches.js";
import { counted } from "../actions/folding.js";
import { recordsOf } from "../iteration.js";
import { kernel, type KernelInput } from "../kernel.js";
import { RddNode } from "../node.js";
import { commonPartitionCount } from "./map-partitions.js";

export function zipped(left: RddNode, right: RddNode): RddNode {
  const parents = [left, right];
  const partitionCount = (): number => commonPartitionCount("zip", parents);
  return new RddNode({ operation: "zip", parents, partitionCount, compute: kernel(zipRecords, undefined) });
}

export async function zipRecords(
  _options: undefined,
  { partition, inputs, run }: KernelInput<unknown, void>,
): Promise<Batches<unknown>> {
  const rights = await recordsOf(await inputs[1](), run);
  const nextRight = (isExpected: boolean): unknown => {
    const next = rights.next();
    if (next.done !== isExpected) return next.value;
    throw new PermanentError(
      "UNEQUAL_PARTITIONS",
      `zip needs the same number of records in each partition, but in partition ${partition} the ` +
        `${isExpected ? "first" : "second"} RDD has more. Join the two on zipWithIndex() instead.`,
    );
  };
  return expand(
    await inputs[0](),
    (lefts) => [lefts.map((left) => [left, nextRight(true)])],
    () => (nextRight(false), []),
  );
}

interface Numbering {
  first: number;
  step: number;
  /** How many records the partition had when it was counted. */
  counted?: number;
}

/** Counts all partitions but the last in a job of its own, at the first action. */
export function withIndexes(parent: RddNode): RddNode {
  const firsts = [0];
  const counts: number[] = [];
  return new RddNode({
    operation: "zipWithIndex",
    parents: [parent],
    async prepare(action) {
      const partitions = Array.from({ length: Math.max(0, parent.partitionCount - 1) }, (_, partition) => partition);
      for (const [count] of await action.collect<number>(counted(parent), { partitions })) {
        counts.push(count);
        firsts.push(firsts[firsts.length - 1] + count);
      }
    },
    dataOf: (partition): Numbering => ({ first: firsts[partition], step: 1, counted: counts[partition] }),
    compute: kernel(numberRecords, undefined),
  });
}

export function withUniqueIds(parent: RddNode): RddNode {
  return new RddNode({
    operation: "zipWithUniqueId",
    parents: [parent],
    dataOf: (partition): Numbering => ({ first: partition, step: parent.partitionCount }),
    compute: kernel(numberRecords, undefined),
  });
}

export async function numberRecords(
  _options: undefined,
  { partition, data: { first, step, counted }, inputs }: KernelInput<unknown, Numbering>,
): Promise<Batches<unknown>> {
  let index = 0;
  const refuse = (now: string): never => {
    throw new PermanentError(
      "INDETERMINATE_INPUT",
      `zipWithIndex counted ${counted} records in partition ${partition}, which now has ${now}, so indexes would ` +
        "repeat or be skipped. Its input differs each time it is computed.\n" +
        "  Call checkpoint() on the input first, or use zipWithUniqueId().",
    );
  };
  return expand(
    await inputs[0](),
    (batch) => {
      if (counted !== undefined && index + batch.length > counted) refuse("more");
      return [batch.map((record) => [record, first + step * index++])];
    },
    () => (counted !== undefined && index < counted ? refuse(String(index)) : []),
  );
}
