CREATE TEMP VIEW orders AS SELECT * FROM VALUES (1, 10, DATE'2024-01-05', 'paid', 120.50, 'web'), (2, 10, DATE'2024-01-06', 'paid', 30.00, 'shop'), (3, 11, DATE'2024-01-06', 'void', 99.99, 'web'), (4, 12, DATE'2024-02-01', 'paid', NULL, NULL), (5, 10, DATE'2024-02-11', 'open', 15.25, 'web'), (6, NULL, DATE'2024-03-01', 'paid', 70.00, 'shop'), (7, 13, DATE'2024-03-02', 'paid', 70.00, 'app'), (8, 11, NULL, NULL, 5.00, 'app') t(id, customer, day, status, total, channel);
CREATE TEMP VIEW customers AS SELECT * FROM VALUES (10, 'Ida', 'NO', array('new', 'vip'), map('tier', 'gold')), (11, 'Max', 'IT', array(), map()), (12, 'Uma', 'NO', NULL, NULL), (13, 'ida', NULL, array('vip', NULL), map('tier', 'tin', 'by', 'Max')), (14, 'Zoe', 'DE', array('new'), map('by', NULL)) t(customer, name, country, tags, notes);
CREATE TEMP VIEW staff AS SELECT * FROM VALUES (1, NULL, 'Ann', 300), (2, 1, 'Ben', 200), (3, 1, 'Cat', 200), (4, 2, 'Dan', 250), (5, 4, 'Eve', NULL), (6, 9, 'Fay', 50) t(id, boss, name, pay);

-- Common tables
WITH firsts AS (SELECT customer, min(trunc(day, 'MM')) cohort FROM orders GROUP BY 1) SELECT cohort, int(months_between(trunc(day, 'MM'), cohort)) age, count(DISTINCT customer) n, round(100.0 * n / first(n) OVER (PARTITION BY cohort ORDER BY min(day)), 1) share FROM orders JOIN firsts USING (customer) GROUP BY 1, 2;
--> {"error":"UNSUPPORTED_FEATURE"}
WITH orders AS (SELECT * FROM orders WHERE status = 'paid'), b AS (WITH orders AS (SELECT * FROM orders WHERE total > 50) SELECT id FROM orders) SELECT (SELECT count(*) FROM orders) paid, count(*) FROM b;
--> {"columns":["paid: bigint","count(1): bigint"],"rows":[["5","3"]]}
SELECT name, (WITH own AS (SELECT total FROM orders o WHERE o.customer = c.customer) SELECT max(total) FROM own) top FROM customers c;
--> {"columns":["name: string","top: decimal(5,2)"],"rows":[["Ida","120.50"],["Max","99.99"],["Uma",null],["ida","70.00"],["Zoe",null]]}
WITH a(x, x) AS (SELECT 1, 2) SELECT * FROM a;
--> {"columns":["x: int","x: int"],"rows":[["1","2"]]}
WITH a AS (SELECT id, rand() r FROM orders) SELECT count(*) FROM a WHERE r IN (SELECT r FROM a);
--> {"columns":["count(1): bigint"],"rows":[["8"]]}
WITH a AS (SELECT id, uuid() u FROM orders) SELECT count(DISTINCT u) FROM (SELECT u FROM a UNION ALL SELECT u FROM a);
--> {"columns":["count(DISTINCT u): bigint"],"rows":[["8"]]}
WITH a AS (SELECT id FROM orders LIMIT 3) SELECT count(*) FROM a JOIN a b USING (id);
--> {"columns":["count(1): bigint"],"rows":[["3"]]}
WITH RECURSIVE tree AS (SELECT id, name, 0 depth, array(name) path FROM staff WHERE boss IS NULL UNION ALL SELECT s.id, s.name, depth + 1, path || array(s.name) FROM staff s JOIN tree t ON s.boss = t.id) SELECT repeat('.', depth) || name, array_join(path, '/') p FROM tree ORDER BY p;
--> {"columns":["concat(repeat(., depth), name): string","p: string"],"rows":[["Ann","Ann"],[".Ben","Ann/Ben"],["..Dan","Ann/Ben/Dan"],["...Eve","Ann/Ben/Dan/Eve"],[".Cat","Ann/Cat"]]}
WITH RECURSIVE days(d) AS (SELECT min(day) FROM orders UNION ALL SELECT d + 1 FROM days WHERE d < DATE'2024-01-09') SELECT d, count(id) FROM days LEFT JOIN orders ON d = day GROUP BY d;
--> {"columns":["d: date","count(id): bigint"],"rows":[["2024-01-05","1"],["2024-01-06","2"],["2024-01-07","0"],["2024-01-08","0"],["2024-01-09","0"]]}
WITH RECURSIVE up(id, top) AS (SELECT id, boss FROM staff UNION ALL SELECT up.id, boss FROM up JOIN staff s ON s.id = top) SELECT name, (SELECT count(*) FROM up WHERE top = s.id) reports FROM staff s;
--> {"columns":["name: string","reports: bigint"],"rows":[["Ann","4"],["Ben","2"],["Cat","0"],["Dan","1"],["Eve","0"],["Fay","0"]]}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT * FROM r LIMIT 4;
--> {"columns":["n: int"],"rows":[["1"],["2"],["3"],["4"]]}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT n * 2 FROM r LIMIT 3 OFFSET 2;
--> {"columns":["(n * 2): int"],"rows":[["6"],["8"],["10"]]}
WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT n % 3 + 1 FROM r) SELECT * FROM r;
--> {"error":"UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE"}
WITH RECURSIVE r(n, s) AS (SELECT 1, NULL UNION ALL SELECT n + 1, 'x' FROM r WHERE n < 3) SELECT * FROM r;
--> {"error":"CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE"}
WITH RECURSIVE r(n, v) AS (SELECT 1, CAST(100 AS DECIMAL(10, 2)) UNION ALL SELECT n + 1, v * 1.05 FROM r WHERE n < 3) SELECT * FROM r;
--> {"error":"CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE"}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT explode(array(2 * n, 2 * n + 1)) FROM r WHERE n < 4) SELECT sum(n) FROM r;
--> {"columns":["sum(n): bigint"],"rows":[["28"]]}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT DISTINCT n + 1 FROM r, staff WHERE n < 3) SELECT * FROM r;
--> {"columns":["n: int"],"rows":[["1"],["2"],["3"]]}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT a.n + b.n FROM r a, r b WHERE a.n < 4) SELECT * FROM r;
--> {"columns":["n: int"],"rows":[["1"],["2"],["4"]]}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT id FROM staff WHERE boss IN (SELECT n FROM r)) SELECT * FROM r;
--> {"columns":["n: int"],"rows":[["1"],["2"],["3"],["4"],["5"]]}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL (SELECT id FROM staff JOIN r ON boss = n ORDER BY id LIMIT 1)) SELECT * FROM r;
--> {"error":"INVALID_RECURSIVE_REFERENCE"}
--! {"columns":["n: int"],"rows":[["1"],["2"],["4"],["5"]]}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT max(n) + 1 FROM r HAVING max(n) < 3) SELECT * FROM r;
--> {"error":"INVALID_RECURSIVE_REFERENCE"}
WITH RECURSIVE a(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM a WHERE n < 3), b(m) AS (SELECT n FROM a UNION ALL SELECT m * n FROM b, a WHERE m < 3 AND n > 1) SELECT * FROM b;
--> {"columns":["m: int"],"rows":[["1"],["2"],["3"],["2"],["4"],["3"],["6"],["4"],["6"]]}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL (WITH RECURSIVE r(m) AS (SELECT 5 UNION ALL SELECT m + 1 FROM r WHERE m < 6) SELECT m FROM r)) SELECT * FROM r;
--> {"columns":["n: int"],"rows":[["1"],["5"],["6"]]}
WITH RECURSIVE r(n) AS (SELECT 1 WHERE false UNION ALL SELECT n + 1 FROM r) SELECT count(*) FROM r;
--> {"columns":["count(1): bigint"],"rows":[["0"]]}
WITH RECURSIVE r(n, c) AS (SELECT 1, 'a' UNION ALL SELECT n + 1, c FROM r WHERE n < 3 UNION ALL SELECT 9, 'z') SELECT * FROM r;
--> {"error":"INVALID_RECURSIVE_CTE"}

