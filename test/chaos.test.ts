import { readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { Partitioner, perWorker, StorageLevel, TaskContext } from "firesteel";
import { expect, test } from "vitest";
import { CACHE_FILES, DAMAGES, filesIn, IMPATIENT, SHUFFLE_FILES, suffer, surviveChaos } from "./support/chaos.js";
import { ownExecutors, signal } from "./support/processes.js";
import { ownSession, recordEvents, recordLog, temporaryFolder } from "./support/sessions.js";

const CLUSTER = "local-cluster[2,1]";
const range = (length: number) => Array.from({ length }, (_, n) => n);

test("seeded chaos changes neither the answers nor the saved output", async () => {
  expect(await surviveChaos(1, CLUSTER, 8)).toBeGreaterThan(0);
});

test("killed and stopped executors cost no recomputation, because their volumes are mounted again", async () => {
  const log = recordLog();
  const sc = await ownSession(CLUSTER, IMPATIENT);
  const shuffled = sc.range(0, 1000, 1, 4).repartition(4);
  await shuffled.count();
  const events = recordEvents(sc);
  const [killed, stopped] = ownExecutors();
  signal(killed, "SIGKILL");
  signal(stopped, "SIGSTOP");
  expect((await shuffled.collect()).sort((a, b) => a - b)).toEqual(range(1000));
  expect(events.of("stageStarted")).toHaveLength(1);
  expect(new Set(events.of("executorAdded").map(({ volume }) => volume))).toEqual(new Set(["volume-1", "volume-2"]));
  expect(ownExecutors()).not.toContain(stopped);
  expect(log()).toContain("silent for longer than spark.network.timeout");
});

test("damaged shuffle and cache files are computed again, and cost no task an attempt", async () => {
  recordLog();
  const local = temporaryFolder();
  const sc = await ownSession(CLUSTER, { "spark.local.dir": local, "spark.task.maxFailures": 1 });
  const shuffled = sc.range(0, 20_000, 1, 4).repartition(4);
  const cached = shuffled.map((n) => n + 1).persist(StorageLevel.DISK_ONLY);
  // Swallowing the failed fetch must not pass part of the input off as all of it.
  const careless = cached.mapPartitions(function* (records) {
    try {
      yield* records;
    } catch {
      return;
    }
  });
  await cached.count();
  const removeVolume = (path: string) => rmSync(dirname(dirname(path)), { recursive: true, force: true });
  for (const harm of [...Object.values(DAMAGES), removeVolume]) {
    const [shuffleFiles, cacheFiles] = [SHUFFLE_FILES, CACHE_FILES].map((pattern) => filesIn(local, pattern));
    expect(Math.min(shuffleFiles.length, cacheFiles.length)).toBeGreaterThanOrEqual(4);
    for (const path of [...shuffleFiles, ...cacheFiles]) harm(path);
    expect(await careless.sum()).toBe((20_000 * 20_001) / 2);
  }
});

test("an iterator over a shuffle by random keys fails rather than mix it with a second drawing", async () => {
  recordLog();
  const local = temporaryFolder();
  const sc = await ownSession("local[1]", { "spark.local.dir": local });
  const scattered = sc.range(0, 1000, 1, 2).groupBy(() => Math.random(), 2);
  const iterator = scattered.glom().toLocalIterator();
  await iterator.next();
  filesIn(local, SHUFFLE_FILES).forEach(DAMAGES.deleted);
  await expect(iterator.next()).rejects.toMatchObject({ errorClass: "INDETERMINATE_INPUT" });
  expect(await scattered.flatMap(([, group]) => group).count()).toBe(1000);
});

test("zipWithIndex fails rather than repeat or skip indexes when a lost shuffle comes out differently", async () => {
  recordLog();
  const local = temporaryFolder();
  const sc = await ownSession("local[1]", { "spark.local.dir": local });
  const runs = perWorker(() => ({ count: 0 }));
  const drifting = sc.range(0, 10, 1, 1).mapPartitions((numbers) => {
    const cut = 3 + runs().count++;
    return Array.from(numbers, (n) => [n < cut ? 0 : 1, n] as [number, number]);
  });
  const byKey = new (class extends Partitioner {
    numPartitions = 2;
    getPartition(key) {
      return key;
    }
  })();
  const indexes = drifting.partitionBy(byKey).zipWithIndex().values();
  expect(await indexes.collect()).toEqual([...Array(10).keys()]);
  filesIn(local, SHUFFLE_FILES).forEach(DAMAGES.deleted);
  await expect(indexes.collect()).rejects.toThrow(/zipWithIndex counted 3 records in partition 0[^]*checkpoint/);
});

test("takeSample and zipWithIndex notice records that are gone at their second pass", async () => {
  recordLog();
  const sc = await ownSession("local[1]");
  const shrinking = (until: number) => {
    const runs = perWorker(() => ({ count: 0 }));
    return sc.range(0, 20, 1, 1).mapPartitions((numbers) => [...numbers].slice(Math.min(until, runs().count++)));
  };
  expect(await shrinking(1).takeSample(false, 20, 1)).toHaveLength(19);
  const failure = { errorClass: "INDETERMINATE_INPUT" };
  await expect(shrinking(20).takeSample(false, 20, 1)).rejects.toMatchObject(failure);
  await expect(shrinking(1).union(sc.range(1)).zipWithIndex().count()).rejects.toMatchObject(failure);
});

test("a task that exits or fills its heap is tried again, and fails its job clearly if it always does", async () => {
  recordLog();
  const sc = await ownSession("local-cluster[1,1]", { ...IMPATIENT, "spark.task.maxFailures": 2 });
  for (const [accident, complaint] of [
    ["exit", "process.exit(3)"],
    ["heap", "out of memory"],
  ] as const) {
    const failing = (attempts: number) =>
      sc.parallelize([7], 1).map((n) => (TaskContext.get()!.attemptNumber() < attempts && suffer(accident), n));
    expect(await failing(1).collect()).toEqual([7]);
    await expect(failing(2).collect()).rejects.toThrow(complaint);
  }
});

test("a copy overtakes a task that never ends, and only the copy's part is saved", async () => {
  const sc = await ownSession(CLUSTER, { "spark.speculation": true });
  const events = recordEvents(sc);
  const output = join(temporaryFolder(), "output");
  const stuck = sc.range(0, 40_000, 1, 4).map((n) => {
    while (n === 9000 && TaskContext.get()!.attemptNumber() === 0);
    return n;
  });
  await stuck.saveAsTextFile(output);
  const [original, copy] = events.of("taskStarted").filter(({ partition }) => partition === 0);
  expect(copy.speculative).toBe(true);
  expect(copy.executorId).not.toBe(original.executorId);
  const [success, ...parts] = readdirSync(output).sort();
  expect([success, parts.length]).toEqual(["_SUCCESS", 4]);
  expect(parts.map((part) => readFileSync(join(output, part), "utf8")).join("")).toBe(`${range(40_000).join("\n")}\n`);
});

test("an executor on which every task fails is excluded, from later jobs too", async () => {
  recordLog();
  const sc = await ownSession(CLUSTER, { "spark.excludeOnFailure.enabled": true });
  const events = recordEvents(sc);
  const picky = sc.range(0, 20, 1, 20).map(() => {
    if (TaskContext.get()!.executorId() === "1") throw new Error("a bad disk");
    return 1;
  });
  const failures = () => events.of("taskEnded").filter(({ outcome }) => outcome === "failed").length;
  do expect(await picky.sum()).toBe(20);
  while (failures() < 2);
  const failuresSoFar = failures();
  expect(await picky.sum()).toBe(20);
  expect(failures()).toBe(failuresSoFar);
});
