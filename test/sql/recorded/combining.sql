CREATE TEMP VIEW pets AS SELECT * FROM VALUES (1, 'cat', 'Ida', 4, 3.5D), (2, 'cat', 'Ida', 9, 5.0D), (3, 'dog', 'Max', 2, NULL), (4, 'dog', NULL, 7, 20.5D), (5, NULL, 'Max', NULL, 0.5D), (6, 'eel', 'Uma', 7, 1.0D) t(id, kind, owner, age, kg);
CREATE TEMP VIEW owners AS SELECT * FROM VALUES ('Ida', 'Oslo', 30), ('Max', 'Rome', 41), ('Zoe', 'Oslo', NULL), (NULL, 'Bonn', 7) t(owner, town, age);
CREATE TEMP VIEW nests AS SELECT * FROM VALUES (1, array(1, 2), named_struct('f', 1, 'G', named_struct('h', 2, 'i', 3)), map('k', 1, 'j', 2), array(named_struct('f', 1), NULL)), (2, array(NULL, 2), NULL, map('j', 2, 'k', 1), array()), (3, NULL, named_struct('f', NULL, 'G', NULL), NULL, NULL) t(n, a, st, m, ss);

-- Joins
SELECT *, p.owner, o.owner FROM pets p FULL JOIN owners o USING (OWNER);
--> {"columns":["owner: string","id: int","kind: string","age: int","kg: double","town: string","age: int","owner: string","owner: string"],"rows":[[null,"4","dog","7","20.5",null,null,null,null],[null,null,null,null,null,"Bonn","7",null,null],["Ida","1","cat","4","3.5","Oslo","30","Ida","Ida"],["Ida","2","cat","9","5.0","Oslo","30","Ida","Ida"],["Max","3","dog","2",null,"Rome","41","Max","Max"],["Max","5",null,null,"0.5","Rome","41","Max","Max"],["Uma","6","eel","7","1.0",null,null,"Uma",null],["Zoe",null,null,null,null,"Oslo",null,null,"Zoe"]]}
SELECT p.*, o.* FROM pets p RIGHT JOIN owners o USING (owner);
--> {"columns":["owner: string","id: int","kind: string","age: int","kg: double","owner: string","town: string","age: int"],"rows":[["Ida","2","cat","9","5.0","Ida","Oslo","30"],["Ida","1","cat","4","3.5","Ida","Oslo","30"],["Max","5",null,null,"0.5","Max","Rome","41"],["Max","3","dog","2",null,"Max","Rome","41"],[null,null,null,null,null,"Zoe","Oslo",null],[null,null,null,null,null,null,"Bonn","7"]]}
SELECT o.* FROM pets p LEFT JOIN owners o USING (owner) WHERE o.owner IS NULL;
--> {"columns":["owner: string","town: string","age: int"],"rows":[[null,null,null],[null,null,null]]}
SELECT id FROM pets p FULL JOIN owners o USING (owner) ORDER BY o.owner, id, town;
--> {"columns":["id: int"],"rows":[[null],["4"],["6"],["1"],["2"],["3"],["5"],[null]]}
SELECT o.owner, count(*) FROM pets p LEFT JOIN owners o USING (owner) GROUP BY o.owner ORDER BY max(p.owner);
--> {"columns":["owner: string","count(1): bigint"],"rows":[["Ida","2"],["Max","2"],[null,"2"]]}
SELECT owner, o.owner, q.owner FROM pets p FULL JOIN owners o USING (owner) FULL JOIN owners q USING (owner);
--> {"columns":["owner: string","owner: string","owner: string"],"rows":[[null,null,null],[null,null,null],[null,null,null],["Ida","Ida","Ida"],["Ida","Ida","Ida"],["Max","Max","Max"],["Max","Max","Max"],["Uma",null,null],["Zoe","Zoe","Zoe"]]}
SELECT id, q.town FROM pets p JOIN owners o USING (owner) JOIN owners q ON q.owner = o.owner;
--> {"columns":["id: int","town: string"],"rows":[["1","Oslo"],["2","Oslo"],["3","Rome"],["5","Rome"]]}
SELECT o.owner FROM (SELECT * FROM pets p JOIN owners o USING (owner));
--> {"error":"UNRESOLVED_COLUMN"}
SELECT * FROM pets NATURAL FULL JOIN owners;
--> {"columns":["owner: string","age: int","id: int","kind: string","kg: double","town: string"],"rows":[[null,"7","4","dog","20.5",null],[null,"7",null,null,null,"Bonn"],["Ida","4","1","cat","3.5",null],["Ida","9","2","cat","5.0",null],["Max",null,"5",null,"0.5",null],["Ida","30",null,null,null,"Oslo"],["Max","2","3","dog",null,null],["Max","41",null,null,null,"Rome"],["Zoe",null,null,null,null,"Oslo"],["Uma","7","6","eel","1.0",null]]}
SELECT count(*) FROM pets NATURAL JOIN range(2) r(x);
--> {"columns":["count(1): bigint"],"rows":[["12"]]}
SELECT * FROM (SELECT 1 AS k) FULL JOIN (SELECT 1.5 AS k) USING (k);
--> {"columns":["k: decimal(11,1)"],"rows":[["1.5"],["1.0"]]}
SELECT * FROM (SELECT 1 AS k) JOIN (SELECT 1L AS k) USING (k, k);
--> {"columns":["k: int","k: int"],"rows":[["1","1"]]}
SELECT * FROM (SELECT 1 AS k, 2 AS k) JOIN (SELECT 1 AS k) USING (k);
--> {"columns":["k: int","k: int"],"rows":[["1","2"]]}
SELECT age FROM pets JOIN owners USING (owner);
--> {"error":"AMBIGUOUS_REFERENCE"}
SELECT j.id, j.town FROM (pets p JOIN owners o ON p.owner = o.owner) j;
--> {"columns":["id: int","town: string"],"rows":[["1","Oslo"],["2","Oslo"],["3","Rome"],["5","Rome"]]}
SELECT count(*) FROM pets, pets;
--> {"columns":["count(1): bigint"],"rows":[["36"]]}
SELECT pets.id FROM pets, pets;
--> {"error":"AMBIGUOUS_REFERENCE"}
SELECT a.x, b.x FROM VALUES (0.0D), (double('NaN')) a(x) JOIN VALUES (-0.0D), (double('NaN')) b(x) ON a.x = b.x;
--> {"columns":["x: double","x: double"],"rows":[["0.0","-0.0"],["NaN","NaN"]]}
SELECT a.n, b.n FROM nests a JOIN nests b ON a.a = b.a;
--> {"columns":["n: int","n: int"],"rows":[["1","1"],["2","2"]]}
SELECT 1 FROM nests a JOIN nests b USING (m);
--> {"error":"DATATYPE_MISMATCH"}
SELECT 1 FROM pets JOIN owners ON id;
--> {"error":"JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE"}
SELECT 1 FROM pets JOIN owners ON NULL;
--> {"error":"JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE"}
SELECT 1 FROM pets JOIN owners ON max(id) = 1;
--> {"error":"UNSUPPORTED_EXPR_FOR_OPERATOR"}
SELECT 1 FROM pets JOIN owners ON rand() > 0.5;
--> {"error":"INVALID_NON_DETERMINISTIC_EXPRESSIONS"}
SELECT id, town FROM pets p LEFT JOIN owners o ON p.owner = o.owner AND o.age > (SELECT 4 * max(age) FROM pets);
--> {"columns":["id: int","town: string"],"rows":[["1",null],["2",null],["3","Rome"],["4",null],["5","Rome"],["6",null]]}
SELECT /*+ MERGE(p), BROADCAST(owners) */ id FROM pets p JOIN owners USING (owner);
--> {"columns":["id: int"],"rows":[["1"],["2"],["3"],["5"]]}
SELECT o.owner, n FROM owners o, LATERAL (SELECT count(*) AS n FROM pets p WHERE p.owner = o.owner);
--> {"columns":["owner: string","n: bigint"],"rows":[["Ida","2"],["Max","2"],["Zoe","0"],[null,"0"]]}
SELECT o.owner, id FROM owners o LEFT JOIN LATERAL (SELECT id FROM pets p WHERE p.owner = o.owner) ON id > 1;
--> {"columns":["owner: string","id: int"],"rows":[["Ida","2"],["Max","5"],["Max","3"],["Zoe",null],[null,null]]}
SELECT * FROM owners o, LATERAL (SELECT o.*, age + 1 AS next), LATERAL (SELECT next * 2);
--> {"columns":["owner: string","town: string","age: int","owner: string","town: string","age: int","next: int","(outer(__auto_generated_subquery_name.next) * 2): int"],"rows":[["Ida","Oslo","30","Ida","Oslo","30","31","62"],["Max","Rome","41","Max","Rome","41","42","84"],["Zoe","Oslo",null,"Zoe","Oslo",null,null,null],[null,"Bonn","7",null,"Bonn","7","8","16"]]}
SELECT * FROM owners o, (SELECT o.age);
--> {"error":"UNRESOLVED_COLUMN"}

