// SQL beside DuckDB, Sail and Spark, on two cores: npm run bench:sql [-- queries|scale|start ...]. See docs/speed.md.
import { execFileSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROUNDS = 2;
const CLUSTER = "local-cluster[2,1]";
const DISTRIBUTED = "firesteel.sql.singleTaskBytes=0";
const at = (path) => fileURLToPath(new URL(path, import.meta.url));
const cache = process.env.FIRESTEEL_TPC ?? at("../.cache");
const python = process.env.PYTHON ?? "python3";
process.env.SPARK_LOCAL_IP = "127.0.0.1";

function run(program, args, options = {}) {
  return execFileSync(program, args, { encoding: "utf8", stdio: "pipe", maxBuffer: Infinity, ...options });
}

function suite(name) {
  run(python, [at("prepare.py"), "--no-answers", name]);
  return join(cache, name);
}

const lastLine = (output) => JSON.parse(output.trim().split("\n").pop());
const inNode = (engine, folder, ...settings) =>
  lastLine(run(process.execPath, [at("time-queries.mjs"), engine, folder, ROUNDS, ...settings]));
const inPython = (program, peer, folder) => lastLine(run(program, [at("time_peer.py"), peer, folder, ROUNDS]));
const total = (queries) => queries.reduce((sum, { seconds }) => sum + seconds, 0);

function printTable(columns) {
  const [names, results] = [Object.keys(columns), Object.values(columns)];
  const line = (label, cell) => console.log(`| ${label} | ${results.map(cell).join(" | ")} |`);
  console.log(`\n| Seconds | ${names.join(" | ")} |\n|${"---|".repeat(names.length + 1)}`);
  results[0].forEach((_, query) => line(`Q${query + 1}`, (queries) => queries[query].seconds.toFixed(2)));
  line("Total", (queries) => total(queries).toFixed(2));
  line(`Ratio to ${names[0]}`, (queries) => (total(queries) / total(results[0])).toFixed(2));
}

function queries() {
  if (!process.env.PYSAIL_PYTHON) throw new Error("Set PYSAIL_PYTHON to a Python that has pysail and pyspark-client.");
  const folder = suite("tpch-1");
  const columns = {
    DuckDB: inNode("duckdb", folder),
    "local[2]": inNode("local[2]", folder),
    [CLUSTER]: inNode(CLUSTER, folder, DISTRIBUTED),
    Sail: inPython(process.env.PYSAIL_PYTHON, "sail", folder),
    Spark: inPython(python, "spark", folder),
  };
  const counts = new Set(Object.values(columns).map((results) => results.map(({ rows }) => rows).join()));
  if (counts.size > 1) throw new Error(`The engines' row counts differ:\n${[...counts].join("\n")}`);
  printTable(columns);
}

function scale() {
  const timed = (name) => inNode(CLUSTER, suite(name), DISTRIBUTED, "spark.executor.memory=1g");
  printTable({ "Scale 1": timed("tpch-1"), "Scale 10": timed("tpch-10") });
}

function start() {
  const sparkHome = run(python, ["-c", "import pyspark; print(pyspark.__path__[0])"]).trim();
  const bestSeconds = (program, ...args) => {
    const seconds = Array.from({ length: ROUNDS }, () => {
      const begun = performance.now();
      run(program, [...args, "--master", "local[2]", "-e", "select 1"], {
        cwd: cache,
        env: { ...process.env, SPARK_HOME: sparkHome },
      });
      return (performance.now() - begun) / 1000;
    });
    return Math.min(...seconds);
  };
  const theirs = bestSeconds(join(sparkHome, "bin/spark-sql"));
  const ours = bestSeconds(process.execPath, at("../../dist/cli/main.js"), "sql");
  console.log(
    `\nselect 1: Spark ${theirs.toFixed(2)} s, Firesteel ${ours.toFixed(2)} s, ratio ${(theirs / ours).toFixed(1)}`,
  );
}

const parts = { queries, scale, start };
console.log(`Best of ${ROUNDS}, on ${availableParallelism()} cores with Node ${process.versions.node}`);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts)) parts[name]();
