import { Session, SparkConf } from "firesteel";
import { expect, onTestFinished, test } from "vitest";
import { firesteel, project } from "./support/programs.js";

test("a session starts with a SparkConf's settings as they were when the builder got them", async () => {
  const conf = new SparkConf().setAppName("books").setMaster("local[1]").set("my.limit", 3);
  const builder = Session.builder().config(conf);
  conf.setAppName("later");
  const spark = await builder.getOrCreate();
  onTestFinished(() => spark.stop());
  expect([spark.context.appName, spark.context.master]).toEqual(["books", "local[1]"]);
  const limits = spark.context.parallelize([1]).map(() => conf.getInt("my.limit", 0));
  expect(await limits.collect()).toEqual([3]);
});

test("settings are read as text or as their type", () => {
  const conf = new SparkConf().setAll({ b: true, a: 1.5 }).setAll([["c", "x"]]);
  const copy = conf.clone().setIfMissing("a", 2).setIfMissing("d", 4).remove("c");
  expect(copy.toDebugString()).toBe("a=1.5\nb=true\nd=4");
  expect(conf.getAll()).toEqual({ a: "1.5", b: "true", c: "x" });
  expect([conf.getDouble("a", 0), conf.getBoolean("b", false), conf.getInt("d", 7)]).toEqual([1.5, true, 7]);
  expect([conf.get("d"), conf.get("d", "none")]).toEqual([undefined, "none"]);
  expect(() => conf.getInt("a", 0)).toThrow('a is "1.5". Set it to a whole number.');
  expect(() => conf.set("e", undefined as never)).toThrow("e is undefined");
});

test("it starts from the command's settings, unless told not to", async () => {
  const cwd = project({
    "app.ts": `import { SparkConf } from "firesteel";
      console.log(new SparkConf().setIfMissing("my.size", 1).get("my.size"), new SparkConf(false).contains("my.size"));`,
  });
  expect((await firesteel(["run", "--conf", "my.size=9", "app.ts"], { cwd })).stdout).toBe("9 false\n");
});