-- Subqueries
SELECT kind FROM pets p GROUP BY kind HAVING EXISTS (SELECT 1 FROM owners o WHERE o.age = max(p.age));
--> {"columns":["kind: string"],"rows":[["dog"],["eel"]]}
SELECT kind, max(age) AS m FROM pets p GROUP BY kind HAVING EXISTS (SELECT 1 FROM owners o WHERE o.age = m);
--> {"columns":["kind: string","m: int"],"rows":[["dog","7"],["eel","7"]]}
SELECT (SELECT max(p.age) FROM owners) FROM pets p;
--> {"error":"UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY"}
SELECT id FROM pets p WHERE EXISTS (SELECT 1 FROM owners o WHERE o.age = max(p.age));
--> {"error":"INVALID_WHERE_CONDITION"}
SELECT id FROM pets WHERE id IN (SELECT '1' UNION SELECT '02');
--> {"columns":["id: int"],"rows":[["1"],["2"]]}
SELECT id FROM pets WHERE kg IN (SELECT id FROM pets);
--> {"columns":["id: int"],"rows":[["2"],["6"]]}
SELECT id FROM pets WHERE id IN (SELECT a FROM nests);
--> {"error":"DATATYPE_MISMATCH"}
SELECT id FROM pets WHERE (id, age) IN (SELECT struct(1, 4));
--> {"error":"DATATYPE_MISMATCH"}
SELECT id FROM pets WHERE struct(id, age) IN (SELECT 1, 4);
--> {"columns":["id: int"],"rows":[["1"]]}
SELECT id FROM pets WHERE struct(id, age) IN (SELECT struct(1, 4));
--> {"error":"DATATYPE_MISMATCH"}
SELECT id, age IN (SELECT age FROM owners) AS known FROM pets;
--> {"columns":["id: int","known: boolean"],"rows":[["1","false"],["2","false"],["3","false"],["4","true"],["5","false"],["6","true"]]}
SELECT (SELECT 1, 2);
--> {"error":"INVALID_SUBQUERY_EXPRESSION"}
SELECT (SELECT id + 1) AS next, (SELECT st.f FROM nests WHERE n = id) AS f FROM pets;
--> {"columns":["next: int","f: int"],"rows":[["2","1"],["3",null],["4",null],["5",null],["6",null],["7",null]]}
SELECT n FROM nests WHERE EXISTS (SELECT 1 FROM pets WHERE id = st.g.h);
--> {"columns":["n: int"],"rows":[["1"]]}
SELECT n FROM nests WHERE EXISTS (SELECT 1 FROM explode(a) WHERE col = 1);
--> {"columns":["n: int"],"rows":[["1"]]}

