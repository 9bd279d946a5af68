/** What a plan reads, and how many tasks read it. */
import { listPartitions } from "../../rdd/listing.js";
import { usesRowNumber } from "../duckdb/statement.js";
import { newAttribute } from "../plan/expr.js";
import { inputsOf, nodesOf } from "../plan/plan-tree.js";
import type { Plan, RddScan, Scan } from "../plan/plan.js";
import type { Split } from "../plan/relation.js";
import {
  localFeed,
  parentFeed,
  rangeBytes,
  rangeFeed,
  rangeLength,
  requestOf,
  rowBytes,
  scanFeed,
  sliceOf,
} from "./feeds.js";
import { indices, leafFragment, packed, sum, type Feed, type Fragment, type Range } from "./fragment.js";
import type { QueryRun } from "./query-run.js";

/** Each slice of a VALUES is a statement of its own. */
const MOST_VALUES_TASKS = 4;

export class Leaves {
  private readonly sizes: Map<Plan, Promise<number>> = new Map();
  private readonly allSplits: Map<Scan, Promise<Split[]>> = new Map();

  /**
   * @param ignoresColumns Divides files as if all their columns were read. Seeded draws depend on which task has a row,
   * and must not change with the columns that a query goes on to use.
   */
  constructor(
    private readonly run: QueryRun,
    private readonly ignoresColumns: boolean,
  ) {}

  /** Infinity where it is not known. */
  bytesRead(plan: Plan): Promise<number> {
    const size = this.sizes.get(plan) ?? this.measure(plan);
    this.sizes.set(plan, size);
    return size;
  }

  /** The whole plan as one task. */
  async single(plan: Plan): Promise<Fragment> {
    const feeds = new Map<Plan, Feed>();
    for (const node of nodesOf(plan)) {
      if (node.kind === "scan") feeds.set(node, scanFeed(node, [await this.splits(node)]));
      else if (node.kind === "local") feeds.set(node, localFeed(node, 1));
      else if (node.kind === "range") feeds.set(node, rangeFeed(node, 1));
      else if (node.kind === "rdd") feeds.set(node, rddFeed(node, [[0, await this.partitionsOf(node)]]));
    }
    return { branches: [{ plan, tasks: 1, feeds }] };
  }

  async divided(leaf: Plan): Promise<Fragment> {
    const tasksFor = (rows: number): number => Math.max(1, Math.min(rows, this.run.parallelism));
    switch (leaf.kind) {
      case "scan": {
        const groups = await this.groupedSplits(leaf);
        return leafFragment(leaf, groups.length, scanFeed(leaf, groups));
      }
      case "values": {
        const tasks = Math.min(MOST_VALUES_TASKS, tasksFor(leaf.rows.length));
        const slices = indices([0, tasks]).map((task) => leaf.rows.slice(...sliceOf(task, tasks, leaf.rows.length)));
        // A row's number would start again in each slice.
        if (usesRowNumber(leaf)) return this.single(leaf);
        return { branches: slices.map((rows) => ({ plan: { ...leaf, rows }, tasks: 1, feeds: new Map() })) };
      }
      case "local":
        return leafFragment(leaf, tasksFor(leaf.rows.length), localFeed(leaf, tasksFor(leaf.rows.length)));
      case "range": {
        const tasks = leaf.partitions ?? tasksFor(Number(rangeLength(leaf)));
        return leafFragment(leaf, tasks, rangeFeed(leaf, tasks));
      }
      case "rdd": {
        const count = await this.partitionsOf(leaf);
        const ranges = indices([0, Math.max(1, count)]).map((task): Range => [task, Math.min(count, task + 1)]);
        return leafFragment(leaf, ranges.length, rddFeed(leaf, ranges));
      }
      default:
        throw new Error(`A ${leaf.kind} cannot be read here.`);
    }
  }

  private async measure(plan: Plan): Promise<number> {
    switch (plan.kind) {
      case "scan":
        return sum((await this.splits(plan)).map(({ bytes }) => bytes));
      case "values":
      case "local":
        return rowBytes(plan);
      case "range":
        return rangeBytes(plan);
      case "rdd":
        return plan.statistics?.bytes ?? Infinity;
      default:
        return sum(
          await Promise.all(inputsOf(plan).map(async (input) => this.bytesRead(await Promise.resolve(input)))),
        );
    }
  }

  /** Listing a cached table would run its query. */
  private async partitionsOf({ node }: RddScan): Promise<number> {
    return this.run.action ? listPartitions(node) : (node.knownPartitionCount ?? this.run.parallelism);
  }

  private splits(scan: Scan): Promise<Split[]> {
    const splits =
      this.allSplits.get(scan) ?? this.split(scan, this.run.conf.read("spark.sql.files.maxPartitionBytes"));
    this.allSplits.set(scan, splits);
    return splits;
  }

  /** Spark's rule: enough tasks for every slot, within the bounds of the settings. */
  private async groupedSplits(scan: Scan): Promise<Split[][]> {
    if (scan.relation.hasOwnTasks) {
      const own = await this.splits(scan);
      return own.length === 0 ? [[]] : own.map((split) => [split]);
    }
    const { conf, parallelism } = this.run;
    const openCost = conf.read("spark.sql.files.openCostInBytes");
    const costs = (splits: Split[]): number[] => splits.map(({ bytes }) => bytes + openCost);
    const perSlot = Math.ceil(sum(costs(await this.splits(scan))) / parallelism);
    const target = Math.max(1, Math.min(conf.read("spark.sql.files.maxPartitionBytes"), Math.max(openCost, perSlot)));
    const splits = await this.split(scan, target, this.run.action !== undefined);
    return packed(costs(splits), target).map((range) => splits.slice(...range));
  }

  private split(scan: Scan, targetBytes: number, isForManyTasks: boolean = false): Promise<Split[]> {
    const { relation, columns, output, filters } = scan;
    if (!this.ignoresColumns) return relation.splits({ ...requestOf(scan), isForManyTasks }, targetBytes);
    const attributes = relation.schema.map((field, place) => output[columns.indexOf(place)] ?? newAttribute(field));
    return relation.splits({ columns: [...attributes.keys()], attributes, filters, isForManyTasks }, targetBytes);
  }
}

/** An RDD of unknown size counts as this much for each partition. */
const GUESSED_PARTITION_BYTES = 8 * 1024 * 1024;

function rddFeed(scan: RddScan, ranges: readonly Range[]): Feed {
  return parentFeed({ ...scan, bytes: scan.statistics?.bytes ?? ranges.length * GUESSED_PARTITION_BYTES }, ranges);
}
