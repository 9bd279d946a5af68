CREATE TEMP VIEW pets AS SELECT * FROM VALUES (1, 'cat', 'Ida', 4, 3.5D), (2, 'cat', 'Ida', 9, 5.0D), (3, 'dog', 'Max', 2, NULL), (4, 'dog', NULL, 7, 20.5D), (5, NULL, 'Max', NULL, 0.5D), (6, 'eel', 'Uma', 7, 1.0D) t(id, kind, owner, age, kg);
CREATE TEMP VIEW owners AS SELECT * FROM VALUES ('Ida', 'Oslo', 30), ('Max', 'Rome', 41), ('Zoe', 'Oslo', NULL), (NULL, 'Bonn', 7) t(owner, town, age);
CREATE TEMP VIEW nests AS SELECT * FROM VALUES (1, array(1, 2), named_struct('f', 1, 'G', named_struct('h', 2, 'i', 3)), map('k', 1, 'j', 2), array(named_struct('f', 1), NULL)), (2, array(NULL, 2), NULL, map('j', 2, 'k', 1), array()), (3, NULL, named_struct('f', NULL, 'G', NULL), NULL, NULL) t(n, a, st, m, ss);

-- Columns' names
SELECT st.f + 1, nests.N + 1, st.g.H, ST.F, m.k, ss.f, st['f'], size(ss.f), m.k + 1, CAST(st.f AS STRING), CAST(CAST(n AS LONG) AS STRING), nests.st.f, ss['f'] FROM nests;
--> {"columns":["(st.f + 1): int","(N + 1): int","H: int","F: int","k: int","f: array<int>","st.f: int","size(ss.f): int","(m[k] + 1): int","CAST(st.f AS STRING): string","CAST(CAST(n AS BIGINT) AS STRING): string","f: int","ss.f: array<int>"],"rows":[["2","2","2","1","1","[1, null]","1","2","2","1","1","1","[1, null]"],[null,"3",null,null,"1","[]",null,"0","2",null,"2",null,"[]"],[null,"4",null,null,null,null,null,null,null,null,"3",null,null]]}
SELECT transform(a, x -> x + n), aggregate(a, 0, (p, q) -> p + q), transform(ss, N -> n.f), transform(a, x -> transform(a, x -> x)) FROM nests;
--> {"columns":["transform(a, lambdafunction((namedlambdavariable() + n), namedlambdavariable())): array<int>","aggregate(a, 0, lambdafunction((namedlambdavariable() + namedlambdavariable()), namedlambdavariable(), namedlambdavariable()), lambdafunction(namedlambdavariable(), namedlambdavariable())): int","transform(ss, lambdafunction(namedlambdavariable().f, namedlambdavariable())): array<int>","transform(a, lambdafunction(transform(a, lambdafunction(namedlambdavariable(), namedlambdavariable())), namedlambdavariable())): array<array<int>>"],"rows":[["[2, 3]","3","[1, null]","[[1, 2], [1, 2]]"],["[null, 4]",null,"[]","[[null, 2], [null, 2]]"],[null,null,null,null]]}
SELECT x'0A', 1.0F, -1, 1e10, INTERVAL 1 DAY 2 HOURS, INTERVAL '1-2' YEAR TO MONTH, TIMESTAMP '2020-01-01 00:00:00.5', TIMESTAMP_NTZ '2020-01-01 01:00:00', 1Y, 0.10, '';
--> {"columns":["X'0A': binary","1.0: float","-1: int","1.0E10: double","INTERVAL '1 02' DAY TO HOUR: interval day to hour","INTERVAL '1-2' YEAR TO MONTH: interval year to month","TIMESTAMP '2020-01-01 00:00:00.5': timestamp","TIMESTAMP_NTZ '2020-01-01 01:00:00': timestamp_ntz","1: tinyint","0.10: decimal(2,2)",": string"],"rows":[["0A","1.0","-1","1.0E10","INTERVAL '1 02' DAY TO HOUR","INTERVAL '1-2' YEAR TO MONTH","2020-01-01 00:00:00.5","2020-01-01 01:00:00","1","0.10",""]]}
SELECT (n, m.k), struct(n AS x, 1), struct(st.f, m.k, CAST(n AS LONG)), n AS z, z + 1, z, int(n), string(n + 1) FROM nests;
--> {"columns":["named_struct(n, n, k, m[k]): struct<n:int,k:int>","struct(n AS x, 1): struct<x:int,col2:int>","struct(st.f, m[k], CAST(n AS BIGINT)): struct<f:int,k:int,col3:bigint>","z: int","(lateralAliasReference(z) + 1): int","z: int","n: int","(n + 1): string"],"rows":[["{1, 1}","{1, 1}","{1, 1, 1}","1","2","1","1","2"],["{2, 1}","{2, 1}","{null, 1, 2}","2","3","2","2","3"],["{3, null}","{3, 1}","{null, null, 3}","3","4","3","3","4"]]}
SELECT n IN (SELECT 1), EXISTS (SELECT 1 FROM pets WHERE id = n), (SELECT max(id) FROM pets WHERE id = n), (n, n) IN (SELECT 1, 1), n NOT IN (SELECT id FROM pets WHERE age > n) FROM nests;
--> {"columns":["(n IN (listquery())): boolean","exists(n): boolean","scalarsubquery(n): int","(named_struct('n', n, 'n', n) IN (listquery())): boolean","(NOT (n IN (listquery(n)))): boolean"],"rows":[["true","true","1","true","false"],["false","true","2","false","false"],["false","true","3","false","true"]]}
SELECT first(id) IGNORE NULLS, percentile_cont(0.5) WITHIN GROUP (ORDER BY age DESC), listagg(DISTINCT kind) WITHIN GROUP (ORDER BY kind), count(DISTINCT kind, owner), count(DISTINCT *), sum(DISTINCT age) FILTER (WHERE id > 0), mode() WITHIN GROUP (ORDER BY age) FROM pets WHERE id = 1;
--> {"error":"UNNAMED"}
--! {"columns":["first(id): int","percentile_cont(0.5) WITHIN GROUP (ORDER BY age DESC): double","listagg(DISTINCT kind, NULL) WITHIN GROUP (ORDER BY kind ASC NULLS FIRST): string","count(DISTINCT kind, owner): bigint","count(DISTINCT id, kind, owner, age, kg): bigint","sum(DISTINCT age) FILTER (WHERE (id > 0)): bigint","mode() WITHIN GROUP (ORDER BY age DESC): int"],"rows":[["1","4.0","cat","1","1","4","4"]]}
SELECT current_date = current_date(), current_timestamp IS NULL;
--> {"columns":["(current_date() = current_date()): boolean","(current_timestamp() IS NULL): boolean"],"rows":[["true","false"]]}
SELECT current_date, user FROM (SELECT 1 AS current_date, 2 AS user);
--> {"columns":["current_date: int","user: int"],"rows":[["1","2"]]}
SELECT ID, CAST(Id AS STRING) FROM (SELECT iD FROM pets WHERE id = 1);
--> {"columns":["ID: int","Id: string"],"rows":[["1","1"]]}
SELECT id FROM (SELECT id, id FROM pets);
--> {"columns":["id: int"],"rows":[["1"],["2"],["3"],["4"],["5"],["6"]]}
SELECT id FROM (SELECT id, id AS id FROM pets);
--> {"error":"AMBIGUOUS_REFERENCE"}
SELECT p.id FROM (SELECT * FROM pets p);
--> {"error":"UNRESOLVED_COLUMN"}
SELECT st.st FROM (SELECT named_struct('st', 1) AS st) st;
--> {"columns":["st: struct<st:int>"],"rows":[["{1}"]]}
SELECT s.a FROM (SELECT named_struct('a', 1, 'A', 2) AS s);
--> {"error":"AMBIGUOUS_REFERENCE_TO_FIELDS"}
SELECT a.b FROM nests;
--> {"error":"DATATYPE_MISMATCH"}
SELECT nope;
--> {"error":"UNRESOLVED_COLUMN"}