-- Subqueries
SELECT name FROM customers c WHERE NOT EXISTS (SELECT channel FROM orders WHERE channel <> 'app' EXCEPT SELECT channel FROM orders o WHERE o.customer = c.customer);
--> {"columns":["name: string"],"rows":[["Ida"]]}
SELECT name, (SELECT status FROM orders o WHERE o.customer = c.customer ORDER BY day DESC NULLS LAST LIMIT 1 OFFSET 1) previous FROM customers c;
--> {"columns":["name: string","previous: string"],"rows":[["Ida","paid"],["Max",null],["Uma",null],["ida",null],["Zoe",null]]}
SELECT id FROM orders o WHERE total >= ALL (SELECT total FROM orders);
--> {"error":"PARSE_SYNTAX_ERROR"}
SELECT id FROM orders o WHERE customer = ANY (SELECT customer FROM customers);
--> {"error":"PARSE_SYNTAX_ERROR"}
SELECT name, CASE WHEN customer IN (12, 13) THEN (SELECT id FROM orders o WHERE o.customer = c.customer) END one FROM customers c;
--> {"error":"SCALAR_SUBQUERY_TOO_MANY_ROWS"}
--! {"columns":["name: string","one: int"],"rows":[["Ida",null],["Max",null],["Uma","4"],["Zoe",null],["ida","7"]]}
SELECT name, (SELECT sort_array(collect_list(id)) FROM orders o WHERE o.customer = c.customer) ids, (SELECT coalesce(sum(total), -1) FROM orders o WHERE o.customer <=> c.customer) spent FROM customers c;
--> {"columns":["name: string","ids: array<int>","spent: decimal(15,2)"],"rows":[["Ida","[1, 2, 5]","165.75"],["Max","[3, 8]","104.99"],["Uma","[4]","-1.00"],["ida","[7]","70.00"],["Zoe","[]","-1.00"]]}
SELECT name, (SELECT struct(count(*) n, max(day) d) FROM orders o WHERE o.customer = c.customer).n FROM customers c;
--> {"columns":["name: string","scalarsubquery(customer).n: bigint"],"rows":[["Ida","3"],["Max","2"],["Uma","1"],["ida","1"],["Zoe","0"]]}
SELECT name FROM customers c WHERE EXISTS (SELECT 1 FROM explode(c.tags) WHERE col = 'vip');
--> {"columns":["name: string"],"rows":[["Ida"],["ida"]]}
SELECT name, (SELECT count(col) FROM explode(tags)) n FROM customers;
--> {"columns":["name: string","n: bigint"],"rows":[["Ida","2"],["Max","0"],["Uma","0"],["ida","1"],["Zoe","1"]]}
SELECT name FROM customers c WHERE 'new' NOT IN (SELECT explode(c.tags));
--> {"columns":["name: string"],"rows":[["Max"],["Uma"]]}
SELECT id, (SELECT sum(total) FROM orders p WHERE p.day BETWEEN o.day - INTERVAL 30 DAYS AND o.day) rolling FROM orders o;
--> {"columns":["id: int","rolling: decimal(15,2)"],"rows":[["1","120.50"],["2","250.49"],["3","250.49"],["4","250.49"],["5","15.25"],["6","85.25"],["7","155.25"],["8",null]]}
SELECT name FROM staff s WHERE 1 = (SELECT count(DISTINCT pay) FROM staff t WHERE t.pay > s.pay);
--> {"columns":["name: string"],"rows":[["Dan"]]}
SELECT name, l.* FROM customers c LEFT JOIN LATERAL (SELECT id, rank() OVER (ORDER BY total DESC) r FROM orders o WHERE o.customer = c.customer) l ON r = 1;
--> {"columns":["name: string","id: int","r: int"],"rows":[["Ida","1","1"],["Max","3","1"],["Uma","4","1"],["ida","7","1"],["Zoe",null,null]]}
SELECT name, n FROM customers c JOIN LATERAL (SELECT count(*) n FROM orders o WHERE o.customer = c.customer HAVING n < 2);
--> {"columns":["name: string","n: bigint"],"rows":[["Uma","1"],["ida","1"],["Zoe","0"]]}
SELECT name, v FROM customers c, LATERAL (SELECT c.country v UNION SELECT channel FROM orders o WHERE o.customer = c.customer);
--> {"columns":["name: string","v: string"],"rows":[["Ida","NO"],["Max","IT"],["Uma","NO"],["Zoe","DE"],["Ida","web"],["Ida","shop"],["Max","web"],["Max","app"],["ida",null],["Uma",null],["ida","app"]]}
SELECT c.name, l.* FROM customers c, LATERAL (SELECT c.*) l WHERE l.customer = 10;
--> {"columns":["name: string","customer: int","name: string","country: string","tags: array<string>","notes: map<string,string>"],"rows":[["Ida","10","Ida","NO","[new, vip]","{tier -> gold}"]]}
SELECT name, x FROM customers c, LATERAL (SELECT s.id x FROM staff s FULL JOIN (SELECT id FROM orders o WHERE o.customer = c.customer) o ON o.id = s.id WHERE s.id IS NULL OR o.id IS NOT NULL);
--> {"error":"UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY"}
--! {"columns":["name: string","x: int"],"rows":[["Ida","1"],["Ida","2"],["Ida","5"],["Max","3"],["Max",null],["Uma","4"],["ida",null]]}
SELECT name, (SELECT count(*) FROM orders o WHERE o.customer = c.customer) n, n * 2 twice, (SELECT max(id) FROM staff) + n FROM customers c;
--> {"columns":["name: string","n: bigint","twice: bigint","(scalarsubquery() + lateralAliasReference(n)): bigint"],"rows":[["Ida","3","6","9"],["Max","2","4","8"],["Uma","1","2","7"],["ida","1","2","7"],["Zoe","0","0","6"]]}
SELECT country, sum((SELECT count(*) FROM orders o WHERE o.customer = c.customer)) n FROM customers c GROUP BY ALL;
--> {"columns":["country: string","n: bigint"],"rows":[["NO","4"],["IT","2"],["DE","0"],[null,"1"]]}
SELECT customer IN (SELECT customer FROM orders WHERE total > 50) big, count(*) FROM customers GROUP BY 1;
--> {"columns":["big: boolean","count(1): bigint"],"rows":[["true","3"],["false","2"]]}
SELECT EXISTS (SELECT 1 FROM orders o WHERE o.customer = c.customer) buys, count(*) FROM customers c GROUP BY ALL;
--> {"columns":["buys: boolean","count(1): bigint"],"rows":[["true","4"],["false","1"]]}
SELECT id FROM orders LIMIT (SELECT 2);
--> {"error":"INVALID_LIMIT_LIKE_EXPRESSION"}
SELECT id FROM orders WHERE (customer, day) IN (SELECT customer, max(day) FROM orders GROUP BY 1);
--> {"columns":["id: int"],"rows":[["3"],["4"],["5"],["7"]]}
SELECT id, sum(total) OVER (PARTITION BY (SELECT max(country) FROM customers c WHERE c.customer = o.customer)) s FROM orders o;
--> {"columns":["id: int","s: decimal(15,2)"],"rows":[["6","140.00"],["7","140.00"],["3","104.99"],["8","104.99"],["1","165.75"],["2","165.75"],["4","165.75"],["5","165.75"]]}
SELECT name, filter(array(1, 5, 9), x -> x > (SELECT max(id) FROM staff)) f FROM customers;
--> {"error":"UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY"}
SELECT * FROM VALUES ((SELECT max(id) FROM staff)), (1) t(v);
--> {"error":"UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY"}
SELECT * FROM range((SELECT count(*) FROM staff));
--> {"error":"NON_FOLDABLE_ARGUMENT"}
SELECT * FROM explode((SELECT collect_set(boss) FROM staff));
--> {"columns":["col: int"],"rows":[["1"],["2"],["4"],["9"]]}

