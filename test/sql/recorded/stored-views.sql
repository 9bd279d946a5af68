-- Stored views, and functions that are written in SQL.
DROP DATABASE IF EXISTS rec_views CASCADE;
CREATE DATABASE rec_views;
USE rec_views;
CREATE TABLE t USING parquet AS SELECT int(id) AS n, string(id) AS s FROM range(3);
CREATE VIEW v (a COMMENT 'first', b) COMMENT 'noted' TBLPROPERTIES (k = 'v') AS SELECT * FROM t;
CREATE TEMP VIEW over_v AS SELECT sum(a) AS total FROM v;
SHOW CREATE TABLE v;
--> {"columns":["createtab_stmt: string"],"rows":[["CREATE VIEW rec_views.v (\n  a COMMENT 'first',\n  b)\nCOMMENT 'noted'\nTBLPROPERTIES (\n  'k' = 'v')\nWITH SCHEMA COMPENSATION\nAS SELECT * FROM t\n"]]}
SHOW CREATE TABLE over_v;
--> {"error":"EXPECT_PERMANENT_VIEW_NOT_TEMP"}
SHOW VIEWS;
--> {"columns":["namespace: string","viewName: string","isTemporary: boolean"],"rows":[["rec_views","v","false"],["","over_v","true"]]}
DESCRIBE v;
--> {"columns":["col_name: string","data_type: string","comment: string"],"rows":[["a","int","first"],["b","string",null]]}
CREATE VIEW v AS SELECT 1 AS a;
--> {"error":"TABLE_OR_VIEW_ALREADY_EXISTS"}
CREATE VIEW IF NOT EXISTS v AS SELECT 1 AS a;
CREATE OR REPLACE VIEW t AS SELECT 1 AS a;
--> {"error":"EXPECT_VIEW_NOT_TABLE"}
CREATE OR REPLACE VIEW IF NOT EXISTS v AS SELECT 1 AS a;
--> {"error":"CREATE_VIEW_WITH_IF_NOT_EXISTS_AND_REPLACE"}
CREATE VIEW w (a) AS SELECT 1, 2;
--> {"error":"CREATE_VIEW_COLUMN_ARITY_MISMATCH"}
CREATE VIEW w AS SELECT * FROM over_v;
--> {"error":"INVALID_TEMP_OBJ_REFERENCE"}
CREATE VIEW w AS SELECT a FROM v WHERE a > 0;
CREATE OR REPLACE VIEW v AS SELECT * FROM w;
--> {"error":"RECURSIVE_VIEW"}
INSERT INTO v VALUES (1, 'a');
--> {"error":"EXPECT_TABLE_NOT_VIEW"}
INSERT INTO over_v VALUES (1);
--> {"error":"EXPECT_TABLE_NOT_VIEW"}
TRUNCATE TABLE v;
--> {"error":"EXPECT_TABLE_NOT_VIEW"}
CACHE TABLE w;
INSERT INTO t VALUES (10, 'ten');
ALTER TABLE t ADD COLUMNS (more INT);
USE default;
CREATE TEMP VIEW t AS SELECT 'hides nothing from a stored view' AS n;
SELECT * FROM rec_views.v x JOIN rec_views.w y ON x.a = y.a;
--> {"columns":["a: int","b: string","a: int"],"rows":[["1","1","1"],["2","2","2"],["10","ten","10"]]}
SELECT * FROM over_v;
--> {"columns":["total: bigint"],"rows":[["13"]]}
DROP VIEW t;
USE rec_views;
DROP TABLE t;
SELECT * FROM v;
--> {"error":"TABLE_OR_VIEW_NOT_FOUND"}
DESCRIBE v;
--> {"columns":["col_name: string","data_type: string","comment: string"],"rows":[["a","int","first"],["b","string",null]]}
CREATE TABLE t USING parquet AS SELECT 'x' AS s, 2.5 AS n;
SELECT * FROM v;
--> {"columns":["a: int","b: string"],"rows":[["2","x"]]}
ALTER VIEW v AS SELECT 5 AS a;
ALTER VIEW w RENAME TO w2;
SELECT * FROM w2, over_v;
--> {"columns":["a: int","total: bigint"],"rows":[["5","5"]]}
SHOW TBLPROPERTIES v;
--> {"columns":["key: string","value: string"],"rows":[["k","v"]]}
SET spark.sql.ansi.enabled=false;
CREATE VIEW lenient AS SELECT int(s) AS n FROM t;
SET spark.sql.ansi.enabled=true;
SELECT * FROM lenient;
--> {"columns":["n: int"],"rows":[[null]]}
DROP TABLE lenient;
-- Functions.
CREATE FUNCTION plus(x INT, y INT DEFAULT 2) RETURNS BIGINT COMMENT 'adds' RETURN x + y;
CREATE TEMPORARY FUNCTION twice(x DOUBLE) RETURN plus(x) * 2;
CREATE FUNCTION above(low INT) RETURNS TABLE (m INT) RETURN SELECT id FROM range(4) WHERE id > low;
CREATE FUNCTION below(high INT) RETURNS BIGINT RETURN SELECT count(*) FROM range(4) WHERE id < below.high;
CREATE TEMPORARY FUNCTION name_of(p STRUCT<name: STRING>) RETURNS STRING RETURN upper(p.name);
CREATE TEMPORARY FUNCTION gap(x DOUBLE) RETURNS DOUBLE RETURN x - x;
SELECT plus(1), rec_views.plus(1, y => 3), twice('4') AS t, name_of(named_struct('name', 'a')) AS n, gap(rand()) AS g;
--> {"columns":["spark_catalog.rec_views.plus(1): bigint","spark_catalog.rec_views.plus(1, 3): bigint","t: bigint","n: string","g: double"],"rows":[["3","4","12","A","0.0"]]}
SELECT plus(int(id % 2)) AS k, twice(sum(id)) AS t FROM range(4) GROUP BY plus(int(id % 2));
--> {"columns":["k: bigint","t: bigint"],"rows":[["2","8"],["3","12"]]}
SELECT id, below(int(id)) AS n FROM range(3);
--> {"columns":["id: bigint","n: bigint"],"rows":[["0","0"],["1","1"],["2","2"]]}
SELECT * FROM above(1);
--> {"columns":["m: int"],"rows":[["2"],["3"]]}
SELECT * FROM VALUES (1), (2) AS o(k), LATERAL above(k);
--> {"columns":["k: int","m: int"],"rows":[["1","2"],["1","3"],["2","3"]]}
SELECT above(1);
--> {"error":"NOT_A_SCALAR_FUNCTION"}
SELECT * FROM plus(1);
--> {"error":"NOT_A_TABLE_FUNCTION"}
SELECT plus();
--> {"error":"WRONG_NUM_ARGS"}
SELECT plus(1, 2, 3);
--> {"error":"WRONG_NUM_ARGS"}
DESCRIBE FUNCTION plus;
--> {"columns":["function_desc: string"],"rows":[["Function: spark_catalog.rec_views.plus"],["Type:     SCALAR"],["Input:    x INT"],["          y INT"],["Returns:  BIGINT"]]}
DESCRIBE FUNCTION above;
--> {"columns":["function_desc: string"],"rows":[["Function: spark_catalog.rec_views.above"],["Type:     TABLE"],["Input:    low INT"],["Returns:  m INT"]]}
DESCRIBE FUNCTION twice;
--> {"columns":["function_desc: string"],"rows":[["Function: twice"],["Type:     SCALAR"],["Input:    x DOUBLE"],["Returns:  BIGINT"]]}
SHOW USER FUNCTIONS;
--> {"columns":["function: string"],"rows":[["gap"],["name_of"],["spark_catalog.rec_views.above"],["spark_catalog.rec_views.below"],["spark_catalog.rec_views.plus"],["twice"]]}
CREATE FUNCTION plus(x INT) RETURN x;
--> {"error":"ROUTINE_ALREADY_EXISTS"}
CREATE FUNCTION IF NOT EXISTS plus(x INT) RETURN x;
CREATE TEMPORARY FUNCTION twice(x INT) RETURN x;
--> {"error":"ROUTINE_ALREADY_EXISTS"}
CREATE FUNCTION f(x INT, X INT) RETURN x;
--> {"error":"DUPLICATE_ROUTINE_PARAMETER_NAMES"}
CREATE FUNCTION f(x INT DEFAULT 1, y INT) RETURN x;
--> {"error":"USER_DEFINED_FUNCTIONS"}
CREATE FUNCTION f(x INT) RETURN y;
--> {"error":"UNRESOLVED_COLUMN"}
CREATE FUNCTION f(x INT) RETURN twice(x);
--> {"error":"INVALID_TEMP_OBJ_REFERENCE"}
CREATE FUNCTION f(x INT) RETURNS TABLE (a INT, b INT) RETURN SELECT x;
--> {"error":"USER_DEFINED_FUNCTIONS"}
CREATE OR REPLACE FUNCTION plus(x INT) RETURNS BIGINT RETURN plus(x);
--> {"error":"CYCLIC_FUNCTION_REFERENCE"}
CREATE VIEW summed AS SELECT plus(1) AS n;
CREATE OR REPLACE FUNCTION plus(x INT) RETURNS BIGINT RETURN x + 100;
SELECT n, twice(1) AS t FROM summed;
--> {"columns":["n: bigint","t: bigint"],"rows":[["101","202"]]}
DROP FUNCTION plus;
DROP FUNCTION plus;
--> {"error":"ROUTINE_NOT_FOUND"}
DROP FUNCTION IF EXISTS plus;
DROP TEMPORARY FUNCTION twice;
DROP TEMPORARY FUNCTION twice;
--> {"error":"ROUTINE_NOT_FOUND"}
SELECT * FROM summed;
--> {"error":"UNRESOLVED_ROUTINE"}
DROP DATABASE rec_views CASCADE;
