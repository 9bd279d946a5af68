import { Decimal, F } from "firesteel";
import { describe, expect, test } from "vitest";
import { freshSessions, people, sortedValues, valuesOf } from "./sessions.js";

describe.each([
  ["in one task", {}],
  ["distributed", { "firesteel.sql.singleTaskBytes": "0" }],
])("%s", (_, settings) => {
  const session = freshSessions("local[2]", settings);
  const gappy = () =>
    session().createDataFrame(
      [
        [1, 1.5, "a", true, "1.25", "1"],
        [null, NaN, null, null, null, "2"],
        [4, null, "b", false, "2.50", "2"],
      ],
      "i INT, d DOUBLE, s STRING, b BOOLEAN, m DECIMAL(3,2), n STRING",
    );

  test("na.drop counts NaN as missing, and takes Scala's and Python's arguments", async () => {
    const { na } = gappy();
    const frames = [
      [na.drop(), na.drop("all"), na.drop(["i"]), na.drop("all", ["i", "d"]), na.drop(5), na.drop(2, ["i", "d"])],
      [na.drop({ subset: "s" }), na.drop("any", null, ["d"]), gappy().dropna({ thresh: 1 }), na.drop("all", [])],
    ].flat();
    expect(await Promise.all(frames.map((df) => df.count()))).toEqual([1, 3, 2, 2, 2, 1, 2, 1, 3, 0]);
    expect(() => na.drop("i" as "any")).toThrow(/columns go in an array/);
    expect(() => na.drop(["zz"])).toThrow(/UNRESOLVED_COLUMN/);
  });

  test("na.fill fills the columns of the value's kind, or those that it names", async () => {
    const df = gappy();
    expect((await valuesOf(df.na.fill(2.7).fillna("?", ["s", "i"]).na.fill(true)))[1]).toEqual([
      2,
      2.7,
      "?",
      true,
      new Decimal("2.70"),
      "2",
    ]);
    expect((await valuesOf(df.fillna({ I: "7", s: 3 })))[1]).toEqual([7, NaN, "3", null, null, "2"]);
    expect(df.na.fill(0).dtypes).toEqual(df.dtypes);
    expect(() => df.na.fill({ zz: 1 })).toThrow(/UNRESOLVED_COLUMN/);
    expect(() => df.na.fill(null as never)).toThrow(/a number, a string or a boolean/);
  });

  test("na.replace takes pairs in every form", async () => {
    const df = gappy().select("i", "d", "s", "n");
    const numbers = new Map([
      [1, 9.9],
      [1.5, 3],
      [NaN, 0],
    ]);
    expect(await valuesOf(df.na.replace("*", numbers))).toEqual([
      [9, 3, "a", "1"],
      [null, 0, null, "2"],
      [4, null, "b", "2"],
    ]);
    const frames = [
      df.replace({ 1: 5 }),
      df.replace({ 1: null }),
      df.replace({ 1: null }, { subset: ["n"] }),
      df.replace(["a", "1"], ["x", "y"], "s"),
      df.na.replace(["s", "n"], { a: "1", 1: "z" }),
    ];
    expect(await Promise.all(frames.map(async (each) => (await valuesOf(each))[0]))).toEqual([
      [5, 1.5, "a", "1"],
      [null, 1.5, "a", null],
      [1, 1.5, "a", null],
      [1, 1.5, "x", "1"],
      [1, 1.5, "1", "z"],
    ]);
    expect(() => df.replace("a", 1)).toThrow(/MIXED_TYPE_REPLACEMENT/);
  });

  test("describe and summary give Spark's text", async () => {
    const df = gappy().drop("d");
    expect(df.describe().columns).toEqual(["summary", "i", "s", "m", "n"]);
    expect(await valuesOf(df.describe())).toEqual([
      ["count", "2", "2", "2", "3"],
      ["mean", "2.5", null, "1.875000", "1.6666666666666667"],
      ["stddev", "2.1213203435596424", null, "0.8838834764831844", expect.stringMatching(/^0\.57735026918962/)],
      ["min", "1", "a", "1.25", "1"],
      ["max", "4", "b", "2.50", "2"],
    ]);
    expect(await valuesOf(df.select("i", "s", "n").summary("count_distinct", "33.3%", "75%", "MEAN"))).toEqual([
      ["count_distinct", "2", "2", "2"],
      ["33.3%", "1", null, "1.0"],
      ["75%", "4", null, "2.0"],
      ["MEAN", "2.5", null, "1.6666666666666667"],
    ]);
    expect((await valuesOf(df.limit(0).select("i").summary())).map(([, value]) => value)).toEqual([
      "0",
      ...Array(7).fill(null),
    ]);
    expect(await df.describe("b").count()).toBe(5);
    expect(() => df.summary("101%")).toThrow(/UNRECOGNIZED_STATISTIC/);
  });

  test("corr and cov count a null as 0", async () => {
    const df = gappy();
    expect(await df.stat.corr("i", "m")).toBeCloseTo(0.9607689228305228, 12);
    expect(await df.cov("i", "m")).toBeCloseTo(2.5, 12);
    expect([await df.limit(0).corr("i", "m"), await df.limit(1).cov("i", "m")]).toEqual([NaN, 0]);
    await expect(df.corr("i", "n")).rejects.toThrow(/`n` is STRING/);
  });

  test("approxQuantile keeps within its error", async () => {
    expect(await gappy().approxQuantile(["i", "d"], [0, 0.5, 1], 0.1)).toEqual([
      [1, 1, 4],
      [1.5, 1.5, 1.5],
    ]);
    expect(await gappy().limit(0).approxQuantile("i", [0.5], 0)).toEqual([]);
    const many = session().range(0, 100_000, 1, 3).select(F.expr("id * 7919 % 100000 + 1").as("n"));
    const shares = [0.001, 0.25, 0.5, 1];
    expect(await many.approxQuantile("n", shares, 0)).toEqual([100, 25_000, 50_000, 100_000]);
    const rough = await many.approxQuantile("n", shares, 1e-4);
    rough.forEach((value, at) => expect(Math.abs(value - shares[at] * 100_000)).toBeLessThanOrEqual(10));
  });

  test("crosstab counts pairs, and freqItems finds the common values", async () => {
    const df = people(session());
    const table = await df.stat.crosstab("team", "age");
    expect(table.columns).toEqual(["team_age", "20", "36", "51"]);
    expect(await sortedValues(table)).toEqual([
      ["blue", 0, 0, 1],
      ["null", 1, 0, 0],
      ["red", 1, 1, 0],
    ]);
    expect(await df.freqItems(["team", "age", "name"], 0.5).collect()).toEqual([
      { team_freqItems: ["red"], age_freqItems: [20], name_freqItems: [] },
    ]);
    expect((await df.freqItems("team").first())?.team_freqItems).toContain(null);
  });

  test("sampleBy draws each value's fraction, the same at each action", async () => {
    const keyed = session().range(0, 4000, 1, 4).select("id", F.expr("id % 4").as("key"));
    const drawn = keyed.sampleBy("key", { 0: 1, 1: 0.5, 2: 0 }, 7);
    const [all, half, ...none] = await valuesOf(drawn.groupBy("key").count().orderBy("key"));
    expect([all, none]).toEqual([[0, 1000], []]);
    expect(Math.abs((half[1] as number) - 500)).toBeLessThan(70);
    expect(await sortedValues(drawn)).toEqual(await sortedValues(drawn));
    expect(
      await people(session())
        .sampleBy(F.col("team"), new Map([[null, 1]]))
        .count(),
    ).toBe(1);
  });
});
