import { readdirSync } from "node:fs";
import { join } from "node:path";
import { functions as F, Session, type DataFrame } from "firesteel";
import { describe, expect, onTestFinished, test } from "vitest";
import { filesIn, SHUFFLE_FILES } from "../support/chaos.js";
import { eventually } from "../support/processes.js";
import { recordEvents, recordLog, temporaryFolder } from "../support/sessions.js";

const DISTRIBUTED = { "firesteel.sql.singleTaskBytes": 0 };
const NO_BROADCAST = { ...DISTRIBUTED, "spark.sql.autoBroadcastJoinThreshold": -1 };

async function start(settings = {}, master = "local[2]") {
  const spark = await Session.builder().master(master).config(settings).getOrCreate();
  onTestFinished(() => spark.stop());
  const events = recordEvents(spark.context);
  const total = (metric: "shuffleWriteBytes" | "shuffleRemoteBytes") =>
    events.of("taskEnded").reduce((sum, { metrics }) => sum + (metrics?.[metric] ?? 0), 0);
  const rows = async (text: string) => (await (await spark.sql(text)).collect()).map((row) => Object.values(row));
  return { spark, events, total, rows };
}

const sizes = (frame: DataFrame) => frame.rdd.mapPartitions((rows) => [[...rows].length]).collect();
const JOIN = "SELECT count(*), sum(b.id) FROM range(400000) a JOIN range(200000) b ON a.id % 300000 = b.id";

test("a small query is one task, with no exchange", async () => {
  const { rows, events, total } = await start();
  expect(await rows(JOIN)).toEqual([[300_000, 24_999_850_000]]);
  expect([events.of("taskStarted").length, total("shuffleWriteBytes")]).toEqual([1, 0]);
});

test("a shuffle join moves blocks between executors, and deletes them afterwards", async () => {
  const folder = temporaryFolder();
  const { rows, total } = await start({ ...NO_BROADCAST, "spark.local.dir": folder }, "local-cluster[2,1]");
  expect(await rows(JOIN)).toEqual([[300_000, 24_999_850_000]]);
  expect(total("shuffleRemoteBytes")).toBeGreaterThan(100_000);
  await eventually(() => expect(filesIn(folder, SHUFFLE_FILES)).toEqual([]));
});

test("only each task's totals cross an exchange", async () => {
  const { rows, total } = await start(DISTRIBUTED);
  const query = "SELECT id % 2, avg(id), count(DISTINCT id % 10) FROM range(1000000) GROUP BY 1 ORDER BY 1";
  expect(await rows(query)).toEqual([
    [0, 499_999, 5],
    [1, 500_000, 5],
  ]);
  expect(await rows("SELECT id FROM range(1000000) ORDER BY id DESC LIMIT 2")).toEqual([[999_999], [999_998]]);
  expect(total("shuffleWriteBytes")).toBeLessThan(20_000);
});

test("a side that turns out small is broadcast, so the large one never moves", async () => {
  const { rows, total } = await start({ ...DISTRIBUTED, "spark.sql.autoBroadcastJoinThreshold": "50k" });
  const few = "SELECT id FROM range(1000000) WHERE id % 100000 + id % 1 < 1";
  expect(await rows(`SELECT sum(a.id) FROM range(2000000) a JOIN (${few}) b ON a.id = b.id`)).toEqual([[4_500_000]]);
  expect(total("shuffleWriteBytes")).toBeLessThan(20_000);
});

test("small partitions are joined, unless adaptive execution is off", async () => {
  const { spark } = await start({ ...DISTRIBUTED, "spark.sql.shuffle.partitions": 7 });
  const partitions = () => spark.range(1000).distinct().rdd.getNumPartitions();
  expect(await partitions()).toBe(1);
  spark.conf.set("spark.sql.adaptive.enabled", false);
  expect(await partitions()).toBe(7);
});

test("a hot key is split between tasks", async () => {
  const { spark } = await start({
    ...NO_BROADCAST,
    "spark.sql.adaptive.advisoryPartitionSizeInBytes": "100k",
    "spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes": "100k",
  });
  const hot = "SELECT IF(id % 10 = 0, id, 7) AS k, id FROM range(0, 200000, 1, 8)";
  const joined = async () => sizes(await spark.sql(`SELECT * FROM (${hot}) a LEFT JOIN range(1000) b ON a.k = b.id`));
  const split = await joined();
  expect(split.reduce((a, b) => a + b)).toBe(200_000);
  expect(Math.max(...split)).toBeLessThan(50_000);
  spark.conf.set("spark.sql.adaptive.skewJoin.enabled", false);
  expect(Math.max(...(await joined()))).toBeGreaterThan(180_000);
});

