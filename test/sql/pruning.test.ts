import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { DataFrame } from "firesteel";
import { expect, test } from "vitest";
import { temporaryFolder } from "../support/sessions.js";
import { freshSessions, valuesOf } from "./sessions.js";

const session = freshSessions("local[1]", {
  "firesteel.sql.singleTaskBytes": "0",
  // So that each row group that is read has a task of its own.
  "spark.sql.files.maxPartitionBytes": "1",
});
const GROUP_ROWS = 122_880;

test("row groups that a filter rules out get no task", async () => {
  const spark = session();
  const path = join(temporaryFolder(), "ids");
  await spark.range(0, 4 * GROUP_ROWS, 1, 1).write.parquet(path);
  const ids = await spark.read.parquet(path);
  const tasksAndRows = async (frame: DataFrame) => [await frame.rdd.getNumPartitions(), await frame.count()];

  expect(await tasksAndRows(ids)).toEqual([4, 4 * GROUP_ROWS]);
  expect(await tasksAndRows(ids.where(`id < ${GROUP_ROWS}`))).toEqual([1, GROUP_ROWS]);
  expect(await tasksAndRows(ids.where(`id <= ${GROUP_ROWS}`))).toEqual([2, GROUP_ROWS + 1]);
  expect(await tasksAndRows(ids.where(`id IN (0, ${4 * GROUP_ROWS - 1})`))).toEqual([2, 2]);
  expect(await tasksAndRows(ids.where("id % 2 = 0"))).toEqual([4, 2 * GROUP_ROWS]);
});

test("partition folders that a filter rules out are not read", async () => {
  const folder = temporaryFolder();
  for (const [day, text] of Object.entries({ 1: "7\n", 2: "not a number\n" })) {
    mkdirSync(join(folder, `day=${day}`));
    writeFileSync(join(folder, `day=${day}`, "part.csv"), text);
  }
  const days = await session().read.csv(folder, { schema: "n INT", mode: "FAILFAST" });

  expect(await valuesOf(days.where("day = 1"))).toEqual([[7, 1]]);
  await expect(days.collect()).rejects.toThrow(/FAILED_READ_FILE.*day=2/);
});
