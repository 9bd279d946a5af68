import { types } from "node:util";
import { isObject, ownerOf } from "../builders.js";
import type { Code, Node, ObjectNode, Property, Slot } from "../graph.js";
import type { ExportPath } from "../modules.js";
import type { FreeName, Use } from "./free-names.js";
import type { FunctionSource } from "./function-source.js";
import type { Scope } from "./inspection.js";
import { along, Obstacle, type Trail } from "./refusal.js";

/** One function's view of one captured variable. */
export interface Binding {
  fn: object;
  source: FunctionSource;
  name: string;
  use: FreeName;
  /** The scope that holds the variable, then those around it. */
  scopes: Scope[];
  slot: Slot;
  /** Whether the user passed this function itself, rather than one that calls it. */
  isDirect: boolean;
}

/** What a walk gathers beside its nodes. */
export type Finding =
  | { kind: "code"; code: Code; source: FunctionSource }
  | { kind: "binding"; binding: Binding; entry: [name: string, variable: number] }
  | { kind: "global"; name: string; slot: Slot }
  | { kind: "warning"; message: string }
  | { kind: "patch"; path: ExportPath; property: Property }
  | { kind: "package"; name: string }
  | { kind: "setUp"; slot: Slot }
  | { kind: "process"; use: Use }
  | { kind: "attachment"; value: object }
  | { kind: "weak"; value: object; node: ObjectNode; trail: Trail | undefined }
  | { kind: "parts"; of: object; node: ObjectNode }
  | { kind: "class"; type: object }
  /** An arrow that is taken to have its holder as `this`. */
  | { kind: "arrow"; fn: object; holder: object; trail: Trail };

export type Describe = (walk: Walk, value: object | symbol, trail: Trail | undefined) => Slot;

/** Turns a value into nodes. It works from a queue, so depth is no limit, and it can undo an attempt that fails. */
export class Walk {
  readonly nodes: Node[] = [];
  readonly findings: Finding[] = [];
  private readonly subjects: unknown[] = [];
  private readonly positions: Map<unknown, number> = new Map();
  private queue: (() => void)[] = [];

  constructor(private readonly describe: Describe) {}

  slot(value: unknown, trail: Trail | undefined): Slot {
    const type = typeof value;
    if (value === null || (type !== "object" && type !== "function" && type !== "symbol")) return value as Slot;
    return this.seen(value) ?? this.describe(this, value as object, trail);
  }

  seen(value: unknown): Slot {
    const node = this.positions.get(value);
    return node === undefined ? undefined : { node };
  }

  /** The functions met so far, and the classes of the objects met so far. */
  classesInSight(): Set<unknown> {
    const found = new Set<unknown>();
    for (const subject of this.subjects) {
      if (typeof subject === "function") found.add(subject);
      let level = isObject(subject) && !types.isProxy(subject) ? subject : null;
      for (; level; level = Object.getPrototypeOf(level)) found.add(ownerOf(level));
    }
    return found;
  }

  /** Gives `subject` its position now, and describes it later. */
  add(subject: unknown, describe: () => Node): Slot {
    const node = this.subjects.push(subject) - 1;
    this.positions.set(subject, node);
    this.queue.push(() => (this.nodes[node] = describe()));
    return { node };
  }

  /** Describes all that `start` leads to. If any of it cannot travel, leaves no trace and returns the reason. */
  attempt(start: () => Slot): Slot | Obstacle {
    const [outer, nodes, findings] = [this.queue, this.subjects.length, this.findings.length];
    this.queue = [];
    try {
      const slot = start();
      for (let i = 0; i < this.queue.length; i++) this.queue[i]();
      return slot;
    } catch (error) {
      if (!(error instanceof Obstacle)) throw error;
      for (const subject of this.subjects.splice(nodes)) this.positions.delete(subject);
      this.nodes.length = nodes;
      this.findings.length = findings;
      return error;
    } finally {
      this.queue = outer;
    }
  }

  property(key: string | symbol, descriptor: PropertyDescriptor, holder: Trail | undefined): Property {
    const { enumerable = false, configurable = false, writable, value, get, set } = descriptor;
    const trail = along(holder, key);
    const property = { key: this.slot(key, trail), enumerable, configurable };
    return "value" in descriptor
      ? { ...property, writable, value: this.slot(value, trail) }
      : { ...property, accessors: [this.slot(get, trail), this.slot(set, trail)] };
  }
}
