-- How text is read: tokens, precedence, keywords as names, and the forms of each clause.
CREATE TEMP VIEW t AS SELECT * FROM VALUES (1, 'x', 10), (2, 'y', 20), (3, 'x', NULL) AS v(a, b, c);
SELECT 'a''b' p, "a""b" q, 'a' "b" r, r'a\n' s, '\u0041\101\%\_\q\U0001F600' u, R"\" v, '\'\\' w, 'a;b--c/*' x;
--> {"columns":["p: string","q: string","r: string","s: string","u: string","v: string","w: string","x: string"],"rows":[["a'b","a\"b","ab","a\\n","AA\\%\\_q😀","\\","'\\","a;b--c/*"]]}
SELECT - 1, - -1, -2147483648, 1 -1, +1, -1.5, -1::string, -0.0, -0d, ~1, 1.e2, .5e-1, 1e2BD, 0.00BD, 007, -128Y, 1.5f;
--> {"columns":["-1: int","(- -1): int","-2147483648: int","(1 - 1): int","(+ 1): int","-1.5: decimal(2,1)","CAST(-1 AS STRING): string","0.0: decimal(1,1)","-0.0: double","~1: int","100.0: double","0.05: double","100: decimal(3,0)","0.00: decimal(2,2)","7: int","-128: tinyint","1.5: float"],"rows":[["-1","1","-2147483648","0","1","-1.5","-1","0.0","-0.0","-2","100.0","0.05","100","0.00","7","-128","1.5"]]}
SELECT 128Y;
--> {"error":"INVALID_NUMERIC_LITERAL_RANGE"}
SELECT 1e400;
--> {"error":"INVALID_NUMERIC_LITERAL_RANGE"}
SELECT 3.5e38F;
--> {"error":"INVALID_NUMERIC_LITERAL_RANGE"}
SELECT 9223372036854775808L;
--> {"error":"INVALID_NUMERIC_LITERAL_RANGE"}
SELECT 123456789012345678901234567890123456789;
--> {"error":"DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION"}
SELECT X'GG';
--> {"error":"INVALID_TYPED_LITERAL"}
SELECT 1 'one';
--> {"error":"PARSE_SYNTAX_ERROR"}
SELECT money '1';
--> {"error":"UNSUPPORTED_TYPED_LITERAL"}
SELECT 1 = 1 = true, 1 < 2 IS TRUE, NOT 1 = 1 IS NULL, 1 | 2 ^ 3 & 4, 1 << 2 + 1, 1 || 2 + 3, 1 << 1 & 3, 7 DIV 2 * 2, 1 !< 2, 1 !> 2, ! true, 1 == 1, 1 <> 1;
--> {"columns":["((1 = 1) = true): boolean","((1 < 2) <=> true): boolean","(NOT ((1 = 1) IS NULL)): boolean","(1 | (2 ^ (3 & 4))): int","(1 << (2 + 1)): int","(concat(1, 2) + 3): bigint","((1 << 1) & 3): int","((7 div 2) * 2): bigint","(1 >= 2): boolean","(1 <= 2): boolean","(NOT true): boolean","(1 = 1): boolean","(NOT (1 = 1)): boolean"],"rows":[["true","true","true","3","8","15","2","6","false","true","false","true","false"]]}
SELECT true OR false AND false, NOT true OR true, 1 BETWEEN 0 AND 2 AND false, 1 NOT BETWEEN 2 AND 3, 1 NOT IN (2, 3), 1 IS DISTINCT FROM NULL, NULL IS NOT DISTINCT FROM NULL, true IS NOT FALSE, NULL IS UNKNOWN;
--> {"columns":["(true OR (false AND false)): boolean","((NOT true) OR true): boolean","(between(1, 0, 2) AND false): boolean","(NOT between(1, 2, 3)): boolean","(NOT (1 IN (2, 3))): boolean","(NOT (1 <=> NULL)): boolean","(NULL <=> NULL): boolean","(NOT (true <=> false)): boolean","(NULL IS NULL): boolean"],"rows":[["true","true","false","true","true","true","true","true","true"]]}
SELECT 1 IS NULL IS NULL;
--> {"error":"PARSE_SYNTAX_ERROR"}
SELECT 'ab' LIKE ANY ('x%', 'a%') p, 'ab' LIKE ALL ('x%', 'a%') q, 'ab' NOT LIKE ANY ('x%', 'a%') r, 'ab' NOT LIKE ALL ('x%', 'a%') s, 'AB' ILIKE SOME ('a_') u, 'a%' LIKE 'a!%' ESCAPE '!' v, 'ab' REGEXP 'b' w, 'ab' NOT RLIKE 'b' x;
--> {"columns":["p: boolean","q: boolean","r: boolean","s: boolean","u: boolean","v: boolean","w: boolean","x: boolean"],"rows":[["true","false","true","false","true","true","true","false"]]}
SELECT 'a' LIKE 'a' ESCAPE 'ab';
--> {"error":"INVALID_ESC"}
SELECT trim(BOTH 'x' FROM 'xax'), trim(LEADING FROM ' a '), trim(TRAILING 'x' FROM 'xax'), trim('x' FROM 'xax'), position('b' IN 'abc'), position('b', 'abc'), substring('abc' FROM 2 FOR 1), substr('abc' FROM 2), overlay('abc' PLACING 'X' FROM 2 FOR 2), extract(YEAR FROM DATE'2020-01-02');
--> {"columns":["TRIM(BOTH x FROM xax): string","ltrim( a ): string","TRIM(TRAILING x FROM xax): string","TRIM(BOTH x FROM xax): string","locate(b, abc, 1): int","position(b, abc, 1): int","substring(abc, 2, 1): string","substring(abc, 2, 2147483647): string","overlay(abc, X, 2, 2): string","extract(YEAR FROM DATE '2020-01-02'): int"],"rows":[["a","a ","xa","a","2","2","b","bc","aX","2020"]]}
SELECT timestampadd(DAY, 1, TIMESTAMP'2020-01-01') p, dateadd(hour, 1, TIMESTAMP'2020-01-01') q, datediff(MONTH, DATE'2020-01-01', DATE'2021-01-01') r, datediff(DATE'2020-01-03', DATE'2020-01-01') s, date_add(DATE'2020-01-01', 1) u;
--> {"columns":["p: timestamp","q: timestamp","r: bigint","s: int","u: date"],"rows":[["2020-01-02 00:00:00","2020-01-01 01:00:00","12","2","2020-01-02"]]}
SELECT timestampadd('DAY', 1, TIMESTAMP'2020-01-01');
--> {"error":"INVALID_PARAMETER_VALUE"}
SELECT INTERVAL -'1' DAY p, INTERVAL -'-1' DAY q, INTERVAL -'1-2' YEAR TO MONTH r, INTERVAL 1 DAY -2 HOURS s, INTERVAL '1 day' u, INTERVAL 1 DAY - INTERVAL 1 HOUR v;
--> {"columns":["p: interval day","q: interval day","r: interval year to month","s: interval day to hour","u: interval day","v: interval day to hour"],"rows":[["INTERVAL '-1' DAY","INTERVAL '1' DAY","INTERVAL '-1-2' YEAR TO MONTH","INTERVAL '0 22' DAY TO HOUR","INTERVAL '1' DAY","INTERVAL '0 23' DAY TO HOUR"]]}
SELECT 1 select, 2 limit, 3 AS from, 4 order, 5 `a b`, 6 `a``b`, 7 1st, 8 end, 9 union;
--> {"columns":["select: int","limit: int","from: int","order: int","a b: int","a`b: int","1st: int","end: int","union: int"],"rows":[["1","2","3","4","5","6","7","8","9"]]}
SELECT order, group, left, values, interval, date, case, end, all, (table), year + 1 FROM VALUES (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11) v(order, group, left, values, interval, date, case, end, all, table, year) WHERE order > 0 ORDER BY order;
--> {"columns":["order: int","group: int","left: int","values: int","interval: int","date: int","case: int","end: int","all: int","table: int","(year + 1): int"],"rows":[["1","2","3","4","5","6","7","8","9","10","12"]]}
SELECT a, FROM t;
--> {"error":"TRAILING_COMMA_IN_SELECT"}
SELECT FROM t;
--> {"error":"UNRESOLVED_COLUMN"}
SELECT é FROM t;
--> {"error":"INVALID_IDENTIFIER"}
SELECT * FROM my-table;
--> {"error":"INVALID_IDENTIFIER"}
SELECT /* a /* nested */ comment */ 1 -- to the end
  + 1 AS n;
