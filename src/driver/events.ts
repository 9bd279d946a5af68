import type { ExecutorId } from "../executor/identity.js";
import type { TaskMetrics } from "../executor/task-metrics.js";
import type { MalformedFile } from "./malformed-records.js";

export interface TaskIdentity {
  taskId: number;
  stageId: number;
  partition: number;
  attempt: number;
  executorId: ExecutorId;
}

/** Everything that happens in a driver, as plain data. The progress bar and the resource's status are made of it. */
export type DriverEvent =
  | { kind: "jobStarted"; jobId: number; name: string; group?: string; description?: string }
  | { kind: "jobEnded"; jobId: number; outcome: "succeeded" | "failed" | "cancelled" }
  /** Again whenever lost outputs make a stage run again. `tasks` counts only those that must run. */
  | { kind: "stageStarted"; stageId: number; attempt: number; name: string; tasks: number }
  | { kind: "stageSkipped"; stageId: number; jobId: number; name: string }
  | { kind: "stageEnded"; stageId: number; outcome: "succeeded" | "stopped" }
  | ({ kind: "taskStarted"; speculative: boolean } & TaskIdentity)
  | ({
      kind: "taskEnded";
      /** `succeeded` once for each output that is used. A copy that lost the race is `killed`. */
      outcome: "succeeded" | "failed" | "killed";
      reason?: string;
      metrics?: TaskMetrics;
    } & TaskIdentity)
  /** Once, at the end of an action that read records as null or dropped them. */
  | { kind: "malformedRecords"; action: string; files: MalformedFile[] }
  | { kind: "executorAdded"; executorId: ExecutorId; node: string; cores: number; volume: string }
  | { kind: "executorRemoved"; executorId: ExecutorId; reason: string };

export type DriverListener = (event: DriverEvent) => void;
