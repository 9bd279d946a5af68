/** Seeded queries whose rows do not depend on how they are run. Every relation has the same columns, so any two compose. */
import { join } from "node:path";
import type { Session } from "firesteel";
import { Dice } from "../../src/driver/scheduler/testing/dice.js";

const SCHEMA = "k INT, j BIGINT, s STRING, d DOUBLE";
const TABLES = ["even", "skewed", "sparse", "tiny", "hollow"];
const ALL = "k, j, s, d";
/** Keeps a join of joins small. */
const MOST_ROWS = 400;

type Row = [number | null, number | null, string | null, number | null];

function rowsOf(dice: Dice, count: number, key: () => number): Row[] {
  const orNull = <T>(value: T) => (dice.chance(0.1) ? null : value);
  // Quarters add up exactly in any order.
  const row = (): Row => [
    orNull(key()),
    orNull(dice.between(-20, 20)),
    orNull(dice.pick(["", "a", "b", "é", "a long text, not inlined"])),
    orNull(dice.between(-40, 40) / 4),
  ];
  return Array.from({ length: count }, row);
}

/** Files with many keys, with one hot key and with no rows; an RDD with empty partitions; rows on the driver. */
export async function createTables(spark: Session, folder: string): Promise<void> {
  const dice = new Dice(1);
  const frame = (rows: Row[]) => spark.createDataFrame(rows, SCHEMA);
  const files = {
    even: frame(rowsOf(dice, 300, () => dice.below(60))).repartition(5),
    skewed: frame(rowsOf(dice, 300, () => (dice.chance(0.7) ? 7 : dice.below(60)))).repartition(4),
    hollow: frame([]),
  };
  for (const [name, rows] of Object.entries(files)) {
    await rows.write.mode("ignore").parquet(join(folder, name));
    (await spark.read.parquet(join(folder, name))).createOrReplaceTempView(name);
  }
  const gapped = spark.context
    .parallelize(
      rowsOf(dice, 120, () => 3 * dice.below(30)),
      6,
    )
    .mapPartitionsWithIndex((partition, rows) => (partition % 2 === 0 ? [] : rows));
  spark.createDataFrame(gapped, SCHEMA).createOrReplaceTempView("sparse");
  frame(rowsOf(dice, 6, () => dice.between(5, 9))).createOrReplaceTempView("tiny");
}

