import { join } from "node:path";
import type { Session } from "firesteel";
import { expect } from "vitest";
import { namesIn, run, startApplication, WAREHOUSE } from "./warehouses.js";

interface Story {
  readonly before: string[];
  readonly program: string;
  /** What `t` may hold after a kill: as it was, or as the program leaves it. */
  readonly states: [before: unknown, after: unknown];
}

const OLD = ["CREATE TABLE t AS SELECT 'old' AS a UNION ALL SELECT 'older'"];
const OLD_ROWS = [["old"], ["older"]];
const ABSENT = "TABLE_OR_VIEW_NOT_FOUND";
const NEW_ROWS = [
  [0, 0],
  [1, 1],
];
const NEW = "SELECT id, id AS p FROM range(2)";

export const STORIES: Record<string, Story> = {
  "CREATE TABLE AS SELECT": {
    before: [],
    program: `await spark.sql("CREATE TABLE t PARTITIONED BY (p) AS ${NEW}")`,
    states: [ABSENT, NEW_ROWS],
  },
  "an overwrite with other columns": {
    before: OLD,
    program: `await (await spark.sql("${NEW}")).write.mode("overwrite").partitionBy("p").saveAsTable("t")`,
    states: [OLD_ROWS, NEW_ROWS],
  },
  "an overwrite with the same columns": {
    before: OLD,
    program: `await (await spark.sql("SELECT 'new' AS a")).write.mode("overwrite").saveAsTable("t")`,
    states: [OLD_ROWS, [["new"]]],
  },
  "DROP TABLE": { before: OLD, program: `await spark.sql("DROP TABLE t")`, states: [OLD_ROWS, ABSENT] },
};

/** Gives false if the program has fewer steps. */
export async function survivesKill(spark: Session, { before, program, states }: Story, step: number): Promise<boolean> {
  const warehouse = spark.conf.get(WAREHOUSE) as string;
  await run(spark, "CREATE DATABASE killed", "USE killed", ...before);
  const application = startApplication(
    { [WAREHOUSE]: warehouse },
    0,
    `await spark.sql("USE killed"); dieAt(${step}); ${program};`,
  );
  const { signal, stderr } = await application.ended;
  const found = await run(spark, "SELECT * FROM t").catch((error) => error.errorClass);
  expect(signal ? states : states.slice(1), `step ${step} ${stderr}`).toContainEqual(found);

  expect(await run(spark, "DROP TABLE IF EXISTS t", "CREATE TABLE t AS SELECT 7", "TABLE t")).toEqual([[7]]);
  expect(namesIn(join(warehouse, "killed.db")), `step ${step}`).toEqual(["t"]);
  await run(spark, "DROP DATABASE killed CASCADE");
  return signal !== null;
}
