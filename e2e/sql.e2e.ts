import { test } from "vitest";
import { pods } from "../src/kube/kinds.js";
import { newNamespace } from "./support/namespace.js";
import { program, QUICK } from "./support/programs.js";

const JOIN = `SELECT count(*) AS pairs, sum(b.id) AS total
  FROM range(0, 400000, 1, 8) a JOIN range(0, 200000, 1, 8) b ON a.id % 300000 = b.id`;

test("a shuffle join runs on two executor pods, which read each other's blocks", async (context) => {
  const { expect } = context;
  const namespace = await newNamespace(context);
  const executors = namespace.record(pods, "firesteel.dev/role=executor");
  const source = program(`
    let remoteBytes = 0;
    sc.addSparkListener((event) => event.kind === "taskEnded" && (remoteBytes += event.metrics?.shuffleRemoteBytes ?? 0));
    const joined = await spark.sql(${JSON.stringify(JOIN)});
    await joined.explain();
    // The first executor may finish before the second has started.
    do console.log("rows", JSON.stringify(await joined.collect())); while (remoteBytes === 0);`);
  const app = await namespace.submit("join", {
    main: { source },
    conf: { "firesteel.sql.singleTaskBytes": "0", "spark.sql.autoBroadcastJoinThreshold": "-1" },
    executor: { instances: 2, memory: "512Mi" },
  });
  expect(await app.ended()).toMatchObject({ phase: "Succeeded" });
  const log = await app.log();
  expect(log).toMatch(/ShuffledHashJoin[^]*Exchange hashpartitioning/);
  expect(new Set(log.match(/^rows .*/gm))).toEqual(new Set(['rows [{"pairs":300000,"total":24999850000}]']));
  expect(new Set(executors.map(({ metadata }) => metadata.name)).size).toBe(2);
});

test("main.sql prints its rows, and the statement that fails is in the status", async (context) => {
  const { expect } = context;
  const namespace = await newNamespace(context);
  const sql = `CREATE TEMP VIEW totals AS ${JOIN};\nSELECT pairs FROM totals;\nSELECT totl FROM totals`;
  const app = await namespace.submit("report", { main: { sql }, ...QUICK });
  const status = await app.ended();
  expect(await app.log()).toContain("|300000|");
  expect(status.phase).toBe("Failed");
  expect(JSON.stringify(status.conditions)).toMatch(/UNRESOLVED_COLUMN.*`total`/);
});
