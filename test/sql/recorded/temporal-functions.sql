CREATE TEMP VIEW v AS SELECT t, date(t) d, CAST(t AS TIMESTAMP_NTZ) n FROM VALUES (TIMESTAMP '2021-01-03 00:00:00'), (TIMESTAMP '1969-12-31 23:59:59.999999'), (TIMESTAMP '-0044-03-15 12:34:56.789'), (TIMESTAMP '12000-02-29 06:00:00'), (NULL) t(t);
SELECT year(d), quarter(t), month(n), dayofmonth(d), dayofyear(d), dayofweek(d), weekday(d), weekofyear(d), dayname(d), monthname(t), hour(d), minute(n), second(t), extract(yearofweek FROM d), date_part('secs', n), datepart('DOW_ISO', t), extract(second FROM d) FROM v;
--> {"columns":["year(d): int","quarter(t): int","month(n): int","dayofmonth(d): int","dayofyear(d): int","dayofweek(d): int","weekday(d): int","weekofyear(d): int","dayname(d): string","monthname(t): string","hour(d): int","minute(n): int","second(t): int","extract(yearofweek FROM d): int","date_part(secs, n): decimal(8,6)","datepart(DOW_ISO FROM t): int","extract(second FROM d): decimal(8,6)"],"rows":[["2021","1","1","3","3","1","6","53","Sun","Jan","0","0","0","2020","0.000000","7","0.000000"],["1969","4","12","31","365","4","2","1","Wed","Dec","0","59","59","1970","59.999999","3","0.000000"],["-44","1","3","15","75","5","3","11","Thu","Mar","0","34","56","-44","56.789000","4","0.000000"],["12000","1","2","29","60","3","1","9","Tue","Feb","0","0","0","12000","0.000000","2","0.000000"],[null,null,null,null,null,null,null,null,null,null,null,null,null,null,null,null,null]]}
SELECT year(DATE '-0044-03-15') a, weekofyear(DATE '2021-01-03') b, extract(YEAROFWEEK FROM DATE '2021-01-03') c, dayofweek(DATE '1969-12-27') d, dayname(DATE '1900-03-01') e, last_day(DATE '1900-02-01') f, trunc(DATE '1969-11-15', 'quarter') g, date_trunc('week', TIMESTAMP '1969-11-15 01:00:00') h, extract(hour FROM '2020-01-01 05:00:00') i;
--> {"columns":["a: int","b: int","c: int","d: int","e: string","f: date","g: date","h: timestamp","i: int"],"rows":[["-44","53","2020","7","Thu","1900-02-28","1969-10-01","1969-11-10 00:00:00","5"]]}
SELECT extract(century FROM d) FROM v;
--> {"error":"INVALID_EXTRACT_FIELD"}
SELECT extract(epoch FROM t) FROM v;
--> {"error":"INVALID_EXTRACT_FIELD"}
SELECT date_part(string(d), t) FROM v;
--> {"error":"NON_FOLDABLE_ARGUMENT"}
SELECT year(1);
--> {"error":"DATATYPE_MISMATCH"}
SELECT last_day(d), add_months(d, -13), next_day(d, 'we'), datediff(d, '2000-01-01'), date_diff(t, n), dateadd(d, 1Y), date_sub(n, '2'), unix_date(d), date_from_unix_date(-1), months_between(t, '2000-01-31'), months_between(d, n, false) FROM v;
--> {"columns":["last_day(d): date","add_months(d, -13): date","next_day(d, we): date","datediff(d, 2000-01-01): int","date_diff(t, n): int","date_add(d, 1): date","date_sub(n, 2): date","unix_date(d): int","date_from_unix_date(-1): date","months_between(t, 2000-01-31, true): double","months_between(d, n, false): double"],"rows":[["2021-01-31","2019-12-03","2021-01-06","7673","0","2021-01-04","2021-01-01","18630","1969-12-31","251.09677419","0.0"],["1969-12-31","1968-11-30","1970-01-07","-10958","0","1970-01-01","1969-12-29","-1","1969-12-31","-361.0","0.0"],["-0044-03-31","-0045-02-15","-0044-03-21","-746482","0","-0044-03-16","-0044-03-13","-735525","1969-12-31","-24526.49921744","0.0"],["+12000-02-29","+11999-01-29","+12000-03-01","3652484","0","+12000-03-01","+12000-02-27","3663441","1969-12-31","120001.0","0.0"],[null,null,null,null,null,null,null,null,"1969-12-31",null,null]]}
SELECT next_day(d, 'someday') FROM v;
--> {"error":"ILLEGAL_DAY_OF_WEEK"}
SELECT trunc(d, 'YY'), trunc(d, 'quarter'), trunc(d, 'week'), trunc(d, NULL), date_trunc('year', t), date_trunc('mon', n), date_trunc('minute', t), date_trunc('second', t), date_trunc('millisecond', t), date_trunc('microsecond', t) FROM v;
--> {"columns":["trunc(d, YY): date","trunc(d, quarter): date","trunc(d, week): date","trunc(d, NULL): date","date_trunc(year, t): timestamp","date_trunc(mon, n): timestamp","date_trunc(minute, t): timestamp","date_trunc(second, t): timestamp","date_trunc(millisecond, t): timestamp","date_trunc(microsecond, t): timestamp"],"rows":[["2021-01-01","2021-01-01","2020-12-28",null,"2021-01-01 00:00:00","2021-01-01 00:00:00","2021-01-03 00:00:00","2021-01-03 00:00:00","2021-01-03 00:00:00","2021-01-03 00:00:00"],["1969-01-01","1969-10-01","1969-12-29",null,"1969-01-01 00:00:00","1969-12-01 00:00:00","1969-12-31 23:59:00","1969-12-31 23:59:59","1969-12-31 23:59:59.999","1969-12-31 23:59:59.999999"],["-0044-01-01","-0044-01-01","-0044-03-12",null,"-0044-01-01 00:00:00","-0044-03-01 00:00:00","-0044-03-15 12:34:00","-0044-03-15 12:34:56","-0044-03-15 12:34:56.789","-0044-03-15 12:34:56.789"],["+12000-01-01","+12000-01-01","+12000-02-28",null,"+12000-01-01 00:00:00","+12000-02-01 00:00:00","+12000-02-29 06:00:00","+12000-02-29 06:00:00","+12000-02-29 06:00:00","+12000-02-29 06:00:00"],[null,null,null,null,null,null,null,null,null,null]]}
SELECT unix_seconds(t), unix_millis(t), unix_micros(t), unix_timestamp(t), to_unix_timestamp(d), unix_timestamp(n), timestamp_millis(unix_millis(t)) a, timestamp_seconds(unix_seconds(t) + 0.25) b, timestamp_seconds(-1.5D) c, from_unixtime(unix_seconds(t)) e FROM v;
--> {"columns":["unix_seconds(t): bigint","unix_millis(t): bigint","unix_micros(t): bigint","unix_timestamp(t, yyyy-MM-dd HH:mm:ss): bigint","to_unix_timestamp(d, yyyy-MM-dd HH:mm:ss): bigint","unix_timestamp(n, yyyy-MM-dd HH:mm:ss): bigint","a: timestamp","b: timestamp","c: timestamp","e: string"],"rows":[["1609632000","1609632000000","1609632000000000","1609632000","1609632000","1609632000","2021-01-03 00:00:00","2021-01-03 00:00:00.25","1969-12-31 23:59:58.5","2021-01-03 00:00:00"],["-1","-1","-1","0","-86400","0","1969-12-31 23:59:59.999","1969-12-31 23:59:59.25","1969-12-31 23:59:58.5","1969-12-31 23:59:59"],["-63549314704","-63549314703211","-63549314703211000","-63549314703","-63549360000","-63549314703","-0044-03-15 12:34:56.789","-0044-03-15 12:34:56.25","1969-12-31 23:59:58.5","-0044-03-15 12:34:56"],["316521324000","316521324000000","316521324000000000","316521324000","316521302400","316521324000","+12000-02-29 06:00:00","+12000-02-29 06:00:00.25","1969-12-31 23:59:58.5","+12000-02-29 06:00:00"],[null,null,null,null,null,null,null,null,"1969-12-31 23:59:58.5",null]]}
SELECT unix_seconds('2020-01-01');
--> {"error":"DATATYPE_MISMATCH"}
SELECT unix_seconds(d) FROM v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT unix_micros(n) FROM v;
--> {"columns":["unix_micros(n): bigint"],"rows":[["1609632000000000"],["-1"],["-63549314703211000"],["316521324000000000"],[null]]}
SELECT unix_date(t) FROM v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT timestamp_millis('1');
--> {"error":"DATATYPE_MISMATCH"}
SELECT timestamp_millis(1.5);
--> {"error":"DATATYPE_MISMATCH"}
SELECT timestamp_seconds('1');
--> {"error":"DATATYPE_MISMATCH"}
SELECT unix_timestamp(1);
--> {"error":"DATATYPE_MISMATCH"}
SELECT timestampadd(year, 1, t), dateadd(WEEK, -1, d), date_add(microsecond, 1, n), timestampadd(DAYOFYEAR, 2, t), timestampadd(SECOND, 3000000000, t), timestampdiff(quarter, t, '2000-01-01'), datediff(MILLISECOND, n, d), date_diff(WEEK, d, DATE '2000-01-01'), timediff(DAY, d, t) FROM v;
--> {"columns":["timestampadd(year, 1, t): timestamp","timestampadd(WEEK, -1, d): timestamp","timestampadd(microsecond, 1, n): timestamp_ntz","timestampadd(DAYOFYEAR, 2, t): timestamp","timestampadd(SECOND, 3000000000, t): timestamp","timestampdiff(quarter, t, 2000-01-01): bigint","timestampdiff(MILLISECOND, n, d): bigint","timestampdiff(WEEK, d, DATE '2000-01-01'): bigint","timestampdiff(DAY, d, t): bigint"],"rows":[["2022-01-03 00:00:00","2020-12-27 00:00:00","2021-01-03 00:00:00.000001","2021-01-05 00:00:00","2116-01-28 05:20:00","-84","0","-1096","0"],["1970-12-31 23:59:59.999999","1969-12-24 00:00:00","1970-01-01 00:00:00","1970-01-02 23:59:59.999999","2065-01-24 05:19:59.999999","120","-86399999","1565","0"],["-0043-03-15 12:34:56.789","-0044-03-08 00:00:00","-0044-03-15 12:34:56.789001","-0044-03-17 12:34:56.789","0051-04-08 17:54:56.789","8175","-45296789","106640","0"],["+12001-02-28 06:00:00","+12000-02-22 00:00:00","+12000-02-29 06:00:00.000001","+12000-03-02 06:00:00","+12095-03-24 11:20:00","-40000","-21600000","-521783","0"],[null,null,null,null,null,null,null,null,null]]}
SELECT timestampdiff(MONTH, a, b) x, timestampdiff(MONTH, b, a) y, timestampdiff(YEAR, a, b) z FROM VALUES (TIMESTAMP '2020-01-31 12:00:00', TIMESTAMP '2020-03-01 11:00:00'), (TIMESTAMP '2020-02-29 12:00:00', TIMESTAMP '2021-02-28 12:00:00'), (TIMESTAMP '2020-01-15 12:00:00', TIMESTAMP '2021-01-15 11:59:59') t(a, b);
--> {"columns":["x: bigint","y: bigint","z: bigint"],"rows":[["0","-1","0"],["11","-11","0"],["11","-11","0"]]}
SELECT timestampadd(YEAR, 1000000, t) FROM v;
--> {"error":"DATETIME_OVERFLOW"}
SELECT timestampadd(FORTNIGHT, 1, t) FROM v;
--> {"error":"UNRESOLVED_ROUTINE"}
SELECT time_bucket(INTERVAL 7 MINUTES, t), time_bucket(INTERVAL 5 MONTHS, n), time_bucket(INTERVAL 1 MONTH, t, TIMESTAMP '2000-01-31 10:00:00') a FROM v;
--> {"columns":["time_bucket(INTERVAL '07' MINUTE, t, TIMESTAMP '1970-01-01 00:00:00'): timestamp","time_bucket(INTERVAL '5' MONTH, n, TIMESTAMP_NTZ '1970-01-01 00:00:00'): timestamp_ntz","a: timestamp"],"rows":[["2021-01-02 23:59:00","2020-11-01 00:00:00","2020-12-31 10:00:00"],["1969-12-31 23:53:00","1969-08-01 00:00:00","1969-12-31 10:00:00"],["-0044-03-15 12:29:00","-0045-11-01 00:00:00","-0044-02-29 10:00:00"],["+12000-02-29 06:00:00","+12000-01-01 00:00:00","+12000-01-31 10:00:00"],[null,null,null]]}
SELECT time_bucket(INTERVAL 0 DAYS, t) FROM v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT time_bucket(INTERVAL 1 DAY, t, t) FROM v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT try_make_timestamp(y, m, d, h, 0, s), try_make_timestamp_ntz(y, m, d, h, 59, s), try_make_timestamp_ltz(y, m, d, h, 0, s, 'Asia/Tokyo') FROM VALUES (2020, 2, 29, 23, 60), (2021, 2, 29, 0, 0), (-5, 1, 1, 0, 0.000001), (2020, 1, 1, 24, 0), (2020, 1, 1, 0, 60.5), (2020, 0, 1, 0, 0), (2020, 1, 1, 0, -1), (NULL, 1, 1, 0, 0) t(y, m, d, h, s);
--> {"columns":["try_make_timestamp(y, m, d, h, 0, s): timestamp","try_make_timestamp_ntz(y, m, d, h, 59, s): timestamp_ntz","try_make_timestamp_ltz(y, m, d, h, 0, s, Asia/Tokyo): timestamp"],"rows":[["2020-02-29 23:01:00","2020-03-01 00:00:00","2020-02-29 14:01:00"],[null,null,null],["-0005-01-01 00:00:00.000001","-0005-01-01 00:59:00.000001","-0006-12-31 14:41:01.000001"],[null,null,null],[null,null,null],[null,null,null],[null,null,null],[null,null,null]]}
SELECT make_timestamp(2020, 1, 1, 0, 0, 60.5);
--> {"error":"INVALID_FRACTION_OF_SECOND"}
SELECT make_timestamp(2020, 1, 1, 0, 0, 61);
--> {"error":"DATETIME_FIELD_OUT_OF_BOUNDS"}
SELECT make_timestamp(2020, 1, 1);
--> {"error":"DATATYPE_MISMATCH"}
SELECT try_make_timestamp(2020, 1, 1, 0, 0, 0, 'Nowhere');
--> {"error":"INVALID_TIMEZONE"}
SELECT make_date(y, 13, 1) FROM VALUES (2020) t(y);
--> {"error":"DATETIME_FIELD_OUT_OF_BOUNDS"}
SELECT make_date(y, '2', 28.9), make_timestamp(make_date(y, 1, 1)) FROM VALUES (2020), (0), (20000) t(y);
--> {"columns":["make_date(y, 2, 28.9): date","make_timestamp(make_date(y, 1, 1)): timestamp"],"rows":[["2020-02-28","2020-01-01 00:00:00"],["0000-02-28","0000-01-01 00:00:00"],["+20000-02-28","+20000-01-01 00:00:00"]]}
SELECT to_date(t), to_date(n, 'yyyy'), to_timestamp(d), to_timestamp(n), to_timestamp(1.5), to_timestamp_ntz(t), to_timestamp_ltz(d, 'yyyy'), try_to_timestamp(NULL), try_to_date('x'), to_timestamp(NULL, NULL) FROM v;
--> {"columns":["to_date(t): date","to_date(n, yyyy): date","to_timestamp(d): timestamp","to_timestamp(n): timestamp","to_timestamp(1.5): timestamp","to_timestamp_ntz(t): timestamp_ntz","to_timestamp_ltz(d, yyyy): timestamp","try_to_timestamp(NULL): timestamp","try_to_date(x): date","to_timestamp(NULL, NULL): timestamp"],"rows":[["2021-01-03","2021-01-03","2021-01-03 00:00:00","2021-01-03 00:00:00","1970-01-01 00:00:01.5","2021-01-03 00:00:00","2021-01-03 00:00:00",null,null,null],["1969-12-31","1969-12-31","1969-12-31 00:00:00","1969-12-31 23:59:59.999999","1970-01-01 00:00:01.5","1969-12-31 23:59:59.999999","1969-12-31 00:00:00",null,null,null],["-0044-03-15","-0044-03-15","-0044-03-15 00:00:00","-0044-03-15 12:34:56.789","1970-01-01 00:00:01.5","-0044-03-15 12:34:56.789","-0044-03-15 00:00:00",null,null,null],["+12000-02-29","+12000-02-29","+12000-02-29 00:00:00","+12000-02-29 06:00:00","1970-01-01 00:00:01.5","+12000-02-29 06:00:00","+12000-02-29 00:00:00",null,null,null],[null,null,null,null,"1970-01-01 00:00:01.5",null,null,null,null,null]]}
SELECT to_date(20200102, 'yyyyMMdd') a, to_date(2020) c, to_timestamp_ntz(2020) d, try_to_timestamp(2020) e;
--> {"columns":["a: date","c: date","d: timestamp_ntz","e: timestamp"],"rows":[["2020-01-02","2020-01-01","2020-01-01 00:00:00","1970-01-01 00:33:40"]]}
SELECT * FROM (SELECT current_date, curdate(), current_timestamp, now(), localtimestamp(), current_timezone(), unix_timestamp()) WHERE false;
--> {"columns":["current_date(): date","current_date(): date","current_timestamp(): timestamp","now(): timestamp","localtimestamp(): timestamp_ntz","current_timezone(): string","unix_timestamp(current_timestamp(), yyyy-MM-dd HH:mm:ss): bigint"],"rows":[]}
SELECT now() = current_timestamp() a, date(now()) = current_date() b, unix_timestamp() = unix_seconds(now()) c FROM v;
--> {"columns":["a: boolean","b: boolean","c: boolean"],"rows":[["true","true","true"],["true","true","true"],["true","true","true"],["true","true","true"],["true","true","true"]]}
SELECT window_time(window) FROM (SELECT window FROM v WHERE year(t) = 2021 GROUP BY window(t, '1 hour'));
--> {"columns":["window_time(window): timestamp"],"rows":[["2021-01-03 00:59:59.999999"]]}
SET spark.sql.ansi.enabled=false;
SELECT next_day(d, 'someday') a, make_date(year(d), 2, 29) b, make_timestamp(2020, 1, 1, 0, 0, 60.5) c, unix_timestamp('x') e, to_timestamp('x') f, year('x') g, date_format('x', 'y') h, add_months(d, 1.9) i FROM v;
--> {"columns":["a: date","b: date","c: timestamp","e: bigint","f: timestamp","g: int","h: string","i: date"],"rows":[[null,null,null,null,null,null,null,"2021-02-03"],[null,null,null,null,null,null,null,"1970-01-31"],[null,"-0044-02-29",null,null,null,null,null,"-0044-04-15"],[null,"+12000-02-29",null,null,null,null,null,"+12000-03-29"],[null,null,null,null,null,null,null,null]]}
