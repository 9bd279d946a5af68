import { F, Session, type DataFrame } from "firesteel";
import { afterAll, beforeAll, expect, test } from "vitest";

let spark: Session;
let staff: DataFrame;

beforeAll(async () => {
  spark = await Session.builder().master("local[1]").config("spark.sql.session.timeZone", "UTC").getOrCreate();
  staff = await spark.sql("VALUES (1, NULL, 'a', 9.0D), (2, 1, 'a', 5.0D), (3, 1, 'b', 4.0D) t(id, boss, team, pay)");
});
afterAll(() => spark.stop());

async function rowsOf(frame: DataFrame) {
  const rows = await frame.toDF(...frame.columns.map((_, place) => `c${place}`)).collect();
  return rows.map((row) => frame.columns.map((_, place) => String(row[`c${place}`])).join()).sort();
}

test("a DataFrame joins its own aggregate by the columns of each", async () => {
  const best = staff.groupBy("team").agg(F.max("pay").as("most"));
  const joined = staff.join(
    best,
    staff
      .col("team")
      .eq(best.col("team"))
      .and(staff.col("pay").eq(best.col("most"))),
  );
  expect(await rowsOf(joined.select(staff.col("id"), best.col("team")))).toEqual(["1,a", "3,b"]);
});

test("aliases tell the sides of a self-join apart, by name and by column", async () => {
  const [worker, boss] = [staff.as("worker"), staff.as("boss")];
  const joined = worker.join(boss, worker.col("boss").eq(boss.col("id")));
  expect(await rowsOf(joined.select("worker.id", boss.col("pay")))).toEqual(["2,9", "3,9"]);
});

test("a side's key stays in reach after a join by name and later steps", async () => {
  const floors = await spark.sql("VALUES ('a', 1), ('z', 2) t(team, floor)");
  const joined = staff.join(floors, "team", "left").withColumn("next", F.col("floor").plus(1));
  expect(await rowsOf(joined.where(floors.col("team").isNull()).select("id", floors.col("team")))).toEqual(["3,null"]);
});

test("a column is still found after steps that give it a new id", async () => {
  const pay = staff.col("pay");
  expect(await rowsOf(staff.select(pay).union(staff.select(pay)).distinct().where(pay.gt(4)))).toEqual(["5", "9"]);
  expect(await rowsOf(staff.rollup("pay").count().where(pay.isNull()))).toEqual(["null,3"]);
});

test("groups are filtered and sorted by aggregates that were not selected", async () => {
  const teams = staff.groupBy("team").count().withColumnRenamed("count", "size");
  expect(await rowsOf(teams.where(F.sum("pay").gt(10)))).toEqual(["a,2"]);
  expect(await rowsOf(teams.orderBy(F.min("pay")).limit(1))).toEqual(["b,1"]);
});

test("a sample with replacement repeats rows as often as Poisson's distribution says", async () => {
  const sample = spark.range(20_000).sample({ withReplacement: true, fraction: 2, seed: 1 });
  expect((await sample.count()) / 20_000).toBeCloseTo(2, 1);
  expect((await sample.distinct().count()) / 20_000).toBeCloseTo(1 - Math.exp(-2), 1);
});
