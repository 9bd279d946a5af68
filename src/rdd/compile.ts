import { classAttachments, shippedClasses } from "../closure/classes.js";
import { settleClasses, type StageCapture } from "../closure/driver/class-states.js";
import { ancestorsFirst, type CompiledWork } from "../driver/scheduler/lineage.js";
import type { Definition, RddNode } from "./node.js";
import { sliceKey, type Plan, type PlanNode, type PlanShuffle, type Split } from "./plan.js";
import { broadcastsIn } from "./shared/broadcast.js";

/** A node as it was when its stage was compiled: a checkpoint may cut its lineage while the stage runs. */
interface Snapshot {
  definition: Definition;
  parents: readonly RddNode[];
}

/** @param attachments Of captures that are not in any node. */
export function compileStage(root: RddNode, shuffle?: PlanShuffle, attachments: object[] = []): CompiledWork {
  const snapshots = new Map<RddNode, Snapshot>();
  const nodes = new Map<number, PlanNode>();
  const captures: StageCapture[] = [];
  const attached = new Set(attachments);
  for (const node of ancestorsFirst(root, ({ narrowParents }) => narrowParents)) {
    const { definition, narrowParents: parents, frozen, level } = node;
    if (!frozen) throw new Error(`${node.description} was not frozen before its stage started.`);
    captures.push({ capture: frozen, site: node.site });
    snapshots.set(node, { definition, parents });
    nodes.set(node.id, {
      closure: frozen.closure,
      step: definition.compute.step,
      parents: parents.map(({ id }) => id),
      cache: node.cached ? { ...level } : undefined,
    });
    for (const attachment of frozen.attachments) attached.add(attachment);
  }
  const { settled, warnings } = settleClasses(captures);
  for (const warning of warnings) root.origin.warnOnce(warning);
  const plan: Plan = {
    root: root.id,
    nodes,
    shuffle,
    classes: shippedClasses(settled),
    broadcasts: broadcastsIn([...attached, ...classAttachments(settled)]),
    files: new Map(root.origin.addedFiles),
  };
  return {
    program: { runner: "rdd/runner.js", payload: plan },
    splitOf: (partition) => splitOf(snapshots, root, partition),
  };
}

function splitOf(snapshots: Map<RddNode, Snapshot>, root: RddNode, rootPartition: number): Split {
  const split: Split = new Map();
  const slices = [{ dataset: root, partition: rootPartition }];
  const seen = new Set<string>();
  for (const { dataset, partition } of slices) {
    const key = sliceKey(dataset.id, partition);
    const snapshot = snapshots.get(dataset);
    if (!snapshot || seen.has(key)) continue;
    seen.add(key);
    const inputs = snapshot.definition.inputsOf?.(partition);
    const data = snapshot.definition.dataOf?.(partition);
    if (inputs || data !== undefined) {
      split.set(key, { data, inputs: inputs?.map((input) => [input.dataset.id, input.partition]) });
    }
    for (const input of inputs ?? snapshot.parents.map((parent) => ({ dataset: parent, partition })))
      slices.push(input);
  }
  return split;
}