-- Groups
SELECT country, channel, sum(total) s, s / sum(s) OVER (PARTITION BY grouping(country), grouping(channel)) share FROM orders LEFT JOIN customers USING (customer) GROUP BY CUBE (country, channel);
--> {"error":"UNSUPPORTED_FEATURE"}
SELECT if(grouping(status) = 1, 'all', status) status, count(*) FROM orders GROUP BY ROLLUP (status) ORDER BY grouping(orders.status), 1;
--> {"columns":["status: string","count(1): bigint"],"rows":[[null,"1"],["open","1"],["paid","5"],["void","1"],["all","8"]]}
SELECT year(day), month(day), channel, sum(total) FROM orders GROUP BY channel, ROLLUP (year(day), month(day)) HAVING grouping_id() > 0;
--> {"columns":["year(day): int","month(day): int","channel: string","sum(total): decimal(15,2)"],"rows":[["2024",null,"web","235.74"],[null,null,"web","235.74"],["2024",null,"shop","100.00"],[null,null,"shop","100.00"],["2024",null,null,null],[null,null,null,null],["2024",null,"app","70.00"],[null,null,"app","75.00"],[null,null,"app","5.00"]]}
SELECT status, count(*) FROM orders GROUP BY GROUPING SETS (status, status, (), ());
--> {"columns":["status: string","count(1): bigint"],"rows":[["paid","5"],["paid","5"],["void","1"],["void","1"],["open","1"],["open","1"],[null,"8"],[null,"8"],[null,"1"],[null,"1"]]}
SELECT status, channel, count(DISTINCT customer, day), sum(DISTINCT total) FILTER (WHERE id > 2), avg(total) FROM orders GROUP BY ROLLUP ((status, channel));
--> {"columns":["status: string","channel: string","count(DISTINCT customer, day): bigint","sum(DISTINCT total) FILTER (WHERE (id > 2)): decimal(15,2)","avg(total): decimal(9,6)"],"rows":[["paid","web","1",null,"120.500000"],["paid","shop","1","70.00","50.000000"],["void","web","1","99.99","99.990000"],["open","web","1","15.25","15.250000"],["paid","app","1","70.00","70.000000"],[null,null,"6","190.24","58.677143"],["paid",null,"1",null,null],[null,"app","0","5.00","5.000000"]]}
SELECT * FROM (SELECT status, count(*) n FROM orders GROUP BY ROLLUP (status)) WHERE status IS NULL;
--> {"columns":["status: string","n: bigint"],"rows":[[null,"8"],[null,"1"]]}
SELECT 'x' tag, status, count(*) FROM orders GROUP BY ROLLUP (tag, status);
--> {"columns":["tag: string","status: string","count(1): bigint"],"rows":[["x","paid","5"],["x","void","1"],["x","open","1"],["x",null,"8"],[null,null,"8"],["x",null,"1"]]}
SELECT DISTINCT count(*) FROM orders GROUP BY CUBE (status, channel) ORDER BY 1 DESC LIMIT 3;
--> {"columns":["count(1): bigint"],"rows":[["8"],["5"],["3"]]}
SELECT CASE WHEN total > 50 THEN 'big' ELSE 'small' END size, upper(size) loud, count(*) n, n + 1 FROM orders GROUP BY ALL;
--> {"error":"UNSUPPORTED_FEATURE"}
SELECT total * 2 twice, twice + 1 more, count(*) FROM orders GROUP BY twice, more;
--> {"error":"UNSUPPORTED_FEATURE"}
SELECT status, sum(total) total, total * 2 FROM orders GROUP BY status;
--> {"error":"MISSING_AGGREGATION"}
SELECT status, sum(total) total FROM orders GROUP BY status HAVING sum(total) > 50 ORDER BY sum(total);
--> {"error":"MISSING_ATTRIBUTES"}
--! {"columns":["status: string","total: decimal(15,2)"],"rows":[["void","99.99"],["paid","290.50"]]}
SELECT status, max(total) + min(id) FROM orders GROUP BY ALL ORDER BY ALL DESC NULLS FIRST;
--> {"columns":["status: string","(max(total) + min(id)): decimal(13,2)"],"rows":[[null,"13.00"],["void","102.99"],["paid","121.50"],["open","20.25"]]}
SELECT status, sum(sum(total)) OVER (ORDER BY status) running FROM orders GROUP BY ALL;
--> {"columns":["status: string","running: decimal(25,2)"],"rows":[[null,"5.00"],["open","20.25"],["paid","310.75"],["void","410.74"]]}
SELECT notes['tier'], tags[0] IS NULL, count(*) FROM customers WHERE size(tags) > 0 GROUP BY ALL;
--> {"columns":["notes[tier]: string","(tags[0] IS NULL): boolean","count(1): bigint"],"rows":[["gold","false","1"],["tin","false","1"],[null,"false","1"]]}
SELECT notes, count(*) FROM customers GROUP BY notes;
--> {"columns":["notes: map<string,string>","count(1): bigint"],"rows":[["{tier -> gold}","1"],["{}","1"],[null,"1"],["{by -> Max, tier -> tin}","1"],["{by -> null}","1"]]}
SELECT id + 1 a, a * 2 b, sum(b) OVER (ORDER BY a) c FROM staff;
--> {"error":"UNSUPPORTED_FEATURE"}
SELECT id a, pay a, a + 1 FROM staff;
--> {"error":"AMBIGUOUS_LATERAL_COLUMN_ALIAS"}
SELECT named_struct('x', id) s, s.x + 1 y, array(y)[0] z FROM staff ORDER BY z DESC;
--> {"columns":["s: struct<x:int>","y: int","z: int"],"rows":[["{6}","7","7"],["{5}","6","6"],["{4}","5","5"],["{3}","4","4"],["{2}","3","3"],["{1}","2","2"]]}
SELECT rand() r, r = r same FROM staff WHERE false;
--> {"columns":["r: double","same: boolean"],"rows":[]}
SELECT count_if(same) FROM (SELECT rand() r, r = r same FROM staff);
--> {"columns":["count_if(same): bigint"],"rows":[["6"]]}
SELECT explode(tags) tag, upper(tag) FROM customers;
--> {"columns":["tag: string","upper(tag): string"],"rows":[["new","NEW"],["vip","VIP"],["vip","VIP"],[null,null],["new","NEW"]]}
SELECT id + 1 next FROM staff WHERE next > 2;
--> {"error":"UNRESOLVED_COLUMN"}

