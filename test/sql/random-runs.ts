import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Session } from "firesteel";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Dice } from "../../src/driver/scheduler/testing/dice.js";
import { ownExecutors, signal } from "../support/processes.js";
import { recordEvents, recordLog } from "../support/sessions.js";
import { createTables, randomQuery, rowsOfQuery } from "./random-queries.js";

const DISTRIBUTED = { "firesteel.sql.singleTaskBytes": 0, "spark.sql.shuffle.partitions": 4 };

/** Each leads the planner another way, on tables of a few kilobytes. */
const PLANS = [
  { advisory: "64m", broadcast: "10m", adaptive: true },
  { advisory: "1k", broadcast: "-1", adaptive: true },
  { advisory: "1k", broadcast: "2k", adaptive: true },
  { advisory: "1k", broadcast: "-1", adaptive: false },
];

function choosePlan(spark: Session, seed: number): void {
  const { advisory, broadcast, adaptive } = PLANS[seed % PLANS.length];
  spark.conf.set("spark.sql.adaptive.enabled", adaptive);
  spark.conf.set("spark.sql.autoBroadcastJoinThreshold", broadcast);
  spark.conf.set("spark.sql.adaptive.advisoryPartitionSizeInBytes", advisory);
  spark.conf.set("spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes", advisory);
  spark.conf.set("spark.sql.adaptive.skewJoin.skewedPartitionFactor", 1.2);
}

/** Random queries give the same rows as single tasks, across executors, and while executors are killed. */
export function compareRandomQueries(count: number, killedCount: number): void {
  const seeds = Array.from({ length: count }, (_, seed) => seed);
  const expected: string[][] = [];
  let folder: string;

  async function inSession(master: string, settings: object, work: (spark: Session) => Promise<void>): Promise<void> {
    const spark = await Session.builder()
      .master(master)
      .config({ ...settings })
      .getOrCreate();
    try {
      await createTables(spark, folder);
      await work(spark);
    } finally {
      await spark.stop();
    }
  }

  async function check(spark: Session, seed: number): Promise<void> {
    choosePlan(spark, seed);
    const rows = await rowsOfQuery(spark, seed).catch((error: Error) => error.stack);
    expect.soft(rows, `seed ${seed}: ${randomQuery(seed).text}`).toEqual(expected[seed]);
  }

  const timeout = 60_000 + count * 5000;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "test-of-firesteel-"));
    await inSession("local[2]", {}, async (spark) => {
      for (const seed of seeds) expected.push(await rowsOfQuery(spark, seed));
    });
  }, timeout);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  test("most queries have rows to compare", () => {
    expect(expected.filter((rows) => rows.length > 0).length).toBeGreaterThan(0.6 * count);
  });

  test("on two executors", { timeout }, async () => {
    recordLog();
    await inSession("local-cluster[2,1]", DISTRIBUTED, async (spark) => {
      for (const seed of seeds) await check(spark, seed);
    });
  });

  test("with an executor killed during each", { timeout }, async () => {
    recordLog();
    await inSession("local-cluster[2,1]", DISTRIBUTED, async (spark) => {
      const [dice, events] = [new Dice(count), recordEvents(spark.context)];
      let untilKill = Infinity;
      spark.context.addSparkListener(({ kind }) => {
        if (kind === "taskStarted" && --untilKill === 0) signal(dice.pick(ownExecutors()), "SIGKILL");
      });
      for (const seed of seeds.slice(0, killedCount)) {
        untilKill = dice.between(2, 6);
        await check(spark, seed);
      }
      expect(events.of("executorRemoved").length).toBeGreaterThan(killedCount / 4);
    });
  });
}