-- Stars
SELECT st.*, nests.st.g.* FROM nests;
--> {"columns":["f: int","G: struct<h:int,i:int>","h: int","i: int"],"rows":[["1","{2, 3}","2","3"],[null,null,null,null],[null,null,null,null]]}
SELECT * EXCEPT (a, m, ss, st.g.h) FROM nests;
--> {"columns":["n: int","st: struct<f:int,G:struct<i:int>>"],"rows":[["1","{1, {3}}"],["2","{null, {null}}"],["3","{null, {null}}"]]}
SELECT st.* EXCEPT (g), nests.* EXCEPT (a, st, m, ss) FROM nests;
--> {"columns":["f: int","n: int"],"rows":[["1","1"],[null,"2"],[null,"3"]]}
SELECT * EXCEPT (n, N) FROM nests;
--> {"columns":["a: array<int>","st: struct<f:int,G:struct<h:int,i:int>>","m: map<string,int>","ss: array<struct<f:int>>"],"rows":[["[1, 2]","{1, {2, 3}}","{k -> 1, j -> 2}","[{1}, null]"],["[null, 2]",null,"{j -> 2, k -> 1}","[]"],[null,"{null, null}",null,null]]}
SELECT * EXCEPT (st, st.f) FROM nests;
--> {"error":"EXCEPT_OVERLAPPING_COLUMNS"}
SELECT * EXCEPT (nope) FROM nests;
--> {"error":"UNRESOLVED_COLUMN"}
SELECT * EXCEPT (n.x) FROM nests;
--> {"error":"INVALID_EXTRACT_BASE_FIELD_TYPE"}
SELECT * EXCEPT (st.x) FROM nests;
--> {"error":"FIELD_NOT_FOUND"}
SELECT struct(*), concat_ws('-', o.*), array(* EXCEPT (age)) FROM owners o;
--> {"columns":["struct(owner, town, age): struct<owner:string,town:string,age:int>","concat_ws(-, owner, town, age): string","array(owner, town): array<string>"],"rows":[["{Ida, Oslo, 30}","Ida-Oslo-30","[Ida, Oslo]"],["{Max, Rome, 41}","Max-Rome-41","[Max, Rome]"],["{Zoe, Oslo, null}","Zoe-Oslo","[Zoe, Oslo]"],["{null, Bonn, 7}","Bonn-7","[null, Bonn]"]]}
SELECT n.* FROM nests;
--> {"error":"_LEGACY_ERROR_TEMP_1050"}
SELECT count(pets.*) FROM pets;
--> {"error":"INVALID_USAGE_OF_STAR_WITH_TABLE_IDENTIFIER_IN_COUNT"}
SELECT * + 1 FROM (SELECT 1);
--> {"error":"INVALID_USAGE_OF_STAR_OR_REGEX"}
SELECT CAST(* AS INT) FROM (SELECT 1);
--> {"error":"INVALID_USAGE_OF_STAR_OR_REGEX"}
SELECT id FROM pets WHERE 7 IN (* EXCEPT (kind, owner));
--> {"columns":["id: int"],"rows":[["4"],["6"]]}
SELECT * FROM pets p(a, b);
--> {"error":"ASSIGNMENT_ARITY_MISMATCH"}
SELECT b FROM owners o(a, b, c);
--> {"columns":["b: string"],"rows":[["Oslo"],["Rome"],["Oslo"],["Bonn"]]}

