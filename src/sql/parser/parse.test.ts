import { expect, test } from "vitest";
import { typeName } from "../types/data-type.js";
import { parseSchema, parseStatement, splitStatements } from "./parse.js";

test("a syntax error says what was expected, and where", () => {
  expect(() => parseStatement("SELECT a\nFROM t\nWHERE a = = 1")).toThrow(
    "[PARSE_SYNTAX_ERROR] Expected an expression, but found `=`.\n  line 3: WHERE a = = 1\n                    ^",
  );
});

test.each([
  ["CREATE TEMPORARY FUNCTION f AS 'F'", "Hive's Java functions"],
  ["CREATE MATERIALIZED VIEW v AS SELECT 1", "CREATE MATERIALIZED VIEW"],
  ["SHOW LOCKS", "SHOW LOCKS"],
  ["BEGIN SELECT 1; END", "SQL scripts"],
  ["SELECT CAST(a AS VARIANT)", "the type VARIANT"],
  ["SELECT TIME '12:00'", "the type TIME"],
  ["SELECT a COLLATE UTF8_LCASE", "collations"],
  ["SELECT v:a.b FROM t", "paths into a VARIANT"],
  ["SELECT * FROM t VERSION AS OF 1", "time travel"],
  ["SELECT TRANSFORM(a) USING 'cat' FROM t", "SELECT TRANSFORM"],
])("%s is refused by name", (text, what) => {
  expect(() => parseStatement(text)).toThrow(`[UNSUPPORTED_FEATURE] Firesteel does not support ${what}.`);
});

test.each([
  ["parentheses", `SELECT ${"(".repeat(100_000)}1`],
  ["negations", `SELECT ${"NOT ".repeat(100_000)}true`],
  ["signs", `SELECT ${"~".repeat(100_000)}1`],
  ["types", `SELECT 1::${"array<".repeat(100_000)}`],
  ["conditions", `SELECT ${"CASE WHEN ".repeat(100_000)}`],
  ["explanations", "EXPLAIN ".repeat(100_000)],
  ["characters", " ".repeat(5_000_001)],
])("too many %s are refused", (_, text) => {
  expect(() => parseStatement(text)).toThrow(/FAILED_TO_PARSE_TOO_COMPLEX/);
});

test("every cut of a statement parses, or fails with an error of ours", () => {
  const text = `WITH RECURSIVE r(n) AS (VALUES (1)) SELECT /*+ hint(a) */ t.*, CAST(-1.5e3 AS map<int, array<int>>), INTERVAL '1' DAY TO HOUR,
    trim(BOTH 'x' FROM s), sum(a) FILTER (WHERE b NOT LIKE ANY ('a')) OVER (ORDER BY c ROWS 1 PRECEDING), (x, y) -> x[y]
    FROM t TABLESAMPLE (1 ROWS) LEFT JOIN (FROM u) v USING (k) PIVOT (max(a) FOR b IN (1)) LATERAL VIEW explode(l) e AS f
    GROUP BY GROUPING SETS (CUBE (a), ()) UNION TABLE w ORDER BY 1 LIMIT 1 |> SET a = 1`;
  expect(parseStatement(text).kind).toBe("query");
  for (let end = 0; end < text.length; end++) {
    for (const cut of [text.slice(0, end), text.slice(0, end) + text.slice(end + 3)]) {
      try {
        parseStatement(cut);
      } catch (error) {
        expect(error, cut).toHaveProperty("errorClass");
      }
    }
  }
});

test("a schema is a list of columns, or a struct", () => {
  const texts = ["a INT, `b c`: array<long>", "STRUCT<a: int, `b c` ARRAY<BIGINT>>"];
  expect(texts.map((text) => typeName(parseSchema(text)))).toEqual(Array(2).fill("struct<a:int,b c:array<bigint>>"));
});

test("a script splits at semicolons outside quotes and comments", () => {
  const script = "-- first;\nSELECT ';' /* ; */;;\nSET a=b; SELECT `;`\n-- the end;";
  expect(splitStatements(script)).toEqual(["SELECT ';' /* ; */", "SET a=b", "SELECT `;`\n-- the end;"]);
});
