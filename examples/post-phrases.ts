// Known phrases in posts, from lines of JSON with `text` and `repostOf`: firesteel run examples/post-phrases.ts POSTS
// Shows UDFs that use a broadcast table.
import { F, Session } from "firesteel";

const spark = await Session.builder().appName("post-phrases").getOrCreate();
const phrases = spark.context.broadcast(new Map(Object.entries({ "good morning": 1, "green tea": 2, "rainy day": 3 })));

const originalText = F.udf(
  (text: string | null, repostOf: { text: string } | null) => repostOf?.text ?? text,
  "string",
);
const phraseIds = F.udf((text: string | null) => {
  const words = ` ${
    text
      ?.toLowerCase()
      .match(/\p{L}+/gu)
      ?.join(" ") ?? ""
  } `;
  return [...phrases.value].filter(([phrase]) => words.includes(` ${phrase} `)).map(([, id]) => id);
}, "array<int>");
const tally = F.udf((lists: number[][]) => {
  const counts = new Map<number, number>();
  for (const id of lists.flat().sort((a, b) => a - b)) counts.set(id, (counts.get(id) ?? 0) + 1);
  return counts;
}, "map<int,int>");

const posts = await spark.read.schema("text STRING, repostOf STRUCT<text: STRING>").json(process.argv[2]);
const matches = posts.select(phraseIds(originalText("text", "repostOf")).as("ids")).where("size(ids) > 0");
const [{ counts }] = await matches.agg(tally(F.collectList("ids")).as("counts")).collect();
for (const [id, count] of counts) console.log(`phrase ${id}: ${count}`);
await spark.stop();
