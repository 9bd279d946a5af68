SELECT typeof(coalesce(1F, 1L)), typeof(coalesce(1Y, 1.5)), typeof(coalesce(array(1), array(1.5))), typeof(coalesce(map(1, 1), map(1L, 'a'))), typeof(coalesce(struct(1 AS a), struct(1.5 AS A))), typeof(coalesce(DATE '2020-01-01', TIMESTAMP_NTZ '2020-01-01')), typeof(coalesce(INTERVAL 1 DAY, INTERVAL 1 MINUTE)), typeof(coalesce(1, 1.5, '1'));
--> {"columns":["typeof(coalesce(1.0, 1)): string","typeof(coalesce(1, 1.5)): string","typeof(coalesce(array(1), array(1.5))): string","typeof(coalesce(map(1, 1), map(1, a))): string","typeof(coalesce(struct(1 AS a), struct(1.5 AS A))): string","typeof(coalesce(DATE '2020-01-01', TIMESTAMP_NTZ '2020-01-01 00:00:00')): string","typeof(coalesce(INTERVAL '1' DAY, INTERVAL '01' MINUTE)): string","typeof(coalesce(1, 1.5, 1)): string"],"rows":[["double","decimal(4,1)","array<decimal(11,1)>","map<bigint,bigint>","struct<a:decimal(11,1)>","timestamp_ntz","interval day to minute","double"]]}
SELECT coalesce(struct(1 AS a), struct(1 AS b));
--> {"error":"DATATYPE_MISMATCH"}
SELECT coalesce(1, DATE '2020-01-01', '1');
--> {"error":"DATATYPE_MISMATCH"}
SELECT coalesce(map(1, 1), map('1', 1));
--> {"error":"DATATYPE_MISMATCH"}
SELECT struct(1 AS a) = struct(1 AS b) AS v;
--> {"columns":["v: boolean"],"rows":[["true"]]}
SELECT struct(1 AS a) = struct(1L AS b) AS v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT struct(1 AS a) < struct(1L AS a) AS v, array(1) = array(1D) AS w;
--> {"columns":["v: boolean","w: boolean"],"rows":[["false","true"]]}
SELECT array(1) = array('1');
--> {"error":"DATATYPE_MISMATCH"}
SELECT array(1) = array(1.5);
--> {"error":"DATATYPE_MISMATCH"}
SELECT array(1.25) = array(1.5);
--> {"error":"DATATYPE_MISMATCH"}
SELECT (a, b) IN ((1, 'x'), (2, 'y')) AS v FROM VALUES (1, 'x'), (1, NULL), (3, 'y') t(a, b);
--> {"columns":["v: boolean"],"rows":[["true"],["false"],["false"]]}
SELECT (a, b) IN ((1, 2), (3, 4)) AS v FROM VALUES (1L, 2L), (1L, 3L) t(a, b);
--> {"error":"DATATYPE_MISMATCH"}
SELECT (a, b) = (1, 2) AS v FROM VALUES (1L, 2L), (1L, 3L) t(a, b);
--> {"error":"DATATYPE_MISMATCH"}
SELECT a IN (1, 2.5, '3'), a IN (1000, NULL), a = 1000, a < 1.5, a = 1.0, a BETWEEN '0' AND 2 FROM VALUES (1Y), (3Y) t(a);
--> {"columns":["(a IN (1, 2.5, 3)): boolean","(a IN (1000, NULL)): boolean","(a = 1000): boolean","(a < 2): boolean","(a = 1.0): boolean","between(a, 0, 2): boolean"],"rows":[["true",null,"false","true","true","true"],["true",null,"false","false","false","false"]]}
SELECT a = 1, a > 0.5, a = 1.5F, a IN (1, 2) FROM VALUES ('1'), ('02') t(a);
--> {"columns":["(a = 1): boolean","(a > 0.5): boolean","(a = 1.5): boolean","(a IN (1, 2)): boolean"],"rows":[["true","true","false","true"],["false","true","false","true"]]}
SELECT greatest(1, '2');
--> {"error":"DATATYPE_MISMATCH"}
SELECT 1 IN (true);
--> {"error":"DATATYPE_MISMATCH"}
SELECT true AND 'true', NULL AND NULL;
--> {"columns":["(true AND true): boolean","(NULL AND NULL): boolean"],"rows":[["true",null]]}
SELECT NOT 'true';
--> {"columns":["(NOT true): boolean"],"rows":[["false"]]}
SELECT NOT 1;
--> {"error":"DATATYPE_MISMATCH"}
SELECT if('true', 1, 2);
--> {"error":"DATATYPE_MISMATCH"}
SELECT if(NULL, 1, 2);
--> {"columns":["(IF(NULL, 1, 2)): int"],"rows":[["2"]]}
SELECT CASE WHEN NULL THEN 1 END;
--> {"error":"DATATYPE_MISMATCH"}
SELECT sqrt(true);
--> {"error":"DATATYPE_MISMATCH"}
SELECT isnan('nan'), isnan(NULL), isnan(1), nanvl(1F, 2F), nanvl(1F, NULL), nanvl(1F, 2), nullif(NULL, 1), nullif('1', 1), zeroifnull(NULL), nullifzero(0.0), nvl2(NULL, 1, 2.5);
--> {"columns":["isnan(nan): boolean","isnan(NULL): boolean","isnan(1): boolean","nanvl(1.0, 2.0): float","nanvl(1.0, NULL): float","nanvl(1.0, 2): double","nullif(NULL, 1): void","nullif(1, 1): string","zeroifnull(NULL): int","nullifzero(0.0): decimal(1,1)","nvl2(NULL, 1, 2.5): decimal(11,1)"],"rows":[["true","false","false","1.0","1.0","1.0",null,null,"0",null,"2.5"]]}
SELECT INTERVAL 1 DAY = '1';
--> {"error":"DATATYPE_MISMATCH"}
SELECT a = b, a < b, a >= b, a <=> b, greatest(a, b), least(a, b), a IN (b) FROM VALUES (array(1, NULL), array(1, 0)), (array(NULL), array()), (array(NULL), array(NULL)), (NULL, array(1)), (NULL, NULL) t(a, b);
--> {"columns":["(a = b): boolean","(a < b): boolean","(a >= b): boolean","(a <=> b): boolean","greatest(a, b): array<int>","least(a, b): array<int>","(a IN (b)): boolean"],"rows":[["false","true","false","false","[1, 0]","[1, null]","false"],["false","false","true","false","[null]","[]","false"],["true","false","true","true","[null]","[null]","true"],[null,null,null,"false","[1]","[1]",null],[null,null,null,"true",null,null,null]]}
SELECT a = b, a < b, greatest(a, b) FROM VALUES (struct(NULL, array(1)), struct(1, array(0))), (struct(1, array(NULL)), struct(1, array(0))), (struct(1, NULL), struct(1, NULL)) t(a, b);
--> {"columns":["(a = b): boolean","(a < b): boolean","greatest(a, b): struct<col1:int,col2:array<int>>"],"rows":[["false","true","{1, [0]}"],["false","true","{1, [0]}"],["true","false","{1, null}"]]}
SELECT a = b, a < b, a <=> b, greatest(a, b), least(a, b), a IN (b, 5D), array(a) = array(b), nullif(a, b) FROM VALUES (0D, -0.0D), (double('nan'), double('nan')), (double('inf'), double('nan')) t(a, b);
--> {"columns":["(a = b): boolean","(a < b): boolean","(a <=> b): boolean","greatest(a, b): double","least(a, b): double","(a IN (b, 5.0)): boolean","(array(a) = array(b)): boolean","nullif(a, b): double"],"rows":[["true","false","true","0.0","0.0","true","true",null],["true","false","true","NaN","NaN","true","true",null],["false","true","false","NaN","Infinity","false","false","Infinity"]]}
SELECT a < b, binary(a) < binary(b), '\uFFFF' < '😀' AS folded FROM VALUES ('\uFFFF', '😀'), ('a', 'B'), ('', ' ') t(a, b);
--> {"columns":["(a < b): boolean","(a < b): boolean","folded: boolean"],"rows":[["true","true","true"],["false","false","true"],["true","true","true"]]}
SELECT a = b, a < b FROM VALUES (CAST(1 AS DECIMAL(38,0)), CAST(1.4 AS DECIMAL(38,20))) t(a, b);
--> {"columns":["(a = b): boolean","(a < b): boolean"],"rows":[["true","false"]]}
SELECT a = 1, a < 2 FROM VALUES (CAST(0.9 AS DECIMAL(38,38))) t(a);
--> {"columns":["(a = 1): boolean","(a < 2): boolean"],"rows":[["false","true"]]}
SELECT map(1, 1) = map(1, 1);
--> {"error":"DATATYPE_MISMATCH"}
SELECT make_interval(1) = make_interval(1);
--> {"error":"DATATYPE_MISMATCH"}
SELECT make_interval(1) < make_interval(1);
--> {"error":"DATATYPE_MISMATCH"}
SELECT x = 0 OR 1 / x > 0 AS a, x <> 0 AND 1 / x > 0 AND 2 / x > 0 AS b, coalesce(x, 1 / x) AS c, if(x = 0, 0, 1 % x) AS d, nvl2(x, 0, 1 / x) AS e, nanvl(x, 1 / x) AS f FROM VALUES (0), (2), (NULL) t(x);
--> {"columns":["a: boolean","b: boolean","c: double","d: int","e: double","f: double"],"rows":[["true","false","0.0","0","0.0","0.0"],["true","true","2.0","1","0.0","2.0"],[null,null,null,null,null,null]]}
SELECT x FROM VALUES (0), (2), (NULL) t(x) WHERE x = 0 OR 1 / x > 0;
--> {"columns":["x: int"],"rows":[["0"],["2"]]}
SELECT s FROM VALUES ('x'), ('2'), (NULL) t(s) WHERE s <> 'x' AND int(s) > 1;
--> {"columns":["s: string"],"rows":[["2"]]}
SELECT CASE WHEN s = 'x' THEN -1 WHEN int(s) > 1 THEN 10 div (int(s) - 1) ELSE int(s) END AS v FROM VALUES ('x'), ('2'), ('1') t(s);
--> {"columns":["v: bigint"],"rows":[["-1"],["10"],["1"]]}
SELECT 1 AND 2;
--> {"error":"DATATYPE_MISMATCH"}

