// Prints each query's best time and row count, as JSON: time-queries.mjs duckdb|MASTER SUITE_FOLDER ROUNDS [NAME=VALUE]...
import { readdirSync, readFileSync } from "node:fs";
import { join, parse } from "node:path";

const [engine, suite, rounds, ...settings] = process.argv.slice(2);
const filesIn = (folder) =>
  readdirSync(join(suite, folder))
    .sort()
    .map((name) => join(suite, folder, name));

async function startDuckDb() {
  const { default: duckdb } = await import("@duckdb/node-bindings");
  const connection = await duckdb.connect(await duckdb.open(":memory:"));
  await duckdb.query(connection, "SET threads = 2");
  for (const path of filesIn("tables")) {
    await duckdb.query(connection, `CREATE VIEW ${parse(path).name} AS FROM '${path.replaceAll("'", "''")}'`);
  }
  return async (query) => duckdb.row_count(await duckdb.query(connection, query.replaceAll("`", '"')));
}

async function startFiresteel() {
  const { Session } = await import("../../dist/index.js");
  const conf = Object.fromEntries(settings.map((setting) => setting.split("=")));
  const spark = await Session.builder().master(engine).config(conf).getOrCreate();
  for (const path of filesIn("tables")) (await spark.read.parquet(path)).createOrReplaceTempView(parse(path).name);
  return async (query) => (await (await spark.sql(query)).collect()).length;
}

const countRows = await (engine === "duckdb" ? startDuckDb() : startFiresteel());
const best = [];
for (const path of filesIn("queries").filter((name) => name.match(process.env.QUERIES ?? ""))) {
  const query = readFileSync(path, "utf8");
  const runs = [];
  while (runs.length < Number(rounds)) {
    const start = performance.now();
    const rows = await countRows(query);
    runs.push({ rows, seconds: (performance.now() - start) / 1000 });
  }
  best.push(runs.sort((a, b) => a.seconds - b.seconds)[0]);
}
console.log(JSON.stringify(best));