-- Aliases in the same select list
SELECT id + 1 AS a, a * a AS b, a + b AS c, named_struct('v', c) AS s, s.v FROM pets;
--> {"columns":["a: int","b: int","c: int","s: struct<v:int>","v: int"],"rows":[["2","4","6","{6}","6"],["3","9","12","{12}","12"],["4","16","20","{20}","20"],["5","25","30","{30}","30"],["6","36","42","{42}","42"],["7","49","56","{56}","56"]]}
SELECT age + 1 AS id, id AS same FROM pets;
--> {"columns":["id: int","same: int"],"rows":[["5","1"],["10","2"],["3","3"],["8","4"],[null,"5"],["8","6"]]}
SELECT 1 AS a, 2 AS a, a + 1;
--> {"error":"AMBIGUOUS_LATERAL_COLUMN_ALIAS"}
SELECT a + 1, 1 AS a;
--> {"error":"UNRESOLVED_COLUMN"}
SELECT kind AS k, sum(age) AS total, total / count(*) AS mean, upper(k) FROM pets GROUP BY kind HAVING mean > 4;
--> {"columns":["k: string","total: bigint","mean: double","upper(lateralAliasReference(k)): string"],"rows":[["cat","13","6.5","CAT"],["dog","9","4.5","DOG"],["eel","7","7.0","EEL"]]}
SELECT id AS x, max(x) FROM pets GROUP BY id;
--> {"error":"UNSUPPORTED_FEATURE"}
SELECT id AS x, sum(x) OVER () FROM pets;
--> {"error":"UNSUPPORTED_FEATURE"}
SELECT row_number() OVER (ORDER BY id) AS r, r * 2 AS d FROM pets ORDER BY d DESC;
--> {"columns":["r: int","d: int"],"rows":[["6","12"],["5","10"],["4","8"],["3","6"],["2","4"],["1","2"]]}
SELECT age + 1 AS x, x + 1 AS y, count(*) FROM pets GROUP BY x, y;
--> {"error":"UNSUPPORTED_FEATURE"}
SELECT age + 1 AS x, x + 1 AS y, count(*) FROM pets GROUP BY ALL;
--> {"error":"UNSUPPORTED_FEATURE"}
SELECT age + 1 AS x, x + 1 AS y, count(*) FROM pets GROUP BY 1;
--> {"columns":["x: int","y: int","count(1): bigint"],"rows":[["5","6","1"],["10","11","1"],["3","4","1"],["8","9","2"],[null,null,"1"]]}
SELECT rand() AS r, r = r AS same FROM pets WHERE false;
--> {"columns":["r: double","same: boolean"],"rows":[]}
SELECT array(id, 0) AS xs, explode(xs) AS x, x + 1 FROM pets WHERE id = 2;
--> {"error":"INTERNAL_ERROR"}
--! {"columns":["xs: array<int>","x: int","(x + 1): int"],"rows":[["[2, 0]","2","3"],["[2, 0]","0","1"]]}
SELECT id + 1 AS x, (SELECT max(age) FROM owners WHERE age > x) FROM pets;
--> {"error":"UNRESOLVED_COLUMN"}
--! {"columns":["x: int","scalarsubquery(lateralAliasReference(x)): int"],"rows":[["2","41"],["3","41"],["4","41"],["5","41"],["6","41"],["7","41"]]}

