CREATE TEMP VIEW pets AS SELECT * FROM VALUES (1, 'cat', 'Ida', 4, 3.5D), (2, 'cat', 'Ida', 9, 5.0D), (3, 'dog', 'Max', 2, NULL), (4, 'dog', NULL, 7, 20.5D), (5, NULL, 'Max', NULL, 0.5D), (6, 'eel', 'Uma', 7, 1.0D) t(id, kind, owner, age, kg);
CREATE TEMP VIEW owners AS SELECT * FROM VALUES ('Ida', 'Oslo', 30), ('Max', 'Rome', 41), ('Zoe', 'Oslo', NULL), (NULL, 'Bonn', 7) t(owner, town, age);
CREATE TEMP VIEW nests AS SELECT * FROM VALUES (1, array(1, 2), named_struct('f', 1, 'G', named_struct('h', 2, 'i', 3)), map('k', 1, 'j', 2), array(named_struct('f', 1), NULL)), (2, array(NULL, 2), NULL, map('j', 2, 'k', 1), array()), (3, NULL, named_struct('f', NULL, 'G', NULL), NULL, NULL) t(n, a, st, m, ss);

SELECT (SELECT sum(o.age + p.age) FROM owners o) AS s FROM pets p;
--> {"error":"UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY"}
--! {"columns":["s: bigint"],"rows":[["90"],["105"],["84"],["99"],[null],["99"]]}
SELECT (SELECT max(o.age) + p.age FROM owners o) AS s FROM pets p;
--> {"error":"UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY"}
--! {"columns":["s: int"],"rows":[["45"],["50"],["43"],["48"],[null],["48"]]}
SELECT (SELECT o.age + p.age FROM owners o WHERE o.owner = p.owner) AS s FROM pets p;
--> {"columns":["s: int"],"rows":[["34"],["39"],["43"],[null],[null],[null]]}
SELECT (SELECT max(o.age) FROM owners o WHERE o.age > p.age GROUP BY town) AS s FROM pets p;
--> {"error":"SCALAR_SUBQUERY_TOO_MANY_ROWS"}
SELECT (SELECT max(o.age) FROM owners o WHERE o.owner = p.owner GROUP BY o.owner) AS s FROM pets p;
--> {"columns":["s: int"],"rows":[["30"],["30"],["41"],[null],["41"],[null]]}
SELECT id FROM pets p WHERE EXISTS (SELECT 1 FROM owners o GROUP BY p.id);
--> {"error":"UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY"}
--! {"columns":["id: int"],"rows":[["5"],["2"],["1"],["4"],["3"],["6"]]}
SELECT id FROM pets p WHERE EXISTS (SELECT 1 FROM owners o ORDER BY p.id);
--> {"error":"UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY"}
--! {"columns":["id: int"],"rows":[["5"],["2"],["1"],["4"],["3"],["6"]]}
SELECT id FROM pets p WHERE EXISTS (SELECT 1 FROM owners o WHERE EXISTS (SELECT 1 FROM nests WHERE n = p.id));
--> {"error":"UNRESOLVED_COLUMN"}
--! {"columns":["id: int"],"rows":[["1"],["2"],["3"]]}
SELECT id, age FROM pets p ORDER BY (SELECT count(*) FROM owners o WHERE o.age > p.age), id;
--> {"error":"UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY"}
--! {"columns":["id: int","age: int"],"rows":[["5",null],["2","9"],["4","7"],["6","7"],["1","4"],["3","2"]]}
SELECT count(*) FROM pets p GROUP BY (SELECT max(age) FROM owners o WHERE o.owner = p.owner);
--> {"error":"UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY"}
--! {"columns":["count(1): bigint"],"rows":[["2"],["2"],["2"]]}
SELECT (SELECT max(age) FROM owners o WHERE o.owner = p.owner) AS m, count(*) FROM pets p GROUP BY m;
--> {"columns":["m: int","count(1): bigint"],"rows":[["30","2"],["41","2"],[null,"2"]]}
SELECT owner, EXISTS (SELECT 1 FROM owners o WHERE o.owner = p.owner) AS known FROM pets p GROUP BY owner;
--> {"columns":["owner: string","known: boolean"],"rows":[["Ida","true"],["Max","true"],[null,"false"],["Uma","false"]]}
SELECT owner FROM pets p GROUP BY owner HAVING count(*) > (SELECT count(*) FROM owners o WHERE o.owner = p.owner);
--> {"columns":["owner: string"],"rows":[["Ida"],["Max"],[null],["Uma"]]}
SELECT id FROM pets p JOIN owners o ON p.age = (SELECT max(age) FROM pets q WHERE q.owner = o.owner);
--> {"error":"UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY"}
--! {"columns":["id: int"],"rows":[["2"],["3"]]}
SELECT id FROM pets p JOIN owners o ON p.owner IN (SELECT owner FROM pets q WHERE q.age < o.age);
--> {"error":"UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY"}
--! {"columns":["id: int"],"rows":[["1"],["2"],["3"],["5"],["6"],["1"],["2"],["3"],["5"],["6"],["1"],["2"],["3"],["5"]]}
SELECT id, sum(age) OVER (PARTITION BY (SELECT 1)) AS s FROM pets;
--> {"columns":["id: int","s: bigint"],"rows":[["1","29"],["2","29"],["3","29"],["4","29"],["5","29"],["6","29"]]}
SELECT a, b FROM pets, LATERAL (VALUES (id, 1), (age, 2)) v(a, b);
--> {"error":"INVALID_INLINE_TABLE"}
SELECT id FROM pets p WHERE id IN (SELECT * FROM VALUES (p.age - 3));
--> {"error":"INVALID_INLINE_TABLE"}
SELECT kind, count(*) FROM pets GROUP BY kind ORDER BY 2 DESC, max(age) - min(age), 1;
--> {"columns":["kind: string","count(1): bigint"],"rows":[["cat","2"],["dog","2"],[null,"1"],["eel","1"]]}
SELECT kind AS k, count(*) AS n FROM pets GROUP BY k HAVING k LIKE 'c%' ORDER BY n;
--> {"columns":["k: string","n: bigint"],"rows":[["cat","2"]]}
SELECT upper(kind) AS kind FROM pets GROUP BY upper(kind) ORDER BY upper(kind);
--> {"columns":["kind: string"],"rows":[[null],["CAT"],["DOG"],["EEL"]]}
SELECT upper(kind) AS kind FROM pets GROUP BY upper(kind) HAVING kind = 'CAT';
--> {"columns":["kind: string"],"rows":[["CAT"]]}
SELECT upper(kind) AS kind FROM pets GROUP BY kind HAVING kind = 'cat';
--> {"columns":["kind: string"],"rows":[["CAT"]]}
SELECT upper(kind) AS k FROM pets GROUP BY k ORDER BY max(k);
--> {"error":"MISSING_ATTRIBUTES"}
SELECT kind AS k, grouping(k) FROM pets GROUP BY ROLLUP (kind);
--> {"error":"GROUPING_COLUMN_MISMATCH"}
--! {"error":"UNSUPPORTED_FEATURE"}
SELECT kind, count(*) FROM pets GROUP BY ROLLUP (kind) ORDER BY grouping(kind), kind;
--> {"columns":["kind: string","count(1): bigint"],"rows":[[null,"1"],["cat","2"],["dog","2"],["eel","1"],[null,"6"]]}
SELECT sum(age) FROM pets GROUP BY ROLLUP (kind) ORDER BY kind, grouping_id();
--> {"columns":["sum(age): bigint"],"rows":[[null],["29"],["13"],["9"],["7"]]}
SELECT age, sum(age), age + 1 FROM pets GROUP BY GROUPING SETS ((age), (age + 1));
--> {"columns":["age: int","sum(age): bigint","(age + 1): int"],"rows":[["4","4",null],[null,"4","5"],["9","9",null],[null,"9","10"],["2","2",null],[null,"2","3"],["7","14",null],[null,"14","8"],[null,null,null],[null,null,null]]}
SELECT kind, count(*) FROM pets GROUP BY kind, kind WITH ROLLUP;
--> {"columns":["kind: string","count(1): bigint"],"rows":[["cat","2"],["cat","2"],[null,"6"],["dog","2"],["dog","2"],[null,"1"],[null,"1"],["eel","1"],["eel","1"]]}
SELECT DISTINCT count(*) FROM pets GROUP BY kind ORDER BY 1;
--> {"columns":["count(1): bigint"],"rows":[["1"],["2"]]}
SELECT DISTINCT upper(kind) AS k FROM pets ORDER BY upper(kind);
--> {"error":"UNRESOLVED_COLUMN"}
SELECT DISTINCT kind AS k FROM pets ORDER BY kind;
--> {"error":"UNRESOLVED_COLUMN"}
SELECT DISTINCT kind, owner FROM pets ORDER BY length(kind), owner, kind;
--> {"columns":["kind: string","owner: string"],"rows":[[null,"Max"],["dog",null],["cat","Ida"],["dog","Max"],["eel","Uma"]]}
SELECT DISTINCT st.f FROM nests ORDER BY st.f;
--> {"error":"UNRESOLVED_COLUMN"}
SELECT st.f FROM nests GROUP BY f;
--> {"columns":["f: int"],"rows":[["1"],[null]]}
SELECT st.f, count(*) FROM nests GROUP BY st.f HAVING f = 1 ORDER BY st.f;
--> {"columns":["f: int","count(1): bigint"],"rows":[["1","1"]]}
SELECT CAST(age AS STRING), count(*) FROM pets GROUP BY CAST(age AS STRING) ORDER BY age;
--> {"columns":["age: string","count(1): bigint"],"rows":[[null,"1"],["2","1"],["4","1"],["7","2"],["9","1"]]}
SELECT age + 1, count(*) FROM pets GROUP BY `(age + 1)`;
--> {"columns":["(age + 1): int","count(1): bigint"],"rows":[["5","1"],["10","1"],["3","1"],["8","2"],[null,"1"]]}
SELECT count(*) FROM pets HAVING `count(1)` > 1;
--> {"columns":["count(1): bigint"],"rows":[["6"]]}
SELECT *, count(*) FROM owners GROUP BY ALL;
--> {"columns":["owner: string","town: string","age: int","count(1): bigint"],"rows":[["Ida","Oslo","30","1"],["Max","Rome","41","1"],["Zoe","Oslo",null,"1"],[null,"Bonn","7","1"]]}
SELECT kind, sum(count(*)) OVER () FROM pets GROUP BY ALL;
--> {"columns":["kind: string","sum(count(1)) OVER (ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING): bigint"],"rows":[["cat","6"],["dog","6"],[null,"6"],["eel","6"]]}
SELECT kind, rank() OVER (ORDER BY kind) AS r, count(*) FROM pets GROUP BY ALL;
--> {"error":"UNSUPPORTED_EXPR_FOR_OPERATOR"}
--! {"columns":["kind: string","r: int","count(1): bigint"],"rows":[[null,"1","1"],["cat","2","2"],["dog","3","2"],["eel","4","1"]]}
SELECT count(DISTINCT), count() FROM pets;
--> {"error":"WRONG_NUM_ARGS"}
--! {"error":"UNRESOLVED_COLUMN"}
SELECT sum(*) FROM pets;
--> {"error":"WRONG_NUM_ARGS"}
SELECT max(*) FROM range(3);
--> {"columns":["max(id): bigint"],"rows":[["2"]]}
SELECT id FROM pets WHERE * IS NULL;
--> {"error":"INVALID_USAGE_OF_STAR_OR_REGEX"}
SELECT id FROM pets ORDER BY *;
--> {"error":"INVALID_USAGE_OF_STAR_OR_REGEX"}
SELECT count(*) FROM pets GROUP BY *;
--> {"error":"INVALID_USAGE_OF_STAR_OR_REGEX"}
SELECT p FROM pets p;
--> {"error":"UNRESOLVED_COLUMN"}
SELECT NULL.a;
--> {"columns":["NULL[a]: void"],"rows":[[null]]}
SELECT m.k.z FROM nests;
--> {"error":"INVALID_EXTRACT_BASE_FIELD_TYPE"}
SELECT st[0] FROM nests;
--> {"error":"INVALID_EXTRACT_FIELD_TYPE"}
SELECT st[string(n)] FROM nests;
--> {"error":"INVALID_EXTRACT_FIELD_TYPE"}
SELECT ss.f.g FROM nests;
--> {"error":"DATATYPE_MISMATCH"}
SELECT array(array(named_struct('f', 1))).f;
--> {"error":"DATATYPE_MISMATCH"}
SELECT m.* FROM nests;
--> {"error":"_LEGACY_ERROR_TEMP_1050"}
SELECT ss.* FROM nests;
--> {"error":"_LEGACY_ERROR_TEMP_1050"}
SELECT transform(a, x -> sum(x)) FROM nests GROUP BY a;
--> {"columns":["transform(a, lambdafunction(sum(namedlambdavariable()), namedlambdavariable())): array<bigint>"],"rows":[["[null, null]"],["[null, null]"],[null]]}
--! {"error":"UNRESOLVED_COLUMN"}
SELECT transform(ss, s -> struct(s.*)) FROM nests;
--> {"error":"CANNOT_RESOLVE_STAR_EXPAND"}
SELECT explode(a) AS x, count(x) FROM nests GROUP BY a;
--> {"error":"UNRESOLVED_COLUMN"}
--! {"error":"UNSUPPORTED_FEATURE"}
SELECT explode(a) AS x FROM nests WHERE x > 1;
--> {"error":"UNRESOLVED_COLUMN"}
SELECT n, explode(a) AS x, posexplode(a) FROM nests ORDER BY n, x, pos;
--> {"columns":["n: int","x: int","pos: int","col: int"],"rows":[["1","1","0","1"],["1","1","1","2"],["1","2","0","1"],["1","2","1","2"],["2",null,"0",null],["2",null,"1","2"],["2","2","0",null],["2","2","1","2"]]}
SELECT explode(a), explode(a) FROM nests GROUP BY a;
--> {"error":"UNSUPPORTED_GENERATOR"}
--! {"columns":["col: int","col: int"],"rows":[["1","1"],["1","2"],["2","1"],["2","2"],[null,null],[null,"2"],["2",null],["2","2"]]}
SELECT explode(NULL);
--> {"error":"DATATYPE_MISMATCH"}
SELECT * FROM pets LIMIT 0;
--> {"columns":["id: int","kind: string","owner: string","age: int","kg: double"],"rows":[]}
SELECT * FROM (SELECT 1 AS a, 2 AS a) t;
--> {"columns":["a: int","a: int"],"rows":[["1","2"]]}
SELECT t.a FROM (SELECT 1 AS a) t, (SELECT 2 AS b) t;
--> {"columns":["a: int"],"rows":[["1"]]}
SELECT t.* FROM (SELECT 1 AS a) t, (SELECT 2 AS b) t;
--> {"columns":["a: int","b: int"],"rows":[["1","2"]]}
SELECT * FROM (SELECT 1 AS a, 2 AS a) NATURAL JOIN (SELECT 1 AS a);
--> {"columns":["a: int","a: int"],"rows":[["1","2"]]}
SELECT * FROM pets p SEMI JOIN owners USING (owner) ORDER BY p.owner, id;
--> {"columns":["owner: string","id: int","kind: string","age: int","kg: double"],"rows":[["Ida","1","cat","4","3.5"],["Ida","2","cat","9","5.0"],["Max","3","dog","2",null],["Max","5",null,null,"0.5"]]}
SELECT * FROM (SELECT 1 AS K) NATURAL JOIN (SELECT 2 AS k);
--> {"columns":["K: int"],"rows":[]}
SELECT * FROM (SELECT 1 AS k) l RIGHT JOIN (SELECT '1' AS k) r USING (k);
--> {"columns":["k: string"],"rows":[["1"]]}
SELECT 1 AS a UNION SELECT 2 ORDER BY a + 1 DESC;
--> {"columns":["a: int"],"rows":[["2"],["1"]]}
SELECT 1 AS a UNION SELECT 2 ORDER BY max(a);
--> {"error":"UNSUPPORTED_EXPR_FOR_OPERATOR"}
SELECT 1 AS a UNION SELECT DATE '2020-01-01';
--> {"error":"INCOMPATIBLE_COLUMN_TYPE"}
SELECT 1Y AS a UNION SELECT 2.5F UNION SELECT 3L;
--> {"columns":["a: double"],"rows":[["1.0"],["2.5"],["3.0"]]}
SELECT '1' AS a INTERSECT SELECT 1;
--> {"columns":["a: bigint"],"rows":[["1"]]}
SELECT (SELECT 1 AS a, 2 AS b) = (1, 2);
--> {"error":"INVALID_SUBQUERY_EXPRESSION"}
SELECT CAST((SELECT 1) AS STRING), (SELECT 1) + 1, -(SELECT 1), NOT EXISTS (SELECT 1);
--> {"columns":["CAST(scalarsubquery() AS STRING): string","(scalarsubquery() + 1): int","(- scalarsubquery()): int","(NOT exists()): boolean"],"rows":[["1","2","-1","false"]]}
SELECT collect_list(age) RESPECT NULLS, first(age) RESPECT NULLS, any_value(age) IGNORE NULLS, count(ALL age), percentile_disc(0.5) WITHIN GROUP (ORDER BY age), count(DISTINCT kind, owner), sum(DISTINCT age) FILTER (WHERE id > 0) FROM pets WHERE id = 1;
--> {"columns":["collect_list(age) RESPECT NULLS: array<int>","first(age): int","any_value(age): int","count(age): bigint","percentile_disc(0.5) WITHIN GROUP (ORDER BY age): double","count(DISTINCT kind, owner): bigint","sum(DISTINCT age) FILTER (WHERE (id > 0)): bigint"],"rows":[["[4]","4","4","1","4.0","1","4"]]}
