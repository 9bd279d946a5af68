-- Temporary views, settings, and the commands that describe them.
CREATE TEMP VIEW base AS SELECT 1 AS a, 'x' AS b;
CREATE TEMPORARY VIEW named (n COMMENT 'a number', s) COMMENT 'renamed' AS SELECT * FROM base;
CREATE GLOBAL TEMP VIEW everyone AS SELECT 7 AS g;
SELECT BASE.a, everyone.g, global_temp.everyone.g FROM BASE, global_temp.everyone;
--> {"columns":["a: int","g: int","g: int"],"rows":[["1","7","7"]]}
SELECT * FROM everyone;
--> {"error":"TABLE_OR_VIEW_NOT_FOUND"}
DESCRIBE named;
--> {"columns":["col_name: string","data_type: string","comment: string"],"rows":[["n","int","a number"],["s","string",null]]}
DESC TABLE named n;
--> {"columns":["info_name: string","info_value: string"],"rows":[["col_name","n"],["data_type","int"],["comment","a number"]]}
DESCRIBE QUERY SELECT array(1.5) AS d;
--> {"columns":["col_name: string","data_type: string","comment: string"],"rows":[["d","array<decimal(2,1)>",null]]}
DESCRIBE SELECT 1L;
--> {"columns":["col_name: string","data_type: string","comment: string"],"rows":[["1","bigint",null]]}
SHOW TABLES;
--> {"columns":["namespace: string","tableName: string","isTemporary: boolean"],"rows":[["","base","true"],["","named","true"]]}
SHOW VIEWS IN global_temp;
--> {"columns":["namespace: string","viewName: string","isTemporary: boolean"],"rows":[["global_temp","everyone","true"],["","base","true"],["","named","true"]]}
SHOW TABLES LIKE 'b*|*ME*';
--> {"columns":["namespace: string","tableName: string","isTemporary: boolean"],"rows":[["","base","true"],["","named","true"]]}
SHOW TABLES IN nowhere;
--> {"error":"SCHEMA_NOT_FOUND"}
SHOW COLUMNS IN named;
--> {"columns":["col_name: string"],"rows":[["n"],["s"]]}
SHOW FUNCTIONS LIKE 'array_m*';
--> {"columns":["function: string"],"rows":[["array_max"],["array_min"]]}
SHOW USER FUNCTIONS;
--> {"columns":["function: string"],"rows":[]}
SHOW DATABASES;
--> {"columns":["namespace: string"],"rows":[["default"]]}
DESCRIBE FUNCTION nothing;
--> {"error":"UNRESOLVED_ROUTINE"}
SHOW FUNCTIONS LIKE 'grouping*|*window|when';
--> {"columns":["function: string"],"rows":[["grouping"],["grouping_id"],["session_window"],["when"],["window"]]}
CREATE TEMP VIEW base AS SELECT 2;
--> {"error":"TEMP_TABLE_OR_VIEW_ALREADY_EXISTS"}
CREATE TEMP VIEW bad (a, b) AS SELECT 1;
--> {"error":"CREATE_VIEW_COLUMN_ARITY_MISMATCH"}
CREATE TEMP VIEW bad AS SELECT 1 a, 2 A;
--> {"error":"COLUMN_ALREADY_EXISTS"}
CREATE OR REPLACE TEMP VIEW base AS SELECT n AS a, s AS b FROM named;
--> {"error":"RECURSIVE_VIEW"}
CREATE OR REPLACE TEMP VIEW base AS SELECT 2 AS a, 'y' AS b;
SELECT * FROM named;
--> {"columns":["n: int","s: string"],"rows":[["2","y"]]}
CREATE TEMP VIEW starred AS SELECT * FROM base;
CREATE OR REPLACE TEMP VIEW base AS SELECT 'z' AS b, 3 AS a, 0 AS extra;
SELECT * FROM starred;
--> {"columns":["a: int","b: string"],"rows":[["3","z"]]}
SELECT * FROM named;
--> {"columns":["n: int","s: string"],"rows":[["3","z"]]}
CACHE TABLE kept AS SELECT id FROM range(3);
SELECT sum(id) FROM kept;
--> {"columns":["sum(id): bigint"],"rows":[["3"]]}
UNCACHE TABLE kept;
UNCACHE TABLE IF EXISTS nothing;
UNCACHE TABLE nothing;
--> {"error":"TABLE_OR_VIEW_NOT_FOUND"}
CLEAR CACHE;
--> {"columns":[],"rows":[]}
DROP VIEW base;
SELECT * FROM named;
--> {"error":"TABLE_OR_VIEW_NOT_FOUND"}
DROP VIEW named;
DROP VIEW named;
--> {"error":"TABLE_OR_VIEW_NOT_FOUND"}
DROP VIEW IF EXISTS named;
DROP VIEW global_temp.everyone;
SET spark.sql.ansi.enabled = false;
CREATE TEMP VIEW lenient AS SELECT int(s) AS n FROM VALUES ('x') v(s);
RESET spark.sql.ansi.enabled;
SELECT * FROM lenient;
--> {"columns":["n: int"],"rows":[[null]]}
SELECT int('x');
--> {"error":"CAST_INVALID_INPUT"}
SET spark.sql.ansi.enabled = maybe;
--> {"error":"INVALID_CONF_VALUE"}
SET spark.executor.memory = 1g;
--> {"error":"CANNOT_MODIFY_CONFIG"}
SET my.limit = 2;
SELECT ${my.limit} + 1 AS n;
--> {"columns":["n: int"],"rows":[["3"]]}
SET TIME ZONE 'Asia/Tokyo';
SELECT current_timezone() z, timestamp_seconds(0) t;
--> {"columns":["z: string","t: timestamp"],"rows":[["Asia/Tokyo","1970-01-01 09:00:00"]]}
SET TIME ZONE INTERVAL '-5:30' HOUR TO MINUTE;
SELECT current_timezone() z, timestamp_seconds(0) t;
--> {"columns":["z: string","t: timestamp"],"rows":[["-05:30","1969-12-31 18:30:00"]]}
SET TIME ZONE 'Mars/Olympus';
--> {"error":"INVALID_CONF_VALUE"}