-- Set operations
SELECT age FROM pets INTERSECT ALL SELECT age FROM pets WHERE id > 3 EXCEPT ALL SELECT 7.0;
--> {"columns":["age: decimal(11,1)"],"rows":[["7.0"],[null]]}
SELECT kind FROM pets EXCEPT SELECT 'cat' EXCEPT SELECT NULL;
--> {"columns":["kind: string"],"rows":[["dog"],["eel"]]}
SELECT id FROM pets UNION ALL SELECT id FROM pets UNION SELECT 9 UNION ALL SELECT 9;
--> {"columns":["id: int"],"rows":[["1"],["2"],["3"],["4"],["5"],["6"],["9"],["9"]]}
SELECT id, id FROM pets WHERE id = 1 UNION ALL SELECT 2, 3;
--> {"columns":["id: int","id: int"],"rows":[["1","1"],["2","3"]]}
SELECT id, id FROM pets INTERSECT SELECT 2, 2;
--> {"columns":["id: int","id: int"],"rows":[["2","2"]]}
SELECT -0.0D UNION SELECT 0.0D;
--> {"columns":["-0.0: double"],"rows":[["0.0"]]}
SELECT array(1), named_struct('a', 1) UNION SELECT array(NULL, 2.5), named_struct('A', 2L);
--> {"columns":["array(1): array<decimal(11,1)>","named_struct(a, 1): struct<a:bigint>"],"rows":[["[1.0]","{1}"],["[null, 2.5]","{2}"]]}
SELECT named_struct('a', 1) UNION ALL SELECT named_struct('b', 2);
--> {"columns":["named_struct(a, 1): struct<a:int>"],"rows":[["{1}"],["{2}"]]}
SELECT 1 AS v UNION ALL SELECT 2.5 UNION ALL SELECT '3';
--> {"columns":["v: double"],"rows":[["1.0"],["2.5"],["3.0"]]}
SELECT true UNION SELECT 1;
--> {"error":"INCOMPATIBLE_COLUMN_TYPE"}
SELECT m FROM nests UNION ALL SELECT map('z', 1L);
--> {"columns":["m: map<string,bigint>"],"rows":[["{k -> 1, j -> 2}"],["{j -> 2, k -> 1}"],[null],["{z -> 1}"]]}
SELECT m FROM nests EXCEPT ALL SELECT m FROM nests;
--> {"error":"UNSUPPORTED_FEATURE"}
SELECT p.id FROM pets p UNION ALL SELECT 9 ORDER BY p.id;
--> {"columns":["id: int"],"rows":[["1"],["2"],["3"],["4"],["5"],["6"],["9"]]}
SELECT id FROM pets UNION ALL SELECT 9 ORDER BY age;
--> {"error":"UNRESOLVED_COLUMN"}

