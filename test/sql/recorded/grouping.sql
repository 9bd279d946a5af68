CREATE TEMP VIEW pets AS SELECT * FROM VALUES (1, 'cat', 'Ida', 4, 3.5D), (2, 'cat', 'Ida', 9, 5.0D), (3, 'dog', 'Max', 2, NULL), (4, 'dog', NULL, 7, 20.5D), (5, NULL, 'Max', NULL, 0.5D), (6, 'eel', 'Uma', 7, 1.0D) t(id, kind, owner, age, kg);
CREATE TEMP VIEW owners AS SELECT * FROM VALUES ('Ida', 'Oslo', 30), ('Max', 'Rome', 41), ('Zoe', 'Oslo', NULL), (NULL, 'Bonn', 7) t(owner, town, age);
CREATE TEMP VIEW nests AS SELECT * FROM VALUES (1, array(1, 2), named_struct('f', 1, 'G', named_struct('h', 2, 'i', 3)), map('k', 1, 'j', 2), array(named_struct('f', 1), NULL)), (2, array(NULL, 2), NULL, map('j', 2, 'k', 1), array()), (3, NULL, named_struct('f', NULL, 'G', NULL), NULL, NULL) t(n, a, st, m, ss);

SELECT age + id, count(*) FROM pets GROUP BY id + age;
--> {"columns":["(age + id): int","count(1): bigint"],"rows":[["5","2"],["11","2"],[null,"1"],["13","1"]]}
SELECT (age + 1) * 2, upper(kind) || 'x' FROM pets GROUP BY age + 1, upper(kind);
--> {"columns":["((age + 1) * 2): int","concat(upper(kind), x): string"],"rows":[["10","CATx"],["20","CATx"],["6","DOGx"],["16","DOGx"],[null,null],["16","EELx"]]}
SELECT age + id + 1 FROM pets GROUP BY age, age + id;
--> {"columns":["((age + id) + 1): int"],"rows":[["6"],["12"],["6"],["12"],[null],["14"]]}
SELECT age + 1 + id FROM pets GROUP BY age + id + 1;
--> {"columns":["((age + 1) + id): int"],"rows":[["6"],["12"],[null],["14"]]}
SELECT age + 2 FROM pets GROUP BY age + 1;
--> {"error":"MISSING_AGGREGATION"}
SELECT substr(kind, 1, 1), count(*) FROM pets GROUP BY substring(kind, 1, 1);
--> {"columns":["substr(kind, 1, 1): string","count(1): bigint"],"rows":[["c","2"],["d","2"],[null,"1"],["e","1"]]}
SELECT CAST(age AS INT), count(*) FROM pets GROUP BY age;
--> {"columns":["age: int","count(1): bigint"],"rows":[["4","1"],["9","1"],["2","1"],["7","2"],[null,"1"]]}
SELECT age FROM pets GROUP BY CAST(age AS INT);
--> {"error":"MISSING_AGGREGATION"}
--! {"columns":["age: int"],"rows":[["4"],["9"],["2"],["7"],[null]]}
SELECT st.g.h, st['f'], count(*) FROM nests GROUP BY st.g, st.f;
--> {"columns":["h: int","st.f: int","count(1): bigint"],"rows":[["2","1","1"],[null,null,"2"]]}
SELECT st.* FROM nests GROUP BY st;
--> {"columns":["f: int","G: struct<h:int,i:int>"],"rows":[["1","{2, 3}"],[null,null],[null,null]]}
SELECT * FROM owners GROUP BY 1, 2, 3;
--> {"error":"STAR_GROUP_BY_POS"}
SELECT * FROM owners GROUP BY owner;
--> {"error":"MISSING_AGGREGATION"}
SELECT transform(a, y -> y + 1) AS b FROM nests GROUP BY transform(a, x -> x + 1);
--> {"columns":["b: array<int>"],"rows":[["[2, 3]"],["[null, 3]"],[null]]}
SELECT transform(array(1), x -> x + sum(age)) AS b FROM pets;
--> {"columns":["b: array<bigint>"],"rows":[["[30]"]]}
SELECT m, count(*) FROM nests GROUP BY m;
--> {"columns":["m: map<string,int>","count(1): bigint"],"rows":[["{j -> 2, k -> 1}","2"],[null,"1"]]}
SELECT count(DISTINCT m) FROM nests;
--> {"columns":["count(DISTINCT m): bigint"],"rows":[["1"]]}
SELECT DISTINCT m FROM nests;
--> {"error":"UNSUPPORTED_FEATURE"}
SELECT x, count(*) FROM VALUES (-0.0D), (0.0D), (double('NaN')), (double('NaN')), (NULL) t(x) GROUP BY x;
--> {"columns":["x: double","count(1): bigint"],"rows":[["0.0","2"],["NaN","2"],[null,"1"]]}
SELECT DISTINCT array(x), struct(x), float(x) FROM VALUES (-0.0D), (0.0D) t(x);
--> {"columns":["array(x): array<double>","struct(x): struct<x:double>","x: float"],"rows":[["[0.0]","{0.0}","0.0"]]}
SELECT 7 AS seven, count(*) FROM pets GROUP BY seven;
--> {"columns":["seven: int","count(1): bigint"],"rows":[["7","6"]]}
SELECT 'a', count(*) FROM pets WHERE false GROUP BY 1;
--> {"columns":["a: string","count(1): bigint"],"rows":[]}
SELECT 'a', count(*) FROM pets WHERE false GROUP BY ALL;
--> {"columns":["a: string","count(1): bigint"],"rows":[]}
SELECT count(*) FROM pets WHERE false GROUP BY ALL;
--> {"columns":["count(1): bigint"],"rows":[["0"]]}
SELECT age + count(*) FROM pets GROUP BY ALL;
--> {"error":"UNRESOLVED_ALL_IN_GROUP_BY"}
SELECT kind, age + count(*) FROM pets GROUP BY ALL;
--> {"error":"MISSING_AGGREGATION"}
SELECT age, age + count(*) FROM pets GROUP BY ALL;
--> {"columns":["age: int","(age + count(1)): bigint"],"rows":[["4","5"],["9","10"],["2","3"],["7","9"],[null,null]]}
SELECT count(*) FROM pets GROUP BY ();
--> {"error":"PARSE_SYNTAX_ERROR"}
SELECT kind FROM pets GROUP BY 2;
--> {"error":"GROUP_BY_POS_OUT_OF_RANGE"}
SELECT kind FROM pets GROUP BY 0;
--> {"error":"GROUP_BY_POS_OUT_OF_RANGE"}
SELECT count(*) AS c FROM pets GROUP BY c;
--> {"error":"GROUP_BY_AGGREGATE"}
SELECT kind FROM pets GROUP BY max(id);
--> {"error":"GROUP_BY_AGGREGATE"}
SELECT age % 2 AS odd, count(*) FROM pets GROUP BY odd + 0;
--> {"error":"MISSING_AGGREGATION"}
SELECT count(*) FROM (SELECT rand() AS r FROM pets GROUP BY 1);
--> {"columns":["count(1): bigint"],"rows":[["6"]]}
SELECT rank() OVER (ORDER BY id) AS r FROM pets GROUP BY r;
--> {"error":"MISSING_AGGREGATION"}
--! {"error":"UNSUPPORTED_EXPR_FOR_OPERATOR"}
SELECT sum(rand()) FROM pets;
--> {"error":"AGGREGATE_FUNCTION_WITH_NONDETERMINISTIC_EXPRESSION"}
SELECT sum(age) FILTER (WHERE id) FROM pets;
--> {"error":"INVALID_AGGREGATE_FILTER"}
SELECT sum(age) FILTER (WHERE max(id) > 1) FROM pets;
--> {"error":"INVALID_AGGREGATE_FILTER"}
SELECT sum(age) FILTER (WHERE rand() > 1) FROM pets;
--> {"error":"INVALID_AGGREGATE_FILTER"}
SELECT sum(age) FILTER (WHERE id IN (SELECT 1)) AS s, max((SELECT max(age) FROM owners o WHERE o.owner = p.owner)) AS m FROM pets p;
--> {"columns":["s: bigint","m: int"],"rows":[["4","41"]]}
SELECT kind, (SELECT count(*) FROM pets q WHERE q.kind = p.kind) AS n FROM pets p GROUP BY kind;
--> {"error":"SCALAR_SUBQUERY_IS_IN_GROUP_BY_OR_AGGREGATE_FUNCTION"}
SELECT kind, (SELECT count(*) FROM pets q WHERE q.age = p.age) AS n FROM pets p GROUP BY kind;
--> {"error":"SCALAR_SUBQUERY_IS_IN_GROUP_BY_OR_AGGREGATE_FUNCTION"}
SELECT count(*), (SELECT 1) FROM pets;
--> {"columns":["count(1): bigint","scalarsubquery(): int"],"rows":[["6","1"]]}

