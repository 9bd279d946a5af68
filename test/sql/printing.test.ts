import { expect, test } from "vitest";
import { freshSessions, recordOutput } from "./sessions.js";

const session = freshSessions();

function sample() {
  return session().sql(`VALUES (1, 'a long text that has to be cut', array(1, NULL), X'6162', named_struct('a', 1.50)),
    (NULL, '日本\\n語', NULL, NULL, NULL), (3, '', array(), X'', NULL) AS t(n, text, list, bytes, st)`);
}

test("show prints a table", async () => {
  const output = recordOutput();
  const df = await sample();
  await df.show(2);
  await df.select("n", "text").limit(1).show(false);
  expect(output()).toBe(`\
+----+--------------------+---------+-------+------+
|   n|                text|     list|  bytes|    st|
+----+--------------------+---------+-------+------+
|   1|a long text that ...|[1, NULL]|[61 62]|{1.50}|
|NULL|            日本\\n語|     NULL|   NULL|  NULL|
+----+--------------------+---------+-------+------+
only showing top 2 rows
+---+------------------------------+
|n  |text                          |
+---+------------------------------+
|1  |a long text that has to be cut|
+---+------------------------------+

`);
});

test("show prints records, no rows and no columns", async () => {
  const df = (await sample()).select("n", "text");
  expect(await df.showString({ numRows: 1, truncate: 3, vertical: true })).toBe(
    "-RECORD 0---\n n    | 1   \n text | a l \nonly showing top 1 row",
  );
  expect(await df.limit(0).showString({ vertical: true })).toBe("(0 rows)");
  expect(await df.limit(1).select().showString()).toBe("++\n||\n++\n||\n++\n");
});

test("printSchema prints a tree", async () => {
  const output = recordOutput();
  (await session().sql("SELECT 1L AS n, array(named_struct('m', map('k', 1.5))) AS list")).printSchema();
  expect(output()).toBe(`\
root
 |-- n: long (nullable = false)
 |-- list: array (nullable = false)
 |    |-- element: struct (containsNull = false)
 |    |    |-- m: map (nullable = false)
 |    |    |    |-- key: string
 |    |    |    |-- value: decimal(2,1) (valueContainsNull = false)

`);
});

test("explain prints the parts of its mode", async () => {
  const output = recordOutput();
  await session().range(3).explain();
  await session().range(3).explain("codegen");
  expect(output()).toMatch(/^== Physical Plan ==\n[^]*\n== DuckDB Statements ==\n[^]*SELECT/);
});