-- WITH
WITH pets AS (SELECT * FROM pets WHERE id < 3), b AS (WITH pets AS (SELECT id + 10 AS id FROM pets) SELECT * FROM pets) SELECT * FROM b, pets;
--> {"columns":["id: int","id: int","kind: string","owner: string","age: int","kg: double"],"rows":[["11","1","cat","Ida","4","3.5"],["12","1","cat","Ida","4","3.5"],["11","2","cat","Ida","9","5.0"],["12","2","cat","Ida","9","5.0"]]}
WITH c AS (SELECT rand() AS r) SELECT a.r = b.r AS same FROM c a, c b;
--> {"columns":["same: boolean"],"rows":[["true"]]}
WITH c AS (SELECT uuid() AS r FROM range(3)) SELECT count(*) FROM c a JOIN c b USING (r);
--> {"columns":["count(1): bigint"],"rows":[["3"]]}
WITH c(a) AS (SELECT 1, 2) SELECT * FROM c;
--> {"error":"ASSIGNMENT_ARITY_MISMATCH"}
WITH c AS (SELECT nope) SELECT 1;
--> {"error":"UNRESOLVED_COLUMN"}
SELECT id, (WITH c AS (SELECT age FROM owners o WHERE o.owner = p.owner) SELECT max(age) FROM c) AS m FROM pets p;
--> {"columns":["id: int","m: int"],"rows":[["1","30"],["2","30"],["3","41"],["4",null],["5","41"],["6",null]]}
WITH RECURSIVE r(n, path) AS (SELECT 1, array(1) UNION ALL SELECT id, array_append(path, id) FROM r JOIN pets ON id = n * 2 OR id = n * 2 + 1) SELECT * FROM r;
--> {"columns":["n: int","path: array<int>"],"rows":[["1","[1]"],["2","[1, 2]"],["3","[1, 3]"],["4","[1, 2, 4]"],["5","[1, 2, 5]"],["6","[1, 3, 6]"]]}
WITH RECURSIVE r AS (SELECT 1 AS n UNION ALL SELECT n + 1 FROM r WHERE n < 3), s AS (SELECT a.n * b.n AS p FROM r a, r b) SELECT sum(p) FROM s;
--> {"columns":["sum(p): bigint"],"rows":[["36"]]}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT * FROM r LIMIT 3;
--> {"columns":["n: int"],"rows":[["1"],["2"],["3"]]}
WITH RECURSIVE r(n) MAX RECURSION LEVEL 3 AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 5) SELECT * FROM r;
--> {"error":"RECURSION_LEVEL_LIMIT_EXCEEDED"}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT 2 UNION ALL SELECT n + 2 FROM r WHERE n < 3) SELECT * FROM r;
--> {"columns":["n: int"],"rows":[["1"],["2"],["3"],["4"]]}
WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT n + 1 FROM r WHERE n < 3) SELECT * FROM r;
--> {"error":"UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE"}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1L FROM r WHERE n < 3) SELECT * FROM r;
--> {"error":"CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE"}
WITH RECURSIVE r(n) AS (SELECT 1L UNION ALL SELECT int(n) + 1 FROM r WHERE n < 3) SELECT * FROM r;
--> {"columns":["n: bigint"],"rows":[["1"],["2"],["3"]]}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT max(n) FROM r) SELECT * FROM r;
--> {"error":"INVALID_RECURSIVE_REFERENCE"}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT a.n FROM r a, r b WHERE false) SELECT * FROM r;
--> {"columns":["n: int"],"rows":[["1"]]}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT id FROM pets LEFT JOIN r ON false WHERE false) SELECT * FROM r;
--> {"error":"INVALID_RECURSIVE_REFERENCE"}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT id FROM pets WHERE id - 1 IN (SELECT n FROM r)) SELECT * FROM r;
--> {"columns":["n: int"],"rows":[["1"],["2"],["3"],["4"],["5"],["6"]]}
WITH RECURSIVE r(n) AS (SELECT n FROM r UNION ALL SELECT 1) SELECT * FROM r;
--> {"error":"INVALID_RECURSIVE_CTE"}
WITH RECURSIVE r(n) AS (SELECT n FROM r) SELECT * FROM r;
--> {"error":"INVALID_RECURSIVE_CTE"}

