/** Each of these takes hours, or all the memory, where the work doubles with every step. */
import { describe, expect, test } from "vitest";
import { freshSessions, valuesOf } from "./sessions.js";

const list = (count: number, item: (at: number) => string, separator = ", ") =>
  Array.from({ length: count }, (_, at) => item(at)).join(separator);

const nested = (count: number, wrap: (inner: string) => string, innermost: string) =>
  Array.from({ length: count }).reduce<string>(wrap, innermost);

const ANSWERED: [string, string, unknown[]][] = [
  [
    "aggregates on top of each other",
    nested(40, (inner) => `SELECT max(id) + 1 AS id FROM (${inner})`, "SELECT id FROM range(3)"),
    [42],
  ],
  [
    "generators on top of each other",
    nested(40, (inner) => `SELECT explode(array(id + 1)) AS id FROM (${inner})`, "SELECT 1 AS id"),
    [41],
  ],
  [
    "windows with different keys",
    `SELECT ${list(40, (at) => `count(*) OVER (PARTITION BY id DIV ${at + 1})`)} FROM range(50) ORDER BY id LIMIT 1`,
    Array.from({ length: 40 }, (_, at) => at + 1),
  ],
  [
    "a long chain of joins",
    `SELECT sum(t45.id) FROM range(50) t0 ${list(45, (at) => `JOIN range(50) t${at + 1} ON t${at}.id + 1 = t${at + 1}.id`, " ")}`,
    [45 + 46 + 47 + 48 + 49],
  ],
  [
    "a wide pivot",
    `SELECT * FROM (SELECT id AS k, 2 * id AS v FROM range(500)) PIVOT (max(v) FOR k IN (${list(500, String)}))`,
    Array.from({ length: 500 }, (_, at) => 2 * at),
  ],
  [
    "a cube of many keys",
    `SELECT count(*), sum(g), count(a), count(b) FROM (SELECT grouping_id() g, id + 0 a, id + 7 b FROM range(1) GROUP BY CUBE (${list(8, (at) => `id + ${at}`)}))`,
    [256, (255 * 256) / 2, 128, 128],
  ],
];

describe.each([
  ["in one task", {}],
  ["distributed", { "firesteel.sql.singleTaskBytes": "0" }],
])("%s", (_, settings) => {
  const session = freshSessions("local[2]", settings);

  test.each(ANSWERED)("%s", async (_, query, row) => {
    expect(await valuesOf(await session().sql(query))).toEqual([row]);
  });
});

describe("what doubles when it is written out is refused", () => {
  const session = freshSessions();

  test.each([
    [`SELECT ${nested(40, (inner) => `int(${inner} BETWEEN 0 AND 1)`, "id")} FROM range(3)`, /more than 2000000 parts/],
    [
      `SELECT max(id) c0, ${list(40, (at) => `c${at} + c${at} c${at + 1}`)} FROM range(3) HAVING c40 > 0`,
      /more than 2000000 parts/,
    ],
    [
      `WITH c0 AS (SELECT 1 id), ${list(40, (at) => `c${at + 1} AS (TABLE c${at} UNION TABLE c${at})`)} TABLE c40`,
      /more than 10000 times/,
    ],
  ])("%#", async (query, limit) => {
    await expect(session().sql(query)).rejects.toThrow(limit);
  });
});
