CREATE TEMP VIEW v AS SELECT * FROM VALUES (DATE '2020-01-31', TIMESTAMP '2020-02-29 23:30:00.5', TIMESTAMP_NTZ '1969-12-31 01:00:00', INTERVAL '1-1' YEAR TO MONTH, INTERVAL '-1 01:00:00.000001' DAY TO SECOND, 3, '2020-01-01'), (NULL, NULL, NULL, NULL, NULL, NULL, NULL) t(d, t, n, ym, dt, k, s);
SELECT d + ym, ym + d, d - ym, d + dt, d - INTERVAL 2 DAYS, k + d, d - k, t + ym, dt + t, n - dt, n + ym, s + dt, s - dt FROM v;
--> {"columns":["d + ym: date","d + ym: date","d - ym: date","d + dt: timestamp","date_add(d, (- extractansiintervaldays(INTERVAL '2' DAY))): date","date_add(d, k): date","date_sub(d, k): date","t + ym: timestamp","t + dt: timestamp","n - dt: timestamp_ntz","n + ym: timestamp_ntz","s + dt: string","s - dt: string"],"rows":[["2021-02-28","2021-02-28","2018-12-31","2020-01-29 22:59:59.999999","2020-01-29","2020-02-03","2020-01-28","2021-03-29 23:30:00.5","2020-02-28 22:30:00.499999","1970-01-01 02:00:00.000001","1971-01-31 01:00:00","2019-12-30 22:59:59.999999","2020-01-02 01:00:00.000001"],[null,null,null,null,null,null,null,null,null,null,null,null,null]]}
SELECT d - d, t - d, d - n, n - t, s - d, d - s, t - s, s - t, d + NULL, NULL - d, t - NULL, ym + NULL, NULL * dt, dt / NULL FROM v;
--> {"columns":["(d - d): interval day","(t - d): interval day to second","(d - n): interval day to second","(n - t): interval day to second","(s - d): interval day","(d - s): interval day","(t - s): interval day to second","(s - t): interval day to second","d + NULL: timestamp","(NULL - d): interval day","(t - NULL): interval day to second","(ym + NULL): interval year to month","(dt * NULL): interval day to second","(dt / NULL): interval day to second"],"rows":[["INTERVAL '0' DAY","INTERVAL '29 23:30:00.5' DAY TO SECOND","INTERVAL '18292 23:00:00' DAY TO SECOND","INTERVAL '-18322 22:30:00.5' DAY TO SECOND","INTERVAL '-30' DAY","INTERVAL '30' DAY","INTERVAL '59 23:30:00.5' DAY TO SECOND","INTERVAL '-59 23:30:00.5' DAY TO SECOND",null,null,null,null,null,null],[null,null,null,null,null,null,null,null,null,null,null,null,null,null]]}
SELECT ym * k, 1.5 * ym, ym / 2, ym * 0.5D, dt * k, dt / 7, dt / 0.3, dt * 1e-1, dt * '2', -ym, abs(dt), +dt, ym - INTERVAL 2 YEARS, dt + INTERVAL 1 HOUR, dt div INTERVAL 1 HOUR FROM v;
--> {"columns":["(ym * k): interval year to month","(ym * 1.5): interval year to month","(ym / 2): interval year to month","(ym * 0.5): interval year to month","(dt * k): interval day to second","(dt / 7): interval day to second","(dt / 0.3): interval day to second","(dt * 0.1): interval day to second","(dt * 2): interval day to second","(- ym): interval year to month","abs(dt): interval day to second","(+ dt): interval day to second","(ym - INTERVAL '2' YEAR): interval year to month","(dt + INTERVAL '01' HOUR): interval day to second","(dt div INTERVAL '01' HOUR): bigint"],"rows":[["INTERVAL '3-3' YEAR TO MONTH","INTERVAL '1-8' YEAR TO MONTH","INTERVAL '0-7' YEAR TO MONTH","INTERVAL '0-7' YEAR TO MONTH","INTERVAL '-3 03:00:00.000003' DAY TO SECOND","INTERVAL '-0 03:34:17.142857' DAY TO SECOND","INTERVAL '-3 11:20:00.000003' DAY TO SECOND","INTERVAL '-0 02:30:00' DAY TO SECOND","INTERVAL '-2 02:00:00.000002' DAY TO SECOND","INTERVAL '-1-1' YEAR TO MONTH","INTERVAL '1 01:00:00.000001' DAY TO SECOND","INTERVAL '-1 01:00:00.000001' DAY TO SECOND","INTERVAL '-0-11' YEAR TO MONTH","INTERVAL '-1 00:00:00.000001' DAY TO SECOND","-25"],[null,null,null,null,null,null,null,null,null,null,null,null,null,null,null]]}
SELECT d + make_interval(0, k, 0, 1) a, t - make_interval(1, 1, 1, 1, k) b, make_interval(1, k) + make_interval(0, 0, 0, k, 0, 0, -0.5) c, -make_interval(k, 0, 0, 1) e, make_interval(0, k, 0, k) / 2 f, 1.5 * make_interval(0, k, 0, k) g, s + make_interval(k) h FROM v;
--> {"columns":["a: date","b: timestamp","c: interval","e: interval","f: interval","g: interval","h: string"],"rows":[["2020-05-01","2019-01-21 20:30:00.5","1 years 3 months 3 days -0.5 seconds","-3 years -1 days","1 months 1 days 12 hours","4 months 4 days 12 hours","2023-01-01 00:00:00"],[null,null,null,null,null,null,null]]}
SELECT try_add(ym, INTERVAL 2147483647 MONTHS) a, try_multiply(dt, 1e30) b, try_divide(dt, k - 3) c, try_subtract(dt, INTERVAL 106751991 DAYS) e, try_add(t, INTERVAL 106751991 DAYS) f, try_add(d, k) g, try_add(t, INTERVAL 100000000 YEARS) h FROM v;
--> {"columns":["a: interval year to month","b: interval day to second","c: interval day to second","e: interval day to second","f: timestamp","g: date","h: timestamp"],"rows":[[null,null,null,null,null,"2020-02-03",null],[null,null,null,null,null,null,null]]}
SELECT ym + INTERVAL 2147483647 MONTHS FROM v;
--> {"error":"INTERVAL_ARITHMETIC_OVERFLOW"}
SELECT dt / (k - 3) FROM v;
--> {"error":"INTERVAL_DIVIDED_BY_ZERO"}
SELECT dt div INTERVAL 0 DAYS FROM v;
--> {"error":"DIVIDE_BY_ZERO"}
SELECT t + INTERVAL 106751991 DAYS FROM v;
--> {"error":"UNNAMED"}
SELECT d + make_interval(0, 0, 0, 0, k) FROM v;
--> {"error":"INVALID_INTERVAL_WITH_MICROSECONDS_ADDITION"}
SELECT ym + dt FROM v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT d + d FROM v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT t + k FROM v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT d + 1.5 FROM v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT d * 2 FROM v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT k + dt FROM v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT dt - t FROM v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT -d FROM v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT d + '1' FROM v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT extract(YEAR FROM ym) a, extract(MONTH FROM -ym) b, extract(DAY FROM dt) c, extract(HOUR FROM dt) e, extract(SECOND FROM dt) f, date_part('d', make_interval(0, 14, 0, k, 50, 61, 1.5)) g, date_part('h', make_interval(0, 14, 0, k, 50, 61, 1.5)) h, date_part('mon', make_interval(0, 14)) i, date_part(NULL, d) j FROM v;
--> {"columns":["a: int","b: tinyint","c: int","e: tinyint","f: decimal(8,6)","g: int","h: tinyint","i: tinyint","j: double"],"rows":[["1","-1","-1","-1","-0.000001","5","3","2",null],[null,null,null,null,null,null,null,"2",null]]}
SELECT extract(HOUR FROM INTERVAL 3 DAYS);
--> {"error":"INVALID_EXTRACT_FIELD"}
SELECT make_ym_interval(), make_dt_interval(k), make_interval(k), try_make_interval(k, 1), make_dt_interval(0, 0, 0, -1.0000005) FROM v;
--> {"columns":["make_ym_interval(0, 0): interval year to month","make_dt_interval(k, 0, 0, 0.000000): interval day to second","make_interval(k, 0, 0, 0, 0, 0, 0.000000): interval","try_make_interval(k, 1, 0, 0, 0, 0, 0.000000): interval","make_dt_interval(0, 0, 0, -1.0000005): interval day to second"],"rows":[["INTERVAL '0-0' YEAR TO MONTH","INTERVAL '3 00:00:00' DAY TO SECOND","3 years","3 years 1 months","INTERVAL '-0 00:00:01.000001' DAY TO SECOND"],["INTERVAL '0-0' YEAR TO MONTH",null,null,null,"INTERVAL '-0 00:00:01.000001' DAY TO SECOND"]]}
SELECT make_ym_interval(2147483647, k) FROM v;
--> {"error":"INTERVAL_ARITHMETIC_OVERFLOW"}
SELECT make_dt_interval(2147483647, k) FROM v;
--> {"error":"INTERVAL_ARITHMETIC_OVERFLOW"}
SELECT make_interval(2147483647, k) FROM v;
--> {"error":"ARITHMETIC_OVERFLOW"}
SET spark.sql.ansi.enabled=false;
SELECT d + make_interval(0, 0, 0, 0, -k) a, make_interval(2147483647, k) b, make_interval(k) / 0 c, s - d e, date_add(d, '1') f, dt div INTERVAL 0 DAYS g FROM v;
--> {"columns":["a: date","b: interval","c: interval","e: interval day","f: date","g: bigint"],"rows":[["2020-01-30",null,null,"INTERVAL '-30' DAY","2020-02-01",null],[null,null,null,null,null,null]]}
SELECT d - s FROM v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT t - s FROM v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT d + '1' FROM v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT date_add(d, 'x') FROM v;
--> {"error":"SECOND_FUNCTION_ARGUMENT_NOT_INTEGER"}
SELECT date_add(d, s) FROM v;
--> {"error":"DATATYPE_MISMATCH"}
SELECT dt / 0 FROM v;
--> {"error":"INTERVAL_DIVIDED_BY_ZERO"}