export function randomQuery(seed: number): { text: string; isOrdered: boolean } {
  const dice = new Dice(seed * 7919 + 13);
  const column = () => dice.pick(["k", "j", "s", "d"]);
  const direction = () => dice.pick(["", " DESC", " NULLS LAST", " DESC NULLS FIRST"]);
  const totalOrder = () => [column(), "k", "j", "s", "d"].map((key) => key + direction()).join(", ");
  const condition = (of = "") =>
    dice.pick([
      `${of}j > ${dice.between(-15, 10)}`,
      `${of}k % 3 <> 1`,
      `${of}s IS NOT NULL`,
      `(${of}d < 2 OR ${of}s = 'a')`,
    ]);
  const match = () =>
    dice.pick([
      "a.k = b.k",
      "a.k = b.k",
      "a.k <=> b.k",
      "a.k = b.j",
      "a.k = b.k AND a.s = b.s",
      "a.k + 1 = b.k AND a.j < b.j",
      `a.k = b.k AND ${condition("b.")}`,
      "a.d = b.d AND a.j = b.j",
      "a.k > b.k + 50",
    ]);
  const whole = () =>
    dice.pick([
      "count(*)",
      "sum(j)",
      "count(DISTINCT j)",
      "count(DISTINCT s, k)",
      "sum(DISTINCT j)",
      "max(j) FILTER (WHERE s = 'a')",
      "count(DISTINCT k) FILTER (WHERE j > 0)",
      "size(collect_set(s))",
      "hash(sort_array(collect_list(j))) % 1000",
    ]);
  const fraction = () => dice.pick(["sum(d)", "min(d)", "floor(avg(j) * 4) / 4", "sum(DISTINCT d)", "median(j)"]);
  const summary = (key: string) =>
    `SELECT ${key} AS k, CAST(${whole()} AS BIGINT) AS j, ${dice.pick(["min(s)", "max(s)"])} AS s, CAST(${fraction()} AS DOUBLE) AS d`;
  const windowed = () =>
    dice.pick([
      `rank() OVER (PARTITION BY ${column()} ORDER BY j${direction()})`,
      `sum(j) OVER (PARTITION BY k ORDER BY d${direction()})`,
      "count(*) OVER (PARTITION BY k, s)",
      `dense_rank() OVER (ORDER BY k${direction()})`,
      "max(j) OVER (PARTITION BY s ORDER BY k RANGE BETWEEN 3 PRECEDING AND CURRENT ROW)",
    ]);

  function relation(depth: number): string {
    if (depth === 0) return dice.pick([...TABLES, "even", "skewed", "sparse"]);
    const input = () => relation(dice.chance(0.7) ? depth - 1 : dice.below(depth));
    const joined = () =>
      `SELECT ${dice.pick(["a.k", "b.k", "coalesce(a.k, b.k)"])} AS k, b.j, a.s, b.d FROM ${input()} a ` +
      `${dice.pick(["", "", "LEFT", "RIGHT", "FULL"])} JOIN ${input()} b ON ${match()}`;
    const forms = [
      () => `SELECT * FROM ${input()} WHERE ${condition()}`,
      () => `SELECT k % 9 AS k, j + k AS j, upper(s) AS s, d FROM ${input()}`,
      () => `${summary("k")} FROM ${input()} GROUP BY k`,
      () =>
        `${summary("k")} FROM ${input()} GROUP BY ${dice.pick(["k, s", "ROLLUP(k)", "GROUPING SETS ((k), (k, d % 2), ())"])}`,
      () => `${summary("7")} FROM ${input()}`,
      () => `SELECT DISTINCT k, j % 3 AS j, s, 0D AS d FROM ${input()}`,
      () => `SELECT * FROM (${joined()}) ORDER BY ${totalOrder()} LIMIT ${MOST_ROWS}`,
      () => `${summary("k")} FROM (${joined()}) GROUP BY k`,
      () => `SELECT * FROM (SELECT DISTINCT * FROM (${joined()})) WHERE hash(${ALL}) % 4 = 0`,
      () => `SELECT * FROM ${input()} a LEFT ${dice.pick(["SEMI", "ANTI"])} JOIN ${input()} b ON ${match()}`,
      () =>
        `SELECT * FROM ${input()} a WHERE j > 15 OR EXISTS (SELECT 1 FROM ${input()} b WHERE a.k = b.k AND a.j < b.j)`,
      () =>
        `SELECT * FROM ${input()} WHERE k ${dice.pick(["", "NOT "])}IN (SELECT k FROM ${input()} WHERE ${condition()})`,
      () =>
        `SELECT k, (SELECT ${dice.pick(["count(*)", "max(j)"])} FROM ${input()} b WHERE b.k = a.k) AS j, s, d FROM ${input()} a`,
      () => `SELECT k, CAST(${windowed()} AS BIGINT) AS j, s, d FROM ${input()}`,
      () =>
        `SELECT * FROM ${input()} ${dice.pick(["UNION ALL", "UNION", "INTERSECT", "EXCEPT", "EXCEPT ALL", "INTERSECT ALL"])} SELECT * FROM ${input()}`,
      () => `SELECT * FROM ${input()} ORDER BY ${totalOrder()} LIMIT ${dice.between(0, 90)} OFFSET ${dice.below(5)}`,
      () => `SELECT e AS k, j, s, d FROM ${input()} LATERAL VIEW OUTER explode(IF(j > 0, array(k, 7), array())) AS e`,
      () =>
        `SELECT /*+ ${dice.pick(["REPARTITION(3)", "REPARTITION(3, k)", "COALESCE(2)", "REPARTITION_BY_RANGE(3, j)"])} */ * FROM ${input()}`,
    ];
    return `(${dice.pick(forms)()})`;
  }

  const isOrdered = dice.chance(0.4);
  return {
    text: `SELECT ${ALL} FROM ${relation(dice.between(1, 3))}${isOrdered ? ` ORDER BY ${totalOrder()}` : ""}`,
    isOrdered,
  };
}

export async function rowsOfQuery(spark: Session, seed: number): Promise<string[]> {
  const { text, isOrdered } = randomQuery(seed);
  const rows = (await (await spark.sql(text)).collect()).map((row) => JSON.stringify(row));
  return isOrdered ? rows : rows.sort();
}
