// Prints each round's time and answer, and the process's peak memory, as JSON: node time-query.mjs FILE ROUNDS QUERY [SCHEMA]
import { Row, Session } from "../../dist/index.js";

const [path, count, query, schema] = process.argv.slice(2);
const spark = await Session.builder().master("local[2]").config("spark.sql.session.timeZone", "UTC").getOrCreate();
const rounds = [];
while (rounds.length < Number(count)) {
  const [start, usage] = [performance.now(), process.cpuUsage()];
  const reader = schema ? spark.read.schema(schema) : spark.read.option("inferSchema", true);
  await (await reader.csv(path, { header: true })).createOrReplaceTempView("sales");
  const rows = await (await spark.sql(query)).collect();
  const { user, system } = process.cpuUsage(usage);
  const answer = rows.map((row) => Row.values(row));
  rounds.push({ seconds: (performance.now() - start) / 1000, cpuSeconds: (user + system) / 1e6, answer });
}
await spark.stop();
console.log(JSON.stringify({ rounds, peakMegabytes: process.resourceUsage().maxRSS / 1024 }));
