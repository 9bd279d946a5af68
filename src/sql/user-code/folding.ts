/** Runs a user's aggregate in a task. */
import { currentTask, type TaskRun } from "../../executor/worker/task-run.js";
import { decodeBatch, encodeBatch } from "../../records/codec.js";
import type { JsBody } from "../plan/expr.js";
import type { RowMapping } from "../rows/reading.js";
import type { DataType, Field } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import { failedToExecute, notPromised, resultWriter } from "./failures.js";
import { argumentReaders } from "./scalar.js";

/** The rows of further groups wait in DuckDB, which counts its memory. */
const MOST_OPEN_BUFFERS = 50_000;

export interface Steps {
  zero(): unknown;
  reduce(buffer: unknown, args: unknown[]): unknown;
  merge(buffer: unknown, other: unknown): unknown;
  finish(buffer: unknown): unknown;
  /** To and from a record, where a buffer is none. */
  save?(buffer: unknown): unknown;
  load?(saved: unknown): unknown;
}

/** `stepsOf(source)` runs in each task. It must be an export, so that it travels by name. */
export interface Folding {
  readonly source: unknown;
  readonly stepsOf: (source: never, mapping: RowMapping) => Steps;
}

export interface FoldSetup {
  readonly folding: Folding;
  readonly declared: Field;
  readonly argTypes: readonly DataType[];
  readonly mapping: RowMapping;
}

/** One of three: the slot of a buffer that is open in this task, a sealed buffer, or a row's arguments. */
type Item = [slot: number | null, sealed: Uint8Array | null, ...args: Value[]];

const openBuffers = new WeakMap<TaskRun, unknown[]>();

class Folder {
  readonly open: unknown[];
  private readonly task: TaskRun = currentTask() as TaskRun;
  private readonly steps: Steps;
  private readonly readers: ((value: Value) => unknown)[];
  private readonly what: string;

  constructor({ folding, declared, argTypes, mapping }: FoldSetup) {
    this.steps = folding.stepsOf(folding.source as never, mapping);
    this.readers = argumentReaders(declared.name, argTypes, mapping);
    this.what = `The aggregate \`${declared.name}\``;
    this.open = openBuffers.get(this.task) ?? [];
    openBuffers.set(this.task, this.open);
  }

  zero(): unknown {
    return this.guarded([], () => this.steps.zero());
  }

  reduce(buffer: unknown, item: Item): unknown {
    const args = this.readers.map((read, place) => read(item[place + 2] as Value));
    return this.guarded(args, () => this.steps.reduce(buffer, args));
  }

  /** A slot is alone in its list. */
  fold(items: Item[] | null): unknown {
    const slot = items?.[0]?.[0] ?? null;
    if (slot !== null) return this.take(slot);
    let buffer = this.zero();
    for (const item of items ?? []) buffer = item[1] ? this.merge(buffer, item[1]) : this.reduce(buffer, item);
    return buffer;
  }

  seal(buffer: unknown): Uint8Array {
    const { steps, task } = this;
    return this.guarded([], () => encodeBatch([steps.save ? steps.save(buffer) : buffer], task.classes));
  }

  finish(buffer: unknown): unknown {
    return this.guarded([], () => this.steps.finish(buffer));
  }

  private take(slot: number): unknown {
    const buffer = this.open[slot];
    this.open[slot] = undefined;
    return buffer;
  }

  private merge(buffer: unknown, sealed: Uint8Array): unknown {
    const { steps, task } = this;
    const [saved] = decodeBatch(sealed, task.classes);
    return this.guarded([], () => steps.merge(buffer, steps.load ? steps.load(saved) : saved));
  }

  private guarded<T>(args: readonly unknown[], step: () => T): T {
    let result: T;
    try {
      result = step();
    } catch (error) {
      throw failedToExecute(this.what, args, error);
    }
    return notPromised(this.what, result);
  }
}

/** Adds a row to its group's buffer. Only a group's first row leaves an item. */
export function absorbing(setup: FoldSetup): JsBody {
  const folder = new Folder(setup);
  const { open } = folder;
  const slots = new Map<string, number>();
  return (group: string, item: Item) => {
    const slot = slots.get(group);
    if (slot !== undefined) {
      open[slot] = folder.reduce(open[slot], item);
      return null;
    }
    if (slots.size === MOST_OPEN_BUFFERS) return item;
    slots.set(group, open.length);
    return [open.push(folder.reduce(folder.zero(), item)) - 1];
  };
}

/** Turns a group's items into one that may leave the task. */
export function sealing(setup: FoldSetup): JsBody {
  const folder = new Folder(setup);
  return (items: Item[] | null) => items && [[null, folder.seal(folder.fold(items))]];
}

export function finishing(setup: FoldSetup): JsBody {
  const folder = new Folder(setup);
  const write = resultWriter(setup.declared);
  return (items: Item[] | null) => write(folder.finish(folder.fold(items)));
}
