CREATE TEMP VIEW a AS SELECT * FROM VALUES (1, 10, 'x'), (1, 20, 'y'), (2, NULL, 'x'), (3, 30, NULL), (NULL, 40, 'z'), (5, 10, 'x'), (5, 10, 'x') t(k, v, s);
CREATE TEMP VIEW b AS SELECT * FROM VALUES (1, 10, 'x'), (1, 15, 'y'), (1, NULL, 'w'), (2, 20, 'x'), (3, 30, 'q'), (3, 35, NULL), (NULL, 40, 'z'), (4, 5, 'x') t(k, v, s);
CREATE TEMP VIEW c AS SELECT * FROM VALUES (1, 100), (2, 200), (4, 400), (4, 401) t(k, w);

-- Scalar subqueries: a row without a match counts 0.
SELECT k, (SELECT count(*) FROM b WHERE b.k = a.k) n, (SELECT count(v) + 1 FROM b WHERE b.k = a.k) m, (SELECT coalesce(sum(v), -1) FROM b WHERE b.k = a.k) t FROM a;
--> {"columns":["k: int","n: bigint","m: bigint","t: bigint"],"rows":[["1","3","3","25"],["1","3","3","25"],["2","1","2","20"],["3","2","3","65"],[null,"0","1","-1"],["5","0","1","-1"],["5","0","1","-1"]]}
SELECT k, (SELECT size(collect_list(v)) FROM b WHERE b.k = a.k) n, (SELECT count_if(v > 10) FROM b WHERE b.k = a.k) m, (SELECT approx_count_distinct(v) FROM b WHERE b.k = a.k) d, (SELECT regr_count(v, k) FROM b WHERE b.k = a.k) r, (SELECT avg(v) FROM b WHERE b.k = a.k) mean FROM a;
--> {"columns":["k: int","n: int","m: bigint","d: bigint","r: bigint","mean: double"],"rows":[["1","2","1","2","2","12.5"],["1","2","1","2","2","12.5"],["2","1","1","1","1","20.0"],["3","2","2","2","2","32.5"],[null,"0","0","0","0",null],["5","0","0","0","0",null],["5","0","0","0","0",null]]}
SELECT k, (SELECT nullif(count(*), 1) FROM b WHERE b.k = a.k) n, (SELECT count(*) FROM b WHERE b.k = a.k GROUP BY b.k) m, (SELECT count(*) FROM b WHERE b.k = a.k HAVING count(*) < 2) h FROM a;
--> {"columns":["k: int","n: bigint","m: bigint","h: bigint"],"rows":[["1","3","3",null],["1","3","3",null],["2",null,"1","1"],["3","2","2",null],[null,"0",null,"0"],["5","0",null,"0"],["5","0",null,"0"]]}
SELECT k FROM a WHERE (SELECT count(*) FROM b WHERE b.k = a.k) < 2;
--> {"columns":["k: int"],"rows":[["2"],[null],["5"],["5"]]}
SELECT k, (SELECT count(DISTINCT s) FROM b WHERE b.k <=> a.k) n, (SELECT max(v) FROM b WHERE b.k + 1 = a.k * 2) m, (SELECT count(*) FROM b WHERE a.v > 15) o FROM a;
--> {"columns":["k: int","n: bigint","m: int","o: bigint"],"rows":[["1","3","15","0"],["1","3","15","8"],["2","1","35","0"],["3","1",null,"8"],[null,"1",null,"8"],["5","0",null,"0"],["5","0",null,"0"]]}
SELECT k, v, (SELECT sum(v) FROM b WHERE b.k < a.k) below, (SELECT count(*) FROM b WHERE b.k = a.k OR b.v = a.v) either, (SELECT count(*) FROM b WHERE a.k IS NULL OR b.v > a.v) nulls FROM a;
--> {"columns":["k: int","v: int","below: bigint","either: bigint","nulls: bigint"],"rows":[["1","10",null,"3","5"],["1","20",null,"4","3"],["2",null,"25","1","0"],["3","30","45","2","2"],[null,"40",null,"1","8"],["5","10","115","1","5"],["5","10","115","1","5"]]}
SELECT k, (SELECT w FROM c WHERE c.k = a.k) w FROM a;
--> {"columns":["k: int","w: int"],"rows":[["1","100"],["1","100"],["2","200"],["3",null],[null,null],["5",null],["5",null]]}
SELECT k FROM a WHERE 100 = (SELECT w FROM c WHERE c.k = a.k);
--> {"columns":["k: int"],"rows":[["1"],["1"]]}
SELECT k FROM a WHERE v * 10 = (SELECT w FROM c WHERE c.k = a.k);
--> {"columns":["k: int"],"rows":[["1"]]}
SELECT k, (SELECT v FROM b WHERE b.k = a.k) v FROM a;
--> {"error":"SCALAR_SUBQUERY_TOO_MANY_ROWS"}
SELECT k FROM a WHERE v = (SELECT v FROM b);
--> {"error":"SCALAR_SUBQUERY_TOO_MANY_ROWS"}
SELECT (SELECT v FROM b WHERE k = 99) nothing, (SELECT v FROM b WHERE k = 4) one, (SELECT (SELECT max(w) FROM c) + 1) nested, (SELECT array(1, 2)) list;
--> {"columns":["nothing: int","one: int","nested: int","list: array<int>"],"rows":[[null,"5","402","[1, 2]"]]}
SELECT k, (SELECT a.k + 1) next, (SELECT a.s) same, (SELECT a.k WHERE a.v > 10) some FROM a;
--> {"columns":["k: int","next: int","same: string","some: int"],"rows":[["1","2","x",null],["1","2","y","1"],["2","3","x",null],["3","4",null,"3"],[null,null,"z",null],["5","6","x",null],["5","6","x",null]]}
SELECT k, (SELECT v FROM b WHERE b.k = a.k ORDER BY v DESC LIMIT 1) top, (SELECT s FROM b WHERE b.k >= a.k ORDER BY v NULLS LAST LIMIT 1 OFFSET 1) second FROM a;
--> {"columns":["k: int","top: int","second: string"],"rows":[["1","15","x"],["1","15","x"],["2","20","x"],["3","35","q"],[null,null,null],["5",null,null],["5",null,null]]}
SELECT k, (SELECT sum(n) FROM (SELECT s, count(*) n FROM b WHERE b.k <= a.k GROUP BY s)) n FROM a;
--> {"columns":["k: int","n: bigint"],"rows":[["1","3"],["1","3"],["2","4"],["3","6"],[null,null],["5","7"],["5","7"]]}
SELECT k, (SELECT sum(v) FROM (SELECT v FROM b WHERE b.k = a.k UNION ALL SELECT w FROM c WHERE c.k > a.k UNION ALL SELECT 1)) t FROM a;
--> {"columns":["k: int","t: bigint"],"rows":[["1","1027"],["1","1027"],["2","822"],["3","867"],[null,"1"],["5","1"],["5","1"]]}
SELECT k, (SELECT max(r) FROM (SELECT rank() OVER (ORDER BY v) r FROM b WHERE b.k = a.k)) r FROM a;
--> {"columns":["k: int","r: int"],"rows":[["1","3"],["1","3"],["2","1"],["3","2"],[null,null],["5",null],["5",null]]}
SELECT k, (SELECT count(w) FROM b LEFT JOIN c ON b.k = c.k WHERE b.v >= a.v) n FROM a;
--> {"columns":["k: int","n: bigint"],"rows":[["1","3"],["1","1"],["2","0"],["3","0"],[null,"0"],["5","3"],["5","3"]]}

