import { describe, expect, test } from "vitest";
import { Conf } from "../../config/conf.js";
import { parseExpression, parseStatement } from "../parser/parse.js";
import { columnsIn } from "../plan/expr-tree.js";
import { nodesOf } from "../plan/plan-tree.js";
import { outputOf, type Join, type Project } from "../plan/plan.js";
import { sqlSettings } from "../settings.js";
import { aliasOf, callOf, selectOf, STAR } from "../syntax/build.js";
import type { Analyzed, Query, Syntax } from "../syntax/tree.js";
import { analyze, tableNames } from "./analyze.js";
import type { Environment } from "./environment.js";

const parse = (text: string) => (parseStatement(text) as { query: Query }).query;

const environment: Environment = {
  settings: sqlSettings(new Conf()),
  table: () => ({ ...pets, qualifier: ["zoo", "pets"] }),
  functions: new Map(),
};

const sql = (text: string) => analyze(parse(text), environment);
const pets: Analyzed = sql("VALUES (1, 'cat', 4), (2, 'dog', NULL) t(id, kind, age)");

const from = (analyzed: Analyzed): Query => ({ kind: "analyzed", analyzed });
const select = (frame: Analyzed, ...items: Syntax[]) => analyze(selectOf(items, from(frame)), environment);
const where = (frame: Analyzed, condition: string) =>
  analyze({ kind: "filter", input: from(frame), condition: parseExpression(condition) }, environment);
const join = (left: Analyzed, right: Analyzed, on: Syntax) =>
  analyze({ kind: "join", type: "inner", left: from(left), right: from(right), on }, environment);
const col = ({ plan }: Analyzed, name: string): Syntax => ({
  kind: "attribute",
  attribute: outputOf(plan).find((attribute) => attribute.name === name)!,
  origin: plan,
});
const names = ({ plan }: Analyzed) => outputOf(plan).map(({ name }) => name);
const ids = ({ plan }: Analyzed) => outputOf(plan).map(({ id }) => id);

describe("names", () => {
  test("a misspelt column gets a suggestion and a caret", () => {
    expect(() => sql("SELECT id,\n  knid FROM pets")).toThrow(
      "There is no column `knid` here. Did you mean `kind`?\n  line 2:   knid FROM pets\n            ^^^^",
    );
  });

  test("the caret is under the column that is not grouped", () => {
    expect(() => sql("SELECT 1 + age FROM pets GROUP BY id")).toThrow(/MISSING_AGGREGATION.*\n.*\n {21}\^\^\^$/);
  });

  test("any tail of a table's full name qualifies its columns", () => {
    expect(names(sql("SELECT zoo.pets.id, pets.kind, zoo.pets.* FROM pets"))).toEqual([
      "id",
      "kind",
      "id",
      "kind",
      "age",
    ]);
  });

  test("a subquery sees the columns of every query around it", () => {
    expect(names(sql("SELECT (SELECT (SELECT p.id)) AS id FROM pets p"))).toEqual(["id"]);
  });

  test("a function that only Spark has is refused by name", () => {
    expect(() => sql("SELECT parse_json(id) FROM pets")).toThrow("does not support `parse_json`");
  });

  test("tableNames leaves out what WITH defines, but only where it is in sight", () => {
    const query = parse("WITH a AS (SELECT * FROM a, b), b AS (TABLE a) SELECT (SELECT 1 FROM x.b) FROM b, c");
    expect(tableNames(query).sort()).toEqual([["a"], ["b"], ["c"], ["x", "b"]]);
  });
});

test.each([
  ["SELECT a.id, b.id, b.id + 1 FROM pets a LEFT JOIN pets b ON false", [false, true, true]],
  ["SELECT id, a.id FROM pets a FULL JOIN pets b USING (id)", [true, true]],
  ["SELECT id, id + 1, count(*), grouping(id) FROM pets GROUP BY ROLLUP (id)", [true, true, false, false]],
  ["SELECT id, age FROM pets UNION SELECT age, id FROM pets", [true, true]],
  ["SELECT id, age FROM pets INTERSECT SELECT age, id FROM pets", [false, false]],
  ["SELECT id, age FROM pets EXCEPT ALL SELECT age, id FROM pets", [false, true]],
  ["SELECT explode(array(1)), explode_outer(array(1))", [false, true]],
  ["SELECT (SELECT 1), EXISTS (SELECT 1), 1 IN (SELECT age FROM pets)", [true, false, true]],
])("what may be null in %s", (text, expected) => {
  expect(outputOf(sql(text).plan).map(({ nullable }) => nullable)).toEqual(expected);
});

describe("a DataFrame's columns", () => {
  const adults = where(pets, "age > 1");
  const compared = (joined: Analyzed) =>
    columnsIn((joined.plan as Join).condition!).map(({ id }) => ids(joined).indexOf(id));

  test("in a self-join, each is that of the side that it was taken from", () => {
    expect(compared(join(pets, adults, callOf("<", [col(adults, "id"), col(pets, "age")])))).toEqual([3, 2]);
    expect(compared(join(adults, pets, callOf("<", [col(adults, "id"), col(pets, "age")])))).toEqual([0, 5]);
  });

  test("a column that is compared with itself is one of each side", () => {
    const joined = join(pets, pets, callOf("=", [col(pets, "id"), col(pets, "id")]));
    expect(compared(joined)).toEqual([0, 3]);
    expect(new Set(ids(joined)).size).toBe(6);
    expect(() => select(joined, col(pets, "id"))).toThrow("AMBIGUOUS_COLUMN_REFERENCE");
  });

  test("one that is gone can be filtered by, but not selected", () => {
    const kinds = select(pets, col(pets, "kind"));
    expect(names(where(kinds, "age > 1"))).toEqual(["kind"]);
    expect(() => select(kinds, col(pets, "age"))).toThrow("MISSING_ATTRIBUTES");
  });

  test("a step adds one node to the plan that it is given, however long that is", () => {
    let frame = pets;
    for (let step = 0; step < 300; step++) {
      const next = select(frame, STAR, aliasOf(parseExpression("id + 1"), `c${step}`));
      expect((next.plan as Project).input).toBe(frame.plan);
      frame = next;
    }
    expect(names(frame)).toHaveLength(303);
  });
});

test("an alias that later items use is computed once", () => {
  const doublings = Array.from({ length: 60 }, (_, at) => `c${at} + c${at} AS c${at + 1}`);
  const { plan } = sql(`SELECT id + 1 AS c0, ${doublings.join(", ")} FROM pets`);
  expect(nodesOf(plan).filter(({ kind }) => kind === "project")).toHaveLength(61);
});

test("too many grouping sets are refused before they are built", () => {
  const keys = Array.from({ length: 40 }, (_, at) => `id + ${at}`);
  expect(() => sql(`SELECT 1 FROM pets GROUP BY CUBE (${keys.join(", ")})`)).toThrow("more than 4096 grouping sets");
});
