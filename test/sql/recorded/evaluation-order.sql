CREATE TEMP VIEW orders AS SELECT * FROM VALUES (1, 10, 'paid', 120.50, '7'), (2, 10, 'paid', 30.00, 'x'), (3, 11, 'void', 0, '0'), (4, 12, 'paid', NULL, NULL), (5, 10, 'open', 15.25, '2'), (6, NULL, 'paid', 70.00, 'n/a') t(id, customer, status, total, code);
CREATE TEMP VIEW kinds AS SELECT * FROM VALUES (1, 'number'), (2, 'text'), (3, 'number'), (5, 'number'), (6, 'text') t(id, kind);

-- A step that can fail must not reach the rows that an earlier step has dropped.
SELECT id FROM orders WHERE code RLIKE '^[0-9]+$' AND int(code) > 1;
--> {"columns":["id: int"],"rows":[["1"],["5"]]}
SELECT id FROM orders WHERE code NOT RLIKE '^[0-9]+$' OR int(code) > 1;
--> {"columns":["id: int"],"rows":[["1"],["2"],["5"],["6"]]}
SELECT id FROM orders WHERE total <> 0 AND 100 / total > 1;
--> {"columns":["id: int"],"rows":[["2"],["5"],["6"]]}
SELECT * FROM (SELECT id, int(code) n FROM orders WHERE code RLIKE '^[0-9]+$') WHERE n > 1;
--> {"columns":["id: int","n: int"],"rows":[["1","7"],["5","2"]]}
SELECT id, int(code) n FROM orders JOIN kinds USING (id) WHERE kind = 'number';
--> {"columns":["id: int","n: int"],"rows":[["1","7"],["3","0"],["5","2"]]}
SELECT id FROM orders o WHERE EXISTS (SELECT 1 FROM kinds k WHERE k.id = o.id AND kind = 'number') ORDER BY int(code);
--> {"columns":["id: int"],"rows":[["3"],["5"],["1"]]}
SELECT o.id, k.kind FROM (SELECT id, int(code) n FROM orders WHERE code RLIKE '^[0-9]+$') o JOIN kinds k ON n = k.id;
--> {"columns":["id: int","kind: string"],"rows":[["5","text"]]}
SELECT o.id, k.kind FROM orders o LEFT JOIN kinds k ON CASE WHEN code RLIKE '^[0-9]+$' THEN int(code) END = k.id;
--> {"columns":["id: int","kind: string"],"rows":[["1",null],["2",null],["3",null],["4",null],["5","text"],["6",null]]}
SELECT if(total = 0, 0, 1 / total) a, CASE WHEN total <> 0 THEN 1 / total + 1 / total END b, coalesce(id, 1 / total) c FROM orders;
--> {"columns":["a: decimal(23,13)","b: decimal(17,13)","c: decimal(23,13)"],"rows":[["0.0082987551867","0.0165975103734","1.0000000000000"],["0.0333333333333","0.0666666666666","2.0000000000000"],["0.0000000000000",null,"3.0000000000000"],[null,null,"4.0000000000000"],["0.0655737704918","0.1311475409836","5.0000000000000"],["0.0142857142857","0.0285714285714","6.0000000000000"]]}
SELECT customer FROM orders GROUP BY customer HAVING sum(total) <> 0 AND 1 / sum(total) > 0.01;
--> {"columns":["customer: int"],"rows":[[null]]}
SELECT id, 1 / total r FROM orders ORDER BY id LIMIT 2;
--> {"error":"DIVIDE_BY_ZERO"}
SELECT int(code) n FROM (SELECT code, row_number() OVER (ORDER BY id) r FROM orders) WHERE r = 1;
--> {"columns":["n: int"],"rows":[["7"]]}
SELECT id FROM (SELECT id, code, row_number() OVER (PARTITION BY customer ORDER BY id) r FROM orders WHERE customer > 0) WHERE r = 1 AND int(code) > 1;
--> {"columns":["id: int"],"rows":[["1"]]}
SELECT id, (SELECT sum(1 / total) FROM orders p WHERE p.customer = o.customer AND total > 0) s FROM orders o;
--> {"columns":["id: int","s: decimal(26,13)"],"rows":[["1","0.1072058590118"],["2","0.1072058590118"],["3",null],["4",null],["5","0.1072058590118"],["6",null]]}
SELECT id, w FROM orders LATERAL VIEW explode(split(code, '/')) AS w WHERE w RLIKE '^[0-9]$' AND int(w) > 0;
--> {"columns":["id: int","w: string"],"rows":[["1","7"],["5","2"]]}
SELECT id FROM orders WHERE size(split(code, '/')) > 1 AND split(code, '/')[1] = 'a';
--> {"columns":["id: int"],"rows":[["6"]]}
SELECT CASE WHEN false THEN 1 / 0 ELSE 1 END a, if(id > 9, int('x'), 0) b FROM orders LIMIT 1;
--> {"columns":["a: double","b: int"],"rows":[["1.0","0"]]}
SELECT 1 / 0 FROM orders WHERE id > 9;
--> {"columns":["(1 / 0): double"],"rows":[]}
SELECT k.id FROM kinds k JOIN orders o ON k.id = o.id - 1 WHERE k.id <> 3 AND 10 / (k.id - 4) > 0;
--> {"columns":["id: int"],"rows":[["5"]]}
SELECT sum(int(code)) FILTER (WHERE code RLIKE '^[0-9]+$') s FROM orders;
--> {"columns":["s: bigint"],"rows":[["9"]]}

