import type { RddNode } from "../../rdd/node.js";
import type { Attribute } from "../plan/expr.js";
import type { RddScan, TaskInput } from "../plan/plan.js";
import type { Blocks } from "../runtime/numbered-blocks.js";
import type { Written } from "../runtime/run-statement.js";
import { parentFeed } from "./feeds.js";
import { indices, leafFragment, packed, sum, type Fragment, type Range } from "./fragment.js";
import type { Placement } from "./placement.js";

/** The output of a map stage that has run. */
export interface MapOutput {
  readonly id: number;
  readonly reducers: number;
  readonly written: readonly Written[];
  reader(partitions: readonly Blocks[]): RddNode;
}

/** A fragment's rows on the executors' volumes, and the ways to divide them between tasks. */
export class Exchange {
  readonly rows: number;
  readonly bytes: number;
  /** By reducer. */
  readonly sizes: readonly number[];
  private readonly allMaps: Range;

  constructor(
    private readonly stored: MapOutput,
    private readonly output: readonly Attribute[],
    private readonly source: { label: string; fragment: Fragment },
  ) {
    const { written, reducers } = stored;
    this.allMaps = [0, written.length];
    this.sizes = indices([0, reducers]).map((reducer) => sum(written.map(({ bytes }) => bytes[reducer])));
    this.rows = sum(written.map(({ rows }) => rows));
    this.bytes = sum(this.sizes);
  }

  /** One task reads it all. With one reducer, rows keep their order. */
  whole(label?: string): Fragment {
    return this.read([{ reducers: [0, this.stored.reducers], maps: this.allMaps }], undefined, label);
  }

  byReducers(ranges: readonly Range[], keys?: Placement["keys"]): Fragment {
    const partitions = ranges.map((reducers) => ({ reducers, maps: this.allMaps }));
    return this.read(partitions, keys && { keys, reducers: this.stored.reducers, ranges });
  }

  /** As the map tasks had them, with small neighbours joined. */
  byMaps(targetBytes: number): Fragment {
    return this.read(this.parts([0, this.stored.reducers], targetBytes));
  }

  /** As a leaf of another plan. */
  asScan(output: readonly Attribute[], targetBytes: number): RddScan {
    const node = this.stored.reader(this.parts([0, this.stored.reducers], targetBytes));
    const { bytes, rows } = this;
    return { kind: "rdd", node, records: "pieces", output, columns: [...output.keys()], statistics: { bytes, rows } };
  }

  /** The blocks of some reducers, cut between map tasks. */
  parts(reducers: Range, targetBytes: number): Blocks[] {
    const sizes = this.stored.written.map(({ bytes }) => sum(bytes.slice(...reducers)));
    return packed(sizes, targetBytes).map((maps) => ({ reducers, maps }));
  }

  read(partitions: readonly Blocks[], placement?: Placement, label: string = this.source.label): Fragment {
    const { output, bytes, rows } = this;
    const leaf: TaskInput = { kind: "input", name: this.stored.id, output, statistics: { bytes, rows } };
    const ranges = partitions.map((_, task): Range => [task, task + 1]);
    const feed = parentFeed({ node: this.stored.reader(partitions), records: "pieces", output, bytes }, ranges);
    const key = JSON.stringify([this.stored.id, partitions]);
    return leafFragment(leaf, partitions.length, { ...feed, key, source: { ...this.source, label } }, placement);
  }
}
