import type { Conf } from "../config/conf.js";
import { FiresteelError } from "../config/errors.js";
import { formatBytes } from "../config/value-types.js";

const KIB = 1024;
const MIB = 1024 * KIB;

/** Node itself, the block server and the buffers that pass through it. */
const PROCESS_RESERVE = 80 * MIB;
/** A worker's code and stacks, and the buffers that pass through it. */
const WORKER_RESERVE = 24 * MIB;
const LEAST_SLOT_BYTES = 48 * MIB;

/** The places in a plan's `counters`. Sizes are in KiB. */
const COLLECTIONS = 0;
const WITHHELD = 1;
const CACHE = 2;
/** Each slot has two: all that its task holds, and the part of that which cannot spill. */
const FIRST_TASK = 3;
const heldBy = (slot: number): number => FIRST_TASK + 2 * slot;
const reservedBy = (slot: number): number => heldBy(slot) + 1;

/** How an executor's memory limit is divided. Plain data but for `counters`, which all its threads share. */
export interface MemoryPlan {
  /** What the whole process must stay under. An executor inside the driver's process has no such limit. */
  processBytes: number;
  /** For cache and execution together. */
  poolBytes: number;
  /** Execution cannot push the cache below this part of the pool with anything that could spill. */
  cacheFraction: number;
  slots: number;
  youngHeapBytes: number;
  oldHeapBytes: number;
  counters: Int32Array;
}

export function leastExecutorMemory(slots: number): number {
  return PROCESS_RESERVE + slots * (WORKER_RESERVE + LEAST_SLOT_BYTES);
}

export function planMemory(limitBytes: number, slots: number, conf: Conf, ownsProcess: boolean = true): MemoryPlan {
  const least = leastExecutorMemory(slots);
  if (limitBytes < least) {
    throw new FiresteelError(
      "INVALID_EXECUTOR_MEMORY",
      `An executor with ${slots} ${slots === 1 ? "core" : "cores"} needs at least ${formatBytes(least)} of memory, ` +
        `but has ${formatBytes(limitBytes)}. Raise spark.executor.memory, or give it fewer cores.`,
    );
  }
  const slotBytes = (limitBytes - PROCESS_RESERVE) / slots - WORKER_RESERVE;
  const youngHeapBytes = Math.min(slotBytes / 8, 96 * MIB);
  const oldHeapBytes = slotBytes - youngHeapBytes;
  return {
    processBytes: ownsProcess ? limitBytes : Infinity,
    poolBytes: oldHeapBytes * slots * conf.read("spark.memory.fraction"),
    cacheFraction: conf.read("spark.memory.storageFraction"),
    slots,
    youngHeapBytes,
    oldHeapBytes,
    counters: new Int32Array(new SharedArrayBuffer(4 * heldBy(slots))),
  };
}

/** One thread's view of the budget. It takes no locks. */
export class MemoryBudget {
  constructor(readonly plan: MemoryPlan) {}

  /** The plan's pool, less what is withheld because the process holds memory that nobody has counted. */
  get poolBytes(): number {
    return this.plan.poolBytes - this.read(WITHHELD);
  }

  /** A quarter always remains: less would only make spills tiny. */
  set poolBytes(bytes: number) {
    const { poolBytes } = this.plan;
    this.write(WITHHELD, poolBytes - Math.min(poolBytes, Math.max(poolBytes / 4, bytes)));
  }

  /** What cannot spill comes before even this part of the cache, which can be computed again. */
  get cacheFloorBytes(): number {
    let unreserved = this.poolBytes;
    for (let slot = 0; slot < this.plan.slots; slot++) unreserved -= this.read(reservedBy(slot));
    return Math.max(0, Math.min(unreserved, this.poolBytes * this.plan.cacheFraction));
  }

  /** Whether tasks have taken memory that the cache has yet to give back. */
  get cacheMustYield(): boolean {
    return this.freeBytes < 0 && this.cacheBytes > this.cacheFloorBytes;
  }

  get cacheBytes(): number {
    return this.read(CACHE);
  }

  set cacheBytes(bytes: number) {
    this.write(CACHE, bytes);
  }

  /** @param reservedBytes The part of `bytes` that cannot spill. */
  setTaskBytes(slot: number, bytes: number, reservedBytes: number = 0): void {
    this.write(heldBy(slot), bytes);
    this.write(reservedBy(slot), reservedBytes);
  }

  get usedBytes(): number {
    let used = this.cacheBytes;
    for (let slot = 0; slot < this.plan.slots; slot++) used += this.read(heldBy(slot));
    return used;
  }

  /** Negative when tasks have taken memory that the cache must give back. */
  get freeBytes(): number {
    return this.poolBytes - this.usedBytes;
  }

  /** What one task may hold now. */
  get taskShare(): number {
    return (this.poolBytes - Math.min(this.cacheBytes, this.cacheFloorBytes)) / this.plan.slots;
  }

  /** How often all threads have been asked to collect their garbage. A busy one reads no messages, but can read this. */
  get collections(): number {
    return Atomics.load(this.plan.counters, COLLECTIONS);
  }

  requestCollection(): void {
    Atomics.add(this.plan.counters, COLLECTIONS, 1);
  }

  private read(counter: number): number {
    return Atomics.load(this.plan.counters, counter) * KIB;
  }

  private write(counter: number, bytes: number): void {
    Atomics.store(this.plan.counters, counter, Math.ceil(bytes / KIB));
  }
}