-- Pivots and lateral views
SELECT * FROM (SELECT month(day) m, channel, total FROM orders) PIVOT (sum(total) s, count(*) n FOR channel IN ('web', 'shop' AS store, NULL));
--> {"columns":["m: int","web_s: decimal(15,2)","web_n: bigint","store_s: decimal(15,2)","store_n: bigint","null_s: decimal(15,2)","null_n: bigint"],"rows":[["1","220.49","2","30.00","1",null,null],["2","15.25","1",null,null,null,"1"],["3",null,null,"70.00","1",null,null],[null,null,null,null,null,null,null]]}
SELECT * FROM (SELECT status, channel, total FROM orders) PIVOT (round(avg(total), 1), max(total) - min(total) FOR (status, channel) IN (('paid', 'web'), ('paid', 'shop') ps));
--> {"columns":["{paid, web}_round(avg(total), 1): decimal(5,1)","{paid, web}_(max(total) - min(total)): decimal(6,2)","ps_round(avg(total), 1): decimal(5,1)","ps_(max(total) - min(total)): decimal(6,2)"],"rows":[["120.5","0.00","50.0","40.00"]]}
SELECT * FROM (SELECT customer, day, id FROM orders) PIVOT (count(id) FOR day IN (DATE'2024-01-06', '2024-03-02'));
--> {"columns":["customer: int","2024-01-06: bigint","2024-03-02: bigint"],"rows":[["10","1",null],["11","1",null],["12",null,null],["13",null,"1"],[null,null,null]]}
SELECT * FROM (SELECT status, channel, customer FROM orders) PIVOT (count(DISTINCT customer) FOR channel IN ('web', 'app'));
--> {"columns":["status: string","web: bigint","app: bigint"],"rows":[["paid","1","1"],["void","1",null],["open","1",null],[null,null,"1"]]}
SELECT * FROM (SELECT status, channel, total FROM orders) PIVOT (coalesce(sum(total), 0) FOR channel IN ('web', 'app'));
--> {"columns":["status: string","web: decimal(15,2)","app: decimal(15,2)"],"rows":[["paid","120.50","70.00"],["void","99.99",null],["open","15.25",null],[null,null,"5.00"]]}
SELECT * FROM (SELECT id, boss FROM staff) PIVOT (sum(10 DIV (id - 1)) FOR boss IN (1, 2));
--> {"error":"DIVIDE_BY_ZERO"}
SELECT * FROM (SELECT status, channel, total FROM orders) PIVOT (sum(total) FOR channel IN ('web', 'app')) UNPIVOT INCLUDE NULLS (total FOR channel IN (web, app AS phone));
--> {"columns":["status: string","channel: string","total: decimal(15,2)"],"rows":[["paid","web","120.50"],["paid","phone","70.00"],["void","web","99.99"],["void","phone",null],["open","web","15.25"],["open","phone",null],[null,"web",null],[null,"phone","5.00"]]}
SELECT * FROM (SELECT customer, channel, total FROM orders) PIVOT (sum(total) FOR channel IN ('web')) p JOIN customers c USING (customer);
--> {"columns":["customer: int","web: decimal(15,2)","name: string","country: string","tags: array<string>","notes: map<string,string>"],"rows":[["10","135.75","Ida","NO","[new, vip]","{tier -> gold}"],["11","99.99","Max","IT","[]","{}"],["12",null,"Uma","NO",null,null],["13",null,"ida",null,"[vip, null]","{tier -> tin, by -> Max}"]]}
SELECT k, count(v) FROM staff UNPIVOT (v FOR k IN (boss, pay)) GROUP BY ALL;
--> {"columns":["k: string","count(v): bigint"],"rows":[["pay","5"],["boss","5"]]}
SELECT * FROM staff UNPIVOT (v FOR k IN (name, pay));
--> {"error":"UNPIVOT_VALUE_DATA_TYPE_MISMATCH"}
SELECT name, pos, tag, k, v FROM customers LATERAL VIEW OUTER posexplode(tags) t AS pos, tag LATERAL VIEW OUTER explode(notes) n AS k, v WHERE tag IS NULL OR v IS NULL;
--> {"columns":["name: string","pos: int","tag: string","k: string","v: string"],"rows":[["Max",null,null,null,null],["Uma",null,null,null,null],["ida","1",null,"tier","tin"],["ida","1",null,"by","Max"],["Zoe","0","new","by",null]]}
SELECT tag, sum(total) FROM orders JOIN customers USING (customer) LATERAL VIEW explode(tags) AS tag GROUP BY tag;
--> {"columns":["tag: string","sum(total): decimal(15,2)"],"rows":[["new","165.75"],["vip","235.75"],[null,"70.00"]]}
SELECT id, t.* FROM staff LATERAL VIEW stack(2, 'pay', pay, 'boss') t AS k, v;
--> {"columns":["id: int","k: string","v: int"],"rows":[["1","pay","300"],["1","boss",null],["2","pay","200"],["2","boss",null],["3","pay","200"],["3","boss",null],["4","pay","250"],["4","boss",null],["5","pay",null],["5","boss",null],["6","pay","50"],["6","boss",null]]}
SELECT name, inline_outer(arrays_zip(tags, map_keys(notes))) FROM customers;
--> {"columns":["name: string","tags: string","1: string"],"rows":[["Ida","new","tier"],["Ida","vip",null],["Max",null,null],["Uma",null,null],["ida","vip","tier"],["ida",null,"by"],["Zoe","new","by"]]}
SELECT posexplode(tags) AS (p, t), count(*) OVER () n FROM customers;
--> {"columns":["p: int","t: string","n: bigint"],"rows":[["0","new","5"],["1","vip","5"],["0","vip","5"],["1",null,"5"],["0","new","5"]]}
SELECT DISTINCT explode(tags) t FROM customers ORDER BY t LIMIT 2;
--> {"columns":["t: string"],"rows":[[null],["new"]]}
SELECT explode(tags) t, count(*) FROM customers GROUP BY t;
--> {"error":"UNRESOLVED_COLUMN"}