-- Any clause.
SELECT k, sum(v + (SELECT min(w) FROM c)) t FROM a GROUP BY k HAVING count(*) >= (SELECT count(*) FROM c WHERE c.k = a.k);
--> {"columns":["k: int","t: bigint"],"rows":[["1","230"],["2",null],["3","130"],[null,"140"],["5","220"]]}
SELECT k, v FROM a ORDER BY (SELECT max(w) FROM c) - v, k;
--> {"columns":["k: int","v: int"],"rows":[["2",null],[null,"40"],["3","30"],["1","20"],["1","10"],["5","10"],["5","10"]]}
SELECT k, sum(v * (SELECT count(*) FROM c)) OVER (PARTITION BY k) t FROM a;
--> {"columns":["k: int","t: bigint"],"rows":[[null,"160"],["1","120"],["1","120"],["2",null],["3","120"],["5","80"],["5","80"]]}
SELECT a.k, b.v FROM a JOIN b ON a.k = b.k AND b.v > (SELECT min(v) FROM b);
--> {"columns":["k: int","v: int"],"rows":[["1","10"],["1","10"],["1","15"],["1","15"],["2","20"],["3","30"],["3","35"]]}
SELECT a.k, b.v FROM a LEFT JOIN b ON a.k = b.k AND EXISTS (SELECT 1 FROM c WHERE c.k = b.k) AND a.k IN (SELECT k FROM c);
--> {"columns":["k: int","v: int"],"rows":[["1",null],["1","15"],["1","10"],["1",null],["1","15"],["1","10"],["2","20"],["3",null],[null,null],["5",null],["5",null]]}
SELECT a.k, b.k FROM a FULL JOIN b ON a.k = b.k AND b.v IN (SELECT w / 10 FROM c);
--> {"columns":["k: int","k: int"],"rows":[[null,null],[null,null],["1","1"],["1","1"],[null,"1"],[null,"1"],["2","2"],["3",null],[null,"3"],[null,"3"],[null,"4"],["5",null],["5",null]]}
SELECT a.k FROM a LEFT JOIN b ON EXISTS (SELECT 1 FROM c WHERE c.k = a.k AND c.w = b.v);
--> {"error":"UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY"}
SELECT explode(array(k, (SELECT max(k) FROM c))) e FROM a;
--> {"columns":["e: int"],"rows":[["1"],["4"],["1"],["4"],["2"],["4"],["3"],["4"],[null],["4"],["5"],["4"],["5"],["4"]]}
SELECT k FROM a WHERE (SELECT max(w) FROM c WHERE c.k = a.k) BETWEEN 150 AND 250;
--> {"columns":["k: int"],"rows":[["2"]]}

