/** These need Linux, and 12 GiB of free disk. */
import { join } from "node:path";
import { HashPartitioner, Session } from "firesteel";
import { describe, expect, test } from "vitest";
import { fillCache } from "../bench/memory-workloads.mjs";
import { expectSpillsWithinLimit, limitedCluster, MIB, type Trial } from "./support/memory.js";
import { temporaryFolder } from "./support/sessions.js";

describe.each<[string, Trial]>([
  ["one core", { times: 10 }],
  ["records of 100 bytes", { times: 2, recordBytes: 100 }],
  ["records of 1 MiB", { times: 10, recordBytes: MIB }],
  ["records near the largest allowed", { times: 2, recordBytes: 13 * MIB }],
  ["two cores", { times: 10, cores: 2 }],
  ["two executors", { times: 10, executors: 2 }],
  ["a full cache", { times: 10, withFullCache: true }],
  ["text files", { times: 10, fromText: true }],
  ["all at once", { times: 4, executors: 2, cores: 2, withFullCache: true, fromText: true }],
  ["the default pod", { times: 2, memoryMiB: 1024, withFullCache: true }],
])("with %s", (_, trial) => {
  test.each(["sortByKey", "reduceByKey", "join"] as const)("%s is right, and stays under the limit", (workload) =>
    expectSpillsWithinLimit(workload, trial),
  );
});

test("a key with nine times the memory on one side of a join", () =>
  expectSpillsWithinLimit("skewedJoin", { times: 10 }));

test("a join that feeds an aggregation in the same task, beside a full cache", () =>
  expectSpillsWithinLimit("joinThenReduce", { times: 4, withFullCache: true }));

test.each(["parquet", "json"])("a partitioned write of %s larger than memory stays under the limit", async (format) => {
  const { expectUnderLimit } = await limitedCluster({ memoryMiB: 512 });
  const spark = await Session.builder().getOrCreate();
  const path = join(temporaryFolder(), "out");
  const rows = spark.range(0, 5_000_000, 1, 1).selectExpr("id", "id % 20 AS key", "repeat(md5(string(id)), 5) AS text");
  await rows.write.format(format).partitionBy("key").save(path);
  expect(await (await spark.read.format(format).schema("id long").load(path)).where("id % 20 = key").count()).toBe(
    5_000_000,
  );
  await expectUnderLimit();
});

test("records of bytes, which lie outside the heap", async () => {
  const { sc, expectUnderLimit } = await limitedCluster();
  const sorted = sc
    .range(0, 100_000, 1, 4)
    .map((n) => [(n * 7919) % 100_000, Buffer.alloc(10_000, n % 100)])
    .sortByKey(true, 2);
  expect(await sorted.map(([, bytes]) => bytes[9999]).sum()).toBe(4_950_000);
  await expectUnderLimit();
});

test("memory that a task holds by itself makes its collections spill sooner", async () => {
  const { sc, expectUnderLimit } = await limitedCluster();
  const ballast = sc.broadcast(new Uint8Array(35 * MIB).fill(1));
  const grouped = sc
    .range(0, 500_000, 1, 4)
    .map((n) => [n, `${n}`.padEnd(1000, "x").repeat(ballast.value[n])])
    .groupByKey(1);
  expect(await grouped.count()).toBe(500_000);
  await expectUnderLimit();
});

test("a selective filter between two shuffles keeps only what it lets through", async () => {
  const { sc, expectUnderLimit } = await limitedCluster();
  const few = sc
    .range(0, 600_000, 1, 4)
    .map((n) => [n, `${n}`.padEnd(1000, "x")])
    .partitionBy(new HashPartitioner(1))
    .filter(([n]) => n % 16 === 0)
    .map(([n, text]) => [n, text.slice(0, 20)]);
  expect(await few.groupByKey(200).count()).toBe(37_500);
  await expectUnderLimit();
});

test("replicas arrive at a full cache", async () => {
  const { sc, limit, expectUnderLimit } = await limitedCluster({ executors: 2 });
  const others = await fillCache(sc, limit);
  const replicated = sc
    .range(0, 300_000, 1, 10)
    .map((n) => `${n}`.padEnd(1000, "x"))
    .persist("MEMORY_AND_DISK_2");
  for (let round = 0; round < 2; round++) expect(await replicated.map((text) => text.length).sum()).toBe(3e8);
  await expectUnderLimit();
  for (const rdd of others) await rdd.unpersist();
});

test("the largest results allowed are sent from beside a full cache", async () => {
  const { sc, limit, expectUnderLimit } = await limitedCluster();
  const cached = await fillCache(sc, limit);
  const texts = sc.range(0, 8 * 19_000, 1, 8).map((n) => `${n}`.padEnd(1000, "x"));
  expect((await texts.collect()).length).toBe(8 * 19_000);
  await expectUnderLimit();
  for (const rdd of cached) await rdd.unpersist();
});
