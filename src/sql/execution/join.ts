/** Chooses how the two sides of a join meet: one whole in every task of the other, or both divided by their keys. */
import { estimate } from "../optimizer/estimate.js";
import { columnsIn, contains, isVolatile } from "../plan/expr-tree.js";
import type { Expr } from "../plan/expr.js";
import { conjuncts, isCall } from "../plan/logic.js";
import { exprsOf, nodesOf } from "../plan/plan-tree.js";
import { outputIds, type Hint, type Join, type JoinType, type Plan } from "../plan/plan.js";
import type { Exchange } from "./exchange.js";
import { repeated } from "./feeds.js";
import { outputBytes, taskCount, type Fragment } from "./fragment.js";
import type { Leaves } from "./leaves.js";
import { columnSets, placesAmong, type Placement } from "./placement.js";
import { byHash, type QueryRun } from "./query-run.js";
import { skewSplits } from "./skew.js";

export interface Planning {
  readonly run: QueryRun;
  readonly leaves: Leaves;
  plan(plan: Plan, feedsJavaScript?: boolean): Promise<Fragment>;
}

/** Left or right. */
type Side = 0 | 1;
type Both<T> = [left: T, right: T];

/** The sides whose rows may be in several tasks, because none of them comes out for lack of a match. */
const REPEATABLE: Record<JoinType, Side[]> = {
  inner: [1, 0],
  left: [1],
  semi: [1],
  anti: [1],
  mark: [1],
  right: [0],
  full: [],
};

const other = (side: Side): Side => (side === 0 ? 1 : 0);
const arranged = <T>(side: Side, own: T, others: T): Both<T> => (side === 0 ? [own, others] : [others, own]);

export function planJoin(planning: Planning, join: Join, feedsJavaScript: boolean): Promise<Fragment> {
  return new JoinPlanner(planning.run, join).plan(planning, feedsJavaScript);
}

class JoinPlanner {
  private readonly inputs: Both<Plan>;
  private readonly keys: Both<Expr[]>;
  private readonly hints: Both<Hint["strategy"] | undefined>;

  constructor(
    private readonly run: QueryRun,
    private readonly join: Join,
  ) {
    this.inputs = [join.left, join.right];
    this.keys = equalKeys(join);
    this.hints = [hintOf(join.left), hintOf(join.right)];
  }

  async plan(planning: Planning, feedsJavaScript: boolean): Promise<Fragment> {
    const { run, inputs } = this;
    const guess = this.smallerRepeatable(inputs.map((input) => estimate(input).bytes));
    if (
      guess !== undefined &&
      isRereadable(inputs[guess]) &&
      this.fits(await planning.leaves.bytesRead(inputs[guess]))
    ) {
      // Reading a small table in every task is quicker than a stage that copies it.
      return this.broadcast(
        guess,
        await planning.leaves.single(inputs[guess]),
        await planning.plan(inputs[other(guess)], feedsJavaScript),
      );
    }
    const sides = (await Promise.all(inputs.map((input) => planning.plan(input, feedsJavaScript)))) as Both<Fragment>;
    if (sides.every((side) => taskCount(side) === 1)) return this.zipped(sides, "HashJoin");
    if (this.areAligned(sides)) return this.zipped(sides);

    const build = this.smallerRepeatable(sides.map(outputBytes));
    const isForced = this.keys[0].length === 0 || (build !== undefined && this.hints[build] === "broadcast");
    if (build !== undefined && (isForced || this.fits(outputBytes(sides[build])))) {
      const exchange = await run.gather(sides[build]);
      if (isForced || !run.isAdaptive || this.fits(exchange.bytes)) return this.broadcastOf(build, exchange, sides);
      sides[build] = exchange.byMaps(run.targetBytes(exchange.bytes));
    }
    if (this.keys[0].length > 0) return (await this.alignedToEither(sides)) ?? this.shuffled(sides);
    return this.zipped((await Promise.all(sides.map((side) => run.clustered(side, [])))) as Both<Fragment>);
  }

  private fits(bytes: number): boolean {
    return !this.hints.includes("shuffle") && bytes <= this.run.conf.read("spark.sql.autoBroadcastJoinThreshold");
  }

  private smallerRepeatable(sizes: number[]): Side | undefined {
    const sides = REPEATABLE[this.join.type];
    return (
      sides.find((side) => this.hints[side] === "broadcast") ?? sides.toSorted((a, b) => sizes[a] - sizes[b]).at(0)
    );
  }

  private areAligned([{ placement: left }, { placement: right }]: Both<Fragment>): boolean {
    const layout = (placement: Placement | undefined, keys: Expr[]): string =>
      JSON.stringify([placesAmong(placement, keys), placement?.reducers, placement?.ranges]);
    return placesAmong(left, this.keys[0]) !== undefined && layout(left, this.keys[0]) === layout(right, this.keys[1]);
  }