-- EXISTS.
SELECT k, EXISTS (SELECT 1 FROM b WHERE b.k = a.k AND b.v <> a.v) e, NOT EXISTS (SELECT * FROM b WHERE b.v > a.v) n, EXISTS (SELECT 1 FROM c WHERE w > 999) u FROM a;
--> {"columns":["k: int","e: boolean","n: boolean","u: boolean"],"rows":[["1","true","false","false"],["1","true","false","false"],["2","false","true","false"],["3","true","false","false"],[null,"false","true","false"],["5","false","false","false"],["5","false","false","false"]]}
SELECT k FROM a WHERE EXISTS (SELECT count(*) FROM b WHERE b.k = a.k);
--> {"columns":["k: int"],"rows":[["1"],["1"],["2"],["3"],[null],["5"],["5"]]}
SELECT k FROM a WHERE EXISTS (SELECT 1 FROM b WHERE b.k = a.k HAVING count(*) = 0);
--> {"columns":["k: int"],"rows":[[null],["5"],["5"]]}
SELECT k FROM a WHERE EXISTS (SELECT 1 FROM b WHERE b.k = a.k LIMIT 1 OFFSET 1);
--> {"columns":["k: int"],"rows":[["1"],["1"],["3"]]}
SELECT k FROM a WHERE EXISTS (SELECT s FROM b WHERE b.v >= a.v GROUP BY s HAVING count(*) > 1);
--> {"columns":["k: int"],"rows":[["1"],["5"],["5"]]}
SELECT k FROM a WHERE EXISTS (SELECT 1 FROM b WHERE b.k = a.k AND NOT EXISTS (SELECT 1 FROM c WHERE c.k = b.k));
--> {"columns":["k: int"],"rows":[["3"]]}
SELECT k FROM a WHERE NOT EXISTS (SELECT 1 FROM c) OR v = 30;
--> {"columns":["k: int"],"rows":[["3"]]}
SELECT k FROM a WHERE EXISTS (SELECT v FROM b WHERE b.k = a.k INTERSECT SELECT w DIV 10 FROM c WHERE c.k = a.k);
--> {"columns":["k: int"],"rows":[["1"],["1"],["2"]]}

