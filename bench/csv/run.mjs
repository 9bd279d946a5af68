// Reads and aggregates one CSV file beside Apache Spark, each on local[2]: PYTHON=... npm run bench:csv [-- MEGABYTES]
import { execFileSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { QUERY, salesFile, SCHEMA } from "./data.mjs";

/** In one session, so that the JVM is warm for the second. */
const ROUNDS = 2;
const WAYS = { "Given schema": [SCHEMA], inferSchema: [] };
const at = (path) => fileURLToPath(new URL(path, import.meta.url));
const megabytes = Number(process.argv[2] ?? 1000);
const sizes = [Math.ceil(megabytes / 4), megabytes];
const [small, large] = sizes.map((size) => salesFile(at("../.cache"), size));
process.env.SPARK_LOCAL_IP = "127.0.0.1";

function run(program, script, file, rounds, schema) {
  const output = execFileSync(program, [at(script), file, rounds, QUERY, ...schema], {
    encoding: "utf8",
    stdio: "pipe",
  });
  return JSON.parse(output.trim().split("\n").pop());
}

const firesteel = (...args) => run(process.execPath, "time-query.mjs", ...args);
const spark = (...args) => run(process.env.PYTHON ?? "python3", "time_spark.py", ...args);
const best = ({ rounds }) => Math.min(...rounds.map(({ seconds }) => seconds));

console.log(
  `${megabytes} MB, best of ${ROUNDS}, on ${availableParallelism()} cores with Node ${process.versions.node}\n`,
);
console.log(
  `| Reading | Spark | Firesteel | Ratio | ${sizes.map((size) => `Peak memory at ${size} MB`).join(" | ")} |`,
);
console.log("|---|---|---|---|---|---|");
for (const [way, schema] of Object.entries(WAYS)) {
  const [theirs, ours] = [spark(large, ROUNDS, schema), firesteel(large, ROUNDS, schema)];
  const answers = new Set([...theirs.rounds, ...ours.rounds].map(({ answer }) => JSON.stringify(answer)));
  if (answers.size !== 1) throw new Error(`The answers differ:\n${[...answers].join("\n")}`);
  const times = [theirs, ours].map((result) => `${best(result).toFixed(2)} s`);
  const peaks = [firesteel(small, ROUNDS, schema), ours].map(({ peakMegabytes }) => `${Math.round(peakMegabytes)} MB`);
  console.log(`| ${[way, ...times, (best(theirs) / best(ours)).toFixed(1), ...peaks].join(" | ")} |`);
}
