-- Databases, tables, and what may be stored in them.
DROP DATABASE IF EXISTS rec_tables CASCADE;
CREATE SCHEMA spark_catalog.Rec_Tables COMMENT 'for tests' WITH DBPROPERTIES (a = 'b');
CREATE DATABASE `a-b`;
--> {"error":"INVALID_SCHEMA_OR_RELATION_NAME"}
CREATE DATABASE global_temp;
--> {"error":"RESERVED_DATABASE_NAME"}
DROP DATABASE default;
--> {"error":"UNSUPPORTED_FEATURE"}
DROP DATABASE rec_absent;
--> {"error":"SCHEMA_NOT_FOUND"}
USE spark_catalog.rec_tables;
SHOW CURRENT NAMESPACE;
--> {"columns":["catalog: string","namespace: string"],"rows":[["spark_catalog","rec_tables"]]}
SHOW DATABASES LIKE 'rec_tab*';
--> {"columns":["namespace: string"],"rows":[["rec_tables"]]}
SET CATALOG absent;
--> {"error":"CATALOG_NOT_FOUND"}
SELECT * FROM a.b.c;
--> {"error":"REQUIRES_SINGLE_PART_NAMESPACE"}
SELECT * FROM absent.t;
--> {"error":"TABLE_OR_VIEW_NOT_FOUND"}
CREATE TABLE absent.t (a INT) USING parquet;
--> {"error":"SCHEMA_NOT_FOUND"}
CREATE TABLE `a/t` (a INT) USING parquet;
--> {"error":"INVALID_SCHEMA_OR_RELATION_NAME"}
CREATE TABLE t (a INT, A INT) USING parquet;
--> {"error":"COLUMN_ALREADY_EXISTS"}
CREATE TABLE t (a INT) USING parquet PARTITIONED BY (a);
--> {"error":"ALL_PARTITION_COLUMNS_NOT_ALLOWED"}
CREATE TABLE t (a INT) USING parquet PARTITIONED BY (b);
--> {"error":"COLUMN_NOT_DEFINED_IN_TABLE"}
CREATE TABLE t (a INT, b ARRAY<INT>) USING parquet PARTITIONED BY (b);
--> {"error":"INVALID_PARTITION_COLUMN_DATA_TYPE"}
CREATE TABLE t (a INT) USING parquet CLUSTERED BY (b) INTO 2 BUCKETS;
--> {"error":"COLUMN_NOT_DEFINED_IN_TABLE"}
CREATE TABLE t (a INT) USING parquet CLUSTERED BY (a) INTO 0 BUCKETS;
--> {"error":"INVALID_BUCKET_COUNT"}
CREATE TABLE t (a INT) USING absent;
--> {"error":"DATA_SOURCE_NOT_FOUND"}
CREATE TABLE t (a INT DEFAULT 'x') USING parquet;
--> {"error":"INVALID_DEFAULT_VALUE"}
CREATE TABLE t (a INT DEFAULT b) USING parquet;
--> {"error":"INVALID_DEFAULT_VALUE"}
CREATE TABLE t (a DOUBLE DEFAULT rand()) USING parquet;
--> {"error":"INVALID_DEFAULT_VALUE"}
CREATE TABLE t (a INT) USING parquet COMMENT 'a' COMMENT 'b';
--> {"error":"DUPLICATE_CLAUSES"}
CREATE TABLE t (a INT) USING parquet AS SELECT 1;
--> {"error":"_LEGACY_ERROR_TEMP_0035"}
CREATE TABLE t (a INT) USING parquet TBLPROPERTIES (location = 'x');
--> {"error":"UNSUPPORTED_FEATURE"}
CREATE TABLE t USING parquet;
--> {"error":"UNABLE_TO_INFER_SCHEMA"}
CREATE EXTERNAL TABLE t (a INT) USING parquet;
--> {"error":"CREATE_EXTERNAL_TABLE_WITHOUT_LOCATION"}
CREATE OR REPLACE TABLE t (a INT) USING parquet;
--> {"error":"UNSUPPORTED_FEATURE"}
CREATE TABLE t USING parquet AS SELECT 1 / (id - 1) AS a FROM range(3);
--> {"error":"DIVIDE_BY_ZERO"}
SHOW TABLES;
--> {"columns":["namespace: string","tableName: string","isTemporary: boolean"],"rows":[]}
-- Store assignment.
CREATE TABLE t (i INT NOT NULL, d DECIMAL(4,1), s STRING, day DATE, f FLOAT DEFAULT 1 + 1) USING parquet;
INSERT INTO t VALUES (1.9, 2.25, DATE '2024-01-02', TIMESTAMP '2024-03-04 05:06:07', DEFAULT), (NULL, NULL, NULL, NULL, 3);
INSERT INTO t (s, I) SELECT true, 7L;
INSERT INTO t BY NAME SELECT 'named' AS s, 8 AS i;
WITH c AS (SELECT 9 AS n) INSERT INTO TABLE t (i) SELECT n FROM c;
SELECT spark_catalog.rec_tables.t.i, rec_tables.t.d, t.s, day, f FROM t;
--> {"columns":["i: int","d: decimal(4,1)","s: string","day: date","f: float"],"rows":[["1","2.3","2024-01-02","2024-03-04","2.0"],[null,null,null,null,"3.0"],["8",null,"named",null,"2.0"],["7",null,"true",null,"2.0"],["9",null,null,null,"2.0"]]}
INSERT INTO t (day) VALUES ('2024-01-02');
--> {"error":"INCOMPATIBLE_DATA_FOR_TABLE"}
INSERT INTO t (i) VALUES (true);
--> {"error":"INCOMPATIBLE_DATA_FOR_TABLE"}
INSERT INTO t (s) VALUES (array(1));
--> {"error":"INCOMPATIBLE_DATA_FOR_TABLE"}
INSERT INTO t (d) VALUES (1000);
--> {"error":"CAST_OVERFLOW_IN_TABLE_INSERT"}
INSERT INTO t (i) SELECT double('NaN');
--> {"error":"CAST_OVERFLOW_IN_TABLE_INSERT"}
INSERT INTO t (i, i) VALUES (1, 2);
--> {"error":"COLUMN_ALREADY_EXISTS"}
INSERT INTO t (z) VALUES (1);
--> {"error":"UNRESOLVED_COLUMN"}
INSERT INTO t (i) VALUES (1, 2);
--> {"error":"INSERT_COLUMN_ARITY_MISMATCH"}
INSERT INTO t BY NAME SELECT 1 AS z;
--> {"error":"INCOMPATIBLE_DATA_FOR_TABLE"}
INSERT INTO t PARTITION (i = 1) VALUES (1, 'a', NULL, 1);
--> {"error":"PARTITIONS_NOT_FOUND"}
SET spark.sql.storeAssignmentPolicy=LEGACY;
INSERT OVERWRITE t (i, day) VALUES ('x', '2024-01-02');
RESET spark.sql.storeAssignmentPolicy;
SELECT * FROM t;
--> {"columns":["i: int","d: decimal(4,1)","s: string","day: date","f: float"],"rows":[[null,null,null,"2024-01-02","2.0"]]}
UPDATE t SET i = 1;
--> {"error":"UNSUPPORTED_FEATURE"}
DELETE FROM t WHERE i = 1;
--> {"error":"UNSUPPORTED_FEATURE"}
MERGE INTO t USING t u ON true WHEN MATCHED THEN DELETE;
--> {"error":"UNSUPPORTED_FEATURE"}
CREATE TABLE nested (s STRUCT<a: INT, b: VARCHAR(2)>, l ARRAY<CHAR(2)>, m MAP<STRING, DOUBLE>) USING parquet;
INSERT INTO nested VALUES (named_struct('x', 1.5, 'y', 22), array('a', NULL), map(1, 2)), (NULL, NULL, NULL);
INSERT INTO nested BY NAME SELECT named_struct('b', 'z   ', 'a', 2) AS s;
SELECT * FROM nested;
--> {"columns":["s: struct<a:int,b:string>","l: array<string>","m: map<string,double>"],"rows":[["{1, 22}","[a , null]","{1 -> 2.0}"],[null,null,null],["{2, z }",null,null]]}
DESCRIBE nested;
--> {"columns":["col_name: string","data_type: string","comment: string"],"rows":[["s","struct<a:int,b:varchar(2)>",null],["l","array<char(2)>",null],["m","map<string,double>",null]]}
INSERT INTO nested VALUES (struct(1), NULL, NULL);
--> {"error":"INCOMPATIBLE_DATA_FOR_TABLE"}
INSERT INTO nested VALUES (struct(1, 2, 3), NULL, NULL);
--> {"error":"INCOMPATIBLE_DATA_FOR_TABLE"}
INSERT INTO nested VALUES (NULL, array('abc'), NULL);
--> {"error":"EXCEED_LIMIT_LENGTH"}
INSERT INTO nested VALUES (NULL, NULL, map('a', 'b'));
--> {"error":"INCOMPATIBLE_DATA_FOR_TABLE"}
CREATE TABLE codes (c CHAR(3), w CHAR(5), v VARCHAR(3)) USING json;
INSERT INTO codes VALUES ('a', 'a', 'a'), ('é  ', 'b', 'abc  ');
SELECT c = w AS cw, c = 'a    ' AS longer, c IN ('é', 'zzzz') AS listed, v = 'a ' AS plain, length(c) AS n, v FROM codes;
--> {"columns":["cw: boolean","longer: boolean","listed: boolean","plain: boolean","n: int","v: string"],"rows":[["true","true","false","false","3","a"],["false","false","true","false","3","abc"]]}
CREATE TABLE copied USING parquet AS SELECT c, v, c || v AS joined FROM codes;
DESCRIBE copied;
--> {"columns":["col_name: string","data_type: string","comment: string"],"rows":[["c","char(3)",null],["v","varchar(3)",null],["joined","string",null]]}
-- Partitions.
CREATE TABLE p (n INT) USING parquet PARTITIONED BY (day DATE, k INT);
INSERT INTO p PARTITION (day = '2024-01-02', k = '01') VALUES (1);
INSERT INTO p PARTITION (DAY = DATE '2024-01-03', k) VALUES (2, 1), (3, 2), (4, NULL);
INSERT INTO p PARTITION (day, k = 1) VALUES (5, DATE '2024-01-04');
--> {"error":"_LEGACY_ERROR_TEMP_1147"}
INSERT INTO p PARTITION (day = 'soon', k = 1) VALUES (5);
--> {"error":"CAST_INVALID_INPUT"}
INSERT INTO p PARTITION (day = '2024-01-02', k = 1) (n, k) VALUES (5, 1);
--> {"error":"INSERT_PARTITION_COLUMN_ARITY_MISMATCH"}
INSERT OVERWRITE p PARTITION (day = '2024-01-02', k = 1) IF NOT EXISTS VALUES (6);
ALTER TABLE p ADD PARTITION (day = '2024-02-01', k = 1) PARTITION (day = '2024-02-01', k = 2);
ALTER TABLE p ADD PARTITION (day = '2024-02-01', k = 1);
--> {"error":"PARTITIONS_ALREADY_EXIST"}
ALTER TABLE p ADD IF NOT EXISTS PARTITION (day = '2024-02-01', k = 1);
SHOW PARTITIONS p;
--> {"columns":["partition: string"],"rows":[["day=2024-01-02/k=1"],["day=2024-01-03/k=1"],["day=2024-01-03/k=2"],["day=2024-01-03/k=__HIVE_DEFAULT_PARTITION__"],["day=2024-02-01/k=1"],["day=2024-02-01/k=2"]]}
SHOW PARTITIONS p PARTITION (k = 2);
--> {"columns":["partition: string"],"rows":[["day=2024-01-03/k=2"],["day=2024-02-01/k=2"]]}
SHOW PARTITIONS t;
--> {"error":"INVALID_PARTITION_OPERATION"}
SELECT * FROM p;
--> {"columns":["n: int","day: date","k: int"],"rows":[["2","2024-01-03","1"],["1","2024-01-02","1"],["4","2024-01-03",null],["3","2024-01-03","2"]]}
ALTER TABLE p DROP PARTITION (day = '2024-01-03', k = 2);
ALTER TABLE p DROP PARTITION (day = '2030-01-01', k = 2);
--> {"error":"PARTITIONS_NOT_FOUND"}
ALTER TABLE p DROP IF EXISTS PARTITION (day = '2030-01-01', k = 2);
TRUNCATE TABLE p PARTITION (day = '2024-01-02');
SELECT * FROM p;
--> {"columns":["n: int","day: date","k: int"],"rows":[["2","2024-01-03","1"],["4","2024-01-03",null]]}
INSERT OVERWRITE p PARTITION (day = '2024-01-03', k = 1) SELECT 1 WHERE false;
SELECT * FROM p;
--> {"columns":["n: int","day: date","k: int"],"rows":[["4","2024-01-03",null]]}
TRUNCATE TABLE p;
MSCK REPAIR TABLE p;
MSCK REPAIR TABLE t;
--> {"error":"NOT_A_PARTITIONED_TABLE"}
SHOW PARTITIONS p;
--> {"columns":["partition: string"],"rows":[["day=2024-01-02/k=1"],["day=2024-01-03/k=1"],["day=2024-01-03/k=__HIVE_DEFAULT_PARTITION__"],["day=2024-02-01/k=1"],["day=2024-02-01/k=2"]]}
INSERT OVERWRITE p VALUES (7, DATE '2025-01-01', 7);
SHOW PARTITIONS p;
--> {"columns":["partition: string"],"rows":[["day=2025-01-01/k=7"]]}
CREATE TABLE alike LIKE p;
DESCRIBE alike;
--> {"columns":["col_name: string","data_type: string","comment: string"],"rows":[["n","int",null],["day","date",null],["k","int",null],["# Partition Information","",""],["# col_name","data_type","comment"],["day","date",null],["k","int",null]]}
CREATE TABLE split USING csv PARTITIONED BY (k) CLUSTERED BY (id) SORTED BY (id) INTO 2 BUCKETS AS SELECT id % 2 AS k, id FROM range(4);
SELECT * FROM split WHERE k = 1;
--> {"columns":["id: bigint","k: bigint"],"rows":[["1","1"],["3","1"]]}
CREATE TABLE words (n INT, w STRING) USING parquet PARTITIONED BY (w);
FROM range(3) r INSERT INTO words PARTITION (w = NULL) SELECT id WHERE id = 1
  INSERT INTO words PARTITION (w = 1.50) SELECT r.id ORDER BY id DESC LIMIT 1;