-- IN and NOT IN.
SELECT k, v FROM a WHERE v IN (SELECT v FROM b WHERE b.k = a.k);
--> {"columns":["k: int","v: int"],"rows":[["1","10"],["3","30"]]}
SELECT k, v FROM a WHERE v NOT IN (SELECT v FROM b WHERE b.k = a.k);
--> {"columns":["k: int","v: int"],"rows":[[null,"40"],["5","10"],["5","10"]]}
SELECT k, v FROM a WHERE v NOT IN (SELECT v FROM b WHERE b.k > a.k);
--> {"columns":["k: int","v: int"],"rows":[["1","10"],["3","30"],[null,"40"],["5","10"],["5","10"]]}
SELECT k FROM a WHERE k NOT IN (SELECT k FROM b);
--> {"columns":["k: int"],"rows":[]}
SELECT k FROM a WHERE k NOT IN (SELECT k FROM c);
--> {"columns":["k: int"],"rows":[["3"],["5"],["5"]]}
SELECT k FROM a WHERE k NOT IN (SELECT k FROM c WHERE w < 0);
--> {"columns":["k: int"],"rows":[["1"],["1"],["2"],["3"],[null],["5"],["5"]]}
SELECT k, v FROM a WHERE (k, v) NOT IN (SELECT k, v FROM b);
--> {"columns":["k: int","v: int"],"rows":[["5","10"],["5","10"]]}
SELECT k, v FROM a WHERE (k, v) NOT IN (SELECT k, w FROM c);
--> {"columns":["k: int","v: int"],"rows":[["1","10"],["1","20"],["3","30"],[null,"40"],["5","10"],["5","10"]]}
SELECT k, v FROM a WHERE (k, v) NOT IN (SELECT k, v FROM b WHERE b.s = a.s);
--> {"columns":["k: int","v: int"],"rows":[["1","20"],["3","30"],["5","10"],["5","10"]]}
SELECT k FROM a WHERE 0 IN (SELECT count(*) FROM b WHERE b.k = a.k);
--> {"columns":["k: int"],"rows":[[null],["5"],["5"]]}
SELECT k FROM a WHERE (SELECT max(k) FROM c WHERE c.k = a.k) IN (SELECT k FROM b);
--> {"columns":["k: int"],"rows":[["1"],["1"],["2"]]}
SELECT k, k IN (SELECT k FROM b) i, k NOT IN (SELECT k FROM b) n, k NOT IN (SELECT k FROM c) m, (k, v) IN (SELECT k, v FROM b) p, (k, v) NOT IN (SELECT k, v FROM b) q FROM a;
--> {"columns":["k: int","i: boolean","n: boolean","m: boolean","p: boolean","q: boolean"],"rows":[["1","true","false","false","true","false"],["1","true","false","false","false","false"],["2","true","false","false","false","false"],["3","true","false","true","true","false"],[null,"false","false","false","false","false"],["5","false","false","true","false","true"],["5","false","false","true","false","true"]]}
SELECT k FROM a WHERE NOT (k IN (SELECT k FROM b) OR v = 30);
--> {"columns":["k: int"],"rows":[]}
SELECT k FROM a WHERE (k IN (SELECT k FROM c)) = false OR k NOT IN (SELECT k FROM b);
--> {"columns":["k: int"],"rows":[["3"],["5"],["5"]]}