-- HAVING and ORDER BY
SELECT 1 FROM pets HAVING true;
--> {"columns":["1: int"],"rows":[["1"]]}
SELECT id FROM pets HAVING id > 0;
--> {"error":"MISSING_GROUP_BY"}
SELECT 1 FROM pets HAVING max(age) > 8;
--> {"columns":["1: int"],"rows":[["1"]]}
SELECT kind FROM pets GROUP BY kind HAVING age > 1;
--> {"error":"UNRESOLVED_COLUMN"}
SELECT kind, sum(age) AS age FROM pets GROUP BY kind HAVING age > 8;
--> {"columns":["kind: string","age: bigint"],"rows":[["cat","13"],["dog","9"]]}
SELECT kind, sum(age) AS age FROM pets GROUP BY kind HAVING sum(age) > 8 AND age < 10;
--> {"columns":["kind: string","age: bigint"],"rows":[["dog","9"]]}
SELECT -age AS age FROM pets GROUP BY pets.age HAVING age > 4;
--> {"columns":["age: int"],"rows":[["-9"],["-7"]]}
SELECT age + 1 AS age FROM pets GROUP BY age + 1 HAVING age + 1 > 8;
--> {"columns":["age: int"],"rows":[["10"]]}
SELECT count(*) FROM pets GROUP BY kind HAVING kind > 'cat';
--> {"columns":["count(1): bigint"],"rows":[["2"],["1"]]}
SELECT kind FROM pets GROUP BY kind HAVING count(*) - 1;
--> {"columns":["kind: string"],"rows":[["cat"],["dog"]]}
SELECT kind, sum(age) AS s FROM pets GROUP BY kind HAVING max(s) > 1;
--> {"error":"MISSING_ATTRIBUTES"}
SELECT kind AS k FROM pets GROUP BY kind HAVING max(k) > 'cat';
--> {"error":"MISSING_ATTRIBUTES"}
SELECT kind FROM pets GROUP BY kind HAVING rank() OVER (ORDER BY kind) = 1;
--> {"error":"WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE"}
SELECT p.age FROM pets p JOIN owners o USING (owner) GROUP BY p.age HAVING age > 2;
--> {"columns":["age: int"],"rows":[["4"],["9"]]}
SELECT kind, sum(age) AS age FROM pets GROUP BY kind ORDER BY sum(age), kind;
--> {"error":"MISSING_ATTRIBUTES"}
--! {"columns":["kind: string","age: bigint"],"rows":[[null,null],["eel","7"],["dog","9"],["cat","13"]]}
SELECT sum(age) AS s FROM pets GROUP BY kind HAVING min(id) < 6 ORDER BY s + max(id) DESC, upper(kind);
--> {"error":"UNRESOLVED_COLUMN"}
--! {"columns":["s: bigint"],"rows":[["13"],["9"],[null]]}
SELECT count(*) FROM pets GROUP BY age + 1 ORDER BY age + 1;
--> {"columns":["count(1): bigint"],"rows":[["1"],["1"],["1"],["2"],["1"]]}
SELECT kind FROM pets GROUP BY kind ORDER BY age;
--> {"error":"UNRESOLVED_COLUMN"}
SELECT kind FROM pets GROUP BY kind ORDER BY max(id) + age;
--> {"error":"UNRESOLVED_COLUMN"}
SELECT max(id) FROM pets ORDER BY min(age);
--> {"columns":["max(id): int"],"rows":[["6"]]}
SELECT kind, rank() OVER (ORDER BY sum(age)) AS r FROM pets GROUP BY kind HAVING count(*) > 0 ORDER BY min(id) DESC;
--> {"error":"UNRESOLVED_COLUMN"}
--! {"columns":["kind: string","r: int"],"rows":[["eel","2"],[null,"1"],["dog","3"],["cat","4"]]}

