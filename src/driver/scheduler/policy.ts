import type { Conf } from "../../config/conf.js";

export interface Pool {
  /** Its share of the slots beside other pools, once each has its `minShare`. */
  weight: number;
  minShare: number;
  /** How its own jobs share what it gets. */
  mode: "FIFO" | "FAIR";
}

/** The settings that the scheduler obeys, read once. */
export interface SchedulingPolicy {
  mode: "FIFO" | "FAIR";
  pools: ReadonlyMap<string, Pool>;
  leavesRoom: boolean;
  maxTaskFailures: number;
  maxFetchFailures: number;
  maxResultBytes: number;
  localityWaitMs: number;
  remountTimeoutMs: number;
  speculation?: { multiplier: number; quantile: number };
  exclusion?: { timeoutMs: number; unschedulableTimeoutMs: number };
  allocation: { backlogTimeoutMs: number; ratio: number; cachedIdleTimeoutMs: number };
}

export function schedulingPolicy(conf: Conf, pools: ReadonlyMap<string, Pool> = new Map()): SchedulingPolicy {
  return {
    mode: conf.read("spark.scheduler.mode"),
    pools,
    leavesRoom: conf.read("firesteel.scheduler.leaveRoom"),
    maxTaskFailures: conf.read("spark.task.maxFailures"),
    maxFetchFailures: conf.read("spark.stage.maxConsecutiveAttempts"),
    maxResultBytes: conf.read("spark.driver.maxResultSize") || Infinity,
    localityWaitMs: conf.read("spark.locality.wait"),
    remountTimeoutMs: conf.read("firesteel.shuffle.remountTimeout"),
    speculation: conf.read("spark.speculation")
      ? { multiplier: conf.read("spark.speculation.multiplier"), quantile: conf.read("spark.speculation.quantile") }
      : undefined,
    exclusion: conf.read("spark.excludeOnFailure.enabled")
      ? {
          timeoutMs: conf.read("spark.excludeOnFailure.timeout"),
          unschedulableTimeoutMs: conf.read("spark.scheduler.excludeOnFailure.unschedulableTaskSetTimeout"),
        }
      : undefined,
    allocation: {
      backlogTimeoutMs: conf.read("spark.dynamicAllocation.schedulerBacklogTimeout"),
      ratio: conf.read("spark.dynamicAllocation.executorAllocationRatio"),
      cachedIdleTimeoutMs: conf.read("spark.dynamicAllocation.cachedExecutorIdleTimeout") ?? Infinity,
    },
  };
}