-- Generators
SELECT * FROM range(3) a, range(10, 0, -4) b(x), range('1', 2.5, 1, 2);
--> {"columns":["id: bigint","x: bigint","id: bigint"],"rows":[["0","10","1"],["0","6","1"],["0","2","1"],["1","10","1"],["1","6","1"],["1","2","1"],["2","10","1"],["2","6","1"],["2","2","1"]]}
SELECT range.id FROM range(1);
--> {"error":"UNRESOLVED_COLUMN"}
SELECT * FROM range(1, 5, 0);
--> {"error":"FAILED_FUNCTION_CALL"}
SELECT * FROM range();
--> {"error":"WRONG_NUM_ARGS"}
SELECT * FROM range(NULL);
--> {"error":"UNEXPECTED_INPUT_TYPE"}
SELECT * FROM range(array(1));
--> {"error":"UNEXPECTED_INPUT_TYPE"}
SELECT * FROM range(1) t(a, b);
--> {"error":"NUM_TABLE_VALUE_ALIASES_MISMATCH"}
SELECT * FROM nothing(1);
--> {"error":"UNRESOLVABLE_TABLE_VALUED_FUNCTION"}
SELECT * FROM upper('a');
--> {"error":"NOT_A_TABLE_FUNCTION"}
SELECT * FROM posexplode(collection => array(5, 6)) t(p, v), explode_outer(array()), stack(2, 1, 2);
--> {"columns":["p: int","v: int","col: void","col0: int"],"rows":[["0","5",null,"1"],["0","5",null,"2"],["1","6",null,"1"],["1","6",null,"2"]]}
SELECT n, x FROM nests LEFT JOIN LATERAL explode(a) e(x);
--> {"columns":["n: int","x: int"],"rows":[["1","1"],["1","2"],["2",null],["2","2"]]}
--! {"columns":["n: int","x: int"],"rows":[["1","1"],["1","2"],["2",null],["2","2"],["3",null]]}
SELECT n, x FROM nests LEFT JOIN LATERAL explode(a) e(x) ON x > 1;
--> {"columns":["n: int","x: int"],"rows":[["1","2"],["2","2"],["3",null]]}
SELECT n, x FROM nests, LATERAL explode(m) e(x);
--> {"error":"NUM_TABLE_VALUE_ALIASES_MISMATCH"}
SELECT n, r.id FROM nests, LATERAL range(n) r;
--> {"error":"NON_FOLDABLE_ARGUMENT"}
SELECT n, e.col, f.key FROM nests LATERAL VIEW explode(a) e LATERAL VIEW OUTER explode(m) f;
--> {"columns":["n: int","col: int","key: string"],"rows":[["1","1","k"],["1","1","j"],["1","2","k"],["1","2","j"],["2",null,"j"],["2",null,"k"],["2","2","j"],["2","2","k"]]}
SELECT n FROM nests LATERAL VIEW upper('a') e AS x;
--> {"error":"UNSUPPORTED_GENERATOR"}
SELECT n FROM nests LATERAL VIEW explode(a) e AS x, y;
--> {"error":"UDTF_ALIAS_NUMBER_MISMATCH"}
SELECT explode(m) AS x FROM nests;
--> {"error":"UDTF_ALIAS_NUMBER_MISMATCH"}
SELECT explode(a) AS x, count(*) FROM nests GROUP BY a;
--> {"columns":["x: int","count(1): bigint"],"rows":[["1","1"],["2","1"],[null,"1"],["2","1"]]}
SELECT explode(a) AS x, count(*) FROM nests GROUP BY x;
--> {"error":"UNRESOLVED_COLUMN"}
SELECT explode(array(min(n), max(n))) FROM nests;
--> {"columns":["col: int"],"rows":[["1"],["3"]]}
SELECT DISTINCT explode(a) AS x FROM nests ORDER BY x;
--> {"columns":["x: int"],"rows":[[null],["1"],["2"]]}
SELECT explode(a) AS x FROM nests ORDER BY n DESC, x;
--> {"columns":["x: int"],"rows":[[null],["2"],["1"],["2"]]}
SELECT explode(explode(array(a))) FROM nests;
--> {"error":"UNSUPPORTED_GENERATOR"}
SELECT sum(explode(a)) FROM nests;
--> {"error":"UNSUPPORTED_GENERATOR"}
SELECT n FROM nests WHERE explode(a) = 1;
--> {"error":"UNSUPPORTED_GENERATOR"}
SELECT CAST(explode(a) AS STRING) FROM nests;
--> {"error":"UNSUPPORTED_GENERATOR"}
SELECT inline_outer(ss), json_tuple('{"a":1}', 'a', 'b') FROM nests;
--> {"columns":["f: int","c0: string","c1: string"],"rows":[["1","1",null],[null,"1",null],[null,"1",null],[null,"1",null]]}
