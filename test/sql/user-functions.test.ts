import { createServer } from "node:net";
import { Decimal, F, IntegerType, perWorker, StructField, StructType, StringType } from "firesteel";
import { describe, expect, test } from "vitest";
import { firesteel, project } from "../support/programs.js";
import { freshSessions, MODES, people, sortedValues, valuesOf } from "./sessions.js";

describe.each(MODES)("on %s", (master, settings) => {
  const session = freshSessions(master, { ...settings, "spark.task.maxFailures": "1" });

  test("a function serves columns, SQL, lambdas, keys and joins, and sees nulls", async () => {
    const spark = session();
    const bonus = { red: 1 };
    const score = spark.udf.register("Score", (team, age) => age + (team === null ? 100 : (bonus[team] ?? 0)), "int");
    const scored = people(spark).select("name", score("team", F.col("age")));
    expect(scored.dtypes[1]).toEqual(["Score(team, age)", "int"]);
    expect(await sortedValues(scored)).toEqual([
      ["Ada", 37],
      ["Bo", 21],
      ["Cy", 51],
      ["Di", 120],
    ]);
    people(spark).createTempView("people");
    const ask = async (text) => sortedValues(await spark.sql(text));
    expect(
      await ask("SELECT score(NULL, age) a, count(*) FROM people GROUP BY score(NULL, age) HAVING a < 140"),
    ).toEqual([
      [120, 2],
      [136, 1],
    ]);
    expect(await ask("SELECT transform(array(1, 2), x -> score('red', x))")).toEqual([[[2, 3]]]);
    expect(await ask("SELECT name FROM people JOIN range(40) ON score(team, age) = score('x', id)")).toEqual([
      ["Ada"],
      ["Bo"],
    ]);
    expect(await ask("SHOW USER FUNCTIONS")).toEqual([["score"]]);
    expect(await spark.catalog.functionExists("SCORE")).toBe(true);
    expect(await session().catalog.functionExists("score")).toBe(false);
    await expect(ask("SELECT scor(1, 2)")).rejects.toThrow("Did you mean `score`?");
  });

  test("every type goes in and comes out as it does in a row", async () => {
    const values = [
      "true",
      "1Y",
      "2S",
      "3",
      "4L",
      "1.5F",
      "double('NaN')",
      "-12.345",
      "'é😀'",
      "X'00ff'",
      "DATE'1969-12-31'",
      "TIMESTAMP'2020-01-02 03:04:05.678'",
      "TIMESTAMP_NTZ'2020-01-02 03:04:05'",
      "INTERVAL '1-2' YEAR TO MONTH",
      "INTERVAL 3 DAYS",
      "make_interval(1, 2, 0, 3)",
      "array(1, NULL)",
      "map('a', array(1.0))",
      "named_struct('a', 1, 'b', map(1, 'x'))",
      "NULL",
    ];
    const frame = session()
      .range(2)
      .selectExpr(values.map((value, at) => `if(id = 0, ${value}, NULL) AS c${at}`));
    const same = frame.schema.fields.map(({ name, dataType }) => F.udf((value) => value, dataType)(name).as(name));
    expect(await frame.select(same).collect()).toEqual(await frame.collect());
    const kinds = F.udf((...all) => all.map((value) => value.constructor.name).join())("c4", "c7", "c9", "c10", "c17");
    expect(await valuesOf(frame.where("c0").select(kinds))).toEqual([["Number,Decimal,Uint8Array,Date,Map"]]);
  });

  test("a return type is text, a schema or an object, and a string by default", async () => {
    const pair = StructType([StructField("n", IntegerType()), StructField("s", StringType())]);
    const frame = session()
      .range(7, 8)
      .select(
        F.udf((id) => id)("id"),
        F.udf((id) => id, IntegerType)("id"),
        F.udf((id) => [id, "x"], pair)("id"),
        F.udf((id) => ({ n: id }), "n INT, s STRING")("id"),
        F.udf(() => Decimal.from("1.25"), "decimal(3,1)")
          .withName("price")
          .asNonNullable()(),
      );
    expect(await valuesOf(frame)).toEqual([["7", 7, { n: 7, s: "x" }, { n: 7, s: null }, Decimal.from("1.3")]]);
    expect(frame.columns.at(-1)).toBe("price()");
    expect(frame.schema.fields.at(-1).nullable).toBe(false);
  });

  test("broadcasts, accumulators and perWorker work, and captured values are those of the first action", async () => {
    const spark = session();
    const [names, calls] = [spark.context.broadcast(["a", "b"]), spark.context.longAccumulator()];
    const mark = perWorker(() => "!");
    const suffix = ["1"];
    const label = F.udf((id) => (calls.add(1), names.value[id % 2] + mark() + suffix[0]));
    const counts = () => spark.range(10).select(label("id").as("label")).where("label <> ''").groupBy("label").count();
    const first = counts();
    expect(await sortedValues(first)).toEqual([
      ["a!1", 5],
      ["b!1", 5],
    ]);
    expect(calls.value).toBe(10);
    suffix[0] = "2";
    expect(await sortedValues(first)).toEqual([
      ["a!1", 5],
      ["b!1", 5],
    ]);
    expect(await sortedValues(counts())).toEqual([
      ["a!2", 5],
      ["b!2", 5],
    ]);
  });

  test("a socket in the last stage's function fails before the first stage runs", async () => {
    const spark = session();
    const [server, calls] = [createServer(), spark.context.longAccumulator()];
    const early = F.udf((id) => (calls.add(1), id % 2), "int");
    const late = F.udf(() => server.address());
    await expect(spark.range(9).groupBy(early("id")).count().select(late("count")).collect()).rejects.toMatchObject({
      errorClass: "CLOSURE_NOT_SERIALIZABLE",
      message: expect.stringContaining("Cannot send `server` to executors"),
    });
    expect(calls.value).toBe(0);
  });

  test("a function without arguments runs for each row, and a nondeterministic one for each call", async () => {
    const spark = session();
    const draw = F.udf(() => Math.random(), "double");
    expect(await spark.range(50).select(draw()).distinct().count()).toBe(50);
    const fresh = F.udf((id) => id + Math.random(), "double").asNondeterministic();
    const drawn = spark.range(50).select(fresh("id").as("a"), fresh("id").as("b"));
    expect(await drawn.selectExpr("a", "b", "a AS c").where("a <> b AND a = c").count()).toBe(50);
  });

  test("a function is not called for rows that an earlier condition dropped", async () => {
    const spark = session();
    const path = `${project({})}/words`;
    await spark
      .range(0, 60_000, 1, 1)
      .selectExpr("id", "elt(int(id % 4) + 1, 'bad', 'ok', 'fine', NULL) AS word")
      .write.parquet(path);
    const size = F.udf((word) => (word === "bad" ? null : word).length, "int");
    const good = (await spark.read.parquet(path))
      .where("id % 4 <> 0")
      .where("hash(word, id) + 0L <> 1e30 AND id % 4 <> 3");
    expect(await good.where(size("word").gt(2)).count()).toBe(15_000);
    expect(await valuesOf(good.agg(F.sum(size("word"))))).toEqual([[90_000]]);
    const isNumber = F.udf((text) => /^\d+$/.test(text), "boolean");
    const texts = spark.range(9000).selectExpr("if(id % 2 = 0, 'x', string(id)) AS text");
    expect(await texts.where(isNumber("text")).where("int(text) < 10").count()).toBe(5);
  });

  test("failures name the function, the input, the cause and the line", async () => {
    const ids = session().range(3);
    function parse(id) {
      if (id === 2) throw new RangeError("too big");
    }
    const error = await ids
      .select(F.udf(parse)("id"))
      .collect()
      .catch((thrown) => thrown);
    expect(error.errorClass).toBe("FAILED_EXECUTE_UDF");
    expect(error.message).toMatch(
      /`parse` failed for \(2\): RangeError: too big\n {2}thrown at .*user-functions.test.ts:\d+/,
    );
    expect(error.cause.cause).toBeInstanceOf(RangeError);
    const failing = (made) => expect(ids.select(made("id")).collect()).rejects;
    await failing(F.udf(() => 1.5, "int")).toThrow(
      /UDF_RETURN_TYPE.*return INT.*whole number of 32 bits, but is 1.5\. Convert its/,
    );
    await failing(F.udf(() => null).asNonNullable()).toThrow(/STRING NOT NULL/);
    await failing(F.udf(() => Promise.reject(new Error("late")))).toThrow(/ASYNC_FUNCTION/);
    expect(() => F.udf(async () => 1)).toThrow(/is async.*mapPartitions/);
    expect(() => F.udf(() => 1, "integr")).toThrow(/integr/i);
  });
});

describe("a function that never returns", () => {
  const run = (ending) => {
    const folder = project({
      "main.mjs": `
        import { existsSync, writeFileSync } from "node:fs";
        import { setTimeout as sleep } from "node:timers/promises";
        import { F, Session } from "firesteel";
        const spark = await Session.builder().master("local[1]").getOrCreate();
        const endless = F.udf(() => {
          writeFileSync("started", "");
          for (let turns = 0; turns >= 0; ) turns = (turns + 1) % 7;
        });
        const ended = spark.range(1).select(endless("id")).collect().catch((error) => error.errorClass);
        while (!existsSync("started")) await sleep(10);
        ${ending}`,
    });
    return firesteel(["run", "main.mjs"], { cwd: folder });
  };

  test("can be cancelled", async () => {
    const ending = "spark.context.cancelAllJobs(); console.log(await ended, await spark.range(3).count());";
    expect(await run(ending)).toMatchObject({ code: 0, stdout: "SPARK_JOB_CANCELLED 3\n" });
  });

  test("leaves the program its exit code", async () => {
    expect(await run("process.exit(7);")).toMatchObject({ code: 7, stderr: "" });
  });
});
