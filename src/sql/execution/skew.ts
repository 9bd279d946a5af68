import type { Blocks } from "../runtime/numbered-blocks.js";
import type { Exchange } from "./exchange.js";
import { packed, type Range } from "./fragment.js";
import type { QueryRun } from "./query-run.js";

/**
 * What each task reads of a join's two sides, if some reducer is oversized. That one is cut between map tasks, and each
 * part meets all that the other side has for the reducer.
 *
 * @param mayCut For each side, whether the other may be repeated.
 */
export function skewSplits(
  run: QueryRun,
  sides: readonly Exchange[],
  mayCut: readonly boolean[],
): Blocks[][] | undefined {
  const { conf } = run;
  if (!run.isAdaptive || !conf.read("spark.sql.adaptive.skewJoin.enabled")) return undefined;
  const limits = sides.map(({ sizes }, side) => {
    const median = sizes.toSorted((a, b) => a - b)[(sizes.length - 1) >> 1];
    const limit = Math.max(
      median * conf.read("spark.sql.adaptive.skewJoin.skewedPartitionFactor"),
      conf.read("spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes"),
    );
    return mayCut[side] ? limit : Infinity;
  });
  const isSkewed = (side: number, reducer: number): boolean => sides[side].sizes[reducer] > limits[side];
  const skewed = [...sides[0].sizes.keys()].filter((reducer) => isSkewed(0, reducer) || isSkewed(1, reducer));
  if (skewed.length === 0) return undefined;

  const target = run.targetBytes(sides[0].bytes + sides[1].bytes);
  const totals = sides[0].sizes.map((size, reducer) => size + sides[1].sizes[reducer]);
  const tasks: Blocks[][] = [];
  const add = (reducers: Range, cuts: boolean[]): void => {
    const [lefts, rights] = sides.map((exchange, side) => exchange.parts(reducers, cuts[side] ? target : Infinity));
    for (const left of lefts) for (const right of rights) tasks.push([left, right]);
  };
  let next = 0;
  for (const reducer of [...skewed, totals.length]) {
    const between = next < reducer ? packed(totals.slice(next, reducer), target) : [];
    for (const [first, end] of between) add([next + first, next + end], [false, false]);
    if (reducer < totals.length) add([reducer, reducer + 1], [isSkewed(0, reducer), isSkewed(1, reducer)]);
    next = reducer + 1;
  }
  return [tasks.map(([left]) => left), tasks.map(([, right]) => right)];
}