INSERT INTO words PARTITION (w = '') VALUES (2);
--> {"error":"INVALID_PARTITION_SPEC"}
INSERT INTO words PARTITION (w = 'x') VALUES (2, 'x');
--> {"error":"INSERT_PARTITION_COLUMN_ARITY_MISMATCH"}
SELECT * FROM words;
--> {"columns":["n: int","w: string"],"rows":[["1",null],["2","1.50"]]}
-- Changes and descriptions.
CREATE TABLE d (id INT COMMENT 'it\'s', n INT DEFAULT 3+4, p INT) USING parquet OPTIONS (compression 'gzip', password 'x')
  COMMENT 'noted' PARTITIONED BY (p) CLUSTERED BY (id) SORTED BY (n) INTO 2 BUCKETS TBLPROPERTIES (k = 'v', z = 1);
SHOW CREATE TABLE d;
--> {"columns":["createtab_stmt: string"],"rows":[["CREATE TABLE spark_catalog.rec_tables.d (\n  id INT COMMENT 'it\\'s',\n  n INT DEFAULT 3+4,\n  p INT)\nUSING parquet\nOPTIONS (\n  'compression' = 'gzip',\n  'password' = '*********(redacted)')\nPARTITIONED BY (p)\nCLUSTERED BY (id)\nSORTED BY (n)\nINTO 2 BUCKETS\nCOMMENT 'noted'\nTBLPROPERTIES (\n  'k' = 'v',\n  'z' = '1')\n"]]}
ALTER TABLE d SET TBLPROPERTIES ('a.b' = true);
ALTER TABLE d UNSET TBLPROPERTIES IF EXISTS (z, absent);
SHOW TBLPROPERTIES d;
--> {"columns":["key: string","value: string"],"rows":[["a.b","true"],["k","v"],["option.compression","gzip"],["option.password","*********(redacted)"]]}
SHOW TBLPROPERTIES d ('absent');
--> {"columns":["key: string","value: string"],"rows":[["absent","Table spark_catalog.rec_tables.d does not have property: absent"]]}
ALTER TABLE d ADD COLUMNS (e STRING COMMENT 'new', g INT DEFAULT 1);
ALTER TABLE d ADD COLUMN ID INT;
--> {"error":"COLUMN_ALREADY_EXISTS"}
ALTER TABLE d ALTER COLUMN id COMMENT 'other';
ALTER TABLE d ALTER COLUMN n SET DEFAULT 8;
ALTER TABLE d ALTER COLUMN id TYPE BIGINT;
--> {"error":"NOT_SUPPORTED_CHANGE_COLUMN"}
ALTER TABLE d DROP COLUMN e;
--> {"error":"UNSUPPORTED_FEATURE"}
ALTER TABLE d RENAME COLUMN e TO f;
--> {"error":"UNSUPPORTED_FEATURE"}
ALTER TABLE d RENAME TO t;
--> {"error":"TABLE_OR_VIEW_ALREADY_EXISTS"}
ALTER VIEW d SET TBLPROPERTIES (a = 'b');
--> {"error":"EXPECT_VIEW_NOT_TABLE"}
DESCRIBE d;
--> {"columns":["col_name: string","data_type: string","comment: string"],"rows":[["id","int","other"],["n","int",null],["e","string","new"],["g","int",null],["p","int",null],["# Partition Information","",""],["# col_name","data_type","comment"],["p","int",null],["","",""],["# Column Default Values","",""],["n","int","8"],["g","int","1"]]}
INSERT INTO d (id, e, p) VALUES (1, 'abc', 1), (5, NULL, 1), (NULL, 'a', 2);
SELECT * FROM d;
--> {"columns":["id: int","n: int","e: string","g: int","p: int"],"rows":[["1","8","abc","1","1"],["5","8",null,"1","1"],[null,"8","a","1","2"]]}
ANALYZE TABLE d COMPUTE STATISTICS FOR COLUMNS id, e;
DESCRIBE EXTENDED d id;
--> {"columns":["info_name: string","info_value: string"],"rows":[["col_name","id"],["data_type","int"],["comment","other"],["min","1"],["max","5"],["num_nulls","1"],["distinct_count","2"],["avg_col_len","4"],["max_col_len","4"],["histogram","NULL"]]}
DESCRIBE EXTENDED d e;
--> {"columns":["info_name: string","info_value: string"],"rows":[["col_name","e"],["data_type","string"],["comment","new"],["min","NULL"],["max","NULL"],["num_nulls","1"],["distinct_count","2"],["avg_col_len","2"],["max_col_len","3"],["histogram","NULL"]]}
DESCRIBE EXTENDED d n;
--> {"columns":["info_name: string","info_value: string"],"rows":[["col_name","n"],["data_type","int"],["comment","NULL"],["min","NULL"],["max","NULL"],["num_nulls","NULL"],["distinct_count","NULL"],["avg_col_len","NULL"],["max_col_len","NULL"],["histogram","NULL"],["default","8"]]}
ANALYZE TABLE d COMPUTE STATISTICS FOR COLUMNS absent;
--> {"error":"COLUMN_NOT_FOUND"}
ANALYZE TABLE nested COMPUTE STATISTICS FOR ALL COLUMNS;
--> {"error":"UNSUPPORTED_FEATURE"}
INSERT INTO d (id, p) VALUES (9, 9);
DESCRIBE EXTENDED d id;
--> {"columns":["info_name: string","info_value: string"],"rows":[["col_name","id"],["data_type","int"],["comment","other"],["min","NULL"],["max","NULL"],["num_nulls","NULL"],["distinct_count","NULL"],["avg_col_len","NULL"],["max_col_len","NULL"],["histogram","NULL"]]}
SHOW COLUMNS IN d FROM rec_tables;
--> {"columns":["col_name: string"],"rows":[["id"],["n"],["e"],["g"],["p"]]}
SHOW TABLES LIKE 'co*|p';
--> {"columns":["namespace: string","tableName: string","isTemporary: boolean"],"rows":[["rec_tables","codes","false"],["rec_tables","copied","false"],["rec_tables","p","false"]]}
DROP VIEW d;
--> {"error":"WRONG_COMMAND_FOR_OBJECT_TYPE"}
DROP DATABASE rec_tables CASCADE;