-- Windows
SELECT customer, min(day), count(*) FROM (SELECT *, day - dense_rank() OVER (PARTITION BY customer ORDER BY day) island FROM orders) GROUP BY customer, island;
--> {"columns":["customer: int","min(day): date","count(1): bigint"],"rows":[[null,"2024-03-01","1"],["10","2024-01-05","2"],["10","2024-02-11","1"],["11",null,"1"],["11","2024-01-06","1"],["12","2024-02-01","1"],["13","2024-03-02","1"]]}
SELECT id, sum(total) OVER (ORDER BY day RANGE BETWEEN INTERVAL 1 MONTH PRECEDING AND CURRENT ROW) a, count(*) OVER (ORDER BY total DESC RANGE BETWEEN 10 PRECEDING AND 20.5 FOLLOWING) b FROM orders;
--> {"columns":["id: int","a: decimal(15,2)","b: bigint"],"rows":[["1","120.50","1"],["3","250.49","1"],["6","85.25","2"],["7","155.25","2"],["2","250.49","2"],["5","15.25","2"],["8","5.00","1"],["4","250.49","1"]]}
SELECT id, last(total, true) OVER w, lag(total, 1, 0) IGNORE NULLS OVER w, nth_value(channel, 4) IGNORE NULLS OVER w FROM orders WINDOW w AS (ORDER BY id);
--> {"columns":["id: int","last(total) OVER (ORDER BY id ASC NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): decimal(5,2)","lag(total, 1, 0) OVER (ORDER BY id ASC NULLS FIRST ROWS BETWEEN -1 FOLLOWING AND -1 FOLLOWING): decimal(5,2)","nth_value(channel, 4) ignore nulls OVER (ORDER BY id ASC NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): string"],"rows":[["1","120.50","0.00",null],["2","30.00","120.50",null],["3","99.99","30.00",null],["4","99.99","99.99",null],["5","15.25","99.99","web"],["6","70.00","15.25","web"],["7","70.00","70.00","web"],["8","5.00","70.00","web"]]}
SELECT id FROM orders QUALIFY row_number() OVER (PARTITION BY customer ORDER BY day DESC, id) = 1;
--> {"columns":["id: int"],"rows":[["6"],["5"],["3"],["4"],["7"]]}
SELECT id FROM orders ORDER BY sum(total) OVER (PARTITION BY customer) DESC, id LIMIT 4;
--> {"error":"UNSUPPORTED_EXPR_FOR_OPERATOR"}
SELECT id, count(DISTINCT channel) OVER (PARTITION BY customer) FROM orders;
--> {"error":"DISTINCT_WINDOW_FUNCTION_UNSUPPORTED"}
SELECT id, sum(total) FILTER (WHERE status = 'paid') OVER (ORDER BY id) s FROM orders;
--> {"columns":["id: int","s: decimal(15,2)"],"rows":[["1","120.50"],["2","150.50"],["3","150.50"],["4","150.50"],["5","150.50"],["6","220.50"],["7","290.50"],["8","290.50"]]}
SELECT id, sum(total) OVER (ORDER BY id ROWS BETWEEN 1 PRECEDING AND 1 FOLLOWING EXCLUDE CURRENT ROW) FROM orders;
--> {"error":"PARSE_SYNTAX_ERROR"}
SELECT id, sum(total) OVER (w ORDER BY id) FROM orders WINDOW w AS (PARTITION BY customer);
--> {"error":"PARSE_SYNTAX_ERROR"}
SELECT id, sum(int(total > lag(total) OVER (ORDER BY id))) OVER (ORDER BY id) rises FROM orders;
--> {"columns":["id: int","rises: bigint"],"rows":[["1",null],["2","0"],["3","1"],["4","1"],["5","1"],["6","2"],["7","2"],["8","2"]]}
SELECT DISTINCT customer, first(channel) OVER (PARTITION BY customer ORDER BY id) FROM orders;
--> {"columns":["customer: int","first(channel) OVER (PARTITION BY customer ORDER BY id ASC NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW): string"],"rows":[["10","web"],["11","web"],["13","app"],[null,"shop"],["12",null]]}