--> {"columns":["n: int"],"rows":[["2"]]}
SELECT 1 /* open;
--> {"error":"UNCLOSED_BRACKETED_COMMENT"}
SELECT 'open;
--> {"error":"PARSE_SYNTAX_ERROR"}
SELECT CASE a WHEN 1 THEN 'one' WHEN 2 THEN 'two' ELSE 'many' END, CASE WHEN a > 2 THEN 1 END, (a, b), (a AS p, b AS q).q, array(a)[0], a::string::int FROM t;
--> {"columns":["CASE WHEN (a = 1) THEN one WHEN (a = 2) THEN two ELSE many END: string","CASE WHEN (a > 2) THEN 1 END: int","named_struct(a, a, b, b): struct<a:int,b:string>","named_struct(p, a AS p, q, b AS q).q: string","array(a)[0]: int","CAST(CAST(a AS STRING) AS INT): int"],"rows":[["one",null,"{1, x}","x","1","1"],["two",null,"{2, y}","y","2","2"],["many","1","{3, x}","x","3","3"]]}
SELECT cast(NULL AS array<array<map<string,struct<a:int,`b c` array<long>>>>>) p, cast(1 AS dec) q, cast(1 AS numeric(5)) r, cast(1 AS varchar(3)) s, cast(1 AS real) u, cast(NULL AS interval hour to second) v, cast(NULL AS struct<>) w, cast(NULL AS timestamp without time zone) x;
--> {"columns":["p: array<array<map<string,struct<a:int,b c:array<bigint>>>>>","q: decimal(10,0)","r: decimal(5,0)","s: string","u: float","v: interval hour to second","w: struct<>","x: timestamp_ntz"],"rows":[[null,"1","1","1","1.0",null,null,null]]}
SELECT cast(1 AS varchar);
--> {"error":"DATATYPE_MISSING_SIZE"}
SELECT cast(1 AS array);
--> {"error":"INCOMPLETE_TYPE_DEFINITION"}
SELECT cast(1 AS decimal(39));
--> {"error":"DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION"}
SELECT cast(1 AS decimal(3, 5));
--> {"error":"DECIMAL_SCALE_EXCEEDS_PRECISION"}
SELECT cast(1 AS number);
--> {"error":"UNSUPPORTED_DATATYPE"}
SELECT 1 n UNION SELECT 2 INTERSECT SELECT 3;
--> {"columns":["n: int"],"rows":[["1"]]}
SELECT 1 n UNION ALL SELECT 1 UNION SELECT 2 UNION ALL SELECT 2 MINUS ALL SELECT 1;
--> {"columns":["n: int"],"rows":[["2"],["2"]]}
((SELECT a FROM t ORDER BY a LIMIT 1) UNION ALL (SELECT 9)) ORDER BY a DESC;
--> {"columns":["a: int"],"rows":[["9"],["1"]]}
SELECT ((SELECT 1) + 1) p, ((SELECT 1)) q, 1 IN ((SELECT 1) UNION (SELECT 2)) r, (1, 2) IN (SELECT 1, 2) s, exists(array(1), x -> x > 0) u, EXISTS (SELECT 1) v, aggregate(array(1, 2), 0, (x, y) -> x + y) w;
--> {"columns":["p: int","q: int","r: boolean","s: boolean","u: boolean","v: boolean","w: int"],"rows":[["2","1","true","true","true","true","3"]]}
SELECT * FROM ((SELECT 1 p) x JOIN (SELECT 1 q) y ON p = q), ((SELECT 2 r)) z;
--> {"columns":["p: int","q: int","r: int"],"rows":[["1","1","2"]]}
SELECT * FROM t, range(2) r JOIN range(2) s ON s.id = a AND r.id = s.id;
--> {"columns":["a: int","b: string","c: int","id: bigint","id: bigint"],"rows":[["1","x","10","1","1"]]}
SELECT * FROM t NATURAL CROSS JOIN t u;
--> {"error":"INCOMPATIBLE_JOIN_TYPES"}
TABLE t;
--> {"columns":["a: int","b: string","c: int"],"rows":[["1","x","10"],["2","y","20"],["3","x",null]]}
FROM t;
--> {"columns":["a: int","b: string","c: int"],"rows":[["1","x","10"],["2","y","20"],["3","x",null]]}
FROM t SELECT a WHERE a > 1 ORDER BY a DESC;
--> {"columns":["a: int"],"rows":[["3"],["2"]]}
VALUES (1, 'a'), (2, 'b') ORDER BY col1 DESC LIMIT 1;
--> {"columns":["col1: int","col2: string"],"rows":[["2","b"]]}
WITH u(n) (SELECT 1), recursive AS (SELECT 2 m) SELECT * FROM u, recursive;
--> {"columns":["n: int","m: int"],"rows":[["1","2"]]}
SELECT * EXCEPT (b), t.* EXCEPT (a, c) FROM t;
--> {"columns":["a: int","c: int","b: string"],"rows":[["1","10","x"],["2","20","y"],["3",null,"x"]]}
SELECT * FROM t EXCEPT (SELECT * FROM t WHERE a = 1);
--> {"columns":["a: int","b: string","c: int"],"rows":[["2","y","20"],["3","x",null]]}
SELECT a FROM t ORDER BY c DESC NULLS FIRST LIMIT ALL OFFSET 1;
--> {"columns":["a: int"],"rows":[["2"],["1"]]}
SELECT a FROM t ORDER BY a SORT BY a;
--> {"error":"UNSUPPORTED_FEATURE"}
SELECT /*+ REPARTITION(2, a), BROADCAST(t) */ DISTINCT b FROM t CLUSTER BY b;
--> {"error":"UNRESOLVED_COLUMN"}
SELECT a, sum(c) OVER w, count(*) FILTER (WHERE c > 10) OVER (ORDER BY a ROWS 1 PRECEDING) n, last(c) IGNORE NULLS OVER (w) l FROM t WINDOW w AS (PARTITION BY b ORDER BY a);
--> {"columns":["a: int","sum(c) OVER (PARTITION BY b ORDER BY a ASC NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): bigint","n: bigint","l: int"],"rows":[["1","10","0","10"],["3","10","1","10"],["2","20","1","20"]]}
SELECT a, rank() OVER w r FROM t ORDER BY a DESC WINDOW w AS (ORDER BY a);
--> {"columns":["a: int","r: int"],"rows":[["3","3"],["2","2"],["1","1"]]}
SELECT a FROM t QUALIFY row_number() OVER (PARTITION BY b ORDER BY a DESC) = 1;
--> {"columns":["a: int"],"rows":[["3"],["2"]]}
SELECT a, b, count(*) FROM t GROUP BY GROUPING SETS (ROLLUP (a, b), CUBE (b), (), (a + 0) * 0 + a, GROUPING SETS ((a, b)));
--> {"columns":["a: int","b: string","count(1): bigint"],"rows":[["1","x","1"],["1",null,"1"],[null,null,"3"],[null,"x","2"],[null,null,"3"],[null,null,"3"],[null,null,"1"],["1","x","1"],["2","y","1"],["2",null,"1"],[null,"y","1"],[null,null,"1"],["2","y","1"],["3","x","1"],["3",null,"1"],[null,null,"1"],["3","x","1"]]}
SELECT a, b, count(*) FROM t GROUP BY a, b GROUPING SETS ((a), b);
--> {"columns":["a: int","b: string","count(1): bigint"],"rows":[["1",null,"1"],[null,"x","2"],["2",null,"1"],[null,"y","1"],["3",null,"1"]]}
SELECT b, count(*) FROM t GROUP BY b WITH CUBE;
--> {"columns":["b: string","count(1): bigint"],"rows":[["x","2"],[null,"3"],["y","1"]]}
SELECT * FROM t PIVOT (sum(c) FOR b IN ('x' AS ex, 'y')) p WHERE p.a < 3;
--> {"columns":["a: int","ex: bigint","y: bigint"],"rows":[["1","10",null],["2",null,"20"]]}
SELECT * FROM t UNPIVOT INCLUDE NULLS (n FOR k IN (a first, c));
--> {"columns":["b: string","k: string","n: int"],"rows":[["x","first","1"],["x","c","10"],["y","first","2"],["y","c","20"],["x","first","3"],["x","c",null]]}
SELECT a, e, p FROM t LATERAL VIEW OUTER explode(array()) x AS e LATERAL VIEW posexplode(array(5)) y p, q;
--> {"columns":["a: int","e: void","p: int"],"rows":[["1",null,"0"],["2",null,"0"],["3",null,"0"]]}
SELECT count(*) FROM t TABLESAMPLE (2 ROWS) x, t TABLESAMPLE (100 PERCENT) REPEATABLE (1) y, t TABLESAMPLE (BUCKET 2 OUT OF 2);
--> {"columns":["count(1): bigint"],"rows":[["18"]]}
SELECT * FROM t TABLESAMPLE (200 PERCENT);
--> {"error":"INVALID_TABLESAMPLE_FRACTION"}
SELECT IDENTIFIER('t.' || 'a'), IDENTIFIER('upper')(b) FROM IDENTIFIER('`t`');
--> {"columns":["a: int","upper(b): string"],"rows":[["1","X"],["2","Y"],["3","X"]]}
SELECT :missing;
--> {"error":"UNBOUND_SQL_PARAMETER"}
FROM t |> WHERE a < 3 |> EXTEND a * 2 AS d |> SET c = c + 1, d = d + c |> DROP b |> AS u |> SELECT u.*;
--> {"columns":["a: int","c: int","d: int"],"rows":[["1","11","13"],["2","21","25"]]}
FROM t |> AGGREGATE sum(c) AS total GROUP BY upper(b) AS k |> WHERE total > 10 |> UNION ALL SELECT 'z', 1 |> ORDER BY k DESC |> LIMIT 1;
--> {"columns":["k: string","total: bigint"],"rows":[["z","1"]]}
SELECT a FROM t |> AS l |> LEFT JOIN t r ON l.a = r.a + 1 |> SELECT l.a, r.b |> ORDER BY a;
--> {"columns":["a: int","b: string"],"rows":[["1",null],["2","x"],["3","y"]]}
FROM t |> FETCH 1;
--> {"error":"PARSE_SYNTAX_ERROR"}