  /** Moves only one side, if the other lies by its keys already, in enough tasks for both. */
  private async alignedToEither(sides: Both<Fragment>): Promise<Fragment | undefined> {
    for (const side of [0, 1] as const) {
      const { placement } = sides[side];
      const places = placesAmong(placement, this.keys[side]);
      const moved = sides[other(side)];
      if (!placement || !places || 2 * placement.ranges.length < this.run.reducersFor(moved)) continue;
      const keys = places.map((place) => this.keys[other(side)][place]);
      const exchange = await this.run.exchange(moved, byHash(keys, placement.reducers));
      return this.zipped(arranged(side, sides[side], exchange.byReducers(placement.ranges, columnSets(keys))));
    }
    return undefined;
  }

  /** The smaller side goes first: if it turns out small, the larger need not move at all. */
  private async shuffled(sides: Both<Fragment>): Promise<Fragment> {
    const { run, keys } = this;
    const reducers = run.reducersFor(...sides);
    const move = (side: Side): Promise<Exchange> => run.exchange(sides[side], byHash(keys[side], reducers));
    const first = outputBytes(sides[0]) < outputBytes(sides[1]) ? 0 : 1;
    const smaller = await move(first);
    const repeatable = REPEATABLE[this.join.type];
    if (run.isAdaptive && repeatable.includes(first) && this.fits(smaller.bytes))
      return this.broadcastOf(first, smaller, sides);

    const exchanges = arranged(first, smaller, await move(other(first)));
    const splits = skewSplits(run, exchanges, [repeatable.includes(1), repeatable.includes(0)]);
    if (splits)
      return this.zipped([exchanges[0].read(splits[0]), exchanges[1].read(splits[1])], "ShuffledHashJoin(skew=true)");
    const ranges = run.coalesced(exchanges[0].sizes.map((size, reducer) => size + exchanges[1].sizes[reducer]));
    return this.zipped([
      exchanges[0].byReducers(ranges, columnSets(keys[0])),
      exchanges[1].byReducers(ranges, columnSets(keys[1])),
    ]);
  }

  private broadcastOf(side: Side, exchange: Exchange, sides: Both<Fragment>): Fragment {
    return this.broadcast(side, exchange.whole("BroadcastExchange"), sides[other(side)]);
  }

  private broadcast(side: Side, { branches: [whole] }: Fragment, probe: Fragment): Fragment {
    const everywhere = [...whole.feeds].map(([leaf, feed]) => [leaf, repeated(feed)] as const);
    const branches = probe.branches.map(({ plan, tasks, feeds }) => ({
      plan: this.joined(
        arranged(side, whole.plan, plan),
        this.keys[0].length > 0 ? "BroadcastHashJoin" : "BroadcastNestedLoopJoin",
      ),
      tasks,
      feeds: new Map([...feeds, ...everywhere]),
    }));
    return { branches, placement: this.widened(probe.placement) };
  }

  /** Each task joins its own part of both sides. */
  private zipped(sides: Both<Fragment>, strategy: string = "ShuffledHashJoin"): Fragment {
    const [left, right] = sides.map(({ branches }) => branches[0]);
    const plan = this.joined([left.plan, right.plan], this.keys[0].length > 0 ? strategy : "NestedLoopJoin");
    const { type } = this.join;
    return {
      branches: [{ plan, tasks: left.tasks, feeds: new Map([...left.feeds, ...right.feeds]) }],
      placement: type === "full" ? undefined : this.widened(sides[type === "right" ? 1 : 0].placement),
    };
  }

  private joined([left, right]: Both<Plan>, strategy: string): Plan {
    return { ...this.join, left, right, strategy };
  }

  /** After an inner join, each key is in the columns of both sides. */
  private widened(placement: Placement | undefined): Placement | undefined {
    if (!placement || this.join.type !== "inner") return placement;
    const [left, right] = this.keys.map(columnSets);
    const pairs = left.map((ids, place) => [...ids, ...right[place]]);
    const keys = placement.keys.map(
      (ids) => new Set([...ids, ...pairs.filter((pair) => pair.some((id) => ids.has(id))).flat()]),
    );
    return { ...placement, keys };
  }
}

function equalKeys({ left, right, condition }: Join): Both<Expr[]> {
  const isOf = (expr: Expr, ids: Set<number>): boolean =>
    columnsIn(expr).length > 0 && columnsIn(expr).every(({ id }) => ids.has(id));
  const [leftIds, rightIds] = [outputIds(left), outputIds(right)];
  const pairs = conjuncts(condition).flatMap((term) => {
    if (!isCall(term, "=", "<=>") || isVolatile(term)) return [];
    return [term.args, term.args.toReversed()].filter(([a, b]) => isOf(a, leftIds) && isOf(b, rightIds));
  });
  return [pairs.map(([key]) => key), pairs.map(([, key]) => key)];
}

function hintOf(plan: Plan): Hint["strategy"] | undefined {
  if (plan.kind === "hint") return plan.strategy;
  return plan.kind === "project" || plan.kind === "filter" ? hintOf(plan.input) : undefined;
}

/** Whether every task would get the same rows from it, at little cost. */
function isRereadable(plan: Plan): boolean {
  return nodesOf(plan).every((node) => {
    if (exprsOf(node).some((expr) => isVolatile(expr) || contains(expr, ({ kind }) => kind === "js"))) return false;
    return node.kind === "scan"
      ? !node.relation.open
      : ["project", "filter", "hint", "values", "range"].includes(node.kind);
  });
}
