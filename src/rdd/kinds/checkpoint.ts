import { join } from "../../storage/paths.js";
import { saveObjects } from "../actions/saving.js";
import type { RddNode } from "../node.js";
import { Once } from "../once.js";
import { concrete } from "../partitioning/default-partitioner.js";
import { objectFiles } from "./object-files.js";

/**
 * The next action that needs the RDD first saves it, then reads it from those files and forgets its parents. So it is
 * computed once, and every job sees the same records.
 */
export function markForCheckpoint(node: RddNode, folder: string): void {
  if (node.checkpoint || node.checkpointPath !== undefined) return;
  const saving = new Once();
  node.checkpoint = (action) =>
    saving.run(async () => {
      const path = join(folder, `rdd-${node.id}`);
      const parts = await saveObjects(action, node, path);
      const files = parts.map(({ name, file }) => ({ path: join(path, name), size: file.size, modifiedAt: 0 }));
      const definition = objectFiles("checkpoint", () => Promise.resolve(files));
      await definition.list?.();
      node.frozen = action.capture(definition.compute, node.site);
      node.definition = { ...definition, partitioner: node.partitioner && concrete(node.partitioner) };
      node.checkpointPath = path;
      node.checkpoint = undefined;
    });
}