-- Order that is given below is kept above.
SELECT customer, collect_list(id) ids, first(status) f, last(status) l FROM (SELECT * FROM orders ORDER BY id DESC) GROUP BY customer;
--> {"columns":["customer: int","ids: array<int>","f: string","l: string"],"rows":[[null,"[6]","paid","paid"],["10","[5, 2, 1]","open","paid"],["12","[4]","paid","paid"],["11","[3]","void","void"]]}
SELECT collect_list(id) ids FROM (SELECT id FROM orders ORDER BY total DESC NULLS LAST);
--> {"columns":["ids: array<int>"],"rows":[["[1, 6, 2, 5, 3, 4]"]]}
SELECT id FROM (SELECT * FROM orders ORDER BY total DESC NULLS LAST) LIMIT 2;
--> {"columns":["id: int"],"rows":[["1"],["6"]]}
SELECT id FROM (SELECT * FROM orders ORDER BY total DESC NULLS LAST) WHERE status = 'paid' LIMIT 2;
--> {"columns":["id: int"],"rows":[["1"],["6"]]}
SELECT id FROM (SELECT * FROM orders ORDER BY id DESC OFFSET 1) LIMIT 2 OFFSET 1;
--> {"columns":["id: int"],"rows":[["4"],["3"]]}
WITH ranked AS (SELECT * FROM orders ORDER BY id DESC) SELECT id, explode(array(1, 2)) e FROM ranked LIMIT 3;
--> {"columns":["id: int","e: int"],"rows":[["6","1"],["6","2"],["5","1"]]}
SELECT customer, collect_list(id) ids FROM (SELECT * FROM orders DISTRIBUTE BY customer SORT BY id DESC) GROUP BY customer;
--> {"columns":["customer: int","ids: array<int>"],"rows":[[null,"[6]"],["10","[5, 2, 1]"],["12","[4]"],["11","[3]"]]}
SELECT id, row_number() OVER (ORDER BY (SELECT 0)) r FROM (SELECT id FROM orders ORDER BY id DESC);
--> {"columns":["id: int","r: int"],"rows":[["6","1"],["5","2"],["4","3"],["3","4"],["2","5"],["1","6"]]}
SELECT id, row_number() OVER (ORDER BY monotonically_increasing_id()) r FROM (SELECT id FROM orders ORDER BY id DESC);
--> {"columns":["id: int","r: int"],"rows":[["6","1"],["5","2"],["4","3"],["3","4"],["2","5"],["1","6"]]}
SELECT id FROM (SELECT id FROM orders ORDER BY id DESC LIMIT 3) WHERE id < 6;
--> {"columns":["id: int"],"rows":[["5"],["4"]]}