-- Joins, sets and hints
SELECT customer, o.customer, c.customer, s.id FROM orders o FULL JOIN customers c USING (customer) FULL JOIN (SELECT id, id + 9 customer FROM staff) s USING (customer);
--> {"columns":["customer: int","customer: int","customer: int","id: int"],"rows":[[null,null,null,null],["10","10","10","1"],["10","10","10","1"],["10","10","10","1"],["11","11","11","2"],["11","11","11","2"],["12","12","12","3"],["13","13","13","4"],["14",null,"14","5"],["15",null,null,"6"]]}
SELECT /*+ BROADCAST(o), MERGE(c) */ id, name FROM orders o FULL JOIN customers c ON o.customer = c.customer OR c.country IS NULL AND o.customer IS NULL;
--> {"columns":["id: int","name: string"],"rows":[["1","Ida"],["2","Ida"],["5","Ida"],["3","Max"],["8","Max"],["4","Uma"],["6","ida"],["7","ida"],[null,"Zoe"]]}
SELECT /*+ SHUFFLE_REPLICATE_NL(o, c) REPARTITION(3, name) COALESCE(2) */ id, name FROM orders o RIGHT JOIN customers c ON o.customer = c.customer AND total > 50;
--> {"columns":["id: int","name: string"],"rows":[["3","Max"],["1","Ida"],[null,"Zoe"],[null,"Uma"],["7","ida"]]}
SELECT /*+ REBALANCE(status), NO_SUCH_HINT(1), BROADCAST(nothing) */ status FROM orders;
--> {"columns":["status: string"],"rows":[["paid"],["paid"],["void"],["paid"],["open"],["paid"],["paid"],[null]]}
SELECT /*+ REPARTITION_BY_RANGE(2, total) */ id, total FROM orders;
--> {"columns":["id: int","total: decimal(5,2)"],"rows":[["2","30.00"],["4",null],["5","15.25"],["8","5.00"],["1","120.50"],["3","99.99"],["6","70.00"],["7","70.00"]]}
SELECT /*+ REPARTITION(2, nope) */ id FROM orders;
--> {"error":"UNRESOLVED_COLUMN"}
SELECT o.id, s.id, c.name FROM staff s LEFT JOIN orders o JOIN customers c ON c.customer = o.customer ON o.id = s.id + 2;
--> {"error":"PARSE_SYNTAX_ERROR"}
SELECT s.id, o.id FROM staff s LEFT JOIN (orders o JOIN customers c USING (customer)) ON o.id = s.id + 2 AND c.country = 'NO';
--> {"columns":["id: int","id: int"],"rows":[["1",null],["2","4"],["3","5"],["4",null],["5",null],["6",null]]}
SELECT s.id, t.id FROM staff s FULL JOIN staff t ON s.pay > t.pay + 100;
--> {"columns":["id: int","id: int"],"rows":[["1","6"],["2","6"],["3","6"],["4","6"],["5",null],["6",null],[null,"1"],[null,"2"],[null,"3"],[null,"4"],[null,"5"]]}
SELECT s.id, t.one FROM staff s LEFT JOIN (SELECT id, 1 one, coalesce(pay, 0) p FROM staff) t ON t.id = s.boss WHERE p IS NULL;
--> {"columns":["id: int","one: int"],"rows":[["1",null],["6",null]]}
(SELECT customer FROM orders ORDER BY id LIMIT 4) INTERSECT ALL (SELECT customer FROM orders ORDER BY id DESC LIMIT 4) UNION ALL VALUES (1) ORDER BY 1;
--> {"columns":["customer: int"],"rows":[["1"],["10"],["11"]]}
SELECT total FROM orders EXCEPT ALL SELECT 70 UNION SELECT NULL MINUS SELECT 5D;
--> {"columns":["total: double"],"rows":[["120.5"],["30.0"],["99.99"],["15.25"],["70.0"],[null]]}
SELECT day FROM orders UNION SELECT TIMESTAMP'2024-01-06 00:00:00' UNION SELECT '2024-01-05';
--> {"columns":["day: timestamp"],"rows":[["2024-01-05 00:00:00"],["2024-01-06 00:00:00"],["2024-02-01 00:00:00"],["2024-02-11 00:00:00"],["2024-03-01 00:00:00"],["2024-03-02 00:00:00"],[null]]}
SELECT named_struct('a', 1, 'b', 2) s UNION ALL SELECT named_struct('b', 3.5, 'a', 4);
--> {"error":"INCOMPATIBLE_COLUMN_TYPE"}
SELECT id FROM staff UNION ALL BY NAME SELECT id FROM staff;
--> {"error":"PARSE_SYNTAX_ERROR"}
SELECT DISTINCT ON (boss) id FROM staff;
--> {"error":"UNRESOLVED_ROUTINE"}
SELECT id FROM staff ORDER BY id FETCH FIRST 2 ROWS ONLY;
--> {"error":"PARSE_SYNTAX_ERROR"}
SELECT * EXCEPT (notes, tags), c.* EXCEPT (name, notes) FROM customers c;
--> {"columns":["customer: int","name: string","country: string","customer: int","country: string","tags: array<string>"],"rows":[["10","Ida","NO","10","NO","[new, vip]"],["11","Max","IT","11","IT","[]"],["12","Uma","NO","12","NO",null],["13","ida",null,"13",null,"[vip, null]"],["14","Zoe","DE","14","DE","[new]"]]}
SELECT * REPLACE (pay * 2 AS pay) FROM staff;
--> {"error":"PARSE_SYNTAX_ERROR"}
SELECT count(s.*) FROM staff s;
--> {"error":"INVALID_USAGE_OF_STAR_WITH_TABLE_IDENTIFIER_IN_COUNT"}
SELECT id FROM IDENTIFIER('st' || 'aff') WHERE IDENTIFIER('staff.pay') > 200;
--> {"columns":["id: int"],"rows":[["1"],["4"]]}