-- Grouping sets
SELECT kind, owner, grouping(kind), grouping_id(), grouping_id(kind, owner), grouping__id, count(*) FROM pets GROUP BY CUBE (kind, owner);
--> {"columns":["kind: string","owner: string","grouping(kind): tinyint","grouping_id(): bigint","grouping_id(kind, owner): bigint","grouping__id: bigint","count(1): bigint"],"rows":[["cat","Ida","0","0","0","0","2"],["cat",null,"0","1","1","1","2"],[null,"Ida","1","2","2","2","2"],[null,null,"1","3","3","3","6"],["dog","Max","0","0","0","0","1"],["dog",null,"0","1","1","1","2"],[null,"Max","1","2","2","2","2"],["dog",null,"0","0","0","0","1"],[null,null,"1","2","2","2","1"],[null,"Max","0","0","0","0","1"],[null,null,"0","1","1","1","1"],["eel","Uma","0","0","0","0","1"],["eel",null,"0","1","1","1","1"],[null,"Uma","1","2","2","2","1"]]}
SELECT upper(kind) AS k, age > 5, count(kind), max(age) FROM pets GROUP BY ROLLUP (k, 2);
--> {"columns":["k: string","(age > 5): boolean","count(kind): bigint","max(age): int"],"rows":[["CAT","false","1","4"],["CAT",null,"2","9"],[null,null,"5","9"],["CAT","true","1","9"],["DOG","false","1","2"],["DOG",null,"2","7"],["DOG","true","1","7"],[null,null,"0",null],[null,null,"0",null],["EEL","true","1","7"],["EEL",null,"1","7"]]}
SELECT kind, owner, age, grouping_id() AS g FROM pets GROUP BY ROLLUP ((kind, owner), age) HAVING grouping(age) = 1;
--> {"columns":["kind: string","owner: string","age: int","g: bigint"],"rows":[["cat","Ida",null,"1"],[null,null,null,"7"],["dog","Max",null,"1"],["dog",null,null,"1"],[null,"Max",null,"1"],["eel","Uma",null,"1"]]}
SELECT kind, owner, grouping_id() AS g, count(*) FROM pets GROUP BY owner, kind GROUPING SETS ((kind), (kind, owner));
--> {"columns":["kind: string","owner: string","g: bigint","count(1): bigint"],"rows":[["cat",null,"2","2"],["cat","Ida","0","2"],["dog",null,"2","2"],["dog","Max","0","1"],["dog",null,"0","1"],[null,null,"2","1"],[null,"Max","0","1"],["eel",null,"2","1"],["eel","Uma","0","1"]]}
SELECT kind, owner, grouping_id() AS g, count(*) FROM pets GROUP BY owner, kind GROUPING SETS ((kind));
--> {"columns":["kind: string","owner: string","g: bigint","count(1): bigint"],"rows":[["cat",null,"2","2"],["dog",null,"2","2"],[null,null,"2","1"],["eel",null,"2","1"]]}
SELECT kind, owner, count(*) FROM pets GROUP BY ROLLUP (kind), CUBE (owner), kind;
--> {"columns":["kind: string","owner: string","count(1): bigint"],"rows":[["cat","Ida","2"],["cat",null,"2"],["cat","Ida","2"],["cat",null,"2"],["dog","Max","1"],["dog",null,"2"],["dog","Max","1"],["dog",null,"2"],["dog",null,"1"],["dog",null,"1"],[null,"Max","1"],[null,null,"1"],[null,"Max","1"],[null,null,"1"],["eel","Uma","1"],["eel",null,"1"],["eel","Uma","1"],["eel",null,"1"]]}
SELECT kind, count(*) FROM pets GROUP BY GROUPING SETS (ROLLUP (kind), ());
--> {"columns":["kind: string","count(1): bigint"],"rows":[["cat","2"],[null,"6"],[null,"6"],["dog","2"],[null,"1"],["eel","1"]]}
SELECT kind AS k, sum(age) FROM pets GROUP BY ROLLUP (kind) ORDER BY grouping(kind) DESC, max(id), grouping_id();
--> {"error":"GROUPING_COLUMN_MISMATCH"}
--! {"columns":["k: string","sum(age): bigint"],"rows":[[null,"29"],["cat","13"],["dog","9"],[null,null],["eel","7"]]}
SELECT kind, sum(age) FROM pets GROUP BY ROLLUP (kind) HAVING kind IS NULL;
--> {"columns":["kind: string","sum(age): bigint"],"rows":[[null,"29"],[null,null]]}
SELECT coalesce(kind, 'all'), count(DISTINCT owner), count(DISTINCT age) FROM pets GROUP BY kind WITH CUBE;
--> {"columns":["coalesce(kind, all): string","count(DISTINCT owner): bigint","count(DISTINCT age): bigint"],"rows":[["cat","1","2"],["all","3","4"],["dog","1","2"],["all","1","0"],["eel","1","1"]]}
SELECT kind, rank() OVER (PARTITION BY grouping(kind) ORDER BY sum(age)) AS r FROM pets GROUP BY ROLLUP (kind);
--> {"columns":["kind: string","r: int"],"rows":[[null,"1"],["eel","2"],["dog","3"],["cat","4"],[null,"1"]]}
SELECT 'x' AS c, count(*) FROM pets GROUP BY ROLLUP (c);
--> {"columns":["c: string","count(1): bigint"],"rows":[["x","6"],[null,"6"]]}
SELECT count(*) FROM pets WHERE false GROUP BY GROUPING SETS (());
--> {"columns":["count(1): bigint"],"rows":[["0"]]}
SELECT kind, count(*), max(age) FROM pets WHERE false GROUP BY CUBE (kind);
--> {"columns":["kind: string","count(1): bigint","max(age): int"],"rows":[]}
SELECT count(*) FROM pets WHERE false GROUP BY GROUPING SETS ((), ());
--> {"columns":["count(1): bigint"],"rows":[]}
SELECT grouping(age) FROM pets GROUP BY ROLLUP (kind);
--> {"error":"GROUPING_COLUMN_MISMATCH"}
SELECT grouping_id(owner, kind) FROM pets GROUP BY ROLLUP (kind, owner);
--> {"error":"GROUPING_ID_COLUMN_MISMATCH"}
SELECT grouping_id() FROM pets;
--> {"error":"UNSUPPORTED_GROUPING_EXPRESSION"}
SELECT kind FROM pets GROUP BY kind ORDER BY grouping(kind);
--> {"error":"UNSUPPORTED_GROUPING_EXPRESSION"}
SELECT kind FROM pets WHERE grouping(kind) = 0 GROUP BY ROLLUP (kind);
--> {"error":"UNSUPPORTED_GROUPING_EXPRESSION"}