-- Sorting
SELECT kind FROM pets ORDER BY pets.age DESC NULLS FIRST, id;
--> {"columns":["kind: string"],"rows":[[null],["cat"],["dog"],["eel"],["cat"],["dog"]]}
SELECT DISTINCT kind FROM pets p ORDER BY p.kind;
--> {"columns":["kind: string"],"rows":[[null],["cat"],["dog"],["eel"]]}
SELECT DISTINCT age + 1 FROM pets ORDER BY age + 1;
--> {"error":"UNRESOLVED_COLUMN"}
SELECT DISTINCT kind, count(*) FROM pets GROUP BY kind ORDER BY count(*), kind;
--> {"error":"UNSUPPORTED_EXPR_FOR_OPERATOR"}
SELECT id AS age FROM pets ORDER BY age + pets.age, 1;
--> {"columns":["age: int"],"rows":[["5"],["1"],["3"],["2"],["4"],["6"]]}
SELECT id FROM pets ORDER BY 0;
--> {"error":"ORDER_BY_POS_OUT_OF_RANGE"}
SELECT id FROM pets ORDER BY -1, id;
--> {"error":"ORDER_BY_POS_OUT_OF_RANGE"}
SELECT id FROM pets ORDER BY 2L, 'x', id DESC;
--> {"columns":["id: int"],"rows":[["6"],["5"],["4"],["3"],["2"],["1"]]}
SELECT kind, age FROM pets ORDER BY ALL DESC NULLS FIRST;
--> {"columns":["kind: string","age: int"],"rows":[[null,null],["eel","7"],["dog","7"],["dog","2"],["cat","9"],["cat","4"]]}
SELECT id, -id AS all FROM pets ORDER BY all;
--> {"columns":["id: int","all: int"],"rows":[["6","-6"],["5","-5"],["4","-4"],["3","-3"],["2","-2"],["1","-1"]]}
SELECT id FROM (SELECT id FROM pets) ORDER BY age;
--> {"error":"UNRESOLVED_COLUMN"}
(SELECT id FROM pets ORDER BY id LIMIT 4) ORDER BY age;
--> {"columns":["id: int"],"rows":[["3"],["1"],["4"],["2"]]}
SELECT id FROM pets ORDER BY max(id);
--> {"error":"UNSUPPORTED_EXPR_FOR_OPERATOR"}
SELECT id FROM pets ORDER BY rank() OVER (ORDER BY age), id;
--> {"error":"UNSUPPORTED_EXPR_FOR_OPERATOR"}
SELECT id, rank() OVER (ORDER BY age) FROM pets ORDER BY rank() OVER (ORDER BY age), id;
--> {"error":"UNSUPPORTED_EXPR_FOR_OPERATOR"}
SELECT id FROM pets p ORDER BY (SELECT max(age) FROM owners o WHERE o.owner = p.owner), id;
--> {"error":"UNRESOLVED_COLUMN"}
--! {"columns":["id: int"],"rows":[["4"],["6"],["1"],["2"],["3"],["5"]]}
SELECT n FROM nests ORDER BY a, st;
--> {"columns":["n: int"],"rows":[["3"],["2"],["1"]]}
SELECT n FROM nests ORDER BY st DESC;
--> {"columns":["n: int"],"rows":[["1"],["3"],["2"]]}
SELECT n FROM nests ORDER BY m;
--> {"error":"DATATYPE_MISMATCH"}
SELECT id, age AS id FROM pets ORDER BY id;
--> {"columns":["id: int","id: int"],"rows":[["1","4"],["2","9"],["3","2"],["4","7"],["5",null],["6","7"]]}
SELECT id FROM pets ORDER BY id LIMIT 1 + 1 OFFSET CAST('3' AS INT);
--> {"columns":["id: int"],"rows":[["4"],["5"]]}
SELECT id FROM pets ORDER BY id OFFSET 5;
--> {"columns":["id: int"],"rows":[["6"]]}
SELECT id FROM pets ORDER BY id LIMIT length('ab');
--> {"columns":["id: int"],"rows":[["1"],["2"]]}
SELECT id FROM pets LIMIT 1L;
--> {"error":"INVALID_LIMIT_LIKE_EXPRESSION"}
SELECT id FROM pets LIMIT id;
--> {"error":"INVALID_LIMIT_LIKE_EXPRESSION"}
SELECT id FROM pets LIMIT CAST(NULL AS INT);
--> {"error":"INVALID_LIMIT_LIKE_EXPRESSION"}
SELECT id FROM pets LIMIT (SELECT 1);
--> {"error":"INVALID_LIMIT_LIKE_EXPRESSION"}
SELECT id FROM pets LIMIT 2147483647 OFFSET 1;
--> {"error":"SUM_OF_LIMIT_AND_OFFSET_EXCEEDS_MAX_INT"}
SELECT id FROM pets DISTRIBUTE BY kind SORT BY age;
--> {"columns":["id: int"],"rows":[["5"],["3"],["1"],["4"],["6"],["2"]]}
SELECT id FROM pets DISTRIBUTE BY kind;
--> {"columns":["id: int"],"rows":[["1"],["2"],["3"],["4"],["5"],["6"]]}
SELECT id, kind FROM pets CLUSTER BY kind;
--> {"columns":["id: int","kind: string"],"rows":[["5",null],["1","cat"],["2","cat"],["3","dog"],["4","dog"],["6","eel"]]}