-- Pipes
FROM orders |> WHERE status = 'paid' |> EXTEND total * 2 AS twice, twice + 1 more |> AGGREGATE sum(more) s, count(*) GROUP BY month(day) m, channel |> WHERE s > 0 |> ORDER BY m, s DESC, channel DESC |> LIMIT 3;
--> {"columns":["m: int","channel: string","s: decimal(18,2)","count(1): bigint"],"rows":[["1","web","242.00","1"],["1","shop","61.00","1"],["3","shop","141.00","1"]]}
FROM orders |> AGGREGATE count(*) n GROUP BY 4;
--> {"columns":["status: string","n: bigint"],"rows":[["paid","5"],["void","1"],["open","1"],[null,"1"]]}
FROM orders |> SELECT status, channel, id |> AGGREGATE sum(id) GROUP BY 2, 1;
--> {"columns":["channel: string","status: string","sum(id): bigint"],"rows":[["web","paid","1"],["shop","paid","8"],["web","void","3"],["web","open","5"],["app","paid","7"],[null,"paid","4"],["app",null,"8"]]}
FROM orders |> AGGREGATE count(*) GROUP BY 'all';
--> {"columns":["all: string","count(1): bigint"],"rows":[["all","8"]]}
FROM orders o |> WHERE o.id < 3 |> EXTEND 1 one |> JOIN customers c ON c.customer = o.customer |> SELECT o.id, c.name, one;
--> {"columns":["id: int","name: string","one: int"],"rows":[["2","Ida","1"],["1","Ida","1"]]}
FROM staff s |> SET pay = pay * 2, pay = pay + 1 |> SELECT s.pay old, pay;
--> {"error":"UNRESOLVED_COLUMN"}
FROM staff s |> DROP pay |> WHERE s.pay > 200;
--> {"error":"UNRESOLVED_COLUMN"}
FROM staff s |> DROP pay |> WHERE pay > 200;
--> {"error":"UNRESOLVED_COLUMN"}
FROM staff |> SELECT name |> WHERE pay > 200;
--> {"error":"UNRESOLVED_COLUMN"}
FROM staff |> SELECT max(pay);
--> {"columns":["max(pay): int"],"rows":[["300"]]}
FROM staff |> SELECT boss, max(pay) GROUP BY boss;
--> {"columns":["boss: int","max(pay): int"],"rows":[["1","200"],["2","250"],["4",null],["9","50"],[null,"300"]]}
FROM staff |> AGGREGATE boss + count(*) GROUP BY boss;
--> {"columns":["boss: int","(boss + count(1)): bigint"],"rows":[["1","3"],["2","3"],["4","5"],["9","10"],[null,null]]}
FROM staff |> AGGREGATE count(*) GROUP BY ROLLUP (boss);
--> {"error":"UNSUPPORTED_FEATURE"}
FROM staff |> AGGREGATE count(*) GROUP BY ALL;
--> {"error":"UNSUPPORTED_FEATURE"}
FROM staff |> AGGREGATE max(pay) top GROUP BY boss |> WHERE count(*) > 1;
--> {"error":"INVALID_WHERE_CONDITION"}
FROM staff |> EXTEND rank() OVER (ORDER BY pay DESC) r |> WHERE r < 3 |> AS t |> SELECT t.name |> UNION ALL SELECT 'x' |> EXCEPT (SELECT 'Ann');
--> {"columns":["name: string"],"rows":[["Dan"],["x"]]}
FROM staff |> WHERE rank() OVER (ORDER BY pay DESC) < 3;
--> {"error":"WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE"}
FROM staff |> SELECT boss, pay |> PIVOT (sum(pay) FOR boss IN (1 a, 2 b)) |> UNPIVOT (v FOR k IN (a, b));
--> {"columns":["k: string","v: bigint"],"rows":[["a","400"],["b","250"]]}
FROM staff s |> WHERE EXISTS (FROM staff t |> WHERE t.boss = s.id) |> SELECT DISTINCT pay;
--> {"columns":["pay: int"],"rows":[["300"],["200"],["250"]]}
FROM staff |> ORDER BY id DESC |> LIMIT 3 OFFSET 1 |> SELECT id |> ORDER BY 1;
--> {"columns":["id: int"],"rows":[["3"],["4"],["5"]]}
FROM staff |> SET nope = 1;
--> {"error":"UNRESOLVED_COLUMN"}
TABLE staff | WHERE id < 3 | SELECT name;
--> {"columns":["name: string"],"rows":[["Ann"],["Ben"]]}
FROM orders JOIN customers USING (customer) |> SELECT orders.customer, customers.customer |> AGGREGATE count(*);
--> {"columns":["count(1): bigint"],"rows":[["7"]]}
FROM staff |> EXTEND pay + 1 AS pay |> SELECT pay;
--> {"error":"AMBIGUOUS_REFERENCE"}
FROM staff |> AGGREGATE max(id) GROUP BY 4 AS wage, 2;
--> {"columns":["wage: int","boss: int","max(id): int"],"rows":[["4","1","3"],["4","2","4"],["4","4","5"],["4","9","6"],["4",null,"1"]]}
FROM staff |> AGGREGATE max(id) GROUP BY 5;
--> {"error":"GROUP_BY_POS_OUT_OF_RANGE"}
FROM staff | SELECT id | 8 AS bits | WHERE bits > 12;
--> {"columns":["bits: int"],"rows":[["13"],["14"]]}
SELECT 1 IN (SELECT '01' FROM range(1)) a, 0.1F IN (SELECT 0.1) b, true IN (SELECT 'true' FROM range(1)) c, 16777217 IN (SELECT 16777216F) d, array(1) IN (SELECT array(1.0)) e, array('1') IN (SELECT array(1)) f;
--> {"columns":["a: boolean","b: boolean","c: boolean","d: boolean","e: boolean","f: boolean"],"rows":[["true","false","true","false","true","true"]]}
SELECT named_struct('a', 1) IN (SELECT named_struct('b', 1));
--> {"columns":["(named_struct(a, 1) IN (listquery())): boolean"],"rows":[["true"]]}