-- Pivots
SELECT * FROM (SELECT owner, kind, age FROM pets) PIVOT (count(*), max(age) + 1, min(age) AS least FOR kind IN ('cat', NULL, 'yak' AS y));
--> {"columns":["owner: string","cat_count(1): bigint","cat_(max(age) + 1): int","cat_least: int","null_count(1): bigint","null_(max(age) + 1): int","null_least: int","y_count(1): bigint","y_(max(age) + 1): int","y_least: int"],"rows":[["Ida","2","10","4",null,null,null,null,null,null],["Max",null,null,null,"1",null,null,null,null,null],[null,null,null,null,null,null,null,null,null,null],["Uma",null,null,null,null,null,null,null,null,null]]}
SELECT * FROM (SELECT owner, kind, age FROM pets) PIVOT (count(age) AS n, max(string(age)) AS t FOR kind IN ('cat', 'dog'));
--> {"columns":["owner: string","cat_n: bigint","cat_t: string","dog_n: bigint","dog_t: string"],"rows":[[null,"0",null,"1","7"],["Ida","2","9","0",null],["Max","0",null,"1","2"],["Uma","0",null,"0",null]]}
SELECT * FROM (SELECT kind, age FROM pets) PIVOT (collect_set(kind) FOR age IN (4, '9', 2.0, 1 + 1));
--> {"columns":["4: array<string>","9: array<string>","2.0: array<string>","2: array<string>"],"rows":[["[cat]","[cat]","[dog]","[dog]"]]}
SELECT * FROM (SELECT kind, owner, kg FROM pets) PIVOT (sum(kg) FOR (kind, owner) IN (('cat', 'Ida'), ('dog', NULL)));
--> {"columns":["{cat, Ida}: double","{dog, null}: double"],"rows":[["8.5","20.5"]]}
SELECT * FROM (SELECT kind, age FROM pets WHERE false) PIVOT (count(age) FOR kind IN ('cat'));
--> {"columns":["cat: bigint"],"rows":[[null]]}
SELECT p.cat FROM (SELECT kind, age FROM pets) PIVOT (sum(age) FOR kind IN ('cat')) p;
--> {"columns":["cat: bigint"],"rows":[["13"]]}
SELECT * FROM pets PIVOT (age FOR kind IN ('cat'));
--> {"error":"_LEGACY_ERROR_TEMP_1006"}
SELECT * FROM pets PIVOT (sum(age) FOR kind IN (owner));
--> {"error":"NON_LITERAL_PIVOT_VALUES"}
SELECT * FROM pets PIVOT (sum(age) FOR id IN (array(1)));
--> {"error":"PIVOT_VALUE_DATA_TYPE_MISMATCH"}
SELECT * FROM pets PIVOT (sum(max(age)) FOR kind IN ('cat'));
--> {"error":"NESTED_AGGREGATE_FUNCTION"}
SELECT * FROM nests PIVOT (sum(n) FOR m IN (map('a', 1)));
--> {"error":"INCOMPARABLE_PIVOT_COLUMN"}
SELECT * FROM pets UNPIVOT ((name, size) FOR what IN ((kind, age), (owner, kg) AS other));
--> {"columns":["id: int","what: string","name: string","size: double"],"rows":[["1","kind_age","cat","4.0"],["1","other","Ida","3.5"],["2","kind_age","cat","9.0"],["2","other","Ida","5.0"],["3","kind_age","dog","2.0"],["3","other","Max",null],["4","kind_age","dog","7.0"],["4","other",null,"20.5"],["5","other","Max","0.5"],["6","kind_age","eel","7.0"],["6","other","Uma","1.0"]]}
SELECT * FROM pets UNPIVOT (v FOR what IN (AGE, pets.kg));
--> {"columns":["id: int","kind: string","owner: string","what: string","v: double"],"rows":[["1","cat","Ida","AGE","4.0"],["1","cat","Ida","kg","3.5"],["2","cat","Ida","AGE","9.0"],["2","cat","Ida","kg","5.0"],["3","dog","Max","AGE","2.0"],["4","dog",null,"AGE","7.0"],["4","dog",null,"kg","20.5"],["5",null,"Max","kg","0.5"],["6","eel","Uma","AGE","7.0"],["6","eel","Uma","kg","1.0"]]}
SELECT * FROM pets UNPIVOT (v FOR what IN (age, kind));
--> {"error":"UNPIVOT_VALUE_DATA_TYPE_MISMATCH"}
SELECT * FROM pets UNPIVOT ((v, w) FOR what IN ((age, kg), (id)));
--> {"error":"UNNAMED"}

