import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../src/storage/testing/files.js";
import { runSpark } from "../servers/spark.js";
import { freshSessions } from "../sql/sessions.js";

const session = freshSessions();

const CODECS = ["Default", "Gzip", "BZip2", "Snappy", "Lz4"].map((it) => `org.apache.hadoop.io.compress.${it}Codec`);
const PAIRS = Array.from({ length: 30_000 }, (_, at) => [`né ${at} ${"x".repeat(at % 50)}`, at * 1000 - 5]);
const LINES = PAIRS.map(([key]) => key);

test("Spark reads our SequenceFiles and compressed text, and we read Spark's", async () => {
  const [sc, folder] = [session().context, folderWith()];
  const at = (...names) => join(folder, names.join("-"));
  const pairs = sc.parallelize(PAIRS, 1);
  await pairs.saveAsSequenceFile(at("ours", "plain"));
  await pairs.keys().saveAsTextFile(at("ours", "zstd"), "zstd");
  for (const codec of CODECS) {
    await pairs.saveAsSequenceFile(at("ours", "BLOCK", codec), codec);
    await sc
      .parallelize(PAIRS.slice(0, 99), 1)
      .saveAsSequenceFile(at("ours", "RECORD", codec), codec, { compressionType: "RECORD" });
    await pairs.keys().saveAsTextFile(at("ours", "text", codec), codec);
  }
  const map = { text: "a", int: 1, long: 2 ** 40, double: 1.5, flag: true, none: null, inner: { deep: 0.5 } };
  await sc.parallelize([[1.5, map]], 2).saveAsSequenceFile(at("ours", "map"));
  const varying = { keyClass: "VLongWritable", valueClass: "FloatWritable" } as const;
  await sc.parallelize([[-(2 ** 40), 0.5]], 1).saveAsSequenceFile(at("ours", "named"), undefined, varying);

  const theirs = await runSpark(
    `
sc = spark.sparkContext
at = lambda *names: given["folder"] + "/" + "-".join(names)
pairs = [(f"né {n} " + "x" * (n % 50), n * 1000 - 5) for n in range(30000)]
lines = [key for key, _ in pairs]
result = {"map": sc.sequenceFile(at("ours", "map")).collect(), "differing": []}
def compare(path, read, expected):
    if read(path, minSplits=5).collect() != expected: result["differing"].append(path)
text = lambda path, minSplits: sc.textFile(path, minSplits)
compare(at("ours", "plain"), sc.sequenceFile, pairs)
if [row.value for row in spark.read.text(at("ours", "zstd")).collect()] != lines: result["differing"].append("zstd")
writable = lambda name: sc._jvm.java.lang.Class.forName(f"org.apache.hadoop.io.{name}Writable")
sc._jsc.sequenceFile(at("ours", "named"), writable("VLong"), writable("Float")).saveAsTextFile(at("named"))
result["named"] = sc.textFile(at("named")).collect()
sc.parallelize(pairs, 1).saveAsSequenceFile(at("theirs", "plain"))
sc.parallelize([(None, given["map"])], 1).saveAsSequenceFile(at("theirs", "map"))
for codec in given["codecs"]:
    compare(at("ours", "BLOCK", codec), sc.sequenceFile, pairs)
    compare(at("ours", "RECORD", codec), sc.sequenceFile, pairs[:99])
    compare(at("ours", "text", codec), text, lines)
    sc.parallelize(pairs, 1).saveAsSequenceFile(at("theirs", "BLOCK", codec), codec)
    sc.parallelize(lines, 1).saveAsTextFile(at("theirs", "text", codec), codec)
    prefix = "mapreduce.output.fileoutputformat.compress"
    sc.parallelize(pairs[:99], 1).saveAsNewAPIHadoopFile(
        at("theirs", "RECORD", codec), "org.apache.hadoop.mapreduce.lib.output.SequenceFileOutputFormat",
        conf={prefix: "true", prefix + ".codec": codec, prefix + ".type": "RECORD"})
`,
    { folder, codecs: CODECS, map },
  );

  expect(theirs).toEqual({ differing: [], map: [[1.5, map]], named: ["(-1099511627776,0.5)"] });
  expect(await sc.sequenceFile(at("theirs", "plain"), 7).collect()).toEqual(PAIRS);
  expect(await sc.sequenceFile(at("theirs", "map")).collect()).toEqual([
    [null, new Map(Object.entries({ ...map, inner: new Map([["deep", 0.5]]) }))],
  ]);
  for (const codec of CODECS) {
    expect(await sc.sequenceFile(at("theirs", "BLOCK", codec), 7).collect()).toEqual(PAIRS);
    expect(await sc.sequenceFile(at("theirs", "RECORD", codec), 7).collect()).toEqual(PAIRS.slice(0, 99));
    expect(await sc.textFile(at("theirs", "text", codec), 7).collect()).toEqual(LINES);
  }
}, 300_000);