test("a large sort gives each task a range of about equal size", async () => {
  const { spark } = await start({ ...DISTRIBUTED, "spark.sql.adaptive.advisoryPartitionSizeInBytes": "100k" });
  const sorted = await spark.sql("SELECT id * 7919 % 100000 AS n FROM range(100000) ORDER BY n DESC");
  const counts = await sizes(sorted);
  expect(counts.length).toBeGreaterThan(3);
  expect(Math.max(...counts)).toBeLessThan((2 * 100_000) / counts.length);
  expect((await sorted.collect()).every(({ n }, at) => n === 99_999 - at)).toBe(true);
});

test("a subplan that is used twice runs once", async () => {
  const { rows, events } = await start(NO_BROADCAST);
  const totals = "SELECT id % 5 AS k, sum(id) AS n FROM range(0, 100, 1, 9) GROUP BY 1";
  expect(
    await rows(`WITH t AS (${totals}) SELECT n FROM t WHERE n < 960 UNION ALL SELECT n FROM t WHERE n > 1020`),
  ).toEqual([[950], [1030]]);
  expect(events.of("taskStarted").filter(({ partition }) => partition === 8)).toHaveLength(1);
});

test("the first rows of a large table take one task to read", async () => {
  const { spark, events } = await start();
  expect(await spark.range(0, 1e12, 1, 500).take(3)).toEqual([{ id: 0 }, { id: 1 }, { id: 2 }]);
  expect(events.of("taskStarted")).toHaveLength(2);
});

test("a result larger than the driver may hold comes a page at a time", async () => {
  const { spark } = await start({ "spark.driver.maxResultSize": "40m" });
  const large = await spark.sql(
    "SELECT id, repeat(string(id), 100) AS text FROM range(100000, 220000) ORDER BY id DESC",
  );
  await expect(large.collect()).rejects.toMatchObject({ errorClass: "RESULT_TOO_LARGE" });
  let next = 219_999;
  for await (const { id } of large.toLocalIterator()) if (id === next) next--;
  expect(next).toBe(99_999);
});

test("a query that fails late gives its error, not the rows before it", async () => {
  const { rows } = await start();
  await expect(rows("SELECT 1 / (id - 300000) FROM range(400000)")).rejects.toMatchObject({
    errorClass: "DIVIDE_BY_ZERO",
  });
});

test("every type survives an exchange", async () => {
  const { spark } = await start();
  const frame =
    await spark.sql(`SELECT true, -128Y, -32768S, -2147483648, -9223372036854775808L, float('NaN'), -0.0D, double('-inf'),
    -9.999, 99999999999999999999999999999999999999, -0.00000000000000000000000000000000000001, 'é\\u0000😀', X'00FF', NULL,
    DATE '0001-01-01', TIMESTAMP '9999-12-31 23:59:59.999999', TIMESTAMP_NTZ '1500-03-01 00:00:00.000001',
    INTERVAL '-1-2' YEAR TO MONTH, INTERVAL '1 02:03:04.000005' DAY TO SECOND, make_interval(1, 2, 3, 4, 5, 6, 7.000008),
    array(), array(array(1, NULL), NULL), map('a', NULL), map(named_struct('k', 1), array(1.5)), struct(), struct(NULL, 1 AS a, 2 AS A)`);
  const names = frame.columns.map((_, place) => `c${place}`);
  const asText = (from: DataFrame) =>
    from
      .toDF(...names)
      .selectExpr(...names.map((name) => `${name === "c12" ? "hex" : "string"}(${name})`))
      .collect();
  expect(await asText(frame.repartition(3))).toEqual(await asText(frame));
});

test("seeded draws do not depend on which columns are used", async () => {
  const { spark } = await start({
    "spark.sql.files.maxPartitionBytes": "200k",
    "firesteel.sql.singleTaskBytes": "20m",
  });
  const folder = join(temporaryFolder(), "table");
  await spark.range(0, 40_000, 1, 8).withColumn("text", F.expr("sha2(string(id), 256)")).write.parquet(folder);
  expect(readdirSync(folder).filter((name) => name.endsWith(".parquet"))).toHaveLength(8);
  const sample = (await spark.read.parquet(folder)).sample(0.01, 5);
  expect((await sample.select("id").collect()).map(({ id }) => id)).toEqual(
    (await sample.collect()).map(({ id }) => id),
  );
});

test("a cached table serves any query with the same plan, until it is released", async () => {
  const { spark } = await start();
  const computed = spark.context.longAccumulator();
  const base = spark.createDataFrame(
    spark.context.range(10).map((n) => (computed.add(1), [n])),
    "n INT",
  );
  const cached = base.filter("n > 2").cache();
  expect([await cached.count(), await base.filter("n > 2").groupBy().sum("n").first(), computed.value]).toEqual([
    7,
    { "sum(n)": 42 },
    10,
  ]);
  cached.unpersist();
  expect([await cached.count(), computed.value]).toEqual([7, 20]);
});

