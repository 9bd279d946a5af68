import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { AvroOutput } from "../../src/sources/avro/binary.js";
import { ContainerWriter } from "../../src/sources/avro/container.js";
import { encodeDefault } from "../../src/sources/avro/defaults.js";
import { parseSchema } from "../../src/sources/avro/schema.js";
import { fileWith, folderWith } from "../../src/storage/testing/files.js";
import { freshSessions, valuesOf } from "./sessions.js";

function record(fields: Record<string, unknown>, name = "r") {
  const fieldOf = ([name, type]) => (type.field ? { name, ...type.field } : { name, type });
  return { type: "record", name, fields: Object.entries(fields).map(fieldOf) };
}

/** A file of one block, from rows in the form of Avro's defaults, or from their bytes. */
function avroBytes(schema, rows: unknown[], metadata = {}) {
  const [text, container] = [JSON.stringify(schema), new ContainerWriter()];
  const encoded = rows.map((row) => (row instanceof Buffer ? row : encodeDefault(row, parseSchema(text))));
  const block = container.block({ rows: rows.length, packed: Buffer.concat(encoded) });
  return Buffer.concat([container.header({ "avro.schema": text, ...metadata }), block]);
}

const avroFile = (schema, rows, metadata?) => fileWith("a.avro", avroBytes(schema, rows, metadata));
const newPath = () => join(folderWith(), "out");
const firstPart = (path) => join(path, readdirSync(path).sort()[1]);
const textsOf = async (frame) => (await valuesOf(frame.selectExpr("CAST(struct(*) AS STRING)"))).flat();