-- Conditions, VALUES, hints and samples
SELECT id FROM pets WHERE id;
--> {"error":"DATATYPE_MISMATCH"}
SELECT id FROM pets WHERE NULL;
--> {"error":"DATATYPE_MISMATCH"}
SELECT id FROM pets WHERE 'true';
--> {"error":"DATATYPE_MISMATCH"}
VALUES (1, 'a'), (2.5, NULL);
--> {"columns":["col1: decimal(11,1)","col2: string"],"rows":[["1.0","a"],["2.5",null]]}
SELECT * FROM VALUES (1 AS a, 2), (3, 4 AS b);
--> {"columns":["col1: int","col2: int"],"rows":[["1","2"],["3","4"]]}
SELECT * FROM VALUES (named_struct('a', 1, 'b', 2)), (named_struct('a', 3, 'b', 4));
--> {"columns":["col1: struct<a:int,b:int>"],"rows":[["{1, 2}"],["{3, 4}"]]}
SELECT * FROM VALUES (1), ('a');
--> {"error":"INVALID_INLINE_TABLE"}
SELECT * FROM VALUES (rand());
--> {"error":"INVALID_INLINE_TABLE"}
SELECT * FROM VALUES (max(1));
--> {"error":"INVALID_INLINE_TABLE"}
SELECT * FROM VALUES (nope);
--> {"error":"UNRESOLVED_COLUMN"}
SELECT * FROM VALUES ((SELECT 1));
--> {"error":"UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY"}
SELECT * FROM VALUES (1, 2) t(a);
--> {"error":"INVALID_INLINE_TABLE"}
SELECT * FROM VALUES (1, 2) t(a, b, c);
--> {"error":"INVALID_INLINE_TABLE"}
SELECT * FROM VALUES (upper('a') || 'b', 1 + 1);
--> {"columns":["col1: string","col2: int"],"rows":[["Ab","2"]]}
SELECT /*+ REPARTITION(3), COALESCE(1), NONSENSE(x), BROADCAST(nope) */ id FROM pets;
--> {"columns":["id: int"],"rows":[["3"],["2"],["5"],["4"],["6"],["1"]]}
SELECT /*+ REPARTITION(2, kind), REPARTITION_BY_RANGE(2, id), REBALANCE */ id, kind FROM pets;
--> {"columns":["id: int","kind: string"],"rows":[["1","cat"],["2","cat"],["5",null],["6","eel"],["3","dog"],["4","dog"]]}
SELECT /*+ REPARTITION(kind) */ id FROM pets;
--> {"columns":["id: int"],"rows":[["1"],["2"],["3"],["4"],["5"],["6"]]}
SELECT /*+ COALESCE(a) */ id FROM pets;
--> {"error":"_LEGACY_ERROR_TEMP_1048"}
SELECT /*+ REPARTITION(0) */ id FROM pets;
--> {"error":"UNNAMED"}
SELECT /*+ REPARTITION_BY_RANGE(2) */ id FROM pets;
--> {"columns":["id: int"],"rows":[["5"],["2"],["1"],["3"],["6"],["4"]]}
SELECT count(*) FROM pets TABLESAMPLE (100 PERCENT);
--> {"columns":["count(1): bigint"],"rows":[["6"]]}
SELECT count(*) FROM pets TABLESAMPLE (2 ROWS);
--> {"columns":["count(1): bigint"],"rows":[["2"]]}

