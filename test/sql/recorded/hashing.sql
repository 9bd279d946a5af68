SELECT hash(b), hash(y), hash(l), hash(f), hash(d), hash(m), hash(w), hash(s), hash(x), hash(a), hash(r), hash(dt), hash(ym), xxhash64(b), xxhash64(y), xxhash64(l), xxhash64(f), xxhash64(d), xxhash64(m), xxhash64(w), xxhash64(s), xxhash64(x), xxhash64(a), xxhash64(r), xxhash64(dt), xxhash64(ym) FROM VALUES (true, -1Y, -5L, -0.0F, 1e300, -1.50, -128BD * 100000000000000000000, repeat('é', 37), X'FF80', array(1, NULL), struct('a', array(2L)), INTERVAL 1 DAY, INTERVAL 1 YEAR), (NULL, NULL, NULL, float('nan'), NULL, NULL, 0, '', X'', array(), NULL, NULL, NULL) t(b, y, l, f, d, m, w, s, x, a, r, dt, ym);
--> {"columns":["hash(b): int","hash(y): int","hash(l): int","hash(f): int","hash(d): int","hash(m): int","hash(w): int","hash(s): int","hash(x): int","hash(a): int","hash(r): int","hash(dt): int","hash(ym): int","xxhash64(b): bigint","xxhash64(y): bigint","xxhash64(l): bigint","xxhash64(f): bigint","xxhash64(d): bigint","xxhash64(m): bigint","xxhash64(w): bigint","xxhash64(s): bigint","xxhash64(x): bigint","xxhash64(a): bigint","xxhash64(r): bigint","xxhash64(dt): bigint","xxhash64(ym): bigint"],"rows":[["-559580957","-1604776387","424949597","933211791","-359479591","-1998913259","-1363675364","2016436131","-577813652","-559580957","755554277","892267096","-319098976","-6698625589789238999","2017008487422258757","-5259934538394028452","3614696996920510707","-6660537626403695510","-3700955262752989823","-5653084993745437667","3129431299319195627","8884722559817623796","-6698625589789238999","-8186034249051070164","5650310968337874586","72738756111436295"],["42","42","42","-349261430","42","42","-783713497","142593372","142593372","42","42","42","42","42","42","42","2692338816207849720","42","42","-8959994473701255385","-7444071767201028348","-7444071767201028348","42","42","42","42"]]}
SELECT hash(make_interval(1, 2, 3, 4, 5)) AS v;
--> {"columns":["v: int"],"rows":[["58902042"]]}
SELECT hash(map(1, 1));
--> {"error":"DATATYPE_MISMATCH"}
SELECT hash();
--> {"error":"WRONG_NUM_ARGS"}
SELECT md5(s), sha(s), sha2(s, 256), sha2(s, 384), sha2(s, 1), crc32(s), hmac(s || 'k', s), hmac('k', s, 'md5') FROM VALUES (''), ('é'), (NULL) t(s);
--> {"columns":["md5(s): string","sha(s): string","sha2(s, 256): string","sha2(s, 384): string","sha2(s, 1): string","crc32(s): bigint","hmac(concat(s, k), s, SHA-256): binary","hmac(k, s, md5): binary"],"rows":[["d41d8cd98f00b204e9800998ecf8427e","da39a3ee5e6b4b0d3255bfef95601890afd80709","e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855","38b060a751ac96384cd9327eb1b1e36a21fdb71114be07434c0cc7bf63f6e1da274edebfe76f65fbd51ad2f14898b95b",null,"0","8BB990C40A7D61CB97597A942125025BE50AC8BEB74436E3735B98893A7F6620","CD32BEDD46AA63CFFA3023F050FC78E3"],["66ddcd97cfdeabb2f6fb8a999b4bc76f","bf15be717ac1b080b4f1c456692825891ff5073d","4a99557e4033c3539de2eb65472017cad5f9557f7a0625a09f1c3f6e2ba69c4c","41a2ddb34dca0b400fa9b73a368307acbed758e85ce50527d1655a263a10e20eefa18f8116767a128877a97c11160a26",null,"235179326","0A1057B613EF1EC0A2D8BD0E735C97FB10E1B97FC8DD3A926816C4165085A0A4","745F98FCF39096BE3AD678DC7E3501B5"],[null,null,null,null,null,null,null,null]]}
SELECT hmac('k', 'm', 'none');
--> {"error":"INVALID_PARAMETER_VALUE"}
SELECT hmac('k', 'm', 'sha256');
--> {"columns":["hmac(k, m, sha256): binary"],"rows":[["B60090E3052297AEB5A080889CE2FC4BCA957E756FAEB4DF7D31800CA1E771EC"]]}
SELECT hmac('', 'm');
--> {"error":"INVALID_PARAMETER_VALUE"}
SELECT aes_encrypt(s, k, 'ECB'), aes_encrypt(s, k, 'cbc', 'PKCS', binary(k)), aes_encrypt(s, k, 'GCM', 'NONE', binary('twelve bytes'), 'extra'), aes_decrypt(aes_encrypt(s, k), k), try_aes_decrypt(s, k), try_aes_decrypt(s, 'short') FROM VALUES ('', 'sixteen letters!'), ('secret', 'sixteen letters!'), (NULL, 'sixteen letters!') t(s, k);
--> {"columns":["aes_encrypt(s, k, ECB, DEFAULT, , ): binary","aes_encrypt(s, k, cbc, PKCS, k, ): binary","aes_encrypt(s, k, GCM, NONE, twelve bytes, extra): binary","aes_decrypt(aes_encrypt(s, k, GCM, DEFAULT, , ), k, GCM, DEFAULT, ): binary","try_aes_decrypt(s, k, GCM, DEFAULT, ): binary","try_aes_decrypt(s, short, GCM, DEFAULT, ): binary"],"rows":[["69F61BCC33B860BF1A9A4AD212FDE926","7369787465656E206C65747465727321E42A6D37CC0044B2AEEC8238F92B6438","7477656C7665206279746573D860394C831D1B39A3AA3F0750C6DABD","",null,null],["7298CB8DC76759A84087FB9082631FD2","7369787465656E206C6574746572732154D25B53F595B182883BB483D2F97379","7477656C7665206279746573D01FAE031F0F62AE9822DC00662D1E0B800C56D1C191","736563726574",null,null],[null,null,null,null,null,null]]}
SELECT aes_encrypt('a', 'short');
--> {"error":"INVALID_PARAMETER_VALUE"}
SELECT aes_encrypt('a', 'sixteen letters!', 'CTR');
--> {"error":"UNSUPPORTED_FEATURE"}
SELECT aes_decrypt('a text that was never encrypted at all', 'sixteen letters!');
--> {"error":"INVALID_PARAMETER_VALUE"}
SELECT id, rand(1), randn(-7L), random(NULL), randstr(4, 3), uniform(-10, 5, 2), uniform(1.5, 20.25, 2), uniform(0, 1F, 2), monotonically_increasing_id(), spark_partition_id() FROM range(0, 7, 1, 2);
--> {"columns":["id: bigint","rand(1): double","randn(-7): double","rand(NULL): double","randstr(4, 3): string","uniform(-10, 5, 2): int","uniform(1.5, 20.25, 2): decimal(4,2)","uniform(0, 1.0, 2): float","monotonically_increasing_id(): bigint","SPARK_PARTITION_ID(): int"],"rows":[["0","0.6363787615254752","0.4619726516798273","0.7604953758285915","nurJ","-2","11.46","0.5311207","0","0"],["1","0.5993846534021868","-1.0503269118353464","0.5234194256885571","IpH4","-5","6.87","0.2861372","1","0"],["2","0.134842710012538","-0.955938814349464","0.0953472826424725","cmmM","-2","10.77","0.49443063","2","0"],["3","0.5311207224659675","-0.9239626763017351","0.6363787615254752","5H0A","-6","6.33","0.25738144","8589934592","1"],["4","0.2861372051669987","-0.5659188563608564","0.5993846534021868","sIR8","0","14.06","0.66988856","8589934593","1"],["5","0.49443063728956627","0.5096979741853077","0.134842710012538","6WxF","4","19.16","0.9416651","8589934594","1"],["6","0.45537077449713226","-1.3007218127535223","0.07684163905460906","WLIf","0","15.18","0.72985035","8589934595","1"]]}
SELECT count(DISTINCT u), count(DISTINCT r), max(length(u)) FROM (SELECT uuid() u, rand() r FROM range(5000));
--> {"columns":["count(DISTINCT u): bigint","count(DISTINCT r): bigint","max(length(u)): int"],"rows":[["5000","5000","36"]]}
SELECT rand(id) FROM range(1);
--> {"error":"SEED_EXPRESSION_IS_UNFOLDABLE"}
SELECT rand(1.5);
--> {"error":"DATATYPE_MISMATCH"}
SELECT randstr(-1, 1);
--> {"error":"DATATYPE_MISMATCH"}
SELECT uniform(id, 1) FROM range(1);
--> {"error":"DATATYPE_MISMATCH"}
SELECT typeof(NULL), typeof(map(1, 1.0)), current_database(), current_catalog(), assert_true(x > 0), if(x > 0, x, raise_error('no')) FROM VALUES (1) t(x);
--> {"columns":["typeof(NULL): string","typeof(map(1, 1.0)): string","current_schema(): string","current_catalog(): string","assert_true((x > 0), '(x > 0)' is not true!): void","(IF((x > 0), x, raise_error(USER_RAISED_EXCEPTION, map(errorMessage, no)))): int"],"rows":[["void","map<int,decimal(2,1)>","default","spark_catalog",null,"1"]]}
SELECT if(x > 0, x, raise_error('no')) FROM VALUES (1), (0) t(x);
--> {"error":"USER_RAISED_EXCEPTION"}
SELECT assert_true(x > 0, 'no') FROM VALUES (1), (NULL) t(x);
--> {"error":"USER_RAISED_EXCEPTION"}

SELECT md5(string(struct(x'ff' AS a, array(x'fe', NULL) AS b, map(1, x'80') AS c, 'é' AS d, array() AS e))) AS whole, crc32(string(bytes)) AS part FROM VALUES (x'ff00'), (NULL) AS t(bytes) ORDER BY part;
--> {"columns":["whole: string","part: bigint"],"rows":[["6b6bcea8c9533f3e5132f79cd0e2a0bf",null],["6b6bcea8c9533f3e5132f79cd0e2a0bf","3539857293"]]}
