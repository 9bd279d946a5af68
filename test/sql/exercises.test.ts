import { join } from "node:path";
import { F } from "firesteel";
import { expect, test } from "vitest";
import { temporaryFolder } from "../support/sessions.js";
import { freshSessions, recordOutput, valuesOf } from "./sessions.js";

const session = freshSessions("local[2]", { "firesteel.sql.singleTaskBytes": "0" });

async function stored(spark: ReturnType<typeof session>, rows: number, ...columns: string[]) {
  const path = join(temporaryFolder(), "table");
  await spark.range(0, rows, 1, 2).selectExpr(columns).write.parquet(path);
  return spark.read.parquet(path);
}

test("profiles are counted for each follower, from Parquet to Parquet", async () => {
  const spark = session();
  const followers = await stored(spark, 10, "id AS profile", "id % 3 AS follower", "id AS key", "'x' AS note");
  const path = join(temporaryFolder(), "counts");
  await followers
    .select("profile", "follower", "key")
    .groupBy("follower")
    .agg(F.count("profile").alias("profiles"))
    .write.parquet(path);
  expect(await valuesOf((await spark.read.parquet(path)).orderBy("follower"))).toEqual([
    [0, 4],
    [1, 3],
    [2, 3],
  ]);
});

test("a semi join is shuffled, until its cached side is known to be small", async () => {
  const spark = session();
  spark.conf.set("spark.sql.autoBroadcastJoinThreshold", "200");
  const posts = await stored(spark, 20_000, "id % 100 - 50 AS owner", "md5(string(id)) AS text");
  const users = await stored(spark, 20_000, "hash(id) AS id");
  const ids = users.where("id > 0").select(F.expr("ascii(md5(string(id))) - 47").as("owner")).distinct();
  const joined = posts.join(ids, "owner", "left_semi");
  const printed = recordOutput();
  await joined.explain();
  const before = printed();
  expect(before).toMatch(/ShuffledHashJoin[^]*Exchange hashpartitioning[^]*PushedFilters/);
  expect(await ids.cache().count()).toBe(16);
  await joined.explain();
  expect(printed().slice(before.length)).toMatch(/BroadcastHashJoin/);
  expect(await joined.count()).toBe(2000);
});
