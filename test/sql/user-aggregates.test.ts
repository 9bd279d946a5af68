import { Aggregator, Encoders, F, UserDefinedAggregateFunction, Window } from "firesteel";
import { describe, expect, test } from "vitest";
import { freshSessions, MODES, people, sortedValues, valuesOf } from "./sessions.js";

class Tally {
  seen = new Set();
  add(value) {
    this.seen.add(value);
    return this;
  }
}

class Mean extends Aggregator {
  outputEncoder = Encoders.DOUBLE();
  zero() {
    return { sum: 0, count: 0 };
  }
  reduce({ sum, count }, input) {
    return { sum: sum + (input.age ?? input), count: count + 1 };
  }
  merge(a, b) {
    return { sum: a.sum + b.sum, count: a.count + b.count };
  }
  finish({ sum, count }) {
    return count === 0 ? null : sum / count;
  }
}

class BoolAnd extends UserDefinedAggregateFunction {
  inputSchema = "value BOOLEAN";
  bufferSchema() {
    return "result BOOLEAN";
  }
  dataType = "boolean";
  initialize(buffer) {
    buffer[0] = true;
  }
  update(buffer, input) {
    buffer.result &&= input[0];
  }
  merge(buffer, other) {
    buffer[0] &&= other.result;
  }
  evaluate(buffer) {
    return buffer.result;
  }
}

const total = F.udaf({ zero: 0, reduce: (sum, value) => sum + value, merge: (a, b) => a + b }, "bigint");

describe.each(MODES)("on %s", (master, settings) => {
  const session = freshSessions(master, { ...settings, "spark.task.maxFailures": "1" });

  test("aggregates mix with each other and with built-in ones, in cubes and pivots too", async () => {
    const frame = people(session());
    const kinds = F.udaf(
      {
        zero: new Tally(),
        reduce: (tally, [name, age]) => tally.add(name.length + age),
        merge: (a, b) => [...b.seen].reduce((tally, value) => tally.add(value), a),
        finish: (tally) => tally.seen.size,
      },
      "int",
    );
    const all = [F.udaf(new Mean())("age"), total("age"), kinds("name", "age"), F.max("age"), F.countDistinct("age")];
    const cube = frame.cube("team").agg(F.grouping("team"), ...all);
    expect(cube.columns[2]).toBe("mean(age)");
    expect(await sortedValues(cube)).toEqual([
      ["blue", 0, 51, 51, 1, 51, 1],
      ["red", 0, 28, 56, 2, 36, 2],
      [null, 0, 20, 20, 1, 20, 1],
      [null, 1, 31.75, 127, 3, 51, 3],
    ]);
    expect(await valuesOf(frame.groupBy().pivot("team", ["red", "blue"]).agg(total("age")))).toEqual([[56, 51]]);
    expect(await valuesOf(frame.where("age > 99").agg(all[0], all[1]))).toEqual([[null, 0]]);
    expect(await valuesOf(frame.select(new Mean().toColumn()))).toEqual([[31.75]]);
  });

  test("registered aggregates take DISTINCT, FILTER and HAVING, and serve subqueries", async () => {
    const spark = session();
    spark.udf.register("total", total);
    spark.udf.register("every_one", new BoolAnd());
    people(spark).createTempView("people");
    const ask = async (text) => sortedValues(await spark.sql(text));
    expect(
      await ask(
        "SELECT total(DISTINCT age), total(age) FILTER (WHERE team = 'red'), total(age), every_one(age > 19) FROM people",
      ),
    ).toEqual([[107, 56, 127, true]]);
    expect(await ask("SELECT total(DISTINCT age) FROM people")).toEqual([[107]]);
    expect(await ask("SELECT team, every_one(age > 20) FROM people GROUP BY team HAVING total(age) > 20")).toEqual([
      ["blue", true],
      ["red", false],
    ]);
    expect(await ask("SELECT id, (SELECT total(age) FROM people WHERE age = id) FROM range(20, 22)")).toEqual([
      [20, 40],
      [21, 0],
    ]);
    expect(await valuesOf(people(spark).agg(new BoolAnd().apply(F.expr("age > 20"))))).toEqual([[false]]);
    await expect(ask("SELECT every_one(true, true)")).rejects.toThrow("WRONG_NUM_ARGS");
  });

  test("each task reduces its own rows, and only buffers are merged", async () => {
    const sizes = F.udaf(
      {
        zero: () => [0],
        reduce: ([rows]) => [rows + 1],
        merge: (a, b) => [...a, ...b],
        finish: (all) => all.filter(Boolean),
      },
      "array<int>",
    );
    const frame = session().range(0, 12_000, 1, 4).groupBy(F.expr("id % 2")).agg(sizes("id"));
    expect(await sortedValues(frame)).toEqual([0, 1].map((key) => [key, [1500, 1500, 1500, 1500]]));
  });

  test("a task may have more groups than it keeps buffers open for", async () => {
    const sums = session().range(0, 104_000, 1, 1).groupBy(F.expr("id % 52000").as("key")).agg(total("id").as("sum"));
    expect(await sums.where("sum = 2 * key + 52000").count()).toBe(52_000);
  });

  test("aggregates run over windows", async () => {
    const [team, byName] = [Window.partitionBy("team"), Window.orderBy("name")];
    const over = [team, byName, byName.rowsBetween(1, 1)].map((window) => total("age").over(window));
    expect(await sortedValues(people(session()).select("name", ...over))).toEqual([
      ["Ada", 56, 36, 20],
      ["Bo", 56, 56, 51],
      ["Cy", 51, 107, 20],
      ["Di", 20, 127, 0],
    ]);
  });

  test("mistakes are named", async () => {
    const steps = { zero: 0, reduce: (_, team) => team.length, merge: Math.max };
    await expect(people(session()).agg(F.udaf(steps, "int")("team")).collect()).rejects.toThrow(
      /FAILED_EXECUTE_UDF.*failed for \(null\): TypeError.*\n.*user-aggregates.test.ts/,
    );
    expect(() => F.udaf(steps)).toThrow("return type must be given");
    expect(() => F.udaf({ ...steps, merge: undefined }, "int")).toThrow("merge must be a function");
    expect(() => F.udaf({ ...steps, reduce: async () => 1 }, "int")).toThrow("is async");
  });
});