describe.each(["local[2]", "local-cluster[1,1]"])("on %s", (master) => {
  const ENDLESS = "SELECT max(hash(a.id + b.id)) FROM range(1000000) a, range(1000000) b";

  test("a running statement can be cancelled, and its executor goes on", async () => {
    const { spark, rows, events } = await start({}, master);
    await rows("SELECT 1");
    const ended = expect(rows(ENDLESS)).rejects.toMatchObject({ errorClass: "SPARK_JOB_CANCELLED" });
    await eventually(() => expect(events.of("taskStarted")).toHaveLength(2));
    spark.context.cancelAllJobs();
    await ended;
    expect(await rows("SELECT 2")).toEqual([[2]]);
    expect(events.of("executorRemoved")).toEqual([]);
  });

  test("the session can stop under a running statement", async () => {
    recordLog();
    const { spark, rows, events } = await start({}, master);
    await rows("SELECT 1");
    const ended = expect(rows(ENDLESS)).rejects.toMatchObject({ errorClass: "SESSION_STOPPED" });
    await eventually(() => expect(events.of("taskStarted")).toHaveLength(2));
    await spark.stop();
    await ended;
  });
});

describe("a small executor takes wide rows", () => {
  const small = { ...DISTRIBUTED, "spark.executor.memory": "256m" };
  const wide = (spark) => spark.range(0, 80_000, 1, 1).selectExpr("id", "concat(repeat('x', 2000), id) AS text");
  const LENGTH = 160_388_890;
  const lengthOf = async (frame) => (await frame.selectExpr("sum(length(text)) AS total").first()).total;

  test("through an exchange, the cache and a file", async () => {
    const { spark } = await start({ ...small, "spark.task.maxFailures": 1 }, "local[1]");
    const path = join(temporaryFolder(), "wide");
    await wide(spark).repartition(2, "id").cache().write.parquet(path);
    expect(await lengthOf(await spark.read.parquet(path))).toBe(LENGTH);
  });

  test("into lists, given small partitions", async () => {
    const partitions = { "spark.sql.adaptive.enabled": false, "spark.sql.shuffle.partitions": 32 };
    const { rows } = await start({ ...small, ...partitions }, "local[1]");
    const texts = "SELECT id, concat(repeat('x', 200), id) AS text FROM range(0, 1000000, 1, 2)";
    const lists = `SELECT collect_list(text) AS list FROM (${texts}) GROUP BY id % 100000`;
    expect(await rows(`SELECT sum(size(list)) FROM (${lists})`)).toEqual([[1_000_000]]);
  });

  test.each([0, 1])("in one attempt, where %i functions count each row once", async (functions) => {
    const { spark, events } = await start({ "spark.executor.memory": "384m" });
    const calls = spark.context.longAccumulator();
    const counted = F.udf((id) => (calls.add(1), id), "long");
    const text = F.expr("concat(repeat('x', 5000), 100000 + id)").as("text");
    const frame = spark.range(0, 40_000, 1, 1).select(functions > 0 ? counted("id") : "id", text);
    const path = join(temporaryFolder(), "wide");
    await frame.write.parquet(path);
    expect([calls.value, events.of("taskStarted").length]).toEqual([40_000 * functions, 1]);
    expect(await lengthOf(await spark.read.parquet(path))).toBe(40_000 * 5006);
  });
});

test("one thread writes rows in their order", async () => {
  const { spark } = await start({}, "local[1]");
  const ordered = spark.range(500_000).distinct().orderBy("id").cache().limit(450_000);
  const path = join(temporaryFolder(), "ordered");
  await ordered.write.parquet(path);
  const ids = await (await spark.read.parquet(path)).collect();
  expect([ids.length, ids.findIndex(({ id }, place) => id !== place)]).toEqual([450_000, -1]);
});

test.each(["local[1]", "local[2]"])(
  "a union's branches stay in order when cached and written, on %s",
  async (master) => {
    const { spark } = await start({}, master);
    const union = spark.range(1).union(spark.range(1, 150_000)).union(spark.range(150_000, 300_000)).coalesce(1);
    const path = join(temporaryFolder(), "union");
    await union.write.parquet(path);
    for (const frame of [await spark.read.parquet(path), union.cache()]) {
      const ids = await frame.collect();
      expect([ids.length, ids.findIndex(({ id }, place) => id !== place)]).toEqual([300_000, -1]);
    }
  },
);