-- Windows of time
CREATE TEMP VIEW ticks AS SELECT timestamp(t) AS t, v FROM VALUES ('2024-03-01 10:02:00', 1), ('2024-03-01 10:07:30', 2), ('2024-03-01 10:10:00', 4), ('1969-12-31 23:59:00', 8), (NULL, 16) s(t, v);
SELECT window(t, '10 minutes'), sum(v) FROM ticks GROUP BY window(t, '10 minutes');
--> {"columns":["window: struct<start:timestamp,end:timestamp>","sum(v): bigint"],"rows":[["{2024-03-01 10:00:00, 2024-03-01 10:10:00}","3"],["{2024-03-01 10:10:00, 2024-03-01 10:20:00}","4"],["{1969-12-31 23:50:00, 1970-01-01 00:00:00}","8"]]}
SELECT window.start, window.end, sum(v) FROM ticks GROUP BY window(t, '10 minutes', '4 minutes', '1 minute') ORDER BY window.start;
--> {"columns":["start: timestamp","end: timestamp","sum(v): bigint"],"rows":[["1969-12-31 23:53:00","1970-01-01 00:03:00","8"],["1969-12-31 23:57:00","1970-01-01 00:07:00","8"],["2024-03-01 09:53:00","2024-03-01 10:03:00","1"],["2024-03-01 09:57:00","2024-03-01 10:07:00","1"],["2024-03-01 10:01:00","2024-03-01 10:11:00","7"],["2024-03-01 10:05:00","2024-03-01 10:15:00","6"],["2024-03-01 10:09:00","2024-03-01 10:19:00","4"]]}
SELECT window, count(*) FROM ticks GROUP BY window(t, '1 day'), v > 1 HAVING window.start > '2000-01-01';
--> {"columns":["window: struct<start:timestamp,end:timestamp>","count(1): bigint"],"rows":[["{2024-03-01 00:00:00, 2024-03-02 00:00:00}","1"],["{2024-03-01 00:00:00, 2024-03-02 00:00:00}","2"]]}
SELECT v, window(CAST(t AS TIMESTAMP_NTZ), '1 hour', '30 minutes') AS w FROM ticks;
--> {"columns":["v: int","w: struct<start:timestamp_ntz,end:timestamp_ntz>"],"rows":[["1","{2024-03-01 10:00:00, 2024-03-01 11:00:00}"],["1","{2024-03-01 09:30:00, 2024-03-01 10:30:00}"],["2","{2024-03-01 10:00:00, 2024-03-01 11:00:00}"],["2","{2024-03-01 09:30:00, 2024-03-01 10:30:00}"],["4","{2024-03-01 10:00:00, 2024-03-01 11:00:00}"],["4","{2024-03-01 09:30:00, 2024-03-01 10:30:00}"],["8","{1969-12-31 23:30:00, 1970-01-01 00:30:00}"],["8","{1969-12-31 23:00:00, 1970-01-01 00:00:00}"]]}
SELECT window_time(window) AS last FROM (SELECT window FROM ticks GROUP BY window(t, '1 week'));
--> {"columns":["last: timestamp"],"rows":[["2024-03-06 23:59:59.999999"],["1969-12-31 23:59:59.999999"]]}
SELECT window(t, '1 month') FROM ticks;
--> {"error":"_LEGACY_ERROR_TEMP_3231"}
SELECT window(t, 'soon') FROM ticks;
--> {"error":"CANNOT_PARSE_INTERVAL"}
SELECT window(t, '1 minute', '2 minutes') FROM ticks;
--> {"error":"DATATYPE_MISMATCH"}
SELECT window(t, '0 minutes') FROM ticks;
--> {"error":"DATATYPE_MISMATCH"}
SELECT window(t, string(v)) FROM ticks;
--> {"error":"_LEGACY_ERROR_TEMP_1207"}
SELECT window(v, '1 minute') FROM ticks;
--> {"error":"DATATYPE_MISMATCH"}
SELECT window(t, '1 minute'), window(t, '2 minutes') FROM ticks;
--> {"error":"_LEGACY_ERROR_TEMP_1039"}
