import { appendFileSync, closeSync, openSync, readSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { codeOf, FiresteelError } from "../../config/errors.js";
import { decodeBatch, encodeFramedBatch } from "../codec.js";
import { CorruptDataError, FrameReader } from "../frames.js";
import type { Workspace } from "../workspace.js";

/** Batches on disk. The file is open only during a call, so a reader that is abandoned leaks no descriptor. */
export class SpillFile<T> implements Iterable<T[]> {
  private readonly path: string;
  /** Where each frame starts, and where the last ends. */
  private readonly offsets: number[] = [0];

  constructor(private readonly workspace: Workspace) {
    this.path = workspace.temporaryFile();
  }

  get batchCount(): number {
    return this.offsets.length - 1;
  }

  /** Adds the batches, as one spill. */
  write(batches: Iterable<readonly T[]>): void {
    const start = this.offsets[this.batchCount];
    let end = start;
    for (const batch of batches) {
      this.workspace.checkCancelled();
      const frame = encodeFramedBatch(batch, this.workspace.classes);
      this.append(frame);
      this.offsets.push((end += frame.length));
    }
    this.workspace.recordSpill(end - start);
    this.workspace.checkCancelled();
  }

  read(index: number): T[] {
    this.workspace.checkCancelled();
    const start = this.offsets[index];
    const frame = Buffer.allocUnsafe(this.offsets[index + 1] - start);
    const descriptor = openSync(this.path, "r");
    try {
      for (let filled = 0; filled < frame.length;) {
        const count = readSync(descriptor, frame, filled, frame.length - filled, start + filled);
        if (count === 0) throw new CorruptDataError(`the spill file ${this.path} is cut short`);
        filled += count;
      }
    } finally {
      closeSync(descriptor);
    }
    const reader = new FrameReader();
    const [payload] = reader.push(frame);
    reader.end();
    return decodeBatch(payload, this.workspace.classes);
  }

  *[Symbol.iterator](): Iterator<T[]> {
    for (let index = 0; index < this.batchCount; index++) yield this.read(index);
  }

  delete(): void {
    rmSync(this.path, { force: true });
  }

  private append(frame: Uint8Array): void {
    try {
      appendFileSync(this.path, frame);
    } catch (error) {
      if (codeOf(error) !== "ENOSPC" && codeOf(error) !== "EDQUOT") throw error;
      // Not permanent: another executor's disk may have room.
      throw new FiresteelError(
        "DISK_FULL",
        `The disk that holds ${dirname(this.path)} is full, so records that do not fit in memory cannot be spilled.\n` +
          "  Free some space, point spark.local.dir at a larger disk, or on Kubernetes raise spec.shuffle.size.",
        { cause: error },
      );
    }
  }
}