SET spark.sql.ansi.enabled=false;
SELECT typeof(coalesce(1F, 1L)), typeof(coalesce(1Y, 1.5)), typeof(coalesce(array(1), array(1.5))), typeof(coalesce(map(1, 1), map(1L, 'a'))), typeof(coalesce(struct(1 AS a), struct(1.5 AS A))), typeof(coalesce(DATE '2020-01-01', TIMESTAMP_NTZ '2020-01-01')), typeof(coalesce(INTERVAL 1 DAY, INTERVAL 1 MINUTE)), typeof(coalesce(1, 1.5, '1'));
--> {"columns":["typeof(coalesce(1.0, 1)): string","typeof(coalesce(1, 1.5)): string","typeof(coalesce(array(1), array(1.5))): string","typeof(coalesce(map(1, 1), map(1, a))): string","typeof(coalesce(struct(1 AS a), struct(1.5 AS A))): string","typeof(coalesce(DATE '2020-01-01', TIMESTAMP_NTZ '2020-01-01 00:00:00')): string","typeof(coalesce(INTERVAL '1' DAY, INTERVAL '01' MINUTE)): string","typeof(coalesce(1, 1.5, 1)): string"],"rows":[["float","decimal(4,1)","array<decimal(11,1)>","map<bigint,string>","struct<a:decimal(11,1)>","timestamp_ntz","interval day to minute","string"]]}
SELECT coalesce(struct(1 AS a), struct(1 AS b));
--> {"error":"DATATYPE_MISMATCH"}
SELECT coalesce(1, DATE '2020-01-01', '1');
--> {"columns":["coalesce(1, DATE '2020-01-01', 1): string"],"rows":[["1"]]}
SELECT coalesce(map(1, 1), map('1', 1));
--> {"columns":["coalesce(map(1, 1), map(1, 1)): map<string,int>"],"rows":[["{1 -> 1}"]]}
SELECT struct(1 AS a) = struct(1 AS b) AS v;
--> {"columns":["v: boolean"],"rows":[["true"]]}
SELECT struct(1 AS a) = struct(1L AS b) AS v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT struct(1 AS a) < struct(1L AS a) AS v, array(1) = array(1D) AS w;
--> {"columns":["v: boolean","w: boolean"],"rows":[["false","true"]]}
SELECT array(1) = array('1');
--> {"error":"DATATYPE_MISMATCH"}
SELECT array(1) = array(1.5);
--> {"error":"DATATYPE_MISMATCH"}
SELECT array(1.25) = array(1.5);
--> {"error":"DATATYPE_MISMATCH"}
SELECT (a, b) IN ((1, 'x'), (2, 'y')) AS v FROM VALUES (1, 'x'), (1, NULL), (3, 'y') t(a, b);
--> {"columns":["v: boolean"],"rows":[["true"],["false"],["false"]]}
SELECT (a, b) IN ((1, 2), (3, 4)) AS v FROM VALUES (1L, 2L), (1L, 3L) t(a, b);
--> {"error":"DATATYPE_MISMATCH"}
SELECT (a, b) = (1, 2) AS v FROM VALUES (1L, 2L), (1L, 3L) t(a, b);
--> {"error":"DATATYPE_MISMATCH"}
SELECT a IN (1, 2.5, '3'), a IN (1000, NULL), a = 1000, a < 1.5, a = 1.0, a BETWEEN '0' AND 2 FROM VALUES (1Y), (3Y) t(a);
--> {"columns":["(a IN (1, 2.5, 3)): boolean","(a IN (1000, NULL)): boolean","(a = 1000): boolean","(a < 2): boolean","(a = 1.0): boolean","between(a, 0, 2): boolean"],"rows":[["true",null,"false","true","true","true"],["true",null,"false","false","false","false"]]}
SELECT a = 1, a > 0.5, a = 1.5F, a IN (1, 2) FROM VALUES ('1'), ('02') t(a);
--> {"columns":["(a = 1): boolean","(a > 0.5): boolean","(a = 1.5): boolean","(a IN (1, 2)): boolean"],"rows":[["true","true","false","true"],["false","true","false","false"]]}
SELECT greatest(1, '2');
--> {"error":"DATATYPE_MISMATCH"}
SELECT 1 IN (true);
--> {"error":"DATATYPE_MISMATCH"}
SELECT true AND 'true', NULL AND NULL;
--> {"error":"DATATYPE_MISMATCH"}
SELECT NOT 'true';
--> {"error":"DATATYPE_MISMATCH"}
SELECT NOT 1;
--> {"error":"DATATYPE_MISMATCH"}
SELECT if('true', 1, 2);
--> {"error":"DATATYPE_MISMATCH"}
SELECT if(NULL, 1, 2);
--> {"columns":["(IF(NULL, 1, 2)): int"],"rows":[["2"]]}
SELECT CASE WHEN NULL THEN 1 END;
--> {"error":"DATATYPE_MISMATCH"}
SELECT sqrt(true);
--> {"error":"DATATYPE_MISMATCH"}
SELECT isnan('nan'), isnan(NULL), isnan(1), nanvl(1F, 2F), nanvl(1F, NULL), nanvl(1F, 2), nullif(NULL, 1), nullif('1', 1), zeroifnull(NULL), nullifzero(0.0), nvl2(NULL, 1, 2.5);
--> {"columns":["isnan(nan): boolean","isnan(NULL): boolean","isnan(1): boolean","nanvl(1.0, 2.0): float","nanvl(1.0, NULL): float","nanvl(1.0, 2): double","nullif(NULL, 1): void","nullif(1, 1): string","zeroifnull(NULL): int","nullifzero(0.0): decimal(1,1)","nvl2(NULL, 1, 2.5): decimal(11,1)"],"rows":[["true","false","false","1.0","1.0","1.0",null,null,"0",null,"2.5"]]}
SELECT INTERVAL 1 DAY = '1';
--> {"error":"DATATYPE_MISMATCH"}
SELECT a = 1, a = 0.0, a <=> 2, 1.5D = a FROM VALUES (true), (false), (NULL) t(a);
--> {"columns":["a: boolean","(NOT a): boolean","(a <=> 2): boolean","(1.5 = a): boolean"],"rows":[["true","false","false","false"],["false","true","false","false"],[null,null,"false",null]]}
SELECT true < 1;
--> {"error":"DATATYPE_MISMATCH"}
