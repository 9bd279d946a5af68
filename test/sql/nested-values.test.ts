import { F, Session, type Column, type DataFrame } from "firesteel";
import { afterAll, beforeAll, expect, test } from "vitest";

let spark: Session;
let structs: DataFrame;
const s = F.col("s");

beforeAll(async () => {
  spark = await Session.builder().master("local[1]").getOrCreate();
  structs = await spark.sql(`SELECT * FROM VALUES
    (named_struct('a', 1, 'b', named_struct('c', 2, 'd', 3))), (NULL), (named_struct('a', 4, 'b', NULL)) t(s)`);
});
afterAll(() => spark.stop());

async function typeAndTexts(column: Column) {
  const rows = await structs.select(column.cast("string").alias("text")).collect();
  return [structs.select(column).dtypes[0][1], ...rows.map((row) => row.text)];
}

test.each([
  ["replaces a field", s.withField("A", F.lit("x")), "A:string,b:struct<c:int,d:int>", "{x, {2, 3}}", "{x, null}"],
  [
    "adds a field",
    s.withField("`p.q`", F.col("s.a")),
    "a:int,b:struct<c:int,d:int>,p.q:int",
    "{1, {2, 3}, 1}",
    "{4, null, 4}",
  ],
  ["sets an inner field", s.withField("b.c", F.lit(9)), "a:int,b:struct<c:int,d:int>", "{1, {9, 3}}", "{4, null}"],
  ["drops fields that may be absent", s.dropFields("a", "z"), "b:struct<c:int,d:int>", "{{2, 3}}", "{null}"],
  ["drops an inner field", s.dropFields("b.c"), "a:int,b:struct<d:int>", "{1, {3}}", "{4, null}"],
])("a column %s, and leaves null structs null", async (_, column, fields, first, last) => {
  expect(await typeAndTexts(column)).toEqual([`struct<${fields}>`, first, null, last]);
});

test("a struct keeps at least one field, and a path leads through structs", () => {
  expect(() => structs.select(s.dropFields("a", "b"))).toThrow("CANNOT_DROP_ALL_FIELDS");
  expect(() => structs.select(s.withField("q.r", F.lit(1)))).toThrow(/FIELD_NOT_FOUND.*`q`/);
  expect(() => structs.select(s.withField("a.r", F.lit(1)))).toThrow("UNEXPECTED_INPUT_TYPE");
});

test.each([
  ["map('k', 1, 'k', 2)", "the key k twice"],
  ["array(1, 2)[2]", "Index 2 is outside an array of length 2"],
  ["map_from_arrays(array(1), array(1, 2))", "1 keys and 2 values"],
  ["array_sort(array(1, NULL), (a, b) -> a - b)", "COMPARATOR_RETURNS_NULL"],
  ["sequence(1, 5, -1)", "does not lead to its end"],
  ["hll_sketch_agg(1)", "does not support `hll_sketch_agg`"],
])("%s says what is wrong", async (expression, message) => {
  await expect(spark.sql(`SELECT ${expression}`).then((frame) => frame.collect())).rejects.toThrow(message);
});
