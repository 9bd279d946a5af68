-- Keys that are equal in value but not in bytes, or the reverse, must still meet in one task.
CREATE TEMP VIEW k AS SELECT /*+ REPARTITION(3, id) */ * FROM VALUES (1, 0.0D, 1.0, 'a', X'00', array(1, NULL), INTERVAL 1 DAY), (2, -0.0D, 1.00, 'a ', X'', array(1), INTERVAL 24 HOURS), (3, double('NaN'), -0.0, 'A', X'0000', array(), INTERVAL -1 DAY), (4, -double('NaN'), 0, '', NULL, array(1, NULL), NULL), (5, NULL, NULL, NULL, X'00', NULL, INTERVAL 0 SECONDS), (6, double('inf'), 2.5, 'a', X'FF', array(NULL), INTERVAL 30 DAYS), (7, 1.0D, 1, NULL, X'', array(), NULL) t(id, d, m, s, b, a, i);

SELECT d, count(*) FROM k GROUP BY d;
--> {"columns":["d: double","count(1): bigint"],"rows":[["0.0","2"],["NaN","2"],[null,"1"],["1.0","1"],["Infinity","1"]]}
SELECT array(d), struct(float(d) f), count(*) FROM k GROUP BY 1, 2;
--> {"columns":["array(d): array<double>","struct(d AS f): struct<f:float>","count(1): bigint"],"rows":[["[0.0]","{0.0}","2"],["[NaN]","{NaN}","2"],["[null]","{null}","1"],["[1.0]","{1.0}","1"],["[Infinity]","{Infinity}","1"]]}
SELECT count(DISTINCT d), count(DISTINCT m), count(DISTINCT s), count(DISTINCT b), count(DISTINCT a), count(DISTINCT i), count(DISTINCT s, a) FROM k;
--> {"columns":["count(DISTINCT d): bigint","count(DISTINCT m): bigint","count(DISTINCT s): bigint","count(DISTINCT b): bigint","count(DISTINCT a): bigint","count(DISTINCT i): bigint","count(DISTINCT s, a): bigint"],"rows":[["4","3","4","4","4","4","5"]]}
SELECT x.id, y.id FROM k x JOIN k y ON x.d = y.d;
--> {"columns":["id: int","id: int"],"rows":[["2","1"],["2","2"],["3","4"],["3","3"],["4","4"],["4","3"],["7","7"],["1","1"],["1","2"],["6","6"]]}
SELECT x.id, y.id FROM k x FULL JOIN k y ON float(x.d) = y.m;
--> {"columns":["id: int","id: int"],"rows":[["5",null],[null,"5"],["2","3"],["2","4"],["1","3"],["1","4"],["7","2"],["7","7"],["7","1"],[null,"6"],["6",null],["3",null],["4",null]]}
SELECT x.id, y.id FROM k x LEFT JOIN k y ON tinyint(x.id) = y.m;
--> {"columns":["id: int","id: int"],"rows":[["2",null],["3",null],["4",null],["5",null],["7",null],["1","1"],["1","7"],["1","2"],["6",null]]}
SELECT x.id, y.id FROM k x JOIN k y ON x.a <=> y.a AND x.id < y.id;
--> {"columns":["id: int","id: int"],"rows":[["3","7"],["1","4"]]}
SELECT x.id, y.id FROM k x JOIN k y ON struct(x.d p, array(x.d) q) = struct(y.d u, array(y.d) v) AND x.id < y.id;
--> {"columns":["id: int","id: int"],"rows":[["3","4"],["1","2"]]}
SELECT x.id, y.id FROM k x RIGHT JOIN k y ON x.i = y.i AND x.id < y.id;
--> {"columns":["id: int","id: int"],"rows":[["1","2"],[null,"3"],[null,"4"],[null,"5"],[null,"7"],[null,"1"],[null,"6"]]}
SELECT x.id, y.id FROM k x JOIN k y ON DATE'2024-01-01' + x.id = TIMESTAMP'2024-01-02 00:00:00' + y.i;
--> {"columns":["id: int","id: int"],"rows":[["2","2"],["1","5"],["2","1"]]}
SELECT x.m, y.n FROM (SELECT CAST(m AS DECIMAL(4, 1)) m FROM k GROUP BY 1) x JOIN (SELECT CAST(m AS DECIMAL(30, 6)) m, count(*) n FROM k GROUP BY 1) y ON x.m = y.m;
--> {"columns":["m: decimal(4,1)","n: bigint"],"rows":[["1.0","3"],["0.0","2"],["2.5","1"]]}
SELECT y.id, count(*) FROM k x LEFT JOIN (SELECT * FROM k WHERE id < 3) y ON x.id = y.id GROUP BY y.id;
--> {"columns":["id: int","count(1): bigint"],"rows":[["2","1"],[null,"5"],["1","1"]]}
SELECT x.id, count(*) FROM (SELECT * FROM k WHERE id < 3) x FULL JOIN k y ON x.id = y.id GROUP BY x.id;
--> {"columns":["id: int","count(1): bigint"],"rows":[["2","1"],[null,"5"],["1","1"]]}
SELECT s, count(*) FROM (SELECT s, b FROM k GROUP BY ROLLUP (s, b)) GROUP BY s;
--> {"columns":["s: string","count(1): bigint"],"rows":[["a ","2"],["A","2"],["","2"],["a","3"],[null,"4"]]}
SELECT id, count(*) OVER (PARTITION BY b), count(*) OVER (PARTITION BY a), dense_rank() OVER (PARTITION BY array(d) ORDER BY id) FROM k;
--> {"columns":["id: int","count(1) OVER (PARTITION BY b ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING): bigint","count(1) OVER (PARTITION BY a ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING): bigint","DENSE_RANK() OVER (PARTITION BY array(d) ORDER BY id ASC NULLS FIRST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): int"],"rows":[["5","2","1","1"],["1","2","2","1"],["2","2","1","2"],["7","2","2","1"],["6","1","1","1"],["3","1","2","1"],["4","1","2","2"]]}
SELECT id FROM k ORDER BY d DESC, id;
--> {"columns":["id: int"],"rows":[["3"],["4"],["6"],["7"],["1"],["2"],["5"]]}
SELECT id FROM k ORDER BY a DESC NULLS FIRST, b, id;
--> {"columns":["id: int"],"rows":[["5"],["4"],["1"],["2"],["6"],["7"],["3"]]}
SELECT id FROM k ORDER BY struct(s, i), id;
--> {"columns":["id: int"],"rows":[["7"],["5"],["4"],["3"],["1"],["6"],["2"]]}
SELECT a, b FROM k EXCEPT ALL SELECT a, b FROM k WHERE id % 2 = 0;
--> {"columns":["a: array<int>","b: binary"],"rows":[["[]","0000"],[null,"00"],["[]",""],["[1, null]","00"]]}
SELECT d FROM k WHERE id % 2 = 1 INTERSECT SELECT d FROM k WHERE id % 2 = 0;
--> {"columns":["d: double"],"rows":[["NaN"],["0.0"]]}
SELECT id, d IN (SELECT d FROM k WHERE id IN (2, 4)), a NOT IN (SELECT a FROM k WHERE id = 1) FROM k;
--> {"columns":["id: int","(d IN (listquery())): boolean","(NOT (a IN (listquery()))): boolean"],"rows":[["2","true","true"],["3","true","true"],["4","true","false"],["5","false","false"],["7","false","true"],["1","true","false"],["6","false","true"]]}
SELECT id FROM k WHERE (s, b) NOT IN (SELECT s, b FROM k WHERE id IN (4, 7));
--> {"columns":["id: int"],"rows":[["3"],["1"],["6"]]}
SELECT id, (SELECT count(*) FROM k y WHERE y.a = x.a), (SELECT count(*) FROM k y WHERE y.d < x.d) FROM k x;
--> {"columns":["id: int","scalarsubquery(a): bigint","scalarsubquery(d): bigint"],"rows":[["2","1","0"],["3","2","4"],["4","2","4"],["5","0","0"],["7","2","2"],["1","2","0"],["6","1","3"]]}
SELECT NULL n, count(*) FROM k GROUP BY 1;
--> {"columns":["n: void","count(1): bigint"],"rows":[[null,"7"]]}
SELECT count(DISTINCT r) FROM (SELECT rand() r FROM k UNION ALL SELECT rand() FROM k);
--> {"columns":["count(DISTINCT r): bigint"],"rows":[["14"]]}
SELECT count(DISTINCT r) FROM (SELECT monotonically_increasing_id() r FROM (SELECT id FROM k UNION ALL SELECT id FROM k));
--> {"columns":["count(DISTINCT r): bigint"],"rows":[["14"]]}
SELECT id, EXISTS (SELECT 1 FROM k y WHERE y.id > x.id AND exists(y.a, e -> e = x.id)) AS found FROM k x;
--> {"columns":["id: int","found: boolean"],"rows":[["2","false"],["3","false"],["4","false"],["5","false"],["7","false"],["1","true"],["6","false"]]}
SELECT * FROM (SELECT id, s FROM k) PIVOT (count(id) FOR s IN ('a', 'A'));
--> {"columns":["a: bigint","A: bigint"],"rows":[["2","1"]]}
