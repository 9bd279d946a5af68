import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runSpark } from "../servers/spark.js";
import { digestsOf, SAMPLE_FILTERS, sampleQuery } from "../sources/orc/samples.js";
import { freshSessions, valuesOf } from "../sql/sessions.js";
import { temporaryFolder } from "../support/sessions.js";

const session = freshSessions("local[1]");
const MINUTES = 60_000;

test("Spark and Firesteel read each other's ORC", { timeout: 10 * MINUTES }, async () => {
  const [spark, folder, query] = [session(), temporaryFolder(), sampleQuery(60_000)];
  const sample = await spark.sql(query);
  const digests = digestsOf(sample.columns);
  const described = async (frame) => [frame.dtypes, (await valuesOf(frame.selectExpr(...digests)))[0]];
  const codecs = ["none", "zlib", "snappy", "lz4", "zstd"];
  for (const compression of codecs) {
    const options = { compression, "orc.stripe.size": 8_000_000, "orc.compress.size": 10_000 };
    await sample.write.options(options).orc(join(folder, `our-${compression}`));
  }

  const found = await runSpark(
    `
folder, digests = given["folder"], given["digests"]
sample = spark.sql(given["query"]).localCheckpoint()
for codec in given["codecs"] + ["lzo"]:
    sample.write.option("compression", codec).option("orc.stripe.size", 2000000).orc(f"{folder}/their-{codec}")
sample.write.option("orc.write.format", "0.11").orc(f"{folder}/their-0.11")
ours = [spark.read.orc(f"{folder}/our-{codec}") for codec in given["codecs"]]
passed = lambda frame, test: list(frame.where(test).selectExpr("count(*)", "sum(hash(to_json(struct(*))))").first())
result = {
    "read": [[frame.dtypes, list(frame.selectExpr(*digests).first())] for frame in ours],
    "pushed": {test: passed(ours[at % len(ours)], test) for at, test in enumerate(given["filters"])},
    "computed": {test: passed(sample, test) for test in given["filters"]},
}`,
    { folder, query, digests, codecs, filters: SAMPLE_FILTERS },
  );

  const expected = await described(sample);
  expect(found.read).toEqual(codecs.map(() => expected));
  expect(found.pushed).toEqual(found.computed);
  for (const name of [...codecs, "lzo", "0.11"])
    expect(await described(await spark.read.orc(join(folder, `their-${name}`))), name).toEqual(expected);
});

test("a timestamp shows the same on machines in other zones", { timeout: 10 * MINUTES }, async () => {
  const folder = temporaryFolder();
  const zones = ["UTC", "America/Los_Angeles", "Asia/Kolkata"];
  const times = [
    ...["0001-01-01 12:00:00", "1000-06-15 12:00:00.123456", "1582-10-15 12:00:00", "1850-01-01 00:00:00"],
    ...["1905-05-05 05:05:05.5", "1969-12-31 23:59:58.25", "2020-07-01 12:00:00", "2020-11-01 01:30:00"],
    "9999-12-31 23:59:59.999999",
  ];
  // Spark cannot write these itself.
  const lastSeconds = ["1969-12-31 23:59:59.5", "1969-12-31 15:59:59.5", "1970-01-01 05:29:59.5"];
  const query = (texts) =>
    `SELECT timestamp(explode) AS t FROM (SELECT explode(array('${texts.join("', '")}')) AS explode)`;
  const inZone = (TZ, code) => {
    const program = `import { Session } from "firesteel";
      const spark = await Session.builder().master("local[1]").getOrCreate();
      ${code}
      await spark.stop();`;
    const options = { env: { ...process.env, TZ }, encoding: "utf8" } as const;
    return execFileSync(process.execPath, ["--input-type=module"], { ...options, input: program });
  };
  zones.forEach((zone, at) => {
    inZone(
      zone,
      `await (await spark.sql("${query([...times, ...lastSeconds])}")).write.orc("${folder}/our/zone=${at}");`,
    );
  });

  const shown = await runSpark(
    `
result = []
for at, zone in enumerate(given["zones"]):
    spark._jvm.java.util.TimeZone.setDefault(spark._jvm.java.util.TimeZone.getTimeZone(zone))
    spark.conf.set("spark.sql.session.timeZone", zone)
    spark.sql(given["query"]).write.orc(f"{given['folder']}/their/zone={at}")
    result.append(sorted(row[0] for row in spark.read.orc(given["folder"] + "/our").selectExpr("string(t)").collect()))`,
    { folder, zones, query: query(times) },
  );

  const fromEach = (texts) => zones.flatMap(() => texts).sort();
  expect(shown).toEqual(zones.map(() => fromEach([...times, ...lastSeconds])));
  for (const zone of zones) {
    const read = `(await spark.read.orc("${folder}/their")).selectExpr("string(t) AS t").collect()`;
    const printed = inZone(zone, `console.log(JSON.stringify((await ${read}).map(({ t }) => t).sort()));`);
    expect(JSON.parse(printed), zone).toEqual(fromEach(times));
  }
});
