import type { VolumeId } from "../../blocks/block-directory.js";
import type { ExecutorId } from "../../executor/identity.js";
import type { ExecutorOffer } from "./messages.js";
import type { RunningTask } from "./stage.js";

export interface ExecutorState extends ExecutorOffer {
  tasks: Set<RunningTask>;
  freeCores: number;
  /** When it last ran a task or was read from. */
  usedAt: number;
  /** Tasks before this one were launched before it served its volume. */
  firstTaskId: number;
  /** Why it takes no more tasks. It goes with the last of those that it has. */
  draining?: string;
}

/** The connected executors, their slots and the tasks in them. */
export class ExecutorTable {
  readonly byId = new Map<ExecutorId, ExecutorState>();
  /** Every id that has come or gone. None is used twice, so a late registration brings no executor back. */
  readonly known = new Set<ExecutorId>();
  readonly byVolume = new Map<VolumeId, ExecutorState>();
  readonly withFreeSlot = new Set<ExecutorState>();
  readonly tasks = new Map<number, RunningTask>();
  nextTaskId: number = 0;

  add(offer: ExecutorOffer, now: number): void {
    const executor: ExecutorState = {
      ...offer,
      tasks: new Set(),
      freeCores: offer.cores,
      usedAt: now,
      firstTaskId: this.nextTaskId,
    };
    this.known.add(executor.id);
    this.byId.set(executor.id, executor);
    this.byVolume.set(executor.volume, executor);
    this.withFreeSlot.add(executor);
  }

  remove(executor: ExecutorState): void {
    this.byId.delete(executor.id);
    this.byVolume.delete(executor.volume);
    this.withFreeSlot.delete(executor);
    for (const task of executor.tasks) this.tasks.delete(task.taskId);
  }

  drain(executor: ExecutorState, reason: string): void {
    executor.draining ??= reason;
    this.withFreeSlot.delete(executor);
  }

  occupy(executor: ExecutorState, task: RunningTask): void {
    this.tasks.set(task.taskId, task);
    executor.tasks.add(task);
    executor.freeCores -= task.cores;
    if (executor.freeCores === 0) this.withFreeSlot.delete(executor);
  }

  /** Undefined for a task that has already ended, or whose executor was lost. */
  vacate(taskId: number, now: number): RunningTask | undefined {
    const task = this.tasks.get(taskId);
    const executor = task && this.byId.get(task.executor.id);
    if (!executor) return undefined;
    this.tasks.delete(taskId);
    executor.tasks.delete(task);
    executor.freeCores += task.cores;
    executor.usedAt = now;
    if (!executor.draining) this.withFreeSlot.add(executor);
    return task;
  }
}