-- Lateral joins.
SELECT k, x, y FROM a, LATERAL (SELECT k + v AS x), LATERAL (SELECT x * 2 AS y WHERE x > 12);
--> {"columns":["k: int","x: int","y: int"],"rows":[["1","21","42"],["3","33","66"],["5","15","30"],["5","15","30"]]}
SELECT a.k, l.* FROM a, LATERAL (SELECT a.*) l;
--> {"columns":["k: int","k: int","v: int","s: string"],"rows":[["1","1","10","x"],["1","1","20","y"],["2","2",null,"x"],["3","3","30",null],[null,null,"40","z"],["5","5","10","x"],["5","5","10","x"]]}
SELECT a.k, l.* FROM a LEFT JOIN LATERAL (SELECT count(*) n FROM b WHERE b.k = a.k) l ON n <> 1;
--> {"columns":["k: int","n: bigint"],"rows":[["1","3"],["1","3"],["2",null],["3","2"],[null,"0"],["5","0"],["5","0"]]}
SELECT a.k, l.* FROM a LEFT JOIN LATERAL (SELECT v, a.v - v AS gap FROM b WHERE b.k <= a.k ORDER BY v DESC LIMIT 2) l;
--> {"columns":["k: int","v: int","gap: int"],"rows":[["1","10","0"],["1","15","-5"],["1","10","10"],["1","15","5"],["2","15",null],["2","20",null],["3","30","0"],["3","35","-5"],[null,null,null],["5","30","-20"],["5","35","-25"],["5","30","-20"],["5","35","-25"]]}
SELECT a.k, l.* FROM a, LATERAL (SELECT a.k AS x UNION SELECT a.v UNION SELECT 1) l;
--> {"columns":["k: int","x: int"],"rows":[["1","1"],["1","1"],["2","2"],["3","3"],[null,null],["5","5"],["5","5"],["1","10"],["1","20"],["2",null],["3","30"],[null,"40"],["5","10"],["5","10"],["2","1"],["3","1"],[null,"1"],["5","1"],["5","1"]]}
SELECT a.k, l.* FROM a, LATERAL (SELECT p.v, q.w FROM (SELECT * FROM b WHERE b.k = a.k) p, (SELECT * FROM c WHERE c.k = a.k) q) l;
--> {"columns":["k: int","v: int","w: int"],"rows":[["1","10","100"],["1","10","100"],["1","15","100"],["1","15","100"],["1",null,"100"],["1",null,"100"],["2","20","200"]]}

-- What the other rules must leave alone.
SELECT k, CASE WHEN k > 99 THEN 1 / 0 ELSE 1 END safe, if(k > 99, CAST('x' AS INT), 2) also FROM a;
--> {"columns":["k: int","safe: double","also: int"],"rows":[["1","1.0","2"],["1","1.0","2"],["2","1.0","2"],["3","1.0","2"],[null,"1.0","2"],["5","1.0","2"],["5","1.0","2"]]}
SELECT a.k, w FROM a LEFT JOIN c ON a.k = c.k AND a.v = 10 WHERE w IS NULL OR w > 50;
--> {"columns":["k: int","w: int"],"rows":[["1","100"],["1",null],["2",null],["3",null],[null,null],["5",null],["5",null]]}
SELECT a.k, c.k FROM a FULL JOIN c ON a.k = c.k WHERE coalesce(a.k, 4) > 2;
--> {"columns":["k: int","k: int"],"rows":[[null,null],["3",null],[null,"4"],[null,"4"],["5",null],["5",null]]}
SELECT a.k FROM a LEFT ANTI JOIN c ON a.k = c.k AND a.k = 1;
--> {"columns":["k: int"],"rows":[["2"],["3"],[null],["5"],["5"]]}
SELECT * FROM (SELECT k, v, count(*) OVER (PARTITION BY k) n FROM b) WHERE k = 1 AND v > 10;
--> {"columns":["k: int","v: int","n: bigint"],"rows":[["1","15","3"]]}
SELECT * FROM (SELECT k, count(*) n FROM b GROUP BY ROLLUP (k)) WHERE k IS NULL;
--> {"columns":["k: int","n: bigint"],"rows":[[null,"8"],[null,"1"]]}
SELECT * FROM (SELECT v FROM b ORDER BY v DESC LIMIT 3) WHERE v < 40;
--> {"columns":["v: int"],"rows":[["35"],["30"]]}
SELECT * FROM (SELECT count(*) n FROM b) WHERE false;
--> {"columns":["n: bigint"],"rows":[]}
SELECT count(*) n, max(w) w FROM a LEFT JOIN (SELECT * FROM c WHERE 1 = 2) c ON a.k = c.k;
--> {"columns":["n: bigint","w: int"],"rows":[["7",null]]}
SELECT * FROM (SELECT * FROM (SELECT v FROM b ORDER BY v LIMIT 5 OFFSET 1) LIMIT 3 OFFSET 3);
--> {"columns":["v: int"],"rows":[["20"],["30"]]}
SELECT a.k, c.w FROM a LEFT SEMI JOIN b ON a.k = b.k JOIN b d ON a.v < d.v AND a.k = d.k LEFT JOIN c ON a.k = c.k AND a.s = d.s;
--> {"columns":["k: int","w: int"],"rows":[["1",null],["3",null]]}