-- Without ANSI
SET spark.sql.ansi.enabled = false;
SELECT id FROM staff UNION SELECT name FROM staff;
--> {"columns":["id: string"],"rows":[["1"],["2"],["3"],["4"],["5"],["6"],["Ann"],["Ben"],["Cat"],["Dan"],["Eve"],["Fay"]]}
SELECT id FROM staff WHERE id IN (SELECT '01' UNION ALL SELECT '2' UNION ALL SELECT 'x');
--> {"columns":["id: int"],"rows":[["2"]]}
SELECT s.id FROM staff s JOIN VALUES ('1.5'), ('2'), ('x') t(k) ON s.id = t.k;
--> {"columns":["id: int"],"rows":[["1"],["2"]]}
SELECT * FROM staff UNPIVOT (v FOR k IN (name, pay));
--> {"error":"UNPIVOT_VALUE_DATA_TYPE_MISMATCH"}
SELECT true UNION ALL SELECT 1;
--> {"error":"INCOMPATIBLE_COLUMN_TYPE"}
SELECT day FROM orders INTERSECT SELECT '2024-01-06';
--> {"columns":["day: string"],"rows":[["2024-01-06"]]}
SELECT * FROM VALUES (1), ('a') t(v);
--> {"error":"INVALID_INLINE_TABLE"}
SELECT * FROM (SELECT id, boss FROM staff) PIVOT (sum(id) FOR boss IN ('1', 'x'));
--> {"columns":["1: bigint","x: bigint"],"rows":[["5","1"]]}
SELECT id, (SELECT 1 / count(*) FROM staff t WHERE t.boss = s.id) x FROM staff s;
--> {"columns":["id: int","x: double"],"rows":[["1","0.5"],["2","1.0"],["3",null],["4","1.0"],["5",null],["6",null]]}
SELECT id FROM staff WHERE name;
--> {"error":"DATATYPE_MISMATCH"}
SELECT id, sum(pay) OVER (ORDER BY id RANGE '1' PRECEDING) s FROM staff;
--> {"columns":["id: int","s: bigint"],"rows":[["1","300"],["2","500"],["3","400"],["4","450"],["5","250"],["6","50"]]}
SELECT '01' IN (SELECT 1) a, 1.0 IN (SELECT '1' FROM range(1)) b, DATE'2020-01-01' IN (SELECT '2020-1-1' FROM range(1)) c, 16777217 IN (SELECT 16777216F) d;
--> {"columns":["a: boolean","b: boolean","c: boolean","d: boolean"],"rows":[["false","false","false","true"]]}
SELECT true IN (SELECT 'true' FROM range(1));
--> {"error":"DATATYPE_MISMATCH"}
