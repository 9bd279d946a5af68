CREATE TEMP VIEW pets AS SELECT * FROM VALUES (1, 'cat', 'Ida', 4, 3.5D), (2, 'cat', 'Ida', 9, 5.0D), (3, 'dog', 'Max', 2, NULL), (4, 'dog', NULL, 7, 20.5D), (5, NULL, 'Max', NULL, 0.5D), (6, 'eel', 'Uma', 7, 1.0D) t(id, kind, owner, age, kg);
CREATE TEMP VIEW owners AS SELECT * FROM VALUES ('Ida', 'Oslo', 30), ('Max', 'Rome', 41), ('Zoe', 'Oslo', NULL), (NULL, 'Bonn', 7) t(owner, town, age);
CREATE TEMP VIEW nests AS SELECT * FROM VALUES (1, array(1, 2), named_struct('f', 1, 'G', named_struct('h', 2, 'i', 3)), map('k', 1, 'j', 2), array(named_struct('f', 1), NULL)), (2, array(NULL, 2), NULL, map('j', 2, 'k', 1), array()), (3, NULL, named_struct('f', NULL, 'G', NULL), NULL, NULL) t(n, a, st, m, ss);

SELECT id, sum(age) OVER (ORDER BY id RANGE 1 PRECEDING), count(*) OVER (), lag(age) OVER (ORDER BY id DESC), lead(age, 2) IGNORE NULLS OVER w, nth_value(age, 2) IGNORE NULLS OVER w, cume_dist() OVER w, ntile(2) OVER w, dense_rank() OVER (PARTITION BY kind, owner ORDER BY age NULLS LAST), sum(age) FILTER (WHERE id > 1) OVER w FROM pets WINDOW w AS (ORDER BY id);
--> {"columns":["id: int","sum(age) OVER (ORDER BY id ASC NULLS FIRST RANGE BETWEEN 1 PRECEDING AND CURRENT ROW): bigint","count(1) OVER (ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING): bigint","lag(age, 1, NULL) OVER (ORDER BY id DESC NULLS LAST ROWS BETWEEN -1 FOLLOWING AND -1 FOLLOWING): int","lead(age, 2, NULL) OVER (ORDER BY id ASC NULLS FIRST ROWS BETWEEN 2 FOLLOWING AND 2 FOLLOWING): int","nth_value(age, 2) ignore nulls OVER (ORDER BY id ASC NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): int","cume_dist() OVER (ORDER BY id ASC NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): double","ntile(2) OVER (ORDER BY id ASC NULLS FIRST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): int","DENSE_RANK() OVER (PARTITION BY kind, owner ORDER BY age ASC NULLS LAST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): int","sum(age) FILTER (WHERE (id > 1)) OVER (ORDER BY id ASC NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): bigint"],"rows":[["5","7","6","7",null,"9","0.8333333333333334","2","1","18"],["1","4","6","9","2",null,"0.16666666666666666","1","1",null],["2","13","6","2","7","9","0.3333333333333333","1","2","9"],["4","9","6",null,null,"9","0.6666666666666666","2","1","18"],["3","11","6","7","7","9","0.5","1","1","11"],["6","7","6",null,null,"9","1.0","2","1","25"]]}
SELECT id, count(*) OVER (ORDER BY kg DESC RANGE BETWEEN 1.5 PRECEDING AND 3 PRECEDING) AS a FROM pets;
--> {"error":"DATATYPE_MISMATCH"}
SELECT id, count(*) OVER (ORDER BY kg DESC RANGE BETWEEN 2 PRECEDING AND 1 FOLLOWING) AS a, count(*) OVER (ORDER BY age RANGE BETWEEN CURRENT ROW AND 2.9 FOLLOWING) AS b, count(*) OVER (ORDER BY CAST(kg AS DECIMAL(4, 1)) RANGE 0.5 PRECEDING) AS c FROM pets;
--> {"columns":["id: int","a: bigint","b: bigint","c: bigint"],"rows":[["3","1","2","1"],["5","2","1","1"],["6","2","3","2"],["1","2","1","1"],["2","1","1","1"],["4","1","3","1"]]}
SELECT id, sum(id) OVER (ORDER BY id ROWS BETWEEN -1 FOLLOWING AND 1 + 1 FOLLOWING) AS a, sum(id) OVER (ORDER BY id ROWS BETWEEN 3 PRECEDING AND 2 PRECEDING) AS b, sum(id) OVER (ORDER BY id ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS c, sum(id) OVER (ORDER BY kind, age RANGE CURRENT ROW) AS d FROM pets;
--> {"columns":["id: int","a: bigint","b: bigint","c: bigint","d: bigint"],"rows":[["5","15","5","11","5"],["1","6",null,"21","1"],["2","10",null,"20","2"],["3","14","1","18","3"],["4","18","3","15","4"],["6","11","7","6","6"]]}
SELECT id, count(*) OVER (ORDER BY d RANGE INTERVAL 1 MONTH PRECEDING) AS a, count(*) OVER (ORDER BY t DESC RANGE BETWEEN INTERVAL 480 HOURS PRECEDING AND INTERVAL 1 HOUR FOLLOWING) AS b, count(*) OVER (ORDER BY t RANGE INTERVAL 1 YEAR PRECEDING) AS c, count(*) OVER (ORDER BY t - t RANGE INTERVAL 1 DAY PRECEDING) AS e FROM (SELECT id, date_add(DATE '2024-01-31', age * 10) AS d, timestamp(d) AS t FROM pets);
--> {"columns":["id: int","a: bigint","b: bigint","c: bigint","e: bigint"],"rows":[["5","1","1","1","1"],["3","1","2","1","5"],["1","2","1","2","5"],["4","3","3","4","5"],["6","3","3","4","5"],["2","3","1","5","5"]]}
SELECT x, count(*) OVER (ORDER BY x RANGE BETWEEN 10 PRECEDING AND 10 FOLLOWING) AS n FROM VALUES (100Y), (110Y), (-100Y) t(x);
--> {"columns":["x: tinyint","n: bigint"],"rows":[["-100","1"],["100","2"],["110","2"]]}
SELECT x, count(*) OVER (PARTITION BY x) AS n, rank() OVER (ORDER BY x) AS r FROM VALUES (-0.0D), (0.0D), (double('NaN')), (double('NaN')) t(x);
--> {"columns":["x: double","n: bigint","r: int"],"rows":[["-0.0","2","1"],["0.0","2","1"],["NaN","2","3"],["NaN","2","3"]]}
SELECT n, rank() OVER (ORDER BY a) AS r, count(*) OVER (PARTITION BY st) AS c FROM nests;
--> {"columns":["n: int","r: int","c: bigint"],"rows":[["2","2","1"],["3","1","1"],["1","3","1"]]}
SELECT id, sum(rank() OVER (ORDER BY age)) OVER (PARTITION BY kind) AS s FROM pets;
--> {"columns":["id: int","s: bigint"],"rows":[["5","1"],["1","9"],["2","9"],["3","6"],["4","6"],["6","4"]]}
SELECT id, sum(age) OVER b AS s FROM pets WINDOW a AS (PARTITION BY kind), b AS a;
--> {"columns":["id: int","s: bigint"],"rows":[["5",null],["1","13"],["2","13"],["3","9"],["4","9"],["6","7"]]}
SELECT id, sum(age) OVER W AS s FROM pets WINDOW w AS (PARTITION BY kind);
--> {"error":"MISSING_WINDOW_SPECIFICATION"}
--! {"columns":["id: int","s: bigint"],"rows":[["1","13"],["2","13"],["3","9"],["4","9"],["5",null],["6","7"]]}
SELECT DISTINCT kind, max(age) OVER (PARTITION BY kind) AS m FROM pets;
--> {"columns":["kind: string","m: int"],"rows":[[null,null],["cat","9"],["dog","7"],["eel","7"]]}
SELECT id, row_number() OVER (ORDER BY 1, id DESC) AS r FROM pets;
--> {"columns":["id: int","r: int"],"rows":[["6","1"],["5","2"],["4","3"],["3","4"],["2","5"],["1","6"]]}
SELECT id, rank() OVER (ORDER BY id ROWS UNBOUNDED PRECEDING) AS r FROM pets;
--> {"columns":["id: int","r: int"],"rows":[["1","1"],["2","2"],["3","3"],["4","4"],["5","5"],["6","6"]]}
SELECT n, explode(a) AS x, count(*) OVER () AS c FROM nests;
--> {"columns":["n: int","x: int","c: bigint"],"rows":[["1","1","4"],["1","2","4"],["2",null,"4"],["2","2","4"]]}
SELECT explode(collect_list(n) OVER (ORDER BY n)) AS x FROM nests;
--> {"error":"INTERNAL_ERROR"}
--! {"columns":["x: int"],"rows":[["1"],["1"],["2"],["1"],["2"],["3"]]}
SELECT id FROM pets QUALIFY row_number() OVER (PARTITION BY kind ORDER BY id DESC) = 1;
--> {"columns":["id: int"],"rows":[["5"],["2"],["4"],["6"]]}
SELECT id, rank() OVER (ORDER BY age) AS r FROM pets QUALIFY r > 3 AND kg > 2 ORDER BY kg;
--> {"columns":["id: int","r: int"],"rows":[["2","6"],["4","4"]]}
SELECT id, rank() OVER (ORDER BY id) AS age FROM pets QUALIFY age = 2;
--> {"columns":["id: int","age: int"],"rows":[["2","2"]]}
SELECT kind, sum(age) AS s FROM pets GROUP BY kind QUALIFY rank() OVER (ORDER BY s DESC) = 1;
--> {"columns":["kind: string","s: bigint"],"rows":[["cat","13"]]}
SELECT kind FROM pets GROUP BY kind QUALIFY rank() OVER (ORDER BY sum(age) DESC) = 1;
--> {"error":"UNRESOLVED_COLUMN"}
--! {"columns":["kind: string"],"rows":[["cat"]]}
SELECT kind, rank() OVER (ORDER BY kind) AS r FROM pets GROUP BY kind QUALIFY count(*) > 1;
--> {"error":"QUALIFY_AGGREGATE_NOT_ALLOWED"}
--! {"columns":["kind: string","r: int"],"rows":[["cat","2"],["dog","3"]]}
SELECT id FROM pets QUALIFY id = 1;
--> {"error":"QUALIFY_REQUIRES_WINDOW_FUNCTION"}
SELECT kind, sum(age) OVER () FROM pets GROUP BY kind;
--> {"error":"MISSING_AGGREGATION"}
SELECT count(*), rank() OVER (ORDER BY age) FROM pets;
--> {"error":"MISSING_GROUP_BY"}
SELECT sum(rank() OVER (ORDER BY id)) FROM pets;
--> {"error":"_LEGACY_ERROR_TEMP_1031"}
SELECT upper(kind) OVER () FROM pets;
--> {"error":"UNSUPPORTED_EXPR_FOR_WINDOW"}
SELECT count(*) OVER (PARTITION BY m) FROM nests;
--> {"error":"EXPRESSION_TYPE_IS_NOT_ORDERABLE"}
SELECT count(*) OVER (ORDER BY m) FROM nests;
--> {"error":"DATATYPE_MISMATCH"}
SELECT rank() OVER (ORDER BY id ROWS 1 PRECEDING) FROM pets;
--> {"error":"_LEGACY_ERROR_TEMP_1036"}
SELECT lag(id) OVER (ORDER BY id ROWS 1 PRECEDING) FROM pets;
--> {"error":"_LEGACY_ERROR_TEMP_1035"}
SELECT sum(id) OVER (RANGE 1 PRECEDING) FROM pets;
--> {"error":"DATATYPE_MISMATCH"}
SELECT sum(id) OVER (ORDER BY kind RANGE 1 PRECEDING) FROM pets;
--> {"error":"DATATYPE_MISMATCH"}
SELECT sum(id) OVER (ORDER BY id, age RANGE 1 PRECEDING) FROM pets;
--> {"error":"DATATYPE_MISMATCH"}
SELECT sum(id) OVER (ORDER BY id RANGE INTERVAL 1 DAY PRECEDING) FROM pets;
--> {"columns":["sum(id) OVER (ORDER BY id ASC NULLS FIRST RANGE BETWEEN (- INTERVAL '1' DAY) FOLLOWING AND CURRENT ROW): bigint"],"rows":[["1"],["3"],["5"],["7"],["9"],["11"]]}
--! {"error":"DATATYPE_MISMATCH"}
SELECT sum(id) OVER (ORDER BY id ROWS 1.5 PRECEDING) FROM pets;
--> {"error":"DATATYPE_MISMATCH"}
SELECT sum(id) OVER (ORDER BY id ROWS age PRECEDING) FROM pets;
--> {"error":"INVALID_SQL_SYNTAX"}
SELECT sum(id) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND 1 PRECEDING) FROM pets;
--> {"error":"DATATYPE_MISMATCH"}
SELECT id, sum(id) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND CURRENT ROW) AS s FROM pets;
--> {"columns":["id: int","s: bigint"],"rows":[["1",null],["2",null],["3",null],["4",null],["5",null],["6",null]]}
SELECT id, sum(id) OVER (ORDER BY id ROWS BETWEEN CURRENT ROW AND 1 PRECEDING) AS s FROM pets;
--> {"columns":["id: int","s: bigint"],"rows":[["1",null],["2",null],["3",null],["4",null],["5",null],["6",null]]}
SELECT sum(id) OVER (ORDER BY id ROWS BETWEEN UNBOUNDED FOLLOWING AND CURRENT ROW) FROM pets;
--> {"error":"DATATYPE_MISMATCH"}
SELECT sum(id) OVER w FROM pets;
--> {"error":"MISSING_WINDOW_SPECIFICATION"}
SELECT 1 FROM pets p JOIN owners o ON rank() OVER (ORDER BY id) = 1;
--> {"error":"UNSUPPORTED_EXPR_FOR_OPERATOR"}
SELECT 1 FROM pets GROUP BY rank() OVER (ORDER BY id);
--> {"error":"UNSUPPORTED_EXPR_FOR_OPERATOR"}
SELECT id, -age AS age FROM pets QUALIFY rank() OVER (ORDER BY age DESC) = 1;
--> {"columns":["id: int","age: int"],"rows":[["2","-9"]]}
SELECT id, sum(id) OVER (ORDER BY id ROWS BETWEEN 0 PRECEDING AND CURRENT ROW) AS a, sum(id) OVER (ORDER BY age RANGE BETWEEN 0 FOLLOWING AND 2 FOLLOWING) AS b, sum(id) OVER (ORDER BY id RANGE BETWEEN 1 FOLLOWING AND CURRENT ROW) AS c FROM pets;
--> {"columns":["id: int","a: bigint","b: bigint","c: bigint"],"rows":[["5","5","5",null],["3","3","4",null],["1","1","1",null],["4","4","12",null],["6","6","12",null],["2","2","2",null]]}
SELECT x FROM VALUES (1.0D), (-0.0D), (double('NaN')), (NULL) t(x) ORDER BY x;
--> {"columns":["x: double"],"rows":[[null],["-0.0"],["1.0"],["NaN"]]}
