import type { ExecutorState } from "./executor-table.js";
import type { Pool, SchedulingPolicy } from "./policy.js";
import type { Stage } from "./stage.js";

const DEFAULT_POOL: Pool = { weight: 1, minShare: 0, mode: "FIFO" };

interface PoolUse {
  pool: Pool;
  stages: Stage[];
  running: number;
}

/** A stage whose tasks are being stopped may have no job left. */
function poolOf(stage: Stage): string {
  return stage.jobs[0]?.pool ?? "default";
}

/** Pools below their minimum share come first, then those with the fewest running tasks for their weight. */
function byNeed(a: PoolUse, b: PoolUse): number {
  const [aIsShort, bIsShort] = [a.running < a.pool.minShare, b.running < b.pool.minShare];
  if (aIsShort !== bIsShort) return aIsShort ? -1 : 1;
  if (aIsShort) return a.running / a.pool.minShare - b.running / b.pool.minShare;
  return a.running / a.pool.weight - b.running / b.pool.weight;
}

/** The order in which stages, given oldest job first, are offered the next free slot. */
export function offerOrder(stages: Stage[], policy: SchedulingPolicy): Stage[] {
  if (policy.mode === "FIFO" || stages.length < 2) return stages;
  const uses = new Map<string, PoolUse>();
  for (const stage of stages) {
    const name = poolOf(stage);
    const use = uses.get(name) ?? { pool: policy.pools.get(name) ?? DEFAULT_POOL, stages: [], running: 0 };
    uses.set(name, use);
    use.stages.push(stage);
    use.running += stage.running.size;
  }
  return [...uses.values()]
    .sort(byNeed)
    .flatMap(({ pool, stages }) =>
      pool.mode === "FAIR" ? stages.sort((a, b) => a.running.size - b.running.size) : stages,
    );
}

/** The slots that a stage may take now. To leave room, a pool stops once it holds as many as are free. */
export function roomFor(stage: Stage, { tasks, freeCores }: ExecutorState, policy: SchedulingPolicy): number {
  if (!policy.leavesRoom) return freeCores;
  const held = [...tasks].reduce((sum, task) => (poolOf(task.stage) === poolOf(stage) ? sum + task.cores : sum), 0);
  return Math.ceil((freeCores - held) / 2);
}
