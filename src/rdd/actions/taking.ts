import { FiresteelError } from "../../config/errors.js";
import type { Batches } from "../../records/batches.js";
import { kernel, type KernelInput } from "../kernel.js";
import { repeated } from "../kinds/sample.js";
import { listPartitions } from "../listing.js";
import { RddNode, type Action } from "../node.js";
import { comparatorFor, type Ordering } from "../ordering.js";
import { Random } from "../statistics/random.js";
import { counted, sum } from "./folding.js";

/** Each further job of `take` reads up to this many times the partitions read so far. */
const SCALE_UP = 4;
const SAMPLE_ATTEMPTS = 3;

export async function take<T>(action: Action, node: RddNode, wanted: number): Promise<T[]> {
  const total = await listPartitions(node);
  const series = {};
  let taken: T[] = [];
  for (let scanned = 0; taken.length < wanted && scanned < total;) {
    const left = wanted - taken.length;
    const estimate = Math.ceil((1.5 * left * scanned) / taken.length) || 1;
    const count = Math.min(estimate, Math.max(1, scanned * SCALE_UP), total - scanned);
    const partitions = Array.from({ length: count }, () => scanned++);
    const heads = new RddNode({ operation: "take", parents: [node], compute: kernel(firstRecords, left) });
    taken = taken.concat((await action.collect<T>(heads, { partitions, series })).flat().slice(0, left));
  }
  return taken;
}

export async function* firstRecords(limit: number, { inputs }: KernelInput<unknown, void>): AsyncIterable<unknown[]> {
  for await (const batch of await inputs[0]()) {
    yield batch.slice(0, limit);
    if ((limit -= batch.length) <= 0) return;
  }
}

interface Ranking<T> {
  wanted: number;
  compare: Ordering<T> | undefined;
  descending: boolean;
}

function orderOf<T>({ compare, descending }: Ranking<T>): (a: T, b: T) => number {
  const ascending = comparatorFor(compare);
  return descending ? (a, b) => ascending(b, a) : ascending;
}

/** Array's own sort would put `undefined` last without asking the comparator. */
function firstInOrder<T>(records: T[], order: (a: T, b: T) => number, wanted: number): T[] {
  const positions = Array.from(records.keys()).sort((a, b) => order(records[a], records[b]));
  return positions.slice(0, wanted).map((position) => records[position]);
}

export function ranked<T>(parent: RddNode, ranking: Ranking<T>): RddNode {
  return new RddNode({ operation: "takeOrdered", parents: [parent], compute: kernel(bestRecords<T>, ranking) });
}

export function mergeRanked<T>(candidates: T[], ranking: Ranking<T>): T[] {
  return firstInOrder(candidates, orderOf(ranking), ranking.wanted);
}

/** Gathers candidates that beat the worst one kept, and sorts whenever it has twice enough. */
export async function bestRecords<T>(ranking: Ranking<T>, { inputs, run }: KernelInput<T, void>): Promise<T[][]> {
  const [order, { wanted }] = [orderOf(ranking), ranking];
  let best: T[] = [];
  let hasThreshold = false;
  for await (const batch of wanted > 0 ? await inputs[0]() : []) {
    run.checkCancelled();
    for (const record of batch) {
      if (hasThreshold && order(record, best[wanted - 1]) >= 0) continue;
      if (best.push(record) >= 2 * wanted) [best, hasThreshold] = [firstInOrder(best, order, wanted), true];
    }
  }
  return best.length > 0 ? [firstInOrder(best, order, wanted)] : [];
}

export async function takeSample<T>(
  action: Action,
  node: RddNode,
  withReplacement: boolean,
  wanted: number,
  seed: number,
): Promise<T[]> {
  for (let attempt = 0; attempt < SAMPLE_ATTEMPTS; attempt++) {
    const sample = await drawSample<T>(action, node, withReplacement, wanted, seed + attempt);
    if (sample) return sample;
  }
  throw new FiresteelError(
    "INDETERMINATE_INPUT",
    `takeSample counted the records of ${node.description}, and some were gone when it came to fetch them. ` +
      "The RDD differs each time it is computed.\n  Call checkpoint() on it first.",
  );
}

/** Counts the partitions, draws positions on the driver, and fetches just those records. Undefined if some are gone. */
async function drawSample<T>(
  action: Action,
  node: RddNode,
  withReplacement: boolean,
  wanted: number,
  seed: number,
): Promise<T[] | undefined> {
  const series = {};
  const counts = (await action.collect<number>(counted(node), { series })).flat();
  const random = new Random(seed, -1);
  const positions = drawPositions(random, counts.reduce(sum, 0), wanted, withReplacement).sort();
  let [next, start] = [0, 0];
  const picks = counts.map((count) => {
    const from = next;
    while (positions[next] < start + count) next++;
    const own = positions.slice(from, next).map((position) => position - start);
    start += count;
    return own;
  });
  const picked = new RddNode({
    operation: "takeSample",
    parents: [node],
    dataOf: (partition) => picks[partition],
    compute: kernel(recordsAt, undefined),
  });
  const partitions = [...picks.keys()].filter((partition) => picks[partition].length > 0);
  const sample = (await action.collect<T>(picked, { partitions, series })).flat();
  return sample.length === positions.length ? random.shuffle(sample) : undefined;
}

function drawPositions(random: Random, total: number, wanted: number, withReplacement: boolean): Float64Array {
  if (withReplacement) return Float64Array.from({ length: total > 0 ? wanted : 0 }, () => random.below(total));
  // Floyd's method: one draw for each position, however many records there are.
  const positions = new Set<number>();
  for (let last = Math.max(0, total - wanted); last < total; last++) {
    const draw = random.below(last + 1);
    positions.add(positions.has(draw) ? last : draw);
  }
  return Float64Array.from(positions);
}

export async function recordsAt(
  _options: undefined,
  { data, inputs }: KernelInput<unknown, Float64Array>,
): Promise<Batches<unknown>> {
  let [position, next] = [0, 0];
  return repeated(await inputs[0](), () => {
    const from = next;
    while (data[next] === position) next++;
    position++;
    return next - from;
  });
}