-- Calls
SELECT mask('AbC1', lowerChar => 'q', digitChar => 'd') AS masked;
--> {"columns":["masked: string"],"rows":[["XqXd"]]}
SELECT mask(upperChar => 'q');
--> {"error":"REQUIRED_PARAMETER_NOT_FOUND"}
SELECT mask('a', str => 'b');
--> {"error":"DUPLICATE_ROUTINE_PARAMETER_ASSIGNMENT"}
SELECT mask('a', other => 'b');
--> {"error":"UNRECOGNIZED_PARAMETER_NAME"}
SELECT mask(str => 'a', 'b');
--> {"error":"UNEXPECTED_POSITIONAL_ARGUMENT"}
SELECT upper(str => 'a');
--> {"error":"NAMED_PARAMETERS_NOT_SUPPORTED"}
SELECT upper(DISTINCT 'a');
--> {"error":"INVALID_SQL_SYNTAX"}
SELECT upper('a') FILTER (WHERE true);
--> {"error":"INVALID_SQL_SYNTAX"}
SELECT sum(1) IGNORE NULLS;
--> {"error":"INVALID_SQL_SYNTAX"}
SELECT sum(1) WITHIN GROUP (ORDER BY 1);
--> {"error":"INVALID_SQL_SYNTAX"}
SELECT upper(x -> x);
--> {"error":"INVALID_LAMBDA_FUNCTION_CALL"}
SELECT transform(array(1), (x, X) -> x);
--> {"error":"INVALID_LAMBDA_FUNCTION_CALL"}
SELECT transform(array(1), (x, y, z) -> x);
--> {"error":"INVALID_LAMBDA_FUNCTION_CALL"}
SELECT transform(array(1), x -> (SELECT 1));
--> {"error":"UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY"}
SELECT 1 AS (a, b);
--> {"error":"MULTI_ALIAS_WITHOUT_GENERATOR"}
SET spark.sql.caseSensitive = true;
SELECT a, A FROM (SELECT 1 AS a, 2 AS A);
--> {"columns":["a: int","A: int"],"rows":[["1","2"]]}
SELECT ID FROM pets;
--> {"error":"UNRESOLVED_COLUMN"}
SELECT st.g FROM nests;
--> {"error":"FIELD_NOT_FOUND"}