describe("in one task", () => {
  const session = freshSessions();
  const load = (path, options = {}, schema?) => {
    const reader = session().read.format("avro").options(options);
    return (schema ? reader.schema(schema) : reader).load(path);
  };
  const read = async (path, options?, schema?) => textsOf(await load(path, options, schema));
  const save = async (query, options = {}) => {
    const path = newPath();
    await (await session().sql(query)).write.format("avro").options(options).save(path);
    return path;
  };

  test.each(["uncompressed", "snappy", "deflate", "bzip2", "zstandard"])("every type is kept with %s", async (name) => {
    const query = `
      SELECT true AS flag, 1 AS i, 9223372036854775807 AS most, -9223372036854775807 - 1 AS least, 0.5F AS f, 0.1D AS d,
        'né 😀' AS text, X'6162' AS bytes, -1.28 AS small, -123456789012345.678 AS medium, NULL AS nothing,
        -9999999999999999999999999999.9999999999 AS wide, DATE'1000-03-01' AS day, TIMESTAMP'1800-01-01 00:00:00.000001' AS at,
        TIMESTAMP_NTZ'2020-01-01' AS local, INTERVAL 3 MONTH AS months, INTERVAL 1 HOUR AS span,
        array(named_struct('a', 1.5, 'b', map('k', array(1, NULL), 'l', NULL)), NULL) AS nested`;
    const [path, frame] = [await save(query, { compression: name }), await session().sql(query)];
    expect(firstPart(path)).toMatch(name === "uncompressed" ? /^[^.]*\.avro$/ : `.${name}.avro`);
    expect((await load(path)).dtypes).toEqual(frame.dtypes);
    expect(await read(path)).toEqual(await textsOf(frame));
    expect(await textsOf((await load(path)).select("local"))).toEqual(["{2020-01-01 00:00:00}"]);
  });

  test("a file that Spark wrote with xz is read", async () => {
    const bytes = Buffer.from(
      "T2JqAQYWYXZyby5zY2hlbWH0A3sidHlwZSI6InJlY29yZCIsIm5hbWUiOiJ0b3BMZXZlbFJlY29yZCIsImZpZWxkcyI6W3sibmFtZSI6ImQiLCJ0eXBlIjp7InR5cGUiOiJmaXhlZCIsIm5hbWUiOiJmaXhlZCIsIm5hbWVzcGFjZSI6InRvcExldmVsUmVjb3JkLmQiLCJzaXplIjoyLCJsb2dpY2FsVHlwZSI6ImRlY2ltYWwiLCJwcmVjaXNpb24iOjQsInNjYWxlIjoyfX0seyJuYW1lIjoiZGF5IiwidHlwZSI6eyJ0eXBlIjoiaW50IiwibG9naWNhbFR5cGUiOiJkYXRlIn19XX0wb3JnLmFwYWNoZS5zcGFyay52ZXJzaW9uCjQuMy4wFGF2cm8uY29kZWMEeHoAb9ayiFb12dg+sEASxtsMSAKAAf03elhaAAAE5ta0RgIAIQEWAAAAdC/lowEABPse454rAAAAAOaFC6S2JKuRAAEdBbgtgK8ftvN9AQAAAAAEWVpv1rKIVvXZ2D6wQBLG2wxI",
      "base64",
    );
    const damaged = Buffer.from(bytes).fill(0, bytes.length - 52, bytes.length - 51);
    for (let time = 0; time < 3; time++) await expect(read(fileWith("a.avro", damaged))).rejects.toThrow("corrupt");
    expect(await read(fileWith("A.AVRO", bytes))).toEqual(["{-12.50, 1000-03-01}"]);
  });

  const RICH = record({
    suit: { type: "enum", name: "cards.Suit", symbols: ["HEARTS", "CLUBS"] },
    code: { type: "fixed", name: "Code", size: 2 },
    either: ["null", "int", "cards.Suit"],
    whole: ["int", "long"],
    at: { type: "long", logicalType: "timestamp-millis" },
    price: { type: "bytes", logicalType: "decimal", precision: 5, scale: 2 },
  });
  const RICH_ROWS = [
    { suit: "CLUBS", code: "ab", either: 7, whole: 1, at: -1, price: "\xff\x00" },
    { suit: "HEARTS", code: "cd", either: "CLUBS", whole: 2, at: 1000, price: "\x00\x80" },
  ];

  test("enums, fixed bytes, unions and milliseconds are read, and written with avroSchema", async () => {
    const frame = await load(avroFile(RICH, RICH_ROWS));
    const types = ["string", "binary", "struct<member0:int,member1:string>", "bigint", "timestamp", "decimal(5,2)"];
    expect(frame.dtypes.map(([, type]) => type)).toEqual(types);
    const texts = [
      "{CLUBS, ab, {7, null}, 1, 1969-12-31 23:59:59.999, -2.56}",
      "{HEARTS, cd, {null, CLUBS}, 2, 1970-01-01 00:00:01, 1.28}",
    ];
    expect(await textsOf(frame)).toEqual(texts);

    const [path, avroSchemaUrl] = [newPath(), fileWith("rich.avsc", `\ufeff${JSON.stringify(RICH)}`)];
    await frame
      .select(...frame.columns.toReversed())
      .write.format("avro")
      .options({ avroSchemaUrl })
      .save(path);
    expect(await read(path)).toEqual(texts);
    const stable = await load(path, { enableStableIdentifiersForUnionType: true });
    expect(stable.dtypes[2][1]).toBe("struct<member_int:int,member_Suit:string>");
  });

  test("avroSchema renames, promotes, adds and drops fields", async () => {
    const stored = record({
      old: "int",
      dropped: ["null", "string"],
      suit: RICH.fields[0].type,
      at: RICH.fields[4].type,
    });
    const path = avroFile(stored, [{ old: 3, dropped: "x", suit: "CLUBS", at: 1000 }]);
    const evolved = record({
      added: { field: { type: { type: "map", values: record({ n: "long" }, "N") }, default: { k: { n: 5 } } } },
      renamed: { field: { type: ["null", "double"], aliases: ["old"] } },
      suit: { type: "enum", name: "Suit", symbols: ["HEARTS", "OTHER"], default: "OTHER" },
      at: { type: "long", logicalType: "timestamp-micros" },
    });
    const evolve = (schema) => read(path, { avroSchema: JSON.stringify(schema) });
    expect(await evolve(evolved)).toEqual(["{{k -> {5}}, 3.0, OTHER, 1970-01-01 00:00:01}"]);
    await expect(evolve(record({ added: "int" }))).rejects.toThrow("a.avro lacks `added`. Give that field a default");
    await expect(evolve(record({ dropped: "int" }))).rejects.toThrow(
      "has string in `dropped`, where avroSchema has int",
    );
    await expect(evolve({ type: "record" })).rejects.toThrow("in avroSchema is not valid: a name is missing");
  });

  test("each file is read by its own schema", async () => {
    const folder = folderWith({
      "1.avro": avroBytes(record({ id: "long", name: "string" }), [{ id: 1, name: "a" }]),
      "2.avro": avroBytes(record({ more: "boolean", ID: "long" }), [{ more: true, ID: 2 }]),
      "3.bin": avroBytes(record({ id: "string" }), [{ id: "x" }]),
    });
    const onlyAvro = { ignoreExtension: false };
    await expect(read(folder)).rejects.toThrow("3.bin has string in `id`, which cannot be read as BIGINT");
    expect(await read(folder, onlyAvro)).toEqual(["{1, a}", "{2, null}"]);
    expect(await read(folder, { ...onlyAvro, mergeSchema: true })).toEqual(["{1, a, null}", "{2, null, true}"]);
    const byPlace = await load(join(folder, "1.avro"), { positionalFieldMatching: true }, "x BIGINT, y STRING");
    expect(await valuesOf(byPlace.select("y"))).toEqual([["a"]]);
  });

  test("a given schema may widen and narrow, but loses no digit before the point", async () => {
    const path = await save("SELECT 100Y AS t, 300 AS i, -12.55 AS d");
    expect(await read(path, {}, "t TINYINT, i BIGINT, d DECIMAL(3,1)")).toEqual(["{100, 300, -12.6}"]);
    await expect(read(path, {}, "i TINYINT")).rejects.toThrow("the value 300, which does not fit TINYINT");
    await expect(read(path, {}, "d DECIMAL(3,2)")).rejects.toThrow("the value -12.55");
  });

  test("a recursive schema needs a depth", async () => {
    const path = avroFile(record({ next: ["null", "r"], n: "int" }), [
      { next: { next: { next: null, n: 3 }, n: 2 }, n: 1 },
    ]);
    await expect(load(path)).rejects.toThrow("contains itself");
    expect(await read(path, { recursiveFieldMaxDepth: 2 })).toEqual(["{{2}, 1}"]);
  });

  test("old dates are moved from the calendar that the file or the option names", async () => {
    const schema = record({ day: { type: "int", logicalType: "date" }, at: ["null", RICH.fields[4].type] });
    const fileOf = (metadata, at = null) => avroFile(schema, [{ day: -354_220, at }], metadata);
    const bySpark2 = { "org.apache.spark.version": "2.4.8" };
    expect(await read(fileOf({}))).toEqual(["{1000-03-07, null}"]);
    expect(await read(fileOf({}), { datetimeRebaseMode: "legacy" })).toEqual(["{1000-03-01, null}"]);
    expect(await read(fileOf(bySpark2))).toEqual(["{1000-03-01, null}"]);
    await expect(read(fileOf({}), { datetimeRebaseMode: "EXCEPTION" })).rejects.toThrow("a date before 1582-10-15");
    await expect(read(fileOf(bySpark2, -3e12))).rejects.toThrow("a time before 1900");
  });

  test("lists may come in runs that give their size, and a map's last value counts", async () => {
    const schema = record({ list: { type: "array", items: "int" }, map: { type: "map", values: "int" } });
    const path = avroFile(schema, [Buffer.from([3, 4, 2, 4, 2, 6, 0, 4, 2, 97, 2, 2, 97, 4, 0])]);
    expect(await read(path)).toEqual(["{[1, 2, 3], {a -> 2}}"]);
    expect(await read(path, {}, "map MAP<STRING, INT>")).toEqual(["{{a -> 2}}"]);
  });

  test("records are named as Spark names them, and no rows still give a schema", async () => {
    const options = { recordName: "Sale", recordNamespace: "shop" };
    const path = await save("SELECT named_struct('n', 1) AS s WHERE false", options);
    expect(readFileSync(firstPart(path), "latin1")).toContain('"name":"s","namespace":"shop.Sale"');
    const frame = await load(path);
    expect([frame.dtypes, await frame.count()]).toEqual([[["s", "struct<n:int>"]], 0]);
  });

  const avroSchema = JSON.stringify(record({ a: RICH.fields[0].type }));
  test.each([
    ["1 AS `a b`", {}, "cannot store the name `a b`"],
    ["map(1, 1) AS a", {}, "Cast its keys to STRING"],
    ["make_interval(1) AS a", {}, "INTERVAL"],
    ["1 AS a", { compression: "xz" }, 'the codec "xz"'],
    ["1 AS a", { recordName: "1st" }, "recordName"],
    ["1 AS a", { avroSchema }, "`a` is INT, but avroSchema has enum Suit"],
    ["'CLUBS' AS a, 1 AS b", { avroSchema }, "no field for `b`"],
    ["'SPADES' AS a", { avroSchema }, "allows HEARTS, CLUBS"],
    ["CAST(NULL AS STRING) AS a", { avroSchema }, "`a` has a null"],
  ])("writing %s is refused", async (items, options, message) => {
    await expect(save(`SELECT ${items}`, options)).rejects.toThrow(message);
  });

  test("a damaged file is named, also by a count", async () => {
    const huge = new AvroOutput();
    huge.number(2 ** 50);
    const whole = avroBytes(RICH, RICH_ROWS);
    const withHuge = (type) => avroBytes(record({ a: type }), [Buffer.from(huge.bytes.subarray(0, huge.length))]);
    const damaged = [
      ...[4, 30, -1, -16, -20].map((length) => whole.subarray(0, length)),
      Buffer.concat([whole, Buffer.from("more")]),
      Buffer.from(whole).fill("x", 20, 21),
      ...["string", ["null", "int"], { type: "array", items: "null" }].map(withHuge),
      avroBytes(record({ a: "int" }), [Buffer.from([2, 2])]),
    ];
    for (const bytes of damaged) {
      const counting = load(fileWith("bad.avro", bytes)).then((frame) => frame.count());
      await expect(counting).rejects.toThrow("bad.avro: it is truncated or corrupt");
    }
    await expect(load(fileWith("a.avro", "a,b\n"))).rejects.toThrow("it looks like CSV");
    const folder = folderWith({ "1.avro": damaged[1], "2.avro": damaged[3], "3.avro": whole });
    expect(await read(folder, { ignoreCorruptFiles: true })).toHaveLength(2);
  });
});

describe("across executors", () => {
  const settings = { "firesteel.sql.singleTaskBytes": "0", "spark.sql.files.maxPartitionBytes": "20k" };
  const session = freshSessions("local-cluster[2,1]", settings);

  test("a file is split at its marks, and partition folders are kept", async () => {
    const [spark, path] = [session(), newPath()];
    const frame = await spark.sql(
      "SELECT id, md5(CAST(id AS STRING)) AS hash, id % 2 AS odd FROM range(0, 10000, 1, 1)",
    );
    await frame.write.partitionBy("odd").format("avro").save(path);
    const read = await spark.read.format("avro").load(path);
    expect(await read.rdd.getNumPartitions()).toBeGreaterThan(2);
    expect(await valuesOf(read.orderBy("id"))).toEqual(await valuesOf(frame));
    expect(await read.limit(3).count()).toBe(3);
  });
});
