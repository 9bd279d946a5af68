import { Decimal, F, IntegerType, StructType, type Column } from "firesteel";
import { expect, test } from "vitest";
import { freshSessions, valuesOf } from "./sessions.js";

const session = freshSessions();
const { col, lit } = F;

function sample() {
  return session().createDataFrame(
    [[6, "Spark", [1, 2, 3], { a: 1, b: 2 }, null]],
    "n INT, s STRING, list ARRAY<INT>, st STRUCT<a: INT, b: INT>, nil INT",
  );
}

async function expectValues(...cases: [Column, unknown][]) {
  expect((await valuesOf(sample().select(cases.map(([column]) => column))))[0]).toEqual(
    cases.map(([, value]) => value),
  );
}

test("operators are methods, and strings given to them are values", () =>
  expectValues(
    [col("n").plus(1).multiply(2).minus(col("n")).mod(5).negate(), -3],
    [col("n").divide(4), 1.5],
    [col("n").bitwiseAND(3).bitwiseOR(8).bitwiseXOR(1), 11],
    [
      col("s")
        .equalTo("s")
        .or(col("s").notEqual("s").and(col("n").between(1, 6))),
      true,
    ],
    [col("nil").eqNullSafe(null).and(col("nil").isNull()).and(col("n").isNotNull()).not(), false],
    [col("s").startsWith("Sp").and(col("s").endswith("k")).and(col("s").contains("ar")).and(col("s").like("S%")), true],
    [col("s").substr(2, 3), "par"],
    [col("n").isin(5, 6), true],
    [col("n").isin(new Set([1])), false],
    [col("n").isin([]), false],
    [col("list").getItem(0), 1],
    [col("st").getField("b"), 2],
    [col("st").withField("c", "new").dropFields("a"), { b: 2, c: "new" }],
    [col("n").cast("string"), "6"],
    [col("s").tryCast(IntegerType), null],
    [F.when(col("n").lt(0), "low").when(col("n").lt(9), "mid").otherwise("high"), "mid"],
  ));

test("in F a string is a column or text, as in Spark", () =>
  expectValues(
    [F.concatWs("-", "s", "n"), "Spark-6"],
    [F.concat(["s", lit("s")]), "Sparks"],
    [F.regexp_replace("s", "a", "o"), "Spork"],
    [F.split("s", "a"), ["Sp", "rk"]],
    [F.lpad("s", 6, "s"), "sSpark"],
    [F.trim("s", "Sk"), "par"],
    [F.locate("a", "s"), 3],
    [F.coalesce("nil", "n"), 6],
    [F.array("n", "nil"), [6, null]],
    [F.struct("n", lit(1).as("one")), { n: 6, one: 1 }],
    [F.create_map("s", "n"), new Map([["Spark", 6]])],
    [F.dateFormat(F.dateAdd(F.toDate(lit("1/2/2020"), "d/M/yyyy"), "n"), "yyyy-MM-dd"), "2020-02-07"],
    [F.from_json(lit("{a: 1}"), new StructType().add("a", "int"), { allowUnquotedFieldNames: true }), { a: 1 }],
    [F.call_function("UPPER", "s"), "SPARK"],
  ));

test("arrow functions are lambdas", () =>
  expectValues(
    [F.transform("list", (x, index) => x.multiply(col("n")).plus(index)), [6, 13, 20]],
    [F.transform("list", (x) => F.size(F.filter("list", (y) => y.lt(x)))), [0, 1, 2]],
    [
      F.aggregate(
        "list",
        lit(0),
        (sum, x) => sum.plus(x),
        (sum) => sum.negate(),
      ),
      -6,
    ],
  ));

test("literals get the narrowest type that Spark would give them", () => {
  const values = [
    1,
    2 ** 40,
    1n,
    1.5,
    new Decimal("1.50"),
    new Date(0),
    Uint8Array.of(1),
    null,
    [1, 2.5],
    new Map([["a", 1]]),
    { a: true },
  ];
  expect(
    sample()
      .select(values.map(lit))
      .dtypes.map(([, type]) => type)
      .join(" "),
  ).toBe("int bigint bigint double decimal(3,2) timestamp binary void array<double> map<string,int> struct<a:boolean>");
});

test("mistakes say what to do", () => {
  expect(() => (col("n") as unknown as number) > 1).toThrow(/Use its methods/);
  expect(() => col("n").otherwise(1)).toThrow(/can only follow F.when/);
  expect(() => F.sum("n").as("total").over()).toThrow(/before any alias/);
  expect(() => F.transform("list", (() => 1) as never)).toThrow(/one to three Columns/);
  expect(() => lit(undefined)).toThrow(/a literal or null/);
  expect(() => (F as never as Record<string, () => Column>).parseJson()).toThrow(/`parse_json`, which needs/);
  expect(`${col("n").plus(1).as("m")}`).toBe("(n + 1) AS m");
});

test("a long chain of conditions works, and one too deep or too large is refused", async () => {
  const tests = Array.from({ length: 1000 }, (_, n) => col("n").equalTo(n));
  expect(
    await sample()
      .filter(tests.reduce((a, b) => a.or(b)))
      .count(),
  ).toBe(1);
  const sum = (length: number) => Array.from({ length }).reduce<Column>((total) => total.plus(1), col("n"));
  expect(await valuesOf(sample().select(sum(290)))).toEqual([[296]]);
  expect(() => sample().select(sum(100_000))).toThrow(/more than 300 levels/);
  const doubled = Array.from({ length: 60 }).reduce<Column>((total) => total.plus(total), col("n"));
  expect(() => sample().select(doubled)).toThrow(/more than 2000000 parts/);
});
