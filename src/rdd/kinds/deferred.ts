import type { Engine } from "../engine.js";
import { kernel } from "../kernel.js";
import { listPartitions } from "../listing.js";
import { RddNode } from "../node.js";
import { concatenate } from "./union.js";

/** An RDD whose lineage is found at its first action. */
export function deferred(engine: Engine, operation: string, find: () => Promise<RddNode>): RddNode {
  const parents: RddNode[] = [];
  const list = async (): Promise<void> => {
    const parent = await find();
    await engine.jobs.act(operation, parent, () => listPartitions(parent));
    parents.push(parent);
  };
  return new RddNode({ operation, parents, list, compute: kernel(concatenate, undefined) }, engine);
}
