CREATE TEMP VIEW t AS SELECT * FROM VALUES (1, array(3, 1, 3, 2), array(2, 5), 3, map('a', 1, 'b', NULL), 'a'), (2, array(2, NULL, 1, NULL), array(NULL, 7), -1, map('c', 3), 'x'), (3, array(), array(1), 1, map(), NULL), (4, NULL, array(), 2, NULL, 'a'), (5, array(4), NULL, NULL, map('a', 9), '') v(id, a, b, n, m, s);
SELECT id, explode(a) FROM t;
--> {"columns":["id: int","col: int"],"rows":[["1","3"],["1","1"],["1","3"],["1","2"],["2","2"],["2",null],["2","1"],["2",null],["5","4"]]}
SELECT id, explode_outer(m) FROM t;
--> {"columns":["id: int","key: string","value: int"],"rows":[["1","a","1"],["1","b",null],["2","c","3"],["3",null,null],["4",null,null],["5","a","9"]]}
SELECT id, posexplode_outer(a) FROM t;
--> {"columns":["id: int","pos: int","col: int"],"rows":[["1","0","3"],["1","1","1"],["1","2","3"],["1","3","2"],["2","0","2"],["2","1",null],["2","2","1"],["2","3",null],["3",null,null],["4",null,null],["5","0","4"]]}
SELECT id, posexplode(m) FROM t;
--> {"columns":["id: int","pos: int","key: string","value: int"],"rows":[["1","0","a","1"],["1","1","b",null],["2","0","c","3"],["5","0","a","9"]]}
SELECT id, explode(array(a, NULL)) FROM t;
--> {"columns":["id: int","col: array<int>"],"rows":[["1","[3, 1, 3, 2]"],["1",null],["2","[2, null, 1, null]"],["2",null],["3","[]"],["3",null],["4",null],["4",null],["5","[4]"],["5",null]]}
SELECT id, explode(array(struct(n, s), NULL)) FROM t WHERE id < 3;
--> {"columns":["id: int","col: struct<n:int,s:string>"],"rows":[["1","{3, a}"],["1",null],["2","{-1, x}"],["2",null]]}
SELECT id, inline_outer(arrays_zip(a, b)) FROM t;
--> {"columns":["id: int","a: int","b: int"],"rows":[["1","3","2"],["1","1","5"],["1","3",null],["1","2",null],["2","2",null],["2",null,"7"],["2","1",null],["2",null,null],["3",null,"1"],["4",null,null],["5",null,null]]}
SELECT inline(array(struct(id, struct(s)), NULL)) FROM t WHERE id = 1;
--> {"columns":["id: int","col2: struct<s:string>"],"rows":[["1","{a}"],[null,null]]}
SELECT id, stack(2, s, n, NULL, id) FROM t;
--> {"columns":["id: int","col0: string","col1: int"],"rows":[["1","a","3"],["1",null,"1"],["2","x","-1"],["2",null,"2"],["3",null,"1"],["3",null,"3"],["4","a","2"],["4",null,"4"],["5","",null],["5",null,"5"]]}
SELECT stack(4, 1, 2, 3, 4, 5);
--> {"columns":["col0: int","col1: int"],"rows":[["1","2"],["3","4"],["5",null],[null,null]]}
SELECT stack(3, NULL);
--> {"columns":["col0: void"],"rows":[[null],[null],[null]]}
SELECT explode(array());
--> {"columns":["col: void"],"rows":[]}
SELECT explode(n) FROM t;
--> {"error":"DATATYPE_MISMATCH"}
SELECT inline(a) FROM t;
--> {"error":"DATATYPE_MISMATCH"}
SELECT stack(2, n, s) FROM t;
--> {"error":"DATATYPE_MISMATCH"}
SELECT stack(n, 1) FROM t;
--> {"error":"DATATYPE_MISMATCH"}
