import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { F, Session, VariantType } from "firesteel";
import { expect, test } from "vitest";
import { firesteel, project } from "../support/programs.js";
import { temporaryFolder } from "../support/sessions.js";
import { freshSessions, people } from "./sessions.js";

const session = freshSessions();

test("a promise that is used as its result says to await it", async () => {
  const df = people(session());
  const ages = df.select("name", "age");
  const uses = [
    [Session.builder().getOrCreate(), (spark) => spark.read],
    [Session.builder().getOrCreate(), (spark) => spark.context],
    [df.collect(), (rows) => rows.map(String)],
    [df.take(1), (rows) => rows.forEach(String)],
    [df.count(), (count) => `${count} rows`],
    [df.count(), (count) => count > 0],
    [df.count(), (count) => F.col("age").gt(count)],
    [ages.transpose(), (turned) => turned.show()],
    [df.stat.crosstab("team", "age"), (table) => table.show()],
    [df.localCheckpoint(), (kept) => kept.columns],
  ];
  await Promise.all(uses.map(([promise]) => promise));
  for (const [promise, use] of uses) expect(() => use(promise)).toThrow(/Await it first/);
});

test.each([
  [/where\(\) takes one argument, but got 2. Combine/, (df) => df.where("age > 1", "age < 30")],
  [/dropDuplicates/, (df) => df.distinct("team")],
  [/union\(\) takes one argument/, (df) => df.union(df, df)],
  [/F.count/, (df) => df.count("team")],
  [/F.count/, (df) => df.groupBy("age").count("team")],
  [/must be an object/, (df) => df.withColumns([F.col("age").as("years")])],
  [/Give an object/, (df) => df.withColumnsRenamed("age", "years")],
  [/name must be a string/, (df) => df.withColumn(F.col("age"), "years")],
  [/ascending must be true or false/, (df) => df.orderBy("age", { ascending: "false" })],
  [/has no option descending/, (df) => df.orderBy("age", { descending: true })],
  [/F.desc/, (df) => df.orderBy("age", false)],
  [/F.desc/, (df) => df.orderBy("age desc")],
  [/For SQL use F.expr/, (df) => df.select("age * 12 + 1")],
  [/for text F.lit/, (df) => df.select(F.concat("name", " ", "team"))],
  [/Columns go to select/, (df) => df.selectExpr(F.col("age"))],
  [/use F.expr/, (df) => df.as("a").join(df.as("b"), "a.age = b.age")],
  [/as in isNull\(\)/, (df) => df.where(F.col("team").isNull)],
  [/text in Java's syntax/, (df) => df.where(F.col("name").rlike(/^A/))],
  [/Metadata must be an object/, (df) => df.withMetadata("age", "years")],
  [/nullable must be true or false/, (df) => df.schema.add("city", "string", "false")],
  [/number of levels/, (df) => df.printSchema("all")],
  [/Compare with =/, (df) => df.where("age === 20")],
  [/with AND/, (df) => df.where("age > 1 && age < 30")],
  [/does not support Catalog.registerFunction/, (df) => df.sparkSession.catalog.registerFunction("f")],
  [/does not support VariantType/, () => VariantType()],
])("a wrong call fails with %s", (message, call) => {
  expect(() => call(people(session()))).toThrow(message);
});

test.each([
  ["SELECT $1", /as \? or :name/],
  ["SELECT * FROM 'sales.parquet'", /format and backticks/],
  ["SELECT * FROM {sales}", /createOrReplaceTempView/],
  ["SELECT * FROM :sales", /IDENTIFIER/],
  ["SELECT 1; SELECT 2", /one statement at a time/],
  ["SELECT TOP 3 * FROM range(5)", /LIMIT/],
  ["SELECT '&&' FROM )", /found `\)`\.\n/],
])("%s is answered with Spark's way to say it", async (text, message) => {
  await expect(session().sql(text)).rejects.toThrow(message);
});

test("an error's stack has the program's line, however deep the query", async () => {
  const spark = session();
  const deep = (inner: string) => `${"abs(".repeat(9)}${inner}${")".repeat(9)}`;
  const here = { stack: expect.stringContaining("mistakes.test.ts") };
  const calls = [
    async () => people(spark).selectExpr(deep("aeg")),
    async () => people(spark).where(deep("1 +")),
    async () => await spark.sql(`SELECT ${deep("aeg")}`),
  ];
  for (const call of calls) expect(await call().catch((error) => error)).toMatchObject(here);
});

test("an action that is not awaited before stop fails the program in a few lines", async () => {
  const program = `
    import { Session } from "firesteel";
    const spark = await Session.builder().getOrCreate();
    spark.range(3).show();
    await spark.stop();`;
  const { code, stderr } = await firesteel(["run", "job.ts"], { cwd: project({ "job.ts": program }) });
  expect(code).toBe(1);
  expect(stderr).toMatch(/^Error: .*Await every action.*(\n +at .*job\.ts.*)*\n$/);
});

test("a CSV file that was read without its header says so", async () => {
  const path = join(temporaryFolder(), "people.csv");
  writeFileSync(path, "name,age\nAda,36\n");
  const df = await session().read.csv(pathToFileURL(path));
  expect(() => df.select("name")).toThrow(/read it with the option header/);
  await expect(session().read.csv([])).rejects.toThrow(/No path was given/);
});
