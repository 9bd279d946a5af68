import { expect, test } from "vitest";
import type { Pool } from "./policy.js";
import { source, twoStages } from "./testing/datasets.js";
import { scheduling } from "./testing/story.js";

/** How twelve slots are shared by large jobs, given oldest first with their pools. */
function slotsOf(jobs: Record<string, string | undefined>, mode: string, pools: Record<string, Partial<Pool>> = {}) {
  const run = scheduling({ executors: [], cores: 12, settings: { "spark.scheduler.mode": mode }, pools });
  for (const [name, pool] of Object.entries(jobs)) run.submit(source(100), { name, pool });
  run.addExecutor("a");
  return Object.keys(jobs).map((name) => run.launches.filter((task) => task.stage === name).length);
}

test("FIFO gives the oldest job all that it can use, whatever the pools", () => {
  expect(slotsOf({ first: "x", second: "y" }, "FIFO")).toEqual([12, 0]);
});

test("FIFO gives a later job what is left, and puts the older job's next stage first", () => {
  const run = scheduling();
  run.submit(twoStages(1));
  run.submit(source(5), { name: "later" });
  expect(run.running).toEqual(["later/0@b", "map/0@a"]);
  run.succeed("map/0");
  expect(run.running).toEqual(["later/0@b", "result/0@a"]);
});

test("FAIR shares slots equally between pools that no file names", () => {
  expect(slotsOf({ first: undefined, second: "x", third: "y" }, "FAIR")).toEqual([4, 4, 4]);
});

test("FAIR shares slots by weight", () => {
  expect(slotsOf({ first: "light", second: "heavy" }, "FAIR", { heavy: { weight: 3 } })).toEqual([3, 9]);
});

test("a pool's minimum share comes before any weight", () => {
  const pools = { heavy: { weight: 100 }, promised: { minShare: 8 } };
  expect(slotsOf({ first: "heavy", second: "promised" }, "FAIR", pools)).toEqual([4, 8]);
});

test("a pool's own jobs queue, unless the pool is FAIR itself", () => {
  expect(slotsOf({ first: "x", second: "x" }, "FAIR")).toEqual([12, 0]);
  expect(slotsOf({ first: "x", second: "x" }, "FAIR", { x: { mode: "FAIR" } })).toEqual([6, 6]);
});

test("a job that arrives in another pool gets the next free slot, and takes none by force", () => {
  const run = scheduling({ settings: { "spark.scheduler.mode": "FAIR" } });
  run.submit(source(10), { name: "long" });
  run.submit(source(10), { name: "urgent", pool: "x" });
  run.succeed("long/0");
  expect(run.running).toEqual(["long/1@b", "urgent/0@a"]);
  expect(run.killed).toEqual([]);
});

test("pools that leave room let each newcomer start at once", () => {
  const run = scheduling({ executors: ["a"], cores: 8, settings: { "firesteel.scheduler.leaveRoom": "true" } });
  const pools = ["w", "x", "y", "z"];
  for (const pool of pools) run.submit(source(20), { name: pool, pool });
  expect(pools.map((pool) => run.running.filter((task) => task.startsWith(pool)).length)).toEqual([4, 2, 1, 1]);
});
