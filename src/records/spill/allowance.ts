import { inspect } from "node:util";
import { PermanentError } from "../../config/errors.js";
import { estimateSize, measureSize } from "../size.js";
import type { MemoryAccount, Workspace } from "../workspace.js";

/** What a collection may keep when others hold all the memory, so that it does not write a file for every batch. */
const MAX_UNCOUNTED_BYTES = 2 * 1024 * 1024;
/** Keeps a collection's arrays well inside what V8 can allocate. */
export const MAX_ENTRIES = 2 ** 25;

/** A merge holds two records at least, each as bytes too, and writes a third. */
const RECORD_FRACTION = 1 / 6;
/** Beside a full collection, a record arrives as chunks, a frame and a value, or leaves through a buffer that doubles. */
const PASSING_COPIES = 3;

const REMEDIES = {
  record: "Split it into smaller records",
  group: "Use reduceByKey or aggregateByKey in place of grouping, spread the key over several keys",
  combined: "Keep less for each key, spread the key over several keys",
} as const;

/** A collection's memory account, with the rules that all collections share. */
export class Allowance {
  readonly limit: number;
  readonly recordLimit: number;
  private readonly account: MemoryAccount;
  /** Of the values measured since the last release. */
  private largestBytes: number = 0;

  constructor(workspace: Workspace) {
    this.account = workspace.openAccount();
    this.limit = this.account.limit;
    this.recordLimit = this.limit * RECORD_FRACTION;
  }

  /** Whether the collection may hold `bytes` in all, and still have room to move its largest record. */
  covers(bytes: number): boolean {
    const passing = PASSING_COPIES * Math.min(this.largestBytes, this.recordLimit);
    return this.account.hold(bytes + passing) || bytes <= Math.min(MAX_UNCOUNTED_BYTES, this.limit / 16);
  }

  release(): void {
    this.account.release();
    this.largestBytes = 0;
  }

  /** The size of `value`, which belongs to `key`. Throws if it can never fit, but not on the word of a small sample. */
  sizeOf(value: unknown, what: keyof typeof REMEDIES, key?: unknown): number {
    const estimate = estimateSize(value);
    if (estimate > this.largestBytes) this.largestBytes = estimate;
    if (estimate <= this.recordLimit) return estimate;
    const limit = what === "record" ? this.recordLimit : this.limit;
    if (estimate <= limit) return estimate;
    const bytes = measureSize(value);
    if (bytes > limit) throw this.tooLarge(bytes, what, key);
    return bytes;
  }

  tooLarge(bytes: number, what: keyof typeof REMEDIES, key?: unknown): PermanentError {
    const subject = { record: "A record", group: "The group", combined: "The combined value" }[what];
    const owner = what === "record" && key === undefined ? "" : ` of key ${describeKey(key)}`;
    const allowed =
      what === "record"
        ? `one record may take ${formatBytes(this.recordLimit)}`
        : `a task can have ${formatBytes(this.limit)}`;
    return new PermanentError(
      what === "record" ? "RECORD_TOO_LARGE" : "GROUP_TOO_LARGE",
      `${subject}${owner} does not fit in memory: it takes ${formatBytes(bytes)} or more, ` +
        `and ${allowed}.\n  ${REMEDIES[what]}, or raise spark.executor.memory.`,
    );
  }
}

function describeKey(key: unknown): string {
  return inspect(key, { depth: 2, maxArrayLength: 8, maxStringLength: 80, breakLength: Infinity }).slice(0, 200);
}

function formatBytes(bytes: number): string {
  return bytes < 2 ** 20 ? `${(bytes / 2 ** 10).toFixed(1)} KiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}
